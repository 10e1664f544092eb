"""The book: what a desk has signed, the prices and readings so far, and its province's rules."""

from collections.abc import Iterable
from functools import cached_property
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Discriminator, Field, PrivateAttr, Tag

from dualtier.book.calendar import Calendar, DayType
from dualtier.book.trades import Trade
from dualtier.documents.fields import (
    AS_FALSE,
    AS_LIST,
    AS_NUMBER,
    AS_OBJECT,
    ENERGY,
    FRACTION,
    PRICE,
    PURE,
    Date,
    Document,
    Name,
    NonNegative,
    Number,
    OneOrSeries,
    ShareBelowOne,
    YearMonth,
    about,
    form_of,
)
from dualtier.documents.findings import Notice
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.shapes import Dates, Flags
from dualtier.settlement.formulas import AnyFormula, Formula
from dualtier.settlement.rules import Rules


def _form_of_cap(cap: object) -> str:
    return AS_FALSE if cap is False else form_of(cap)


_Cap = Annotated[
    Annotated[Literal[False], Tag(AS_FALSE)]
    | Annotated[Number, Tag(AS_NUMBER)]
    | Annotated[list[Number], Tag(AS_LIST)]
    | Annotated[Formula, Tag(AS_OBJECT)],
    Discriminator(_form_of_cap),
]


class Terms(Document):
    """What a customer pays from one date to another, both included."""

    start: Annotated[Date | None, about("The first day. That of the first reading, if absent.")] = None
    end: Annotated[Date | None, about("The last day. They go on, if absent.")] = None
    price: Annotated[AnyFormula, about("A number, one for each period, or a formula.", PRICE)]
    cap: Annotated[
        _Cap | None, about("Holds a month's bill. `rules.price_cap` if absent, and none if false.", PRICE)
    ] = None
    package: Annotated[Name | None, about("A label.")] = None


class Metered(Document):
    """Someone with a meter: a customer, or a prospect."""

    name: Annotated[Name | None, about("A label, shown beside the id.")] = None
    meter: Annotated[Series, about("The readings by date. They may be negative.", ENERGY)] = Field(
        default_factory=lambda: EMPTY
    )


class Customer(Metered):
    """One who is served on the days of its terms."""

    terms: Annotated[list[Terms], about("They may not overlap.")]


class Index(Document):
    """A figure that the exchange publishes by month."""

    months: Annotated[
        dict[YearMonth, OneOrSeries[Number]], about("By month: one number, or one for each period.", PRICE)
    ] = {}
    otherwise: Annotated[
        AnyFormula | None,
        about(
            "For a month with no figure. It follows no index. If absent, the latest earlier figure.", PRICE
        ),
    ] = None


class BookRisk(Document):
    """The attitude to risk. A hedge maximises expected profit − aversion × CVaR."""

    confidence: Annotated[
        ShareBelowOne, about("At 0.9, the bad case is the worst 10% of paths.", FRACTION)
    ] = 0.9
    aversion: Annotated[NonNegative, about("The weight of CVaR. 0 ignores risk.", PURE)] = 0.5


