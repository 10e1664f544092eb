"""What does safety cost? The best plans over a range of risk aversions."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from threadpoolctl import threadpool_limits

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.fields import PURE, Answer, NonEmpty, NonNegative, about
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, located
from dualtier.documents.results import Columns, Figure, stacked
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.evaluate import with_best_purchases
from dualtier.planning.model import Model
from dualtier.planning.plan import windfall
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.alternation import Search, Start
from dualtier.planning.search.options import SearchOptions
from dualtier.planning.search.run import Run
from dualtier.planning.studies.result import Study, labels
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.schema import Scenario

AVERSIONS = (0, 0.05, 0.1, 0.25, 0.5, 1, 2, 4, 10)


class FrontierOptions(SearchOptions):
    """The options of a `frontier` job."""

    aversions: Annotated[
        NonEmpty[NonNegative], Field(max_length=50), about("The risk aversions to plan for.", PURE)
    ] = list(AVERSIONS)


class FrontierPoint(Answer):
    """The best plan at one risk aversion."""

    aversion: Annotated[float, about("The weight of the CVaR of lost profit.", PURE)]
    plan: Annotated[Plan, about("Set its `expected_profit` against its `bad_day_profit`.")]


class Frontier(Study):
    """No point is beaten at its own aversion by another's plan, so the curve never doubles back."""

    points: Annotated[list[FrontierPoint], about("From the lowest aversion to the highest.")]

    def tables(self) -> dict[str, Columns]:
        plans = {point.aversion: point.plan.tables() for point in self.points}
        parts = {"points": "summary", "tariffs": "tariffs", "contracts": "contracts"}
        return {
            name: stacked("aversion", ((aversion, tables[part]) for aversion, tables in plans.items()))
            for name, part in parts.items()
        }

    def _summary(self) -> list[Figure]:
        money, bad = f"{self.currency} a day", "in a bad month" if self.month_days else "on bad days"
        ends = {f"at aversion {point.aversion:g}": point.plan for point in (self.points[0], self.points[-1])}
        return [
            *(
                Figure(f"margin {at}", plan.margin, f"{self.currency}/MWh", "z,.2f")
                for at, plan in ends.items()
            ),
            *(Figure(f"load kept {at}", plan.load_kept, format=".0%") for at, plan in ends.items()),
            *(Figure(f"expected profit {at}", plan.expected_profit, money) for at, plan in ends.items()),
            *(Figure(f"{bad} {at}", plan.bad_day_profit, money) for at, plan in ends.items()),
        ]


@fails_with_warnings
def frontier(
    scenario: Scenario | Mapping[str, Any],
    aversions: Sequence[float] = AVERSIONS,
    *,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Frontier:
    """Plans from bold to safe, with risk measured on profit. If it is stopped, it has the points reached."""
    checked = check_scenario(scenario)
    options = FrontierOptions.checked(
        checked, aversions=aversions, seed=seed, time_limit_seconds=time_limit_seconds
    )
    watch, wanted = Watch(options.time_limit_seconds, on_progress, cancelled), sorted(set(options.aversions))
    with threadpool_limits(1):
        model = Model(checked)
        plans = _shared_out(model, _searched(model, wanted, options.seed, watch))
    return Frontier(
        **labels(checked),
        warnings=[*model.warnings, *_windfall(plans), *watch.cut_short(len(plans), len(wanted), _("points"))],
        points=[FrontierPoint(aversion=aversion, plan=plans[aversion]) for aversion in sorted(plans)],
    )


def _windfall(plans: dict[float, Plan]) -> list[Notice]:
    """That of the boldest plan which has one."""
    return [
        Notice(
            code=each.code,
            pointer=each.pointer,
            message=located(_("At aversion {aversion:g}", aversion=aversion), each.message),
        )
        for aversion in sorted(plans)
        for each in plans[aversion].warnings
        if each.code == windfall.CODE
    ][:1]


def _searched(model: Model, aversions: list[float], seed: int, watch: Watch) -> dict[float, Plan]:
    """Outwards from the middle, as a short move seldom ends on a lesser optimum.

    Each point starts from the best plan found for it. Only the middle and the two ends get whole searches.
    """
    middle = len(aversions) // 2
    anchors = {aversions[0], aversions[middle], aversions[-1]}
    efforts = {each: 4 if each in anchors else 1 for each in [*aversions[middle::-1], *aversions[middle:]]}
    plans: dict[float, Plan] = {}
    for aversion, effort in efforts.items():
        if plans:
            best = max(plans.values(), key=lambda plan: _objective(plan, aversion))
            start = Start(
                model.menu.row(best.tariffs), share_is_chosen=True, local_only=aversion not in anchors
            )
            search = Search(_model_of(model, aversion, best), seed, start)
        else:
            search = Search(model.averse_to_lost_profit(aversion), seed)
        done, total = sum(efforts[each] for each in plans), sum(efforts.values())
        try:
            plans[aversion] = Run(search).to_the_end(watch, watch.for_part(done / total, effort / total))
        except NoFeasiblePlan:
            if not watch.stop_reason:
                raise
        if watch.stop_reason:
            break
    return plans


def _shared_out(model: Model, plans: dict[float, Plan]) -> dict[float, Plan]:
    """Give each point any other's tariffs and share that serve it better, until none does."""
    for _exchange in range(len(plans) ** 2):
        rivals = {each: max(plans.values(), key=lambda plan: _objective(plan, each)) for each in plans}
        gains = {each: _objective(rivals[each], each) - _objective(plans[each], each) for each in plans}
        aversion = max(gains, key=gains.__getitem__)
        if gains[aversion] <= 1e-11 * model.objective_scale(_objective(plans[aversion], aversion)):
            break
        rival, own = rivals[aversion], plans[aversion]
        better = with_best_purchases(
            _model_of(model, aversion, rival), model.menu.row(rival.tariffs), own.search
        )
        plans = plans | {aversion: better}
    return plans


def _model_of(model: Model, aversion: float, plan: Plan) -> Model:
    return model.averse_to_lost_profit(aversion).with_inter_share(np.array(plan.inter_spot_share))


def _objective(plan: Plan, aversion: float) -> float:
    assert plan.expected_profit is not None
    assert plan.bad_day_profit is not None
    return plan.expected_profit + aversion * plan.bad_day_profit
