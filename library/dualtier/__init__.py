"""What to charge and what to buy, for an electricity retailer in China's two-tier market.

The names in `__all__` are the whole public surface. Everything in a submodule may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from dualtier import book
from dualtier.documents.errors import DualtierError, InvalidInput, NoFeasiblePlan, SolverFailure
from dualtier.documents.results import VERSION
from dualtier.optimization.progress import Progress
from dualtier.planning.evaluate import evaluate
from dualtier.planning.plan.schema import Plan
from dualtier.planning.solve import solve
from dualtier.planning.statement.schema import Statement
from dualtier.planning.statement.settle import settle
from dualtier.planning.studies.backtest import backtest
from dualtier.planning.studies.backtest_schema import Backtest
from dualtier.planning.studies.frontier import Frontier, frontier
from dualtier.planning.studies.quote import Quote, quote
from dualtier.planning.studies.quote_many import Quotes, quote_many
from dualtier.planning.studies.stress import Stress, stress
from dualtier.scenario.examples import example
from dualtier.scenario.schema import Scenario

# Loaded on first use, so that a program which only solves pays for no reader or template.
_LAZY = {"read_scenario": "files.readers", "read_table": "files.readers", "write_report": "export"}

if TYPE_CHECKING:
    from dualtier.export import write_report
    from dualtier.files.readers import read_scenario, read_table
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
    "book",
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