class Book(Document):
    """Everything that is signed, and all that is known of prices and load."""

    name: Annotated[Name, about("A label.")]
    currency: Annotated[Name, about("A label for all money. Nothing is converted.")] = "CNY"
    real_time_price: Annotated[
        Series, about("By date. It sets the periods of a day, and every day after its last is open.", PRICE)
    ]
    day_ahead_price: Annotated[
        Series, about("By date. A day that it lacks takes the real-time price.", PRICE)
    ] = Field(default_factory=lambda: EMPTY)
    declared: Annotated[Series, about("The energy bought day-ahead, by date.", ENERGY)] = Field(
        default_factory=lambda: EMPTY
    )
    indices: Annotated[dict[Name, Index], about("By name. Formulas may follow them.")] = {}
    customers: Annotated[dict[Name, Customer], about("By id.")]
    trades: Annotated[dict[Name, Trade], about("By id.")] = {}
    rules: Annotated[Rules, about("How the exchange settles a month.")] = Rules()
    expected_price: Annotated[
        dict[YearMonth, OneOrSeries[Number]],
        about("By month, the mean expected of its open days. One number keeps the day's shape.", PRICE),
    ] = {}
    expected_energy: Annotated[
        dict[Name, dict[YearMonth, Number]],
        about("By customer and month, what it says that it will use. It scales the forecast.", ENERGY),
    ] = {}
    calendar: Annotated[dict[Date, DayType], about("Corrections to the built-in calendar.")] = {}
    risk: Annotated[BookRisk, about("The attitude to risk.")] = BookRisk()
    assumed: Annotated[
        list[Annotated[str, Field(strict=True, pattern="^/", max_length=500)]],
        about(
            "The values that are guesses, as JSON pointers. Every result says so until they are taken off."
        ),
    ] = []

    _file_warnings: tuple[Notice, ...] = PrivateAttr(default=())
    _bands: tuple[str, ...] = PrivateAttr(default=())

    def __repr__(self) -> str:
        return (
            f"<Book {self.name!r}: customers {len(self.customers)}; trades {len(self.trades)}; "
            f"{len(self.real_time_price)} price days of {self.periods} periods; "
            f"assumed values {len(self.assumed)}>"
        )

    __str__ = __repr__

    @property
    def periods(self) -> int:
        return self.real_time_price.periods

    @property
    def first_open_day(self) -> np.datetime64:
        return np.datetime64(self.real_time_price.dates[-1] + 1)

    @cached_property
    def metered_days(self) -> Dates:
        """Those on which any customer has a reading."""
        return np.unique(
            np.concatenate([EMPTY.dates, *(each.meter.dates for each in self.customers.values())])
        )

    @property
    def first_unmetered_day(self) -> np.datetime64:
        """The day after the last reading."""
        return self.metered_days[-1] + 1 if len(self.metered_days) else self.first_open_day

    @cached_property
    def day_types(self) -> Calendar:
        return Calendar(self.calendar)

    @property
    def file_warnings(self) -> tuple[Notice, ...]:
        """What was noticed as its files were read. Every result repeats it."""
        return self._file_warnings

    def with_file_warnings(self, warnings: Iterable[Notice]) -> Self:
        book = self.changed()
        book._file_warnings = tuple(warnings)
        return book

    @property
    def bands(self) -> tuple[str, ...]:
        """Each period's band, if the book's file has them. Offers may name them, and quotes follow them."""
        return self._bands

    def with_bands(self, bands: Iterable[str]) -> Self:
        book = self.changed()
        book._bands = tuple(bands)
        return book

    def changed(self, **fields: Any) -> Self:
        """An unchecked copy. Unlike `model_copy`, it drops what was worked out from the old fields."""
        book = self.model_construct(
            self.model_fields_set | set(fields),
            **{name: getattr(self, name) for name in type(self).model_fields} | fields,
        )
        book._file_warnings, book._bands = self._file_warnings, self._bands
        return book

    def days_of(self, customer: Customer, terms: Terms, days: Dates) -> Flags:
        """Which of these days the terms hold on. One with no reading yet starts when the readings end."""
        start = terms.start or (customer.meter.dates[0] if customer.meter else self.first_unmetered_day)
        within = days >= np.datetime64(start)
        return within & (days <= np.datetime64(terms.end)) if terms.end else within

    def served(self, days: Dates) -> Flags:
        """[customers, days]."""
        served = np.zeros((len(self.customers), len(days)), dtype=bool)
        for row, customer in zip(served, self.customers.values(), strict=True):
            for terms in customer.terms:
                row |= self.days_of(customer, terms, days)
        return served

    def known_on(self, day: np.datetime64, meter_delay: int = 0) -> Self:
        """The book as it stood when `day` was its first open day. Every record and trial is made on this.

        That day's day-ahead prices and declaration are known. Readings come `meter_delay` days after prices,
        and an index after its month. The desk's present views are dropped. Terms and trades have no date of
        signing, and stay.
        """
        month = str(day)[:7]
        return self.changed(
            real_time_price=self.real_time_price.before(day),
            day_ahead_price=self.day_ahead_price.before(day + 1),
            declared=self.declared.before(day + 1),
            customers={
                key: each.model_copy(update={"meter": each.meter.before(day - meter_delay)})
                for key, each in self.customers.items()
            },
            indices={
                name: each.model_copy(
                    update={"months": {key: value for key, value in each.months.items() if key < month}}
                )
                for name, each in self.indices.items()
            },
            expected_price={},
            expected_energy={},
        )
