"""Find the best plan for a scenario."""

import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from threadpoolctl import threadpool_limits

from dualtier.desk import Desk
from dualtier.documents.checking import check_types
from dualtier.errors import NoFeasiblePlan, refuse
from dualtier.plan.cautions import START_NOT_FEASIBLE
from dualtier.plan.figures import confirmed_plan, plan_of
from dualtier.plan.schema import Milestone, Plan, SearchReport, StopReason
from dualtier.retail.packages import Tariffs
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.schema import Scenario
from dualtier.search.judge import Solution
from dualtier.search.options import OptimizeOptions
from dualtier.search.whole import Search

_NONE_FEASIBLE: dict[StopReason, str] = {
    "time_limit": "No feasible plan was found within the time limit.",
    "cancelled": "No feasible plan was found before the search was stopped.",
}


@dataclass(frozen=True)
class Progress:
    """A search, as it stands after a generation."""

    fraction: float  # a guess at the part that is done; it never falls
    generation: int
    best_objective: float | None  # None until a feasible candidate is found
    best_plan: Callable[[], Plan | None] = field(repr=False)  # what stopping here would have given


def solve(
    scenario: Scenario | Mapping[str, Any],
    *,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    start_from: Tariffs | Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Choose the tariffs and the purchases that maximise expected profit − aversion × CVaR.

    `start_from` takes an earlier plan's tariffs. If they are feasible, the plan is never worse than theirs.
    `on_progress` and `cancelled` are called after each generation. A search that is cancelled or runs out
    of time returns its best plan so far. Raises `InvalidInput`, `NoFeasiblePlan` or `SolverFailure`.
    """
    checked = check_scenario(scenario)
    options = check_types(
        OptimizeOptions, {"seed": seed, "time_limit_seconds": time_limit_seconds, "start_from": start_from}
    )
    refuse(options.misfits(checked))
    # The matrices are too small to gain from threads, whose number would also change the last digits.
    with threadpool_limits(1):
        run = _Run(checked, options)
        for fraction in run.generations():
            if on_progress:
                on_progress(run.progress(fraction))
            if cancelled and cancelled():
                return run.finish("cancelled")
            if time_limit_seconds is not None and run.seconds >= time_limit_seconds:
                return run.finish("time_limit")
        return run.finish("converged" if run.search.converged else "effort_limit")


class _Run:
    """A search and the record of it."""

    def __init__(self, scenario: Scenario, options: OptimizeOptions) -> None:
        self._started = time.perf_counter()
        desk, self._seed = Desk(scenario), options.seed
        self.search = Search(
            desk, options.seed, desk.menu.row(options.start_from) if options.start_from else None
        )
        self._generations = 0
        self._history: list[Milestone] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def generations(self) -> Iterator[float]:
        for fraction in self.search.generations():
            self._generations += 1
            self._note_champion()
            yield fraction

    def progress(self, fraction: float) -> Progress:
        champion = self.search.champion
        objective = champion.objective if champion else None
        best_plan = partial(self._plan, champion, self._report("cancelled"))
        return Progress(fraction, self._generations, objective, best_plan)

    def finish(self, reason: StopReason) -> Plan:
        self._note_champion()
        if plan := self._plan(self.search.champion, self._report(reason)):
            return plan
        closest = plan_of(*self.search.favourite, volumes=None)
        message = _NONE_FEASIBLE.get(reason, "No tariffs were found that meet every rule.")
        raise NoFeasiblePlan(
            f"{message} The closest of {self.search.effort.evaluations:,} fell short.", closest.violations
        )

    def _note_champion(self) -> None:
        champion = self.search.champion
        if champion and (not self._history or champion.objective > self._history[-1].objective):
            self._history.append(Milestone(generation=self._generations, objective=champion.objective))

    def _report(self, reason: StopReason) -> SearchReport:
        return SearchReport(
            seed=self._seed,
            stop_reason=reason,
            generations=self._generations,
            evaluations=self.search.effort.evaluations,
            lp_solves=self.search.effort.lp_solves,
            history=self._history,
            seconds=self.seconds,
        )

    def _plan(self, champion: Solution | None, report: SearchReport) -> Plan | None:
        if not champion:
            return None
        plan = confirmed_plan(champion.desk, champion.tariffs, champion.purchase, report)
        if self.search.start_is_feasible is False:
            return plan.model_copy(update={"warnings": [*plan.warnings, START_NOT_FEASIBLE]})
        return plan
