"""The limits on what may be traded, as rows on the offers' volumes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from math import inf
from typing import Literal

import numpy as np

from dualtier.book.calendar import month_of
from dualtier.book.offers import TradingOptions
from dualtier.book.outlook import MonthOutlook
from dualtier.book.products import Products
from dualtier.documents.errors import InvalidInput, NoFeasiblePlan
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY
from dualtier.documents.findings import Fault, Violation
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import DaysByPeriods, Flags, Floats
from dualtier.optimization.cutting_planes import Polytope

LimitName = Literal["max_buy", "max_sell", "max_position", "max_sale", "min_cover"]

_FAR = 100  # times the load and what is held: a bound for volumes that offset one another
_SLACK = 1e-9  # of the same


@dataclass(frozen=True)
class Limit:
    name: LimitName
    month: str | None = None
    day: date | None = None
    period: int | None = None


class Limits:
    """rows · volumes ≤ room, each row with the limit that it stands for."""

    def __init__(self, products: Products, months: Sequence[MonthOutlook], options: TradingOptions) -> None:
        self._products = products
        held = np.array([month.delivery.purchases.contracted.sum() for month in months])
        load = np.array([month.forecast.sum() for month in months])
        self._held, self._load, self._min_cover = held.sum(), load.sum(), options.min_cover
        self.scale = max(float(np.abs(held).sum() + np.abs(load).sum()) * max(options.max_position, 1), 1)
        monthly_room = np.maximum(options.max_position * load - held, 0)
        limits = [
            *self._by_period(months, options),
            *(
                (Limit("max_position", month_of(month.days[0])), row, room)
                for month, row, room in zip(months, products.month_shares, monthly_room, strict=True)
            ),
            (Limit("min_cover"), -np.ones(len(products.names)), self._held - options.min_cover * self._load),
        ]
        self._limits, rows, room = zip(*limits, strict=True)
        self.rows, self.room = np.array(rows), np.array(room)

    @property
    def unit(self) -> float:
        """The usual size of a trade."""
        return self.scale / max(len(self._products.names), 1)

    def polytope(self) -> Polytope:
        """On the sides."""
        most = np.minimum(self._products.most, _FAR * self.scale)
        return Polytope(
            most, self.rows @ self._products.volume_by_side, np.full(len(self.room), -inf), self.room
        )

    def broken_by(self, volumes: Floats) -> Limit | None:
        """The one that they break by most."""
        products, slack = self._products, _SLACK * self.scale
        for side in np.flatnonzero(products.sides_of(volumes) > products.most + slack):
            return Limit("max_buy" if products.sign[side] > 0 else "max_sell")
        excess = self.rows @ volumes - self.room
        limit: Limit = self._limits[excess.argmax()]
        return limit if excess.max() > slack else None

    def allow(self, sides: Floats) -> bool:
        return not self.broken_by(self._products.volume_by_side @ sides)

    def least_trades(self) -> Floats:
        """By side, the smallest that meet the limits. Raises `NoFeasiblePlan` if none do."""
        products, polytope = self._products, self.polytope()
        if self.room[-1] >= 0:
            return np.zeros(len(products.sign))
        if (sides := polytope.best(-np.abs(products.sign), self.unit)) is not None:
            return sides
        others = Polytope(polytope.most, polytope.rows[:-1], polytope.low[:-1], polytope.high[:-1])
        most = others.best(products.sign, self.unit)
        assert most is not None  # trading nothing meets them
        raise self.cover_out_of_reach(most @ products.sign)

    def cover_out_of_reach(self, most_bought: float) -> NoFeasiblePlan:
        most = self._held + most_bought
        message = _(
            "A cover of {wanted:.1%} is out of reach. With these offers and limits, the most is {most:.1%}. "
            "Lower min_cover, raise max_position, or add offers.",
            wanted=self._min_cover,
            most=np.floor(1000 * most / (self._load or 1)) / 1000,
        )
        missing = self._min_cover * self._load - most
        detail = _("Contracts fall {amount:,.1f} MWh short of it.", amount=missing)
        return NoFeasiblePlan(
            message, [Violation(constraint="min_cover", amount=missing, unit=ENERGY, message=detail)]
        )

    def _by_period(
        self, months: Sequence[MonthOutlook], options: TradingOptions
    ) -> Iterator[tuple[Limit, Floats, float]]:
        """Of the cells that have the same mix of offers, only the tightest counts."""
        if not self._products.names:
            return
        mixes, mix, size = self._products.cells
        days, periods = np.concatenate([month.days for month in months]), months[0].forecast.shape[1]
        held = np.concatenate([month.delivery.purchases.contracted for month in months]).ravel()
        ceiling = np.concatenate([*map(_most_load, months, self._products.is_open)]).ravel()
        rooms: dict[LimitName, tuple[int, Floats]] = {
            "max_position": (1, np.maximum(options.max_position * ceiling - held, 0)),
            "max_sale": (-1, options.max_sale * np.maximum(held, 0)),
        }
        for name, (sign, room) in rooms.items():
            scaled = room / np.where(size, size, 1)
            order = np.lexsort((scaled, mix))
            for cell in order[np.unique(mix[order], return_index=True)[1]].tolist():
                if size[cell]:
                    day = days[cell // periods].item()
                    yield (
                        Limit(name, month_of(day), day, cell % periods),
                        sign * mixes[mix[cell]],
                        scaled[cell],
                    )


def refuse_arbitrage(products: Products) -> None:
    """Offers that cancel in every period meet all limits, so if they leave a gain it has no end."""
    if not len(products.sign):
        return
    mixes = products.cells[0] @ products.volume_by_side
    nothing, gain = np.zeros(len(mixes)), -products.sign * products.price
    sides = Polytope(1.0 * np.isinf(products.most), mixes, nothing, nothing).best(gain, unit=1)
    if sides is not None and sides @ gain > 1e-7 * np.abs(gain).max():
        bought, sold = (
            some_of(
                (
                    quoted(products.names[each])
                    for each in products.offer_of_side[(sides > 1e-9) & (products.sign == sign)]
                ),
                30,
            )
            for sign in (1, -1)
        )
        detail = _(
            "make money without limit: buy {bought}, sell {sold}, and the volumes cancel. Correct a price, "
            "or give the most that can be traded.",
            bought=bought,
            sold=sold,
        )
        raise InvalidInput([Fault(pointer="/offers", detail=detail)])


def _most_load(month: MonthOutlook, is_open: Flags) -> DaysByPeriods:
    """max(F[d,t], F̄[t], F̄), so that a low night does not shut out a flat contract."""
    ahead = month.forecast[is_open]
    return (
        np.maximum(month.forecast, np.maximum(ahead.mean(axis=0), ahead.mean()))
        if len(ahead)
        else month.forecast
    )
