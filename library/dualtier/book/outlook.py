"""A book's months on every path, with what the book knows in place of what a path says."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dualtier.book.calendar import days_of_months
from dualtier.book.expected_load import ExpectedLoad
from dualtier.book.ledger import IndexFigures, Ledger
from dualtier.book.outlook_options import GivenPaths, PositionOptions
from dualtier.book.paths import PathModel
from dualtier.book.schema import Book
from dualtier.book.warnings import book_warnings
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, DaysByPeriods, Floats, as_dates
from dualtier.optimization.risk import RiskAttitude
from dualtier.settlement.bills import Bills
from dualtier.settlement.delivery import Delivery
from dualtier.settlement.loads import Loads


@dataclass(frozen=True)
class MonthOutlook:
    days: Dates
    delivery: Delivery
    forecast: DaysByPeriods  # the served customers' readings or else their forecast, with no factor


class Outlook:
    def __init__(self, book: Book, options: PositionOptions) -> None:
        self.book, self.options, self.months = book, options, options.months(book)
        self.days = days_of_months(self.months[0], self.months[-1])
        self.indices = IndexFigures(book)
        self._paths = (
            _OwnPaths(options.paths, self.days) if options.paths else PathModel(book, self.days, options.seed)
        )
        count = len(self._paths.real_time)
        self.risk = RiskAttitude(
            np.full(count, 1 / count), book.risk.confidence, book.risk.aversion, "profit"
        )
        self._meters = options.meters(book)
        self._incomplete = [key for key in options.load if self._lacks_days(key)]
        unforeseen = {
            key: each
            for key, each in self._meters.items()
            if key not in options.load or key in self._incomplete
        }
        self._rows = {key: row for row, key in enumerate(unforeseen)}
        self._expected = ExpectedLoad(book, unforeseen) if unforeseen else None

    def month(self, month: str) -> tuple[MonthOutlook, Bills]:
        """The bills are apart, as they hold every customer's load and are best not kept."""
        ledger = Ledger(self.book, days_of_months(month), self.indices)
        within = self.within(ledger.days)
        forecast = self.expected_load([each.customer for each in ledger.services], ledger.days)
        forecast *= ledger.unmetered[..., None]
        loads = (
            Loads(ledger.readings, forecast, self._load_factor[:, within])
            if ledger.unmetered.any()
            else Loads(ledger.readings)
        )
        prices = ledger.prices((self._paths.real_time[:, within], self._paths.day_ahead[:, within]))
        bills = ledger.bills(prices, loads)
        delivery = ledger.delivery(
            prices, bills, charges_cover=self.options.charges_cover_in(month, self.book)
        )
        return MonthOutlook(ledger.days, delivery, ledger.readings.sum(axis=0) + forecast.sum(axis=0)), bills

    def within(self, days: Dates) -> slice:
        first = int(self.days.searchsorted(days[0]))
        return slice(first, first + len(days))

    def expected_load(self, keys: list[str], days: Dates) -> Floats:
        """[keys, days, periods]: the caller's forecast, or else the book's."""
        load = np.zeros((len(keys), len(days), self.book.periods))
        modelled = (
            self._expected.on(days) if self._expected and any(key in self._rows for key in keys) else load
        )
        for row, key in zip(load, keys, strict=True):
            if key in self._rows:
                row[:] = modelled[self._rows[key]]
            if key in self.options.load:
                row[:] = self.options.load[key].on(days, row)
        return load

    def load_factor_of(self, history: Series) -> Floats:
        """Of a prospect, whose own history says how its load moves with prices."""
        return self._paths.load_factor(history)

    def price_is_assumed(self, month: str) -> bool:
        is_open = days_of_months(month)[-1] >= self.book.first_open_day
        return bool(is_open) and not self.options.paths and month not in self.book.expected_price

    def warnings(self) -> Iterator[Notice]:
        if assumed := [*filter(self.price_is_assumed, self.months)]:
            message = _(
                "The expected spot price of {months} is assumed: it is taken from the recent history. If you "
                "have a view of your own, enter it as the book's expected price.",
                months=some_of(assumed, 3),
            )
            yield Notice(code="assumed_values", message=message, pointer="/expected_price")
        if self._incomplete:
            message = _(
                "The load given for {customers} lacks some days, which take the book's own forecast.",
                customers=some_of(self._incomplete),
            )
            yield Notice(code="load_incomplete", message=message)
        yield from self._expected.warnings() if self._expected else ()
        yield from self._paths.warnings()
        yield from self.indices.warnings()
        yield from book_warnings(self.book, self.days)

    @cached_property
    def _load_factor(self) -> Floats:
        return self._paths.load_factor()

    def _lacks_days(self, key: str) -> bool:
        lacking = ~self.options.load[key].has(self.days) & ~self._meters[key].meter.has(self.days)
        if customer := self.book.customers.get(key):
            return any(
                self.book.days_of(customer, terms, self.days[lacking]).any() for terms in customer.terms
            )
        return bool(lacking.any())


class _OwnPaths:
    """A caller's paths, on the days asked for. The book has the prices of any that they lack."""

    def __init__(self, given: GivenPaths, days: Dates) -> None:
        _common, ours, theirs = np.intersect1d(days, as_dates(given.dates), return_indices=True)
        shape = len(given.real_time_price), len(days), len(given.real_time_price[0][0])

        def on_days(table: list[list[list[float]]] | None) -> Floats:
            values = np.ones(shape)
            if table:
                values[:, ours] = np.array(table)[:, theirs]
            return values

        self.real_time, self._factor = on_days(given.real_time_price), on_days(given.load_factor)
        self.day_ahead = on_days(given.day_ahead_price) if given.day_ahead_price else self.real_time

    def load_factor(self, history: Series | None = None) -> Floats:
        return self._factor

    def warnings(self) -> list[Notice]:
        return []
