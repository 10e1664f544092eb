"""The forms that a package's price takes, for a whole population of tariffs at once."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dualtier.documents.shapes import DaysByPeriods, Floats
from dualtier.settlement.formulas import Formula, MonthPrices


@dataclass(frozen=True)
class SteadyPrice:
    """The same prices on every day."""

    by_period: Floats  # [candidates, periods]

    def formula(self, candidate: int) -> Formula:
        return Formula(fixed=self.by_period[candidate].tolist())


@dataclass(frozen=True)
class SpotLinkedPrice:
    """level + weight · spot price. Each array is [candidates]."""

    level: Floats
    weight: Floats
    follows: Literal["intra", "blended"]
    limits: tuple[Floats, Floats] | None = None  # the price's floor and cap
    hourly: bool = False  # it follows each hour's price, and not the month's mean for that hour

    def formula(self, candidate: int) -> Formula:
        """As a month that has happened is billed, on `month_prices`."""
        name = (
            "blended" if self.follows == "blended" else "real_time" if self.hourly else "real_time_by_period"
        )
        floor, cap = (float(each[candidate]) for each in self.limits) if self.limits else (None, None)
        level, weight = float(self.level[candidate]), float(self.weight[candidate])
        return Formula(fixed=level, follows={name: weight}, min=floor, max=cap)


PackagePrice = SteadyPrice | SpotLinkedPrice


def spot_plus(fee: Floats) -> SpotLinkedPrice:
    return SpotLinkedPrice(fee, np.ones(len(fee)), "intra", hourly=True)


def month_prices(intra: DaysByPeriods, blended: DaysByPeriods) -> MonthPrices:
    """What the packages follow. The month's mean of the blended price is the one index."""
    return MonthPrices.of(intra[None], intra[None], lambda _name: blended.mean(axis=0).tolist())
