"""Score a trader's own tariffs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.documents.arrays import without_arrays
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault
from dualtier.documents.shapes import ContractsByPeriods, Floats
from dualtier.documents.validation import check_types
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.model import Model
from dualtier.planning.plan.figures import confirmed_plan, plan_of
from dualtier.planning.plan.schema import Plan, SearchReport
from dualtier.planning.plan.warnings import cut_short
from dualtier.planning.search.evaluator import Effort
from dualtier.planning.search.inter_share import multistart
from dualtier.planning.search.options import SearchOptions
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.decisions import Decisions, faults
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Scenario


class EvaluateOptions(Decisions, SearchOptions):
    """The options of an `evaluate` job. Those of a search are accepted, and change nothing."""

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        return faults(scenario, self)


def evaluate(
    scenario: Scenario | Mapping[str, Any],
    tariffs: Tariffs | Mapping[str, Any],
    volumes: Mapping[str, Sequence[float]] | None = None,
    *,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Plan:
    """The plan for these tariffs, with the best purchases or with `volumes` by contract and period.

    Decisions that break a rule still give a plan, with `feasible` false and its `violations`.
    Under `joint` the share is searched for, and `cancelled` stops that with the best so far.
    Raises `InvalidInput` or `SolverFailure`.
    """
    checked = check_scenario(scenario)
    given, _dates = without_arrays(Decisions, {"tariffs": tariffs, "volumes": volumes})
    decisions = check_types(Decisions, given)
    refuse(faults(checked, decisions))
    with threadpool_limits(1):
        model, watch = Model(checked), Watch(None, on_progress, cancelled)
        row = model.menu.row(decisions.tariffs)
        if decisions.volumes is None:
            return _plan_for(model, watch, row)
        bought = np.zeros_like(model.supply.offers.base_price)
        for contract, name in enumerate(model.supply.offers.names):
            bought[contract] = decisions.volumes.get(name, 0)
        return _plan_for(model, watch, row, bought)


def _plan_for(model: Model, watch: Watch, tariffs: Floats, volumes: ContractsByPeriods | None = None) -> Plan:
    """What is not given is chosen: the purchases, and under the `joint` strategy the share."""
    if model.scenario.market.chooses_share_jointly:
        for shares in multistart(
            model if volumes is None else model.with_volumes_fixed(volumes), tariffs, Effort()
        ):
            best = shares.incumbent or shares.latest.solution
            watch.tell_fraction(0)
            if watch.stop_reason:
                break
        model = model.with_inter_share(best.model.supply.spot.inter_share)
    plan = with_best_purchases(model, tariffs) if volumes is None else plan_of(model, tariffs, volumes)
    return plan.model_copy(update={"warnings": [*plan.warnings, *cut_short(watch.stop_reason)]})


def with_best_purchases(model: Model, tariffs: Floats, search: SearchReport | None = None) -> Plan:
    [rhs], [shortfall] = model.purchase_problems(model.retail.sell(tariffs[None]).sales)
    if shortfall:
        return plan_of(model, tariffs, volumes=None)
    return confirmed_plan(model, tariffs, model.purchase_program().solve(rhs), search)
