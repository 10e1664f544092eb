"""The simple rules of buying that a backtest sets a plan against. Each keeps the plan's tariffs."""

from copy import copy
from dataclasses import replace

import numpy as np

from dualtier.documents.shapes import ContractsByPeriods
from dualtier.planning.model import Model
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.right_hand_side import right_hand_sides
from dualtier.planning.studies.held_plan import Holding
from dualtier.scenario.month import Month


def cheapest_to_the_cap(model: Model, plan: Holding) -> ContractsByPeriods:
    """The offer with the lowest expected price, all charges included, for as much as there is room.

    It follows the shape of that room, unless its own is fixed.
    """
    offers, limits = model.supply.offers, ContractLimits.of(model.supply, plan.demand)
    if not limits.room.any():
        return 0 * plan.volumes
    most = np.minimum(offers.max_volume, limits.most)
    each_alone = np.outer(np.minimum(most / limits.room.sum(), 1), limits.room)
    for contract in np.flatnonzero(offers.fixed_shape).tolist():
        total = min(most[contract], offers.most_in_shape(contract, limits.room))
        each_alone[contract] = total * offers.preferred_shape[contract]
    if not (totals := each_alone.sum(axis=1)).any():
        return 0 * plan.volumes
    costs = model.risk.mean(offers.costs(each_alone).total)
    cheapest = np.divide(costs, totals, out=np.full_like(totals, np.inf), where=totals > 0).argmin()
    return np.where(np.arange(len(totals))[:, None] == cheapest, each_alone, 0)


def full_cover(model: Model, plan: Holding) -> ContractsByPeriods:
    """The expected demand wholly covered at the least expected cost, or as far as the limits allow.

    Each period is covered by itself if the offers can do that. If their shapes cannot, the day's total is.
    """
    model, sales = model.averse_to_lost_profit(0).with_inter_share(plan.inter_share), plan.sales(model)[None]
    supply = model.supply = copy(model.supply)
    supply.rules = Month()  # a desk's rule of thumb heeds no refund or recovery
    allowed = ContractLimits.of(supply, sales.demand)
    uncovered = np.maximum(sales.demand - supply.held_volume, 0)
    whole = uncovered.sum(axis=1)
    limits = replace(allowed, room=np.minimum(allowed.room, uncovered), most=whole, cover=whole)
    if limits.shortfall().any():
        whole = np.maximum(allowed.demand - supply.held_volume.sum(), 0)
        limits = replace(allowed, most=whole if supply.max_daily_share else allowed.most, cover=whole)
    return model.purchase_program().solve(right_hand_sides(supply, model.risk, limits, sales)[0]).volumes
