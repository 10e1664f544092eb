"""A search, the record of it, and the plan that it ends in."""

import time
from collections.abc import Callable
from functools import partial

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.messages import _, sentences
from dualtier.optimization.progress import Progress, StopReason, Watch
from dualtier.planning.plan.figures import confirmed_plan, plan_of
from dualtier.planning.plan.schema import Milestone, Plan, SearchReport
from dualtier.planning.plan.warnings import START_NOT_FEASIBLE
from dualtier.planning.search.alternation import Search
from dualtier.planning.search.evaluator import Solution

_NONE_FEASIBLE: dict[StopReason, str] = {
    "time_limit": _("No feasible plan was found within the time limit."),
    "cancelled": _("No feasible plan was found before the search was stopped."),
}


class Run:
    def __init__(self, search: Search, started: float | None = None) -> None:
        self._search, self._started = search, started or time.perf_counter()
        self._generations = 0
        self._history: list[Milestone] = []

    def to_the_end(self, watch: Watch, tell: Callable[[Progress], None]) -> Plan:
        """Or until the watch says to stop. Raises `NoFeasiblePlan` if there is none by then."""
        search = self._search
        for fraction in search.generations():
            self._generations += 1
            incumbent = self._noted_incumbent()
            best_plan = partial(self._plan, incumbent, self._report("cancelled"))
            tell(Progress(fraction, self._generations, incumbent.objective if incumbent else None, best_plan))
            if watch.stop_reason:
                break
        reason = watch.stop_reason or ("converged" if search.converged else "effort_limit")
        if plan := self._plan(self._noted_incumbent(), self._report(reason)):
            return plan
        message = _NONE_FEASIBLE.get(reason, _("No tariffs were found that meet every rule."))
        closest = plan_of(*search.best_point, volumes=None)
        raise NoFeasiblePlan(
            sentences(message, _("The closest of {count:,} fell short.", count=search.effort.evaluations)),
            closest.violations,
        )

    def _noted_incumbent(self) -> Solution | None:
        incumbent = self._search.incumbent
        if incumbent and (not self._history or incumbent.objective > self._history[-1].objective):
            self._history.append(Milestone(generation=self._generations, objective=incumbent.objective))
        return incumbent

    def _report(self, reason: StopReason) -> SearchReport:
        return SearchReport(
            seed=self._search.seed,
            stop_reason=reason,
            generations=self._generations,
            evaluations=self._search.effort.evaluations,
            lp_solves=self._search.effort.lp_solves,
            history=self._history,
            seconds=time.perf_counter() - self._started,
        )

    def _plan(self, incumbent: Solution | None, report: SearchReport) -> Plan | None:
        if not incumbent:
            return None
        plan = confirmed_plan(incumbent.model, incumbent.tariffs, incumbent.purchase, report)
        if self._search.start_is_feasible is False:
            return plan.model_copy(update={"warnings": [*plan.warnings, START_NOT_FEASIBLE]})
        return plan
