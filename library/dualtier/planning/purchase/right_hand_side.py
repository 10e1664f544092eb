"""All that a candidate's best purchase depends on, as one row of numbers:

    room by period | least cover | unhedged loss by day | the rules' rows | the objective's constant

The room is an upper bound. Every entry after it, but the last, is the lower bound of a row of the LP.
"""

import numpy as np

from dualtier.documents.shapes import Floats, total
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.supply import Supply
from dualtier.planning.sales import Sales


def right_hand_sides(supply: Supply, risk: RiskAttitude, limits: ContractLimits, sales: Sales) -> Floats:
    """Limits in conflict are eased until they fit, so that every candidate has a value to be ranked by."""
    unhedged = supply.settle(sales)
    profit = unhedged.margin + supply.subsidy
    loss = -profit if risk.measure == "profit" else unhedged.spot_cost
    mean_loss = risk.mean(loss)  # CVaR moves one for one with it, so the LP can do without
    eased, held = limits.eased(), supply.held_volume.sum()
    return np.column_stack(
        [
            eased.room,
            eased.cover,
            loss - mean_loss[:, None],
            *_rules(supply, eased.most, unhedged.margin, limits.demand, held),
            risk.mean(profit) - risk.aversion * mean_loss,
        ]
    )


def change_by_cost(supply: Supply, risk: RiskAttitude, cost: Floats) -> Floats:
    """What [any, days] of extra spot cost add to a right-hand side."""
    return change_by_load(supply, risk, np.zeros((len(cost), len(supply.held_volume))), cost)


def change_by_load(
    supply: Supply, risk: RiskAttitude, load: Floats, cost: Floats, demand: Floats | float = 0
) -> Floats:
    """What a little more load [any, periods], at this cost [any, days], adds to the one of this demand."""
    energy, held, mean = total(load), supply.held_volume, risk.mean(cost)
    room = supply.max_contract_share * load * (supply.max_contract_share * demand >= held)
    daily_share = supply.max_daily_share or 0
    most = daily_share * energy * (daily_share * np.sum(demand) >= held.sum())
    return np.column_stack(
        [
            room,
            supply.min_contract_share * energy,
            cost - mean[:, None],
            *_rules(supply, most, -cost, energy, held=0),
            -(1 + risk.aversion) * mean,
        ]
    )


def _rules(supply: Supply, most: Floats, margin: Floats, energy: Floats, held: float) -> list[Floats]:
    """In the order of `LinearProgram`'s rows. They are linear in the arguments."""
    refund, cover, columns = supply.rules.margin_refund, supply.rules.cover, []
    if supply.max_daily_share:
        columns.append(-most)
    if refund:
        columns.append(margin - refund.threshold * np.outer(energy, supply.load_factor))
    if cover:
        metered = np.outer(energy, np.unique(supply.load_factor))
        columns.append(cover.min * metered - held)
        if cover.max is not None:
            columns.append(held - cover.max * metered)
    return columns
