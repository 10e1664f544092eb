"""A book's facts on the days of one month, put in the form that `settlement` takes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from dualtier.book.calendar import month_of
from dualtier.book.schema import Book, Terms
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice, pointer
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import Dates, DaysByPeriods, Flags, Floats
from dualtier.settlement.bills import Bills
from dualtier.settlement.delivery import Delivery, spot_prices
from dualtier.settlement.formulas import AnyFormula, MonthPrices
from dualtier.settlement.loads import Loads
from dualtier.settlement.wholesale import Purchases


def settled_days(book: Book) -> dict[str, Dates]:
    """By month, those that have a real-time price and a reading of a customer who is served."""
    days = book.real_time_price.dates
    metered = np.array([each.meter.has(days) for each in book.customers.values()], dtype=bool)
    days = days[(book.served(days) & metered.reshape(-1, len(days))).any(axis=0)]
    months = days.astype("datetime64[M]")
    return {str(month): days[months == month] for month in np.unique(months)}


class IndexFigures:
    """Finds each index's figure for a month, and remembers where an earlier month's had to serve."""

    def __init__(self, book: Book) -> None:
        self._indices = book.indices
        self._borrowed: dict[tuple[str, str], set[str]] = defaultdict(set)

    def figure(self, month: str, name: str) -> AnyFormula:
        index = self._indices[name]
        if month in index.months:
            return index.months[month]
        if index.otherwise is not None:
            return index.otherwise
        if not (latest := max((each for each in index.months if each < month), default=None)):
            detail = _("has no figure for {month} or before it. Add that month's figure.", month=month)
            raise InvalidInput([Fault(pointer=pointer("indices", name, "months"), detail=detail)])
        self._borrowed[name, latest].add(month)
        return index.months[latest]

    def warnings(self) -> Iterator[Notice]:
        for (name, latest), months in self._borrowed.items():
            message = _(
                "The index {name} has no figure for {months}, so that of {latest} is used. Add each "
                "month's when it is published.",
                name=quoted(name),
                months=some_of(sorted(months)),
                latest=latest,
            )
            yield Notice(code="index_missing", message=message, pointer=pointer("indices", name))


@dataclass(frozen=True)
class Service:
    """One customer's terms, on the days of a month that they hold. Each gets a bill."""

    customer: str
    terms: Terms
    days: Flags


@dataclass(frozen=True)
class Ledger:
    book: Book
    days: Dates  # all in one month
    indices: IndexFigures

    @property
    def month(self) -> str:
        return month_of(self.days[0])

    @cached_property
    def services(self) -> list[Service]:
        return [
            Service(key, terms, days)
            for key, customer in self.book.customers.items()
            for terms in customer.terms
            if (days := self.book.days_of(customer, terms, self.days)).any()
        ]

    @cached_property
    def readings(self) -> Floats:
        """[services, days, periods], and 0 where there is none or the terms do not hold."""
        readings = np.zeros((len(self.services), len(self.days), self.book.periods))
        for row, service in zip(readings, self.services, strict=True):
            row[service.days] = self.book.customers[service.customer].meter.on(self.days[service.days])
        return readings

    @cached_property
    def unmetered(self) -> Flags:
        """[services, days]: served, with no reading."""
        rows = [
            each.days & ~self.book.customers[each.customer].meter.has(self.days) for each in self.services
        ]
        return np.array(rows, dtype=bool).reshape(-1, len(self.days))

    def trades(self) -> Iterator[tuple[str, DaysByPeriods, DaysByPeriods]]:
        """The id, volume and cost of each that delivers on these days."""
        book = self.book
        for key, trade in book.trades.items():
            if (
                trade.overlaps(self.days)
                and (volume := trade.delivered(self.days, book.day_types, book.periods)).any()
            ):
                yield key, volume, trade.cost(self.days, volume)

    @cached_property
    def purchases(self) -> Purchases:
        book, (contracted, cost) = self.book, np.zeros((2, len(self.days), self.book.periods))
        for _key, its_volume, its_cost in self.trades():
            contracted += its_volume
            cost += its_cost
        declared, has_declared = book.declared.on(self.days), book.declared.has(self.days)
        return Purchases(contracted, cost, declared, has_declared, book.rules.reference == "day_ahead")

    def prices(self, paths: tuple[Floats, Floats] | None = None) -> MonthPrices:
        """The book's, and where it has none, the paths' real-time and day-ahead prices."""
        book, days = self.book, self.days
        unknown = np.zeros((2, 1, 1, 1)) if paths is None or book.real_time_price.has(days).all() else paths
        real_time, day_ahead = (book.real_time_price.on(days, each) for each in unknown)
        return MonthPrices.of(
            real_time, book.day_ahead_price.on(days, day_ahead), partial(self.indices.figure, self.month)
        )

    def bills(self, prices: MonthPrices, loads: Loads) -> Bills:
        """`loads` has a row for each service."""
        rules, terms = self.book.rules, [each.terms for each in self.services]
        caps = [
            None if each.cap is False else rules.price_cap if each.cap is None else each.cap for each in terms
        ]
        return Bills(loads, [each.price for each in terms], caps, prices)

    def delivery(self, prices: MonthPrices, bills: Bills, *, charges_cover: bool = True) -> Delivery:
        return Delivery(
            days_of_month=(self.days - self.days.astype("datetime64[M]")).astype(np.intp) + 1,
            load=bills.loads.total,
            revenue=bills.revenue,
            purchases=self.purchases,
            rules=self.book.rules,
            prices=prices,
            spot=spot_prices(prices, self.book.rules),
            charges_cover=charges_cover,
        )
