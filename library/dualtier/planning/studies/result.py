"""What the result of every study has."""

from typing import Annotated, Any

from dualtier.documents.fields import FRACTION, PRICE, about, when_given
from dualtier.documents.findings import Notice
from dualtier.documents.results import VERSION, Result
from dualtier.scenario.schema import Scenario


class Study(Result):
    scenario_name: Annotated[str, about("The scenario's name.")]
    currency: Annotated[str, about("The scenario's currency.")]
    version: Annotated[str, about("The version of dualtier that made it.")]
    confidence: Annotated[float, about("Bad days are the worst 1 − this of all.", FRACTION)]
    month_days: Annotated[int | None, when_given("Present under `month`, as in a plan.", "days")] = None
    warnings: Annotated[list[Notice], about("What deserves a second look.")]


class StudyOfPlan(Study):
    margin: Annotated[
        float | None,
        about("The plan's profit for each MWh: as expected, or in a backtest, as delivered.", PRICE),
    ] = None
    load_kept: Annotated[
        float | None,
        about("The part of the base load that the plan keeps. Null if stored by an early version.", FRACTION),
    ] = None


def labels(scenario: Scenario) -> dict[str, Any]:
    """The fields of a `Study` that say what it is of."""
    return {
        "scenario_name": scenario.name,
        "currency": scenario.currency,
        "version": VERSION,
        "confidence": scenario.risk.confidence,
        "month_days": scenario.month_days,
    }
