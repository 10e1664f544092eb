"""What a job that looks ahead is told: its months, and any paths and loads of the caller's own."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from dualtier.book.calendar import days_of_months, month_of, months_between, months_on
from dualtier.book.consistency import period_faults
from dualtier.book.schema import Book, Metered
from dualtier.documents.display import date_spans
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import (
    ENERGY,
    PRICE,
    PURE,
    Date,
    Document,
    Name,
    NonEmpty,
    Number,
    YearMonth,
    about,
)
from dualtier.documents.findings import Fault, first_faults, pointer
from dualtier.documents.messages import _
from dualtier.documents.series import Series
from dualtier.documents.shapes import as_dates
from dualtier.optimization.options import JobOptions

_LATE_READINGS = 7  # days; a month that they leave unfinished is still looked at
_MOST_MONTHS = 24

_Row = Annotated[list[Number], Field(fail_fast=True)]
_ByPath = Annotated[list[Annotated[list[_Row], Field(fail_fast=True)]], Field(min_length=1, fail_fast=True)]


class GivenPaths(Document):
    """Ways in which the days may go, all equally likely. Each table is [paths][dates][periods]."""

    dates: Annotated[NonEmpty[Date], about("At least every day of the months that has no real-time price.")]
    real_time_price: Annotated[_ByPath, about("On each path.", PRICE)]
    day_ahead_price: Annotated[_ByPath | None, about("The real-time price, if absent.", PRICE)] = None
    load_factor: Annotated[_ByPath | None, about("Multiplies the forecast. 1 if absent.", PURE)] = None


class PositionOptions(JobOptions):
    """The options of a `book.position` job."""

    bulky = frozenset({"paths", "load"})

    first_month: Annotated[
        YearMonth | None,
        about("If absent, that of the first open day, or of the day after the last reading if that is near."),
    ] = None
    last_month: Annotated[YearMonth | None, about("If absent, the month after the first open day's.")] = None
    cover_until: Annotated[
        YearMonth | None,
        about("The last month whose cover is charged. The one after the first open day's, if absent."),
    ] = None
    paths: Annotated[GivenPaths | None, about("Your own, in place of those drawn from the history.")] = None
    load: Annotated[
        dict[Name, Series], about("By id, your own forecast in place of the book's.", ENERGY)
    ] = {}

    def months(self, book: Book) -> list[str]:
        first, last = self._usual_months(book)
        first = self.first_month or min(first, self.last_month or first)
        return months_between(first, self.last_month or max(first, last))

    def charges_cover_in(self, month: str, book: Book) -> bool:
        return month <= (self.cover_until or months_on(month_of(book.first_open_day), 1))

    def meters(self, book: Book) -> dict[str, Metered]:
        """All whose load is needed."""
        return dict(book.customers)

    def faults(self, book: Book) -> Iterator[Fault]:
        if not (months := self.months(book)):
            detail = _(
                "{end} is before the start, {start}. Swap or correct them.",
                start=self.first_month,
                end=self.last_month,
            )
            yield Fault(pointer="/last_month", detail=detail)
        elif len(months) > _MOST_MONTHS:
            detail = _(
                "makes {count} months, from {first}. Ask for at most {most}.",
                count=len(months),
                first=months[0],
                most=_MOST_MONTHS,
            )
            yield Fault(pointer="/last_month", detail=detail)
        elif self.paths:
            yield from _path_faults(self.paths, book, months)
        yield from first_faults(self._load_faults(book))

    def _usual_months(self, book: Book) -> tuple[str, str]:
        today, unmetered = book.first_open_day, book.first_unmetered_day
        first = unmetered if today - _LATE_READINGS <= unmetered < today else today
        return month_of(first), months_on(month_of(today), 1)

    def _load_faults(self, book: Book) -> Iterator[Fault]:
        known = self.meters(book)
        for key, load in self.load.items():
            yield from period_faults(pointer("load", key), load, book)
            if key not in known:
                detail = _("{id} is not one of the book's customers. Add it, or remove this.", id=quoted(key))
                yield Fault(pointer=pointer("load", key), detail=detail)


def _path_faults(paths: GivenPaths, book: Book, months: list[str]) -> Iterator[Fault]:
    days = days_of_months(months[0], months[-1])
    if len(set(paths.dates)) < len(paths.dates):
        yield Fault(pointer="/paths/dates", detail=_("holds a date twice. Keep one."))
    if len(missing := np.setdiff1d(days[~book.real_time_price.has(days)], as_dates(paths.dates))):
        detail = _(
            "lacks {days}, which have no real-time price. Add them, or ask for fewer months.",
            days=date_spans(missing.tolist(), 5),
        )
        yield Fault(pointer="/paths/dates", detail=detail)
    count, length = len(paths.real_time_price), len(paths.dates)
    for field, table in paths:
        if (
            field != "dates"
            and table
            and (
                len(table) != count
                or any(len(path) != length or {*map(len, path)} != {book.periods} for path in table)
            )
        ):
            detail = _(
                "must be {paths} paths of {days} days of {periods} periods.",
                paths=count,
                days=length,
                periods=book.periods,
            )
            yield Fault(pointer=f"/paths/{field}", detail=detail)
