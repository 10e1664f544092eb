"""Score a trader's own tariffs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.desk import Desk
from dualtier.documents.checking import check_types
from dualtier.errors import refuse
from dualtier.plan.figures import confirmed_plan, plan_of
from dualtier.plan.schema import Plan, SearchReport
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.program import positions
from dualtier.retail.packages import Tariffs
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.decisions import Decisions, misfits
from dualtier.scenario.schema import Scenario
from dualtier.search.inter_share import best_within_the_rules
from dualtier.search.judge import Effort
from dualtier.shapes import ContractsByPeriods, Floats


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
    decisions = check_types(Decisions, {"tariffs": tariffs, "volumes": volumes})
    refuse(misfits(checked, decisions))
    with threadpool_limits(1):
        desk = Desk(checked)
        row = desk.menu.row(decisions.tariffs)
        if decisions.volumes is None:
            return _plan_for(desk, row)
        bought = np.zeros_like(desk.supply.offers.base_price)
        for contract, name in enumerate(desk.supply.offers.names):
            bought[contract] = decisions.volumes.get(name, 0)
        return _plan_for(desk, row, bought)


def _plan_for(desk: Desk, tariffs: Floats, volumes: ContractsByPeriods | None = None) -> Plan:
    """What is not given is chosen: the purchases, and under the `joint` strategy the share."""
    if desk.scenario.market.chooses_share_jointly:
        *_, shares = best_within_the_rules(
            desk if volumes is None else desk.with_volumes_fixed(volumes), tariffs, Effort()
        )
        desk = desk.with_inter_share((shares.champion or shares.latest.solution).desk.supply.spot.inter_share)
    return with_best_purchases(desk, tariffs) if volumes is None else plan_of(desk, tariffs, volumes)


def with_best_purchases(desk: Desk, tariffs: Floats, search: SearchReport | None = None) -> Plan:
    sales = desk.retail.sell(tariffs[None])
    limits = ContractLimits.of(desk.supply, sales.demand)
    if limits.shortfall().any():
        return plan_of(desk, tariffs, volumes=None)
    [position] = positions(desk.supply, desk.risk, limits, sales.demand, sales.revenue)
    return confirmed_plan(desk, tariffs, desk.purchase_program().solve(position), search)
