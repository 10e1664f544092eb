"""The expected load of the customers who are served, summed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from dualtier.book.expected_load import ExpectedLoad
from dualtier.book.schema import Book
from dualtier.documents.display import date_spans
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Dates, Days, DaysByPeriods

_FURTHEST_DAYS = 731
_DAYS_AT_ONCE = 31  # a large book's year does not fit in memory


@dataclass(frozen=True)
class ServedLoad:
    total: DaysByPeriods
    unmetered: DaysByPeriods  # the part of the total that is forecast
    by_customer: dict[str, Days]  # of those who are served on any of the days
    warnings: list[Notice]

    @classmethod
    def of(cls, book: Book, days: Dates) -> Self:
        expected, served = ExpectedLoad(book, book.customers), book.served(days)
        read = np.array([each.meter.has(days) for each in book.customers.values()], dtype=bool)
        read, energy = read.reshape(served.shape), np.zeros(served.shape)
        total, unmetered = np.zeros((2, len(days), book.periods))
        for first in range(0, len(days), _DAYS_AT_ONCE):
            part = slice(first, first + _DAYS_AT_ONCE)
            load = expected.on(days[part]) * served[:, part, None]
            total[part], energy[:, part] = load.sum(axis=0), load.sum(axis=2)
            unmetered[part] = load.sum(axis=0, where=~read[:, part, None])
        by_customer = {key: energy[row] for row, key in enumerate(book.customers) if served[row].any()}
        return cls(
            total, unmetered, by_customer, [*expected.warnings(), *_unserved(days[~served.any(axis=0)])]
        )


def horizon_faults(place: str, day: np.datetime64, book: Book) -> Iterator[Fault]:
    if abs((day - book.first_unmetered_day).astype(int)) > _FURTHEST_DAYS:
        detail = _(
            "{day} is more than two years from {last}, where the book's readings end. Check the year.",
            day=day,
            last=book.first_unmetered_day - 1,
        )
        yield Fault(pointer=place, detail=detail)


def _unserved(days: Dates) -> Iterator[Notice]:
    if len(days):
        message = _(
            "No customer is served on {days}, so the load is 0 then. If customers have renewed, add their "
            "new terms.",
            days=date_spans(days.tolist(), 3),
        )
        yield Notice(code="none_served", message=message, pointer="/customers")
