"""What to charge and what to buy, for an electricity retailer in China's two-tier market.

The names in `__all__` are the whole public surface. Everything in a submodule may change.
"""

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
from dualtier.studies.stress import Stress, stress
from dualtier.watching import Progress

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
    "settle",
    "solve",
    "stress",
]
