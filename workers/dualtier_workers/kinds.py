"""What each kind of job computes."""

from typing import Any

import dualtier
from dualtier_service.records import Kind, Result


def compute(kind: Kind, scenario: dict[str, Any], options: dict[str, Any], **hooks: Any) -> Result:
    """Every kind accepts a seed, so that a caller can always send one. Only those that search use it."""
    unseeded = {name: value for name, value in options.items() if name != "seed"}
    match kind:
        case "optimize":
            return dualtier.solve(scenario, **options, **hooks)
        case "evaluate":
            return dualtier.evaluate(scenario, options["tariffs"], options["volumes"])
        case "frontier":
            return dualtier.frontier(scenario, **options, **hooks)
        case "backtest":
            return dualtier.backtest(scenario, **options, **hooks)
        case "stress":
            return dualtier.stress(scenario, **unseeded, **hooks)
        case "quote":
            return dualtier.quote(scenario, **unseeded, **hooks)
