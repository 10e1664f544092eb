"""What to charge and what to buy, for an electricity retailer in China's two-tier market.

The names in `__all__` are the whole public surface. Everything in a submodule may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from dualtier.documents.errors import DualtierError, InvalidInput, NoFeasiblePlan, SolverFailure
from dualtier.evaluating import evaluate
from dualtier.examples import example
from dualtier.plan.figures import VERSION
from dualtier.plan.schema import Plan
from dualtier.scenario.schema import Scenario
from dualtier.settlement.schema import Statement
from dualtier.settlement.settling import settle
from dualtier.solving import solve
from dualtier.studies.backtest import backtest
from dualtier.studies.backtest_schema import Backtest
from dualtier.studies.frontier import Frontier, frontier
from dualtier.studies.quote import Quote, quote
from dualtier.studies.quote_many import Quotes, quote_many
from dualtier.studies.stress import Stress, stress
from dualtier.watching import Progress

# Loaded on first use, so that a program which only solves pays for no reader or template.
_LAZY = {"read_scenario": "reading", "read_table": "reading", "write_report": "reporting"}

if TYPE_CHECKING:
    from dualtier.reading import read_scenario, read_table
    from dualtier.reporting import write_report
else:

    def __getattr__(name):
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)

    def __dir__():
        return [*globals(), *_LAZY]


__version__ = VERSION
__all__ = [
    "Backtest",
    "DualtierError",
    "Frontier",
    "InvalidInput",
    "NoFeasiblePlan",
    "Plan",
    "Progress",
    "Quote",
    "Quotes",
    "Scenario",
    "SolverFailure",
    "Statement",
    "Stress",
    "__version__",
    "backtest",
    "evaluate",
    "example",
    "frontier",
    "quote",
    "quote_many",
    "read_scenario",
    "read_table",
    "settle",
    "solve",
    "stress",
    "write_report",
]
