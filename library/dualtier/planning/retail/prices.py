"""A package's prices under each candidate's tariffs.

In full they are candidates × days × periods values. Each form here gives the two things that are needed of
them, the mean price and the bills, with as little of that array as it can.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from dualtier.documents.shapes import Days, Floats, total
from dualtier.scenario.package_prices import PackagePrice, SteadyPrice

_NO_WEIGHT = 1e-100  # moves no price, and can be divided by


@dataclass(frozen=True)
class FollowedPrices:
    """What a package may follow, as [periods, days]: the order in which bills are quickest."""

    intra: Floats
    blended: Floats


class Prices(Protocol):
    @property
    def hourly(self) -> bool:
        """Whether they follow each hour's spot price, and not the month's mean for that hour."""

    def expected(self, probabilities: Days) -> Floats:
        """[candidates, periods]."""

    def bills(self, load: Floats) -> Floats:
        """[candidates, classes, periods] of load → [candidates, classes, days]; one day if all are alike."""


@dataclass(frozen=True)
class SteadyPrices:
    """The same on every day."""

    by_period: Floats  # [candidates, periods]
    hourly = False

    def expected(self, probabilities: Days) -> Floats:
        return self.by_period

    def bills(self, load: Floats) -> Floats:
        return load @ self.by_period[:, :, None]


@dataclass(frozen=True)
class LinkedPrices:
    """level + weight · spot price."""

    level: Floats  # [candidates]
    weight: Floats  # [candidates]
    spot_price: Floats  # [periods, days], or one such table for each candidate
    hourly: bool = False

    def expected(self, probabilities: Days) -> Floats:
        return self.level[:, None] + self.weight[:, None] * (self.spot_price @ probabilities)

    def bills(self, load: Floats) -> Floats:
        weight = self.weight[:, None, None]
        is_shared = len(load) < len(weight)  # one load for all candidates
        bills = weight * (load @ self.spot_price) if is_shared else (weight * load) @ self.spot_price
        bills += (self.level[:, None] * total(load))[:, :, None]
        return bills

    def clipped(self, floor: Floats, cap: Floats) -> "LinkedPrices":
        """Clipping the spot price where the package's would be clipped writes the full array only once."""
        weight = np.maximum(self.weight, _NO_WEIGHT)
        low, high = ((limit - self.level) / weight for limit in (floor, cap))
        with np.errstate():  # which puts the buffer's size back
            np.setbufsize(
                16
            )  # with its usual buffer NumPy copies out the limits, and takes four times as long
            spot_price = self.spot_price.clip(low[:, None, None], high[:, None, None])
        return LinkedPrices(self.level, weight, spot_price)


def prices_of(formula: PackagePrice, spot: FollowedPrices) -> Prices:
    if isinstance(formula, SteadyPrice):
        return SteadyPrices(formula.by_period)
    prices = LinkedPrices(formula.level, formula.weight, getattr(spot, formula.follows), formula.hourly)
    return prices.clipped(*formula.limits) if formula.limits else prices
