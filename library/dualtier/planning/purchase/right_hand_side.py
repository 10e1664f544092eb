"""All that a candidate's best purchase depends on, as one row: each constraint's bounds, then a constant."""

import numpy as np

from dualtier.documents.shapes import Floats, total
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.constraints import Unhedged, constraints_of
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.supply import Supply
from dualtier.planning.sales import Sales


def right_hand_sides(supply: Supply, risk: RiskAttitude, limits: ContractLimits, sales: Sales) -> Floats:
    """Limits in conflict are eased until they fit, so that every candidate has a value to be ranked by."""
    settled, eased = supply.settle(sales), limits.eased()
    profit = settled.lines.margin + supply.subsidy
    loss = risk.loss(profit, settled.spot_cost)
    mean_loss = risk.mean(loss)  # CVaR moves one for one with it, so the LP can do without
    unhedged = Unhedged(
        room=eased.room,
        least=eased.cover,
        most=eased.most,
        loss=loss - mean_loss[:, None],
        margin=settled.lines.margin,
        energy=limits.demand,
        held=supply.held_volume.sum(),
    )
    return _stacked(supply, unhedged, constant=risk.mean(profit) - risk.aversion * mean_loss)


def change_by_cost(supply: Supply, risk: RiskAttitude, cost: Floats) -> Floats:
    """What [any, days] of extra spot cost add to a right-hand side."""
    return change_by_load(supply, risk, np.zeros((len(cost), len(supply.held_volume))), cost)


def change_by_load(
    supply: Supply, risk: RiskAttitude, load: Floats, cost: Floats, demand: Floats | float = 0
) -> Floats:
    """What a little more load [any, periods], at this cost [any, days], adds to the one of this demand."""
    energy, held, mean = total(load), supply.held_volume, risk.mean(cost)
    daily_share = supply.max_daily_share or 0
    change = Unhedged(
        room=supply.max_contract_share * load * (supply.max_contract_share * demand >= held),
        least=supply.min_contract_share * energy,
        most=daily_share * energy * (daily_share * np.sum(demand) >= held.sum()),
        loss=cost - mean[:, None],
        margin=-cost,
        energy=energy,
        held=0,
    )
    return _stacked(supply, change, constant=-(1 + risk.aversion) * mean)


def _stacked(supply: Supply, unhedged: Unhedged, constant: Floats) -> Floats:
    parts = [each.right_hand_side(unhedged) for each in constraints_of(supply)]
    return np.concatenate([*parts, constant[:, None]], axis=1)
