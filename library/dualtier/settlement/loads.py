"""A month's loads on many paths, kept as readings, forecasts and one load factor for all of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from dualtier.documents.shapes import Floats, Indices

Breakdown = Literal["month", "day", "period"]

_ONE = np.ones((1, 1, 1))


@dataclass(frozen=True)
class Loads:
    """load[path, row] = metered[row] + forecast[row] · factor[path], which is too large to write out."""

    metered: Floats  # [rows, days, periods]
    forecast: Floats | None = None  # the same, and 0 on a day that is metered
    factor: Floats | None = None  # [paths, days, periods]; 1 if absent

    def __getitem__(self, rows: Indices | slice) -> "Loads":
        return Loads(self.metered[rows], None if self.forecast is None else self.forecast[rows], self.factor)

    def __len__(self) -> int:
        return len(self.metered)

    @cached_property
    def total(self) -> Floats:
        """[paths, days, periods]."""
        total: Floats = self.metered.sum(axis=0, keepdims=True)
        return total if self.forecast is None else total + self.forecast.sum(axis=0) * self._factor

    def energy(self, by: Breakdown = "month") -> Floats:
        return self.cost(_ONE, by)

    def cost(self, price: Floats, by: Breakdown = "month") -> Floats:
        """Σ price · load, as [1 or days or periods, paths, rows]."""
        if self.forecast is None:
            return _products(price, self.metered, by)
        cost = _products(price * self._factor, self.forecast, by)
        return cost + _products(price, self.metered, by) if self.metered.any() else cost

    def cost_at_own_prices(self, prices: Floats, by: Breakdown = "month") -> Floats:
        """The same, where each row has its own price in each period, [rows, periods]."""
        forecast = None if self.forecast is None else self.forecast * prices[:, None]
        return replace(self, metered=self.metered * prices[:, None], forecast=forecast).energy(by)

    @property
    def _factor(self) -> Floats:
        return _ONE if self.factor is None else self.factor


def _products(price: Floats, load: Floats, by: Breakdown) -> Floats:
    """As products of matrices, which is many times as quick as `einsum`."""
    _rows, days, periods = load.shape
    price = np.broadcast_to(price, (len(price), days, periods))
    if by == "month":
        return (price.reshape(1, -1, days * periods)) @ load.reshape(-1, days * periods).T
    axis = 1 if by == "day" else 2
    left, right = (np.ascontiguousarray(np.moveaxis(each, axis, 0)) for each in (price, load))
    return left @ right.swapaxes(1, 2)
