"""Find the best plan for a scenario."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from threadpoolctl import threadpool_limits

from dualtier.desk import Desk
from dualtier.documents.checking import check_types
from dualtier.errors import NoFeasiblePlan
from dualtier.plan.figures import confirmed_plan, plan_of
from dualtier.plan.schema import Milestone, Plan, SearchReport, StopReason
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.schema import Scenario
from dualtier.search.genetic import GeneticSearch
from dualtier.search.judge import Champion
from dualtier.search.options import SearchOptions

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
    on_progress: Callable[[Progress], object] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Choose the tariffs and the purchases that maximise expected profit − aversion × CVaR.

    `on_progress` and `cancelled` are called after each generation. A search that is cancelled or runs out
    of time returns its best plan so far. Raises `InvalidInput`, `NoFeasiblePlan` or `SolverFailure`.
    """
    checked = check_scenario(scenario)
    options = check_types(SearchOptions, {"seed": seed, "time_limit_seconds": time_limit_seconds})
    # The matrices are too small to gain from threads, whose number would also change the last digits.
    with threadpool_limits(1):
        run = _Run(checked, options)
        for fraction in run.search.generations():
            run.count_generation()
            if on_progress:
                on_progress(run.progress(fraction))
            if cancelled and cancelled():
                return run.finish("cancelled")
            if time_limit_seconds is not None and run.seconds >= time_limit_seconds:
                return run.finish("time_limit")
        return run.finish("converged" if run.search.converged else "effort_limit")


class _Run:
    """A search and the record of it."""

    def __init__(self, scenario: Scenario, options: SearchOptions) -> None:
        self._started = time.perf_counter()
        self._desk, self._seed = Desk(scenario), options.seed
        self.search = GeneticSearch(self._desk, options.seed)
        self._generations = 0
        self._history: list[Milestone] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def count_generation(self) -> None:
        self._generations += 1
        self._note_champion()

    def progress(self, fraction: float) -> Progress:
        champion = self.search.judge.champion
        objective = champion.purchase.objective if champion else None
        best_plan = partial(self._plan, champion, self._report("cancelled"))
        return Progress(fraction, self._generations, objective, best_plan)

    def finish(self, reason: StopReason) -> Plan:
        self._note_champion()
        judge = self.search.judge
        if plan := self._plan(judge.champion, self._report(reason)):
            return plan
        closest = plan_of(self._desk, judge.tariffs(judge.favourite), volumes=None)
        message = _NONE_FEASIBLE.get(reason, "No tariffs were found that meet every rule.")
        raise NoFeasiblePlan(
            f"{message} The closest of {judge.evaluations:,} fell short.", closest.violations
        )

    def _note_champion(self) -> None:
        champion = self.search.judge.champion
        if champion and (not self._history or champion.purchase.objective > self._history[-1].objective):
            self._history.append(
                Milestone(generation=self._generations, objective=champion.purchase.objective)
            )

    def _report(self, reason: StopReason) -> SearchReport:
        judge = self.search.judge
        return SearchReport(
            seed=self._seed,
            stop_reason=reason,
            generations=self._generations,
            evaluations=judge.evaluations,
            lp_solves=judge.program.solves,
            history=self._history,
            seconds=self.seconds,
        )

    def _plan(self, champion: Champion | None, report: SearchReport) -> Plan | None:
        return confirmed_plan(self._desk, champion.tariffs, champion.purchase, report) if champion else None
