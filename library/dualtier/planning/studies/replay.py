"""What a plan delivered on days that it had not seen."""

import numpy as np

from dualtier.documents.shapes import Days, Floats, spread
from dualtier.planning.outcomes import price_days
from dualtier.planning.sales import Sales
from dualtier.planning.studies.held_plan import Holding
from dualtier.scenario.package_prices import month_prices
from dualtier.scenario.schema import Scenario
from dualtier.settlement.bills import Bills
from dualtier.settlement.loads import Loads


def delivered_profit(holding: Holding, known: Scenario, held: Scenario) -> Days:
    """On each day of `held`, for a plan that was made on `known`.

    Under `month` those days are one month, whose refund and recovery fall evenly on them.
    """
    model = holding.model_for(held, price_days(held.market))
    if not (month := held.month):
        return holding.settle(model).profit
    spot, loads = model.supply.spot, _metered_loads(holding, known, held)
    formulas = [
        each.formula(0) for each in model.menu.formulas(holding.tariffs[None]) for _class in held.customers
    ]
    by_row, prices = Loads(np.concatenate(loads)), month_prices(spot.intra_price, spot.blended_price)
    revenue = Bills(by_row, formulas, [month.price_cap] * len(formulas), prices).by_day()
    [metered] = by_row.total
    planned = model.supply.settle(Sales(holding.demand, revenue, np.zeros(())), holding.volumes)
    spot_cost = planned.spot_cost + np.vecdot(metered - holding.demand, spot.intra_price)
    by_day = (metered.sum(axis=1), revenue, spot_cost, planned.lines.contracts)
    mean_day = month.lines(*map(np.mean, by_day))
    recovery = month.cover_recovery(mean_day.energy, planned.contracted, spot.intra_price.mean())
    return np.asarray(month.lines(*by_day).margin - mean_day.refund - recovery + model.supply.subsidy)


def delivered_energy(holding: Holding, known: Scenario, held: Scenario) -> float:
    """Over all the days of `held`."""
    return float(_metered_loads(holding, known, held).sum())


def _metered_loads(holding: Holding, known: Scenario, held: Scenario) -> Floats:
    """[packages, classes, days, periods]: each class's meters, times its share and its demand response."""
    base_load = np.array([each.usual_load for each in known.customers])
    response = np.divide(holding.loads, base_load, out=np.ones_like(holding.loads), where=base_load > 0)
    shape = len(holding.loads), held.market.days, held.market.periods
    loads = [
        spread(holding.loads[:, index, None], *shape)
        if each.load_history is None
        else response[:, index, None] * each.load_history
        for index, each in enumerate(held.customers)
    ]
    return np.asarray(holding.shares[..., None, None] * np.stack(loads, axis=1))
