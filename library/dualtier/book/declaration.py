"""Declare a day's load in the day-ahead market."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np

from dualtier.book.consistency import check_book
from dualtier.book.declaration_record import DeclarationTrials
from dualtier.book.declaration_schema import Declaration, DeclarationRecord
from dualtier.book.lean import FEWEST_SPREADS, Spread
from dualtier.book.load_variation import LoadVariation
from dualtier.book.results import labels
from dualtier.book.schema import Book
from dualtier.book.served_load import ServedLoad, horizon_faults
from dualtier.book.trials import walk_forward
from dualtier.book.warnings import book_warnings
from dualtier.documents.fields import FRACTION, Date, Share, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, currency_name
from dualtier.documents.shapes import Periods
from dualtier.optimization.options import JobOptions
from dualtier.optimization.progress import Cancelled, OnProgress, Watch

_STALE_DAYS = 7


class DeclareOptions(JobOptions):
    """The options of a `book.declare` job. The seed changes nothing."""

    date: Annotated[
        Date | None, about("The day of delivery. If absent, the first that has neither spot price.")
    ] = None
    lean: Annotated[
        Share,
        about(
            "The most by which to depart from the forecast, towards the cheaper market. It is a bet.",
            FRACTION,
        ),
    ] = 0.0

    def faults(self, book: Book) -> Iterator[Fault]:
        day = self.day(book)
        if self.date and day <= book.real_time_price.dates[0] + 1:
            detail = _(
                "is too early: the book's prices start on {first}. Choose a later day.",
                first=book.real_time_price.dates[0],
            )
            yield Fault(pointer="/date", detail=detail)
            return
        yield from horizon_faults("/date", day, book)
        if self.lean and not Spread.of(self.known(book)):
            detail = _(
                "needs at least {days} earlier days that have both a day-ahead and a real-time price. Add "
                "them, or do not lean.",
                days=FEWEST_SPREADS,
            )
            yield Fault(pointer="/lean", detail=detail)

    def day(self, book: Book) -> np.datetime64:
        if self.date:
            return np.datetime64(self.date)
        return max([book.first_open_day, *book.day_ahead_price.dates[-1:] + 1])

    def known(self, book: Book) -> Book:
        """A day that is over is declared from what was known the day before it."""
        day = self.day(book)
        return book.known_on(day - 1) if day < max(book.first_open_day, book.first_unmetered_day) else book


def declare(
    book: Book | Mapping[str, Any],
    *,
    date: datetime.date | str | None = None,
    lean: float = 0.0,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Declaration:
    """The energy to buy day-ahead in each period of `date`: the forecast, unless a `lean` is asked for.

    A time limit or a cancellation shortens only the record. Raises `InvalidInput`.
    """
    book = check_book(book)
    options = DeclareOptions.checked(book, date=date, lean=lean, time_limit_seconds=time_limit_seconds)
    watch = Watch(options.time_limit_seconds, on_progress, cancelled)
    day, book = options.day(book), options.known(book)
    days = np.array([day])
    served, spread = ServedLoad.of(book, days), Spread.of(book)
    [forecast], [margin] = served.total, LoadVariation(book).margin(days, served.total)
    declared = spread.leaned(forecast, options.lean) if spread else forecast
    trials = DeclarationTrials(book, day, options.lean)
    cut_short = walk_forward(trials.add, trials.days(), watch)
    record, last_reading = trials.record(), max(book.metered_days.tolist(), default=None)
    age = (day.astype(datetime.date) - last_reading).days if last_reading else None
    return Declaration(
        **labels(book),
        warnings=[
            *cut_short,
            *(_lean_warnings(record, book.currency) if options.lean else ()),
            *_band_warnings(declared, forecast - margin, forecast + margin, book.rules.declaration_band),
            *_age_warnings(age),
            *served.warnings,
            *book_warnings(book, days),
        ],
        date=day.astype(datetime.date),
        lean=options.lean,
        forecast=forecast.tolist(),
        declared=declared.tolist(),
        expected_spread=spread.mean.tolist() if spread else None,
        last_reading=last_reading,
        meter_age_days=age,
        record=record,
    )


def _lean_warnings(record: DeclarationRecord | None, currency: str) -> Iterator[Notice]:
    if not record or record.standard_error is None:
        message = _(
            "The book's past is too short to tell whether leaning pays. Until it is longer, declare the "
            "forecast."
        )
        yield Notice(code="lean_untried", message=message, pointer="/lean")
    elif not record.has_paid:
        message = _(
            "Leaning has not paid on this book's past. Over {days} days it made {gain:z,.2f} {currency}/MWh, "
            "with a standard error of {error:,.2f}, which is not clearly above zero. Declare the forecast.",
            days=len(record.days),
            gain=record.gain_per_mwh,
            currency=currency_name(currency),
            error=record.standard_error,
        )
        yield Notice(code="lean_not_paid", message=message, pointer="/lean")


def _band_warnings(declared: Periods, low: Periods, high: Periods, band: float | None) -> Iterator[Notice]:
    if band is None:
        return
    if (at_risk := (declared > low + band * np.abs(low)) | (declared < high - band * np.abs(high))).any():
        message = _(
            "In {count} of {periods} periods the declaration has more than one chance in ten of missing the "
            "load by over {band:.0%}. Beyond that band a gain is recovered, and a loss is yours. Lean less, "
            "or add newer readings.",
            count=int(at_risk.sum()),
            periods=len(declared),
            band=band,
        )
        yield Notice(code="band_at_risk", message=message, pointer="/rules/declaration_band")


def _age_warnings(age: int | None) -> Iterator[Notice]:
    if age and age > _STALE_DAYS:
        message = _(
            "The newest reading is from {age} days before the day of delivery. Add newer ones before you "
            "declare.",
            age=age,
        )
        yield Notice(code="readings_stale", message=message, pointer="/customers")
