"""What is legal in a checked book, but more often a slip than meant."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from dualtier.book.calendar import days_between
from dualtier.book.labels import customer_title, field_names
from dualtier.book.schema import Book
from dualtier.documents.display import date_spans
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice, pointer
from dualtier.documents.messages import _, listed, some_of
from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates
from dualtier.settlement.formulas import AnyFormula, Formula, as_formula

_MANY_TIMES = 3  # the book's load
_PER_KWH = 1e-2  # of the spot price; a price per kWh is a thousandth of it
_RECENT_DAYS = 60


def book_warnings(book: Book, days: Dates) -> Iterator[Notice]:
    """`days` are those that a result is about."""
    if book.assumed:
        message = _(
            "These values are assumed, and are not yours: {fields}. Replace them before you act on this, and "
            "take them off the book's list of assumed values.",
            fields=listed(field_names(book.assumed)),
        )
        yield Notice(code="assumed_values", pointer="/assumed", message=message)
    yield from book.file_warnings
    yield from _oversized_trades(book)
    yield from _repeated_trades(book)
    yield from _prices_per_kwh(book)
    yield from _day_ahead_missing(book, days)
    if days.max() >= book.first_open_day or any(each.day_weights for each in book.trades.values()):
        yield from book.day_types.warnings(days)


def customer_label(book: Book, key: str) -> str:
    return customer_title(key, book.customers[key].name)


def _oversized_trades(book: Book) -> Iterator[Notice]:
    """A total that is taken for a day's volume, or kWh for MWh, is many times what the book could use."""
    days = book.metered_days[-_RECENT_DAYS:]
    load = sum(each.meter.on(days).sum() for each in book.customers.values()) / max(len(days), 1)
    for key, trade in book.trades.items():
        volume = np.abs(trade.delivered(days_between(*trade.span), book.day_types, book.periods)).sum(axis=1)
        if load > 0 and volume.any() and (daily := volume[volume > 0].mean()) > _MANY_TIMES * load:
            message = _(
                "The trade {name} delivers {daily:,.0f} MWh a day, which is {times:,.0f} times the book's "
                "load. Check whether its volume is a total, a day's, or MW, and that it is not in kWh.",
                name=quoted(key),
                daily=daily,
                times=daily / load,
            )
            yield Notice(code="trade_oversized", message=message, pointer=pointer("trades", key))


def _repeated_trades(book: Book) -> Iterator[Notice]:
    alike = defaultdict(list)
    for key, trade in book.trades.items():
        alike[trade.model_dump_json(exclude={"group"})].append(key)
    for keys in alike.values():
        if keys[1:]:
            message = _(
                "The trades {names} have the same days, volume and price, and each is counted. If one trade "
                "is listed twice, remove it.",
                names=some_of(map(quoted, keys)),
            )
            yield Notice(code="trade_repeated", message=message, pointer=pointer("trades", keys[1]))


def _prices_per_kwh(book: Book) -> Iterator[Notice]:
    prices: dict[str, object] = {
        "/day_ahead_price": book.day_ahead_price,
        "/rules/price_cap": book.rules.price_cap,
    }
    prices |= {pointer("trades", key, "price"): each.price for key, each in book.trades.items()}
    prices |= {pointer("expected_price", month): each for month, each in book.expected_price.items()}
    prices |= {
        f"/rules/cover/{index}/contract_price": each.contract_price
        for index, each in enumerate(book.rules.cover)
    }
    for key, customer in book.customers.items():
        for index, terms in enumerate(customer.terms):
            prices |= {
                pointer("customers", key, "terms", index, field): getattr(terms, field)
                for field in ("price", "cap")
            }
    sizes, level = {place: _size(price) for place, price in prices.items()}, _size(book.real_time_price)
    small = [place for place, size in sizes.items() if 0 < size < _PER_KWH * level]
    if not small and sum(size > level / _PER_KWH for size in sizes.values()):
        small = ["/real_time_price"]
    if small:
        message = _(
            "These are less than a hundredth of the book's other prices, so they look per kWh: {fields}. "
            "Every price is per MWh: if so, multiply them by 1,000.",
            fields=some_of(field_names(small)),
        )
        yield Notice(code="price_unit", message=message, pointer=small[0])


def _size(price: object) -> float:
    """Of a whole price. 0 for a formula that follows another price, whose fixed part may well be small."""
    if isinstance(price, Formula):
        price = 0 if price.follows else price.fixed
    return float(np.abs(np.asarray(price.values if isinstance(price, Series) else price or 0)).max(initial=0))


def _day_ahead_missing(book: Book, days: Dates) -> Iterator[Notice]:
    missing = days[book.real_time_price.has(days) & ~book.day_ahead_price.has(days)]
    if book.rules.reference != "day_ahead" and not any(map(_follows_day_ahead, _formulas(book))):
        missing = missing[book.declared.has(missing)]
    if len(missing):
        message = _(
            "There is no day-ahead price for {days}, so the real-time price is used in its place.",
            days=date_spans(missing.tolist(), 8),
        )
        yield Notice(code="day_ahead_missing", message=message, pointer="/day_ahead_price")


def _formulas(book: Book) -> Iterator[AnyFormula | None]:
    yield from (book.rules.fees, book.rules.price_cap, *(each.otherwise for each in book.indices.values()))
    yield from (price for rule in book.rules.cover for price in (rule.contract_price, rule.spot_price))
    yield from (
        price
        for each in book.customers.values()
        for terms in each.terms
        for price in (terms.price, terms.cap or None)
    )


def _follows_day_ahead(formula: AnyFormula | None) -> bool:
    return any(name.startswith("day_ahead") for name in as_formula(formula or 0).follows)
