"""What the result of every study has."""

from typing import Annotated, Any

from dualtier.documents.fields import FRACTION, about, when_given
from dualtier.documents.findings import Notice
from dualtier.documents.results import Result
from dualtier.plan.figures import VERSION
from dualtier.scenario.schema import Scenario


class Study(Result):
    scenario_name: Annotated[str, about("The scenario's name.")]
    currency: Annotated[str, about("The scenario's currency.")]
    version: Annotated[str, about("The version of dualtier that made it.")]
    confidence: Annotated[float, about("Bad days are the worst 1 − this of all.", FRACTION)]
    month_days: Annotated[int | None, when_given("Present under `month`, as in a plan.", "days")] = None
    warnings: Annotated[list[Notice], about("What deserves a second look.")]


def labels(scenario: Scenario) -> dict[str, Any]:
    """The fields of a `Study` that say what it is of."""
    return {
        "scenario_name": scenario.name,
        "currency": scenario.currency,
        "version": VERSION,
        "confidence": scenario.risk.confidence,
        "month_days": scenario.month_days,
    }
