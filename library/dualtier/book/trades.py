"""Dated trades, and the energy that each delivers in each period of each day."""

from datetime import date
from typing import Annotated

import numpy as np
from pydantic import Discriminator, Tag

from dualtier.book.calendar import DAY_TYPES, Calendar, DayType, days_between
from dualtier.documents.fields import (
    AS_LIST,
    AS_NUMBER,
    AS_OBJECT,
    ENERGY,
    PRICE,
    PURE,
    Date,
    Document,
    Name,
    NonNegative,
    Number,
    about,
    form_of,
)
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, Days, DaysByPeriods


class Profile(Document):
    """How a total of energy is spread. Only proportions matter."""

    start: Annotated[Date | None, about("The first day of delivery.")] = None
    end: Annotated[Date | None, about("The last day of delivery.")] = None
    shape: Annotated[list[NonNegative] | None, about("A weight for each period. Flat if absent.", PURE)] = (
        None
    )
    day_weights: Annotated[
        dict[DayType, NonNegative], about("By type of day. 1 for any left out.", PURE)
    ] = {}

    @property
    def span(self) -> tuple[date, date]:
        assert self.start
        assert self.end
        return self.start, self.end

    def weights(self, days: Dates, calendar: Calendar) -> Days:
        first, last = map(np.datetime64, self.span)
        within = (days >= first) & (days <= last)
        if not self.day_weights:
            return np.asarray(within, dtype=float)
        by_type = np.array([self.day_weights.get(name, 1.0) for name in DAY_TYPES])
        return np.asarray(by_type[calendar.of(days)] * within)

    def one_mwh(self, days: Dates, calendar: Calendar, periods: int) -> DaysByPeriods:
        """The part of the total that falls in each period of these days."""
        shape = np.array(self.shape or [1.0] * periods)
        whole = self.weights(days_between(*self.span), calendar).sum()
        return np.outer(self.weights(days, calendar) / whole, shape / shape.sum())


_TradePrice = Annotated[
    Annotated[Number, Tag(AS_NUMBER)]
    | Annotated[list[Number], Tag(AS_LIST)]
    | Annotated[Series, Tag(AS_OBJECT)],
    Discriminator(form_of),
]


class Trade(Profile):
    """A contract that was bought or sold: `energy` from `start` to `end`, or else a `volume` by date."""

    energy: Annotated[Number | None, about("The total. Negative for a sale.", ENERGY)] = None
    volume: Annotated[Series | None, about("By date and period. Negative for a sale.", ENERGY)] = None
    price: Annotated[_TradePrice, about("One number, one for each period, or a series by date.", PRICE)]
    group: Annotated[Name | None, about("A label by which gains are summed, such as annual.")] = None

    @property
    def span(self) -> tuple[date, date]:
        return (self.volume.dates[0].item(), self.volume.dates[-1].item()) if self.volume else super().span

    def overlaps(self, days: Dates) -> bool:
        first, last = self.span
        return bool(len(days)) and first <= days[-1].item() and days[0].item() <= last

    def delivered(self, days: Dates, calendar: Calendar, periods: int) -> DaysByPeriods:
        return (
            self.volume.on(days)
            if self.volume
            else (self.energy or 0) * self.one_mwh(days, calendar, periods)
        )

    def cost(self, days: Dates, delivered: DaysByPeriods) -> DaysByPeriods:
        return delivered * (self.price.on(days) if isinstance(self.price, Series) else self.price)
