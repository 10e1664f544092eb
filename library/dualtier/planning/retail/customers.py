"""The customer classes as arrays, and how their load answers a price."""

import numpy as np

from dualtier.documents.shapes import ClassesByPeriods, Floats, spread, total
from dualtier.planning.outcomes import load_premium
from dualtier.scenario.month import Month
from dualtier.scenario.schema import Scenario

_HOURS = 24


class Customers:
    def __init__(self, scenario: Scenario) -> None:
        classes, catalog_price, month = scenario.customers, scenario.retail.catalog_price, scenario.month
        periods = len(classes[0].usual_load)
        self.names = [each.name for each in classes]
        self.catalog_price = catalog_price
        self.base_load: ClassesByPeriods = np.array([each.usual_load for each in classes])
        self.base_energy = self.base_load.sum(axis=1)
        self.base_norm = np.linalg.norm(self.base_load, axis=1)
        self.weights = np.array(
            [[each.weights.price, each.weights.risk, each.weights.comfort] for each in classes]
        )
        self.premium: ClassesByPeriods = np.array(
            [load_premium(scenario.market, month or Month(), each.load_history) for each in classes]
        )
        self._level_slope = self.base_load * [[each.self_elasticity / catalog_price] for each in classes]
        self._min_load = np.array([spread(each.min_load or 0, periods) for each in classes])
        self._max_load = np.array([spread(each.max_load or np.inf, periods) for each in classes])
        crosses = [each.cross_elasticity for each in classes]
        cross_per_day = _HOURS * np.array([0 if isinstance(cross, list) else cross for cross in crosses])
        self._cross_per_period = cross_per_day / periods
        self._own_slope = (
            self.base_load * ([each.self_elasticity for each in classes] - cross_per_day)[:, None]
        )
        self._cross_tables = {
            index: np.array(cross) for index, cross in enumerate(crosses) if isinstance(cross, list)
        }

    def load(self, expected_price: Floats, relief: Floats | None = None) -> Floats:
        """[..., periods] of prices m → [..., classes, periods] of load.

            Lₜ = base_loadₜ · (1 + self · (mₜ − p₀)/p₀ + Σ_τ cross[t,τ] · (m_τ − mₜ)/p₀), within its limits

        Where every cross[t,τ] is one number · 24/T, the sum is that number · 24 · (mean(m) − mₜ)/p₀.
        `relief` [..., classes] lowers every mₜ of a class alike.
        """
        rise = expected_price / self.catalog_price - 1
        load = rise[..., None, :] * self._own_slope
        load += self.base_load * (1 + total(rise)[..., None] * self._cross_per_period)[..., None]
        for index, cross in self._cross_tables.items():
            load[..., index, :] += self.base_load[index] * (rise @ cross.T - cross.sum(axis=1) * rise)
        if relief is not None:
            load -= relief[..., None] * self._level_slope
        np.maximum(load, self._min_load, out=load)
        return np.asarray(np.minimum(load, self._max_load, out=load))
