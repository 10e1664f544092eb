"""Forecast the served customers' load, with a band and the record of its errors."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Annotated, Any

import numpy as np

from dualtier.book.calendar import days_between
from dualtier.book.consistency import backwards, check_book
from dualtier.book.forecast_record import ForecastTrials, trial_days
from dualtier.book.forecast_schema import Forecast, ForecastRecord
from dualtier.book.load_variation import LoadVariation
from dualtier.book.results import labels
from dualtier.book.schema import Book
from dualtier.book.served_load import ServedLoad, horizon_faults
from dualtier.book.trials import walk_forward
from dualtier.book.warnings import book_warnings
from dualtier.documents.fields import Date, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.optimization.options import JobOptions
from dualtier.optimization.progress import Cancelled, OnProgress, Watch

_WEEK, _LONGEST_TRIAL = 7, 31


class ForecastOptions(JobOptions):
    """The options of a `book.forecast` job. The seed changes nothing."""

    start: Annotated[Date | None, about("The first day. That after the last reading, if absent.")] = None
    end: Annotated[Date | None, about("The last day. The seventh, if absent.")] = None

    def faults(self, book: Book) -> Iterator[Fault]:
        start, end = self.span(book)
        if end < start:
            yield backwards("", start.astype(date), end.astype(date))
        elif faults := [*horizon_faults("/start", start, book)]:
            yield from faults
        elif self.end:
            yield from horizon_faults("/end", end, book)

    def span(self, book: Book) -> tuple[np.datetime64, np.datetime64]:
        start = np.datetime64(self.start) if self.start else book.first_unmetered_day
        return start, np.datetime64(self.end) if self.end else start + _WEEK - 1


def forecast(
    book: Book | Mapping[str, Any],
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Forecast:
    """Forecast each served customer's load from `start` to `end`, both included.

    A time limit or a cancellation shortens only the record. Raises `InvalidInput`.
    """
    book = check_book(book)
    options = ForecastOptions.checked(book, start=start, end=end, time_limit_seconds=time_limit_seconds)
    watch, days = Watch(options.time_limit_seconds, on_progress, cancelled), days_between(*options.span(book))
    served, variation = ServedLoad.of(book, days), LoadVariation(book)
    margin = variation.margin(days, served.unmetered)
    days_ahead = (days[-1] - book.first_unmetered_day).astype(int) + 1
    trials = ForecastTrials(book, min(max(days_ahead, _WEEK), _LONGEST_TRIAL))
    cut_short = walk_forward(trials.add, trial_days(book), watch)
    record = trials.record()
    return Forecast(
        **labels(book),
        warnings=[*cut_short, *served.warnings, *_record_warnings(record), *book_warnings(book, days)],
        dates=days.tolist(),
        load=served.total.tolist(),
        low=(served.total - margin).tolist(),
        high=(served.total + margin).tolist(),
        customers={key: energy.tolist() for key, energy in served.by_customer.items()},
        customer_names={key: each.name for key, each in book.customers.items() if each.name},
        last_reading=max(book.metered_days.tolist(), default=None),
        record=record,
    )


def _record_warnings(record: ForecastRecord | None) -> Iterator[Notice]:
    if not record:
        message = _(
            "The book has too few readings to try the forecast on its own past, so the band rests on what is "
            "usual elsewhere. Add earlier readings if you have them."
        )
        yield Notice(code="no_record", message=message, pointer="/customers")
    elif (
        best := record.plain_rules[0]
    ).standard_error and record.error > best.error + 2 * best.standard_error:
        message = _(
            "On this book's past a plain rule did better than the forecast: it missed by {plain:.1%}, "
            "against {error:.1%}. Check the calendar, and the customers who drive the errors.",
            plain=best.error,
            error=record.error,
        )
        yield Notice(code="forecast_beaten", message=message)
