"""The bills of a month that has happened, on metered load."""

import numpy as np

from dualtier.documents.shapes import DaysByPeriods, Floats
from dualtier.scenario.formulas import Formula, SteadyFormula


def metered_bills(
    formula: Formula, load: Floats, intra: DaysByPeriods, blended: DaysByPeriods, price_cap: float | None
) -> Floats:
    """[accounts, days, periods] of load → [accounts, days]. The formula has one candidate, or one for each.

    What the cap takes off a month's bill is shared among the days by their energy.
    """
    bills, energy = np.vecdot(load, _prices(formula, intra, blended)), load.sum(axis=2)
    if price_cap is None:
        return np.asarray(bills)
    in_all = energy.sum(axis=1, keepdims=True)
    excess = np.maximum(bills.sum(axis=1, keepdims=True) - price_cap * in_all, 0)
    return np.asarray(bills - excess * np.divide(energy, in_all, out=np.zeros_like(energy), where=in_all > 0))


def _prices(formula: Formula, intra: DaysByPeriods, blended: DaysByPeriods) -> Floats:
    """[candidates, days or 1, periods]."""
    if isinstance(formula, SteadyFormula):
        return formula.by_period[:, None]
    spot = intra if formula.follows == "intra" else blended
    followed = spot if formula.hourly else spot.mean(axis=0, keepdims=True)
    prices = formula.level[:, None, None] + formula.weight[:, None, None] * followed
    return prices.clip(*(limit[:, None, None] for limit in formula.limits)) if formula.limits else prices
