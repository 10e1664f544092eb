"""Score a trader's own tariffs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.documents.arrays import without_arrays
from dualtier.documents.checking import check_types
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault
from dualtier.model import Model
from dualtier.plan.figures import confirmed_plan, plan_of
from dualtier.plan.schema import Plan, SearchReport
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.program import right_hand_sides
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.decisions import Decisions, misfits
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Scenario
from dualtier.search.evaluator import Effort
from dualtier.search.inter_share import multistart
from dualtier.search.options import SearchOptions
from dualtier.shapes import ContractsByPeriods, Floats


class EvaluateOptions(Decisions, SearchOptions):
    """The options of an `evaluate` job. Those of a search are accepted, and change nothing."""

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        return misfits(scenario, self)


def evaluate(
    scenario: Scenario | Mapping[str, Any],
    tariffs: Tariffs | Mapping[str, Any],
    volumes: Mapping[str, Sequence[float]] | None = None,
) -> Plan:
    """The plan for these tariffs, with the best purchases or with `volumes` by contract and period.

    Decisions that break a rule still give a plan, with `feasible` false and its `violations`.
    Raises `InvalidInput` or `SolverFailure`.
    """
    checked = check_scenario(scenario)
    given, _dates = without_arrays(Decisions, {"tariffs": tariffs, "volumes": volumes})
    decisions = check_types(Decisions, given)
    refuse(misfits(checked, decisions))
    with threadpool_limits(1):
        model = Model(checked)
        row = model.menu.row(decisions.tariffs)
        if decisions.volumes is None:
            return _plan_for(model, row)
        bought = np.zeros_like(model.supply.offers.base_price)
        for contract, name in enumerate(model.supply.offers.names):
            bought[contract] = decisions.volumes.get(name, 0)
        return _plan_for(model, row, bought)


def _plan_for(model: Model, tariffs: Floats, volumes: ContractsByPeriods | None = None) -> Plan:
    """What is not given is chosen: the purchases, and under the `joint` strategy the share."""
    if model.scenario.market.chooses_share_jointly:
        *_, shares = multistart(
            model if volumes is None else model.with_volumes_fixed(volumes), tariffs, Effort()
        )
        model = model.with_inter_share(
            (shares.incumbent or shares.latest.solution).model.supply.spot.inter_share
        )
    return with_best_purchases(model, tariffs) if volumes is None else plan_of(model, tariffs, volumes)


def with_best_purchases(model: Model, tariffs: Floats, search: SearchReport | None = None) -> Plan:
    sales = model.retail.sell(tariffs[None])
    limits = ContractLimits.of(model.supply, sales.demand)
    if limits.shortfall().any():
        return plan_of(model, tariffs, volumes=None)
    [position] = right_hand_sides(model.supply, model.risk, limits, sales.demand, sales.revenue)
    return confirmed_plan(model, tariffs, model.purchase_program().solve(position), search)
