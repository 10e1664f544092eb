"""What each kind of job computes."""

from collections.abc import Callable
from typing import Any

import dualtier
from dualtier import Plan, Progress
from dualtier_service.records import Kind


def compute(
    kind: Kind,
    scenario: dict[str, Any],
    options: dict[str, Any],
    on_progress: Callable[[Progress], None],
    cancelled: Callable[[], bool],
) -> Plan:
    match kind:
        case "optimize":
            return dualtier.solve(scenario, **options, on_progress=on_progress, cancelled=cancelled)
        case "evaluate":
            return dualtier.evaluate(scenario, options["tariffs"], options["volumes"])
