"""A package's prices under each candidate's tariffs.

In full they are candidates × days × periods values. Each form here gives the two things that are needed of
them, the mean price and the bills, with as little of that array as it can.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from dualtier.shapes import Days, DaysByPeriods, Floats


class Prices(Protocol):
    def expected(self, probabilities: Days) -> Floats:
        """[candidates, periods]."""

    def bills(self, load: Floats) -> Floats:
        """[candidates, classes, periods] of load → [candidates, classes, days]; one day if all are alike."""


@dataclass(frozen=True)
class SteadyPrices:
    """The same on every day."""

    by_period: Floats  # [candidates, periods]

    def expected(self, probabilities: Days) -> Floats:
        return self.by_period

    def bills(self, load: Floats) -> Floats:
        return load @ self.by_period[:, :, None]


@dataclass(frozen=True)
class LinkedPrices:
    """level + weight · spot price."""

    level: Floats  # [candidates]
    weight: Floats  # [candidates]
    spot_price: DaysByPeriods

    def expected(self, probabilities: Days) -> Floats:
        return self.level[:, None] + self.weight[:, None] * (probabilities @ self.spot_price)

    def bills(self, load: Floats) -> Floats:
        at_spot = np.tensordot(load, self.spot_price, axes=(2, 1))
        at_level = self.level[:, None] * load.sum(axis=2)
        return np.asarray(at_level[:, :, None] + self.weight[:, None, None] * at_spot)

    def clipped(self, floor: Floats, cap: Floats) -> "DailyPrices":
        prices = self.weight[:, None, None] * self.spot_price
        prices += self.level[:, None, None]
        return DailyPrices(np.clip(prices, floor[:, None, None], cap[:, None, None], out=prices))


@dataclass(frozen=True)
class DailyPrices:
    """Written out in full."""

    by_day: Floats  # [candidates, days, periods]

    def expected(self, probabilities: Days) -> Floats:
        return probabilities @ self.by_day

    def bills(self, load: Floats) -> Floats:
        return load @ self.by_day.transpose(0, 2, 1)
