"""Find the best plan for a scenario."""

import time
from collections.abc import Mapping
from typing import Any

from threadpoolctl import threadpool_limits

from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.current import current_outcome
from dualtier.planning.model import Model
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.alternation import Search, Start
from dualtier.planning.search.options import OptimizeOptions
from dualtier.planning.search.run import Run
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Scenario


@fails_with_warnings
def solve(
    scenario: Scenario | Mapping[str, Any],
    *,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    start_from: Tariffs | Mapping[str, Any] | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Plan:
    """Choose the tariffs and the purchases that maximise expected profit − aversion × CVaR.

    `start_from` takes an earlier plan's tariffs. If they are feasible, the plan is never worse than theirs.
    `on_progress` and `cancelled` are called after each generation. A search that is cancelled or runs out
    of time returns its best plan so far. Raises `InvalidInput`, `NoFeasiblePlan` or `SolverFailure`.
    """
    checked = check_scenario(scenario)
    options = OptimizeOptions.checked(
        checked, seed=seed, time_limit_seconds=time_limit_seconds, start_from=start_from
    )
    started, watch = time.perf_counter(), Watch(options.time_limit_seconds, on_progress, cancelled)
    # The matrices are too small to gain from threads, whose number would also change the last digits.
    with threadpool_limits(1):
        model = Model(checked)
        start = Start(model.menu.row(options.start_from)) if options.start_from else None
        plan = Run(Search(model, options.seed, start), started).to_the_end(watch, watch.tell)
        return plan.model_copy(update={"current": current_outcome(checked, plan)})
