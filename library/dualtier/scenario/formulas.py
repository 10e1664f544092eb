"""The forms that a package's price takes, for a whole population of tariffs at once."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dualtier.documents.shapes import Floats


@dataclass(frozen=True)
class SteadyFormula:
    """The same prices on every day."""

    by_period: Floats  # [candidates, periods]


@dataclass(frozen=True)
class SpotFormula:
    """level + weight · spot price. Each array is [candidates]."""

    level: Floats
    weight: Floats
    follows: Literal["intra", "blended"]
    limits: tuple[Floats, Floats] | None = None  # the price's floor and cap
    hourly: bool = False  # it follows each hour's price, and not the month's mean for that hour


Formula = SteadyFormula | SpotFormula


def spot_plus(fee: Floats) -> SpotFormula:
    return SpotFormula(fee, np.ones(len(fee)), "intra", hourly=True)
