"""Price formulas, and the prices that they give in one month."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Discriminator, Tag

from dualtier.documents.fields import (
    AS_LIST,
    AS_NUMBER,
    AS_OBJECT,
    PRICE,
    PURE,
    Document,
    Name,
    Number,
    OneOrSeries,
    about,
    form_of,
)
from dualtier.documents.shapes import Days, Floats

MARKETS = ("real_time", "day_ahead")
SPOT_NAMES = tuple(market + mean for mean in ("", "_by_period", "_monthly") for market in MARKETS)


class Formula(Document):
    """A price for each day and period: fixed + Σ weight · what is followed, held between min and max."""

    fixed: Annotated[OneOrSeries[Number], about("One number, or one for each period.", PRICE)] = 0.0
    follows: Annotated[
        dict[Name, Number],
        about(
            "The weight of each price that is followed: an index, `real_time` or `day_ahead`, or the month's "
            "mean of either, as `real_time_by_period` or `real_time_monthly`.",
            PURE,
        ),
    ] = {}
    min: Annotated[Number | None, about("No period's price is below this.", PRICE)] = None
    max: Annotated[Number | None, about("No period's price is above this.", PRICE)] = None

    @property
    def is_linear(self) -> bool:
        return self.min is None and self.max is None


AnyFormula = Annotated[
    Annotated[Number, Tag(AS_NUMBER)]
    | Annotated[list[Number], Tag(AS_LIST)]
    | Annotated[Formula, Tag(AS_OBJECT)],
    Discriminator(form_of),
]


def as_formula(price: AnyFormula) -> Formula:
    return price if isinstance(price, Formula) else Formula(fixed=price)


@dataclass(frozen=True)
class MonthPrices:
    """All that a formula may follow. Each price is [paths, days, periods], and any of those may be 1."""

    spot: dict[str, Floats]
    index: Callable[[str], AnyFormula]  # the month's figure of an index

    @classmethod
    def of(cls, real_time: Floats, day_ahead: Floats, index: Callable[[str], AnyFormula]) -> Self:
        spot = {}
        for market, price in zip(MARKETS, (real_time, day_ahead), strict=True):
            spot[market] = price
            spot[f"{market}_by_period"] = price.mean(axis=1, keepdims=True)
            spot[f"{market}_monthly"] = price.mean(axis=(1, 2), keepdims=True)
        return cls(spot, index)

    def __getitem__(self, price: AnyFormula) -> Floats:
        formula = as_formula(price)
        value = np.asarray(formula.fixed, dtype=float).reshape(1, 1, -1)
        for name, weight in formula.follows.items():
            value = value + weight * (self.spot[name] if name in self.spot else self[self.index(name)])
        return value if formula.is_linear else np.clip(value, formula.min, formula.max)

    def raised(self, real_time: Days, day_ahead: Days) -> tuple["MonthPrices", "MonthPrices"]:
        """If one period's spot prices rise by this much on each day: what that period sees, and the others.

        The others feel it only through the monthly mean, and so alike for whichever period it is.
        """
        own, others = dict(self.spot), dict(self.spot)
        for market, rise in zip(MARKETS, (real_time, day_ahead), strict=True):
            by_period, monthly = f"{market}_by_period", f"{market}_monthly"
            own[market] = own[market] + rise[:, None]
            own[by_period] = own[by_period] + rise.mean()
            own[monthly] = others[monthly] = own[monthly] + rise.mean() / own[market].shape[2]
        return MonthPrices(own, self.index), MonthPrices(others, self.index)
