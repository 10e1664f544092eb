"""The customer classes as arrays, and how their load answers a price."""

from collections.abc import Sequence

import numpy as np

from dualtier.scenario.schema import CustomerClass
from dualtier.shapes import ClassesByPeriods, Floats, spread

_HOURS = 24


class Customers:
    def __init__(self, classes: Sequence[CustomerClass], catalog_price: float) -> None:
        periods = len(classes[0].base_load)
        self.names = [each.name for each in classes]
        self.catalog_price = catalog_price
        self.base_load: ClassesByPeriods = np.array([each.base_load for each in classes])
        self.weights = np.array(
            [[each.weights.price, each.weights.risk, each.weights.comfort] for each in classes]
        )
        self._min_load = np.array([spread(each.min_load or 0, periods) for each in classes])
        self._max_load = np.array([spread(each.max_load or np.inf, periods) for each in classes])
        self._self_elasticity = np.array([[each.self_elasticity] for each in classes])
        crosses = [each.cross_elasticity for each in classes]
        self._cross_per_hour = np.array([[0 if isinstance(cross, list) else cross] for cross in crosses])
        self._cross_tables = {
            index: np.array(cross) for index, cross in enumerate(crosses) if isinstance(cross, list)
        }

    def load(self, expected_price: Floats) -> Floats:
        """[candidates, periods] of prices m → [candidates, classes, periods] of load.

            Lₜ = base_loadₜ · (1 + self · (mₜ − p₀)/p₀ + Σ_τ cross[t,τ] · (m_τ − mₜ)/p₀), within its limits

        Where every cross[t,τ] is one number · 24/T, the sum is that number · 24 · (mean(m) − mₜ)/p₀.
        """
        rise = expected_price / self.catalog_price - 1
        below_mean = rise.mean(axis=1, keepdims=True) - rise
        change = self._self_elasticity * rise[:, None] + _HOURS * self._cross_per_hour * below_mean[:, None]
        for index, cross in self._cross_tables.items():
            change[:, index] += rise @ cross.T - cross.sum(axis=1) * rise
        return np.asarray(np.clip(self.base_load * (1 + change), self._min_load, self._max_load))
