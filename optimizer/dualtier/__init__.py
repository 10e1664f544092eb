"""What to charge and what to buy, for an electricity retailer in China's two-tier market.

The names in `__all__` are the whole public surface. Everything in a submodule may change.
"""

from dualtier.errors import DualtierError, InvalidInput, NoFeasiblePlan, SolverFailure
from dualtier.evaluating import evaluate
from dualtier.examples import example
from dualtier.plan.figures import VERSION
from dualtier.plan.schema import Plan
from dualtier.scenario.schema import Scenario
from dualtier.solving import Progress, solve

__version__ = VERSION
__all__ = [
    "DualtierError",
    "InvalidInput",
    "NoFeasiblePlan",
    "Plan",
    "Progress",
    "Scenario",
    "SolverFailure",
    "__version__",
    "evaluate",
    "example",
    "solve",
]
