"""What breaks it? A plan held still, and settled under shocks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field
from threadpoolctl import threadpool_limits

from dualtier.documents.fields import MONEY, Answer, NonEmpty, about
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.documents.results import (
    Columns,
    Figure,
    by_day,
    columns,
    stacked,
)
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.outcomes import outcomes_of
from dualtier.planning.plan.figures import headline_figures
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.options import SearchOptions
from dualtier.planning.studies.given_plan import GivenPlan
from dualtier.planning.studies.held_plan import Holding
from dualtier.planning.studies.result import StudyOfPlan, labels
from dualtier.planning.studies.shocks import Shock, usual_shocks
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.schema import Scenario

_NO_SHOCK = Shock(name="As planned")


class StressOptions(SearchOptions):
    """The options of a `stress` job. The seed changes nothing."""

    plan: GivenPlan
    shocks: Annotated[
        Annotated[NonEmpty[Shock], Field(max_length=200)] | None,
        about("Your own, in place of the usual ones."),
    ] = None

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        yield from (fault.under("/plan") for fault in self.plan.faults(scenario))
        for index, shock in enumerate(self.shocks or ()):
            yield from (fault.under(f"/shocks/{index}") for fault in shock.faults(scenario.market))


class StressCase(Answer):
    """The plan under one shock."""

    name: Annotated[str, about("The shock's name.")]
    shock: Annotated[Shock, about("What was changed.")]
    expected_profit: Annotated[float, about("The mean over the shocked price days.", MONEY)]
    change: Annotated[float, about("That, less the expected profit with no shock.", MONEY)]
    bad_day_profit: Annotated[float, about("The mean profit of the worst 1 − confidence of them.", MONEY)]
    cvar: Annotated[float, about("As in a plan, by the scenario's measure.", MONEY)]
    objective: Annotated[float, about("As in a plan.", MONEY)]
    profit_by_day: Annotated[list[float], about("On each shocked price day.", MONEY)]


class Stress(StudyOfPlan):
    """Nothing is decided again: customers keep their packages, and the contracts stay as they were bought."""

    cases: Annotated[list[StressCase], about("The first has no shock.")]

    @property
    def bad_day_profit(self) -> float:
        """With no shock."""
        return self.cases[0].bad_day_profit

    def tables(self) -> dict[str, Columns]:
        figures = ("expected_profit", "change", "bad_day_profit", "cvar", "objective")
        days = ((str(case.name), by_day(profit=case.profit_by_day)) for case in self.cases)
        return {"cases": columns(self.cases, "name", *figures), "days": stacked("name", days)}

    def _summary(self) -> list[Figure]:
        planned, *shocked = self.cases
        cases = [planned, *sorted(shocked, key=lambda case: case.change)]
        return [Figure(case.name, case.expected_profit, f"{self.currency} a day") for case in cases]


@fails_with_warnings
def stress(
    scenario: Scenario | Mapping[str, Any],
    plan: Plan | Mapping[str, Any],
    shocks: Sequence[Mapping[str, Any]] | None = None,
    *,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Stress:
    """Settle the plan under each shock, or the usual ones. If it is stopped, it has the cases reached."""
    checked = check_scenario(scenario)
    options = StressOptions.checked(checked, plan=plan, shocks=shocks, time_limit_seconds=time_limit_seconds)
    watch, holding = (
        Watch(options.time_limit_seconds, on_progress, cancelled),
        Holding.of(options.plan, checked),
    )
    wanted = [_NO_SHOCK, *(options.shocks or usual_shocks(checked))]
    cases: list[StressCase] = []
    outcomes = outcomes_of(checked)
    with threadpool_limits(1):
        for shock in wanted:
            if cases:
                watch.tell_fraction(len(cases) / len(wanted))
            if watch.stop_reason:
                break
            model = holding.model_for(checked, shock.hit(outcomes, checked.market))
            held = replace(holding, loads=holding.loads * shock.load_factors(checked.market.periods))
            figures = headline_figures(model.risk, held.settle(model))
            change = figures["expected_profit"] - cases[0].expected_profit if cases else 0
            cases.append(StressCase(name=shock.name, shock=shock, change=change, **figures))
    model = holding.model_for(checked)
    warnings = [
        *holding.warnings(model),
        *model.warnings,
        *watch.cut_short(len(cases), len(wanted), _("cases")),
    ]
    return Stress(
        **labels(checked),
        margin=holding.margin(model),
        load_kept=holding.load_kept(model),
        warnings=warnings,
        cases=cases,
    )
