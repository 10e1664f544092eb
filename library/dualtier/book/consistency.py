"""The second pass over a book: fields that are each sound, but do not fit together."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import numpy as np

from dualtier.book.calendar import days_between
from dualtier.book.labels import labelled
from dualtier.book.schema import Book, Terms
from dualtier.book.trades import Profile, Trade
from dualtier.documents.arrays import without_arrays
from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted, suggestion
from dualtier.documents.findings import Fault, first_faults, pointer
from dualtier.documents.messages import _
from dualtier.documents.series import Series
from dualtier.documents.validation import check_types
from dualtier.settlement.formulas import SPOT_NAMES, Formula

_LONGEST_YEARS = 40


def check_book(document: object) -> Book:
    """Check types, then consistency. Raises `InvalidInput` with all the faults of the pass that failed."""
    try:
        return _checked(document)
    except InvalidInput as error:
        raise InvalidInput(labelled(error.faults)) from None


def _checked(document: object) -> Book:
    book = document if isinstance(document, Book) else check_types(Book, without_arrays(Book, document)[0])
    if not book.real_time_price:
        refuse(
            [Fault(pointer="/real_time_price", detail=_("is empty. Give the prices of at least one day."))]
        )
    refuse(fault for check in (_market, _customers, _trades, _rules) for fault in first_faults(check(book)))
    return book


def period_faults(place: str, values: object, book: Book) -> Iterator[Fault]:
    """Of a series or a row. One number, or nothing, fits any day."""
    given = (
        values.periods
        if isinstance(values, Series) and values
        else len(values)
        if isinstance(values, list)
        else None
    )
    if given not in (None, book.periods):
        detail = _(
            "has {count} values a day, but the real-time prices have {periods}. Give one for each period.",
            count=given,
            periods=book.periods,
        )
        yield Fault(pointer=place, detail=detail)


def profile_faults(place: str, profile: Profile, book: Book) -> Iterator[Fault]:
    yield from period_faults(f"{place}/shape", profile.shape, book)
    if profile.shape and not any(profile.shape):
        yield Fault(pointer=f"{place}/shape", detail=_("is all 0. Give some period a weight."))
    if not (profile.start and profile.end):
        missing = "end" if profile.start else "start"
        yield Fault(pointer=f"{place}/{missing}", detail=_("is missing. It is required."))
    elif profile.end < profile.start:
        yield backwards(place, profile.start, profile.end)
    elif profile.end.year - profile.start.year > _LONGEST_YEARS:
        detail = _("is more than {years} years after the start. Check the year.", years=_LONGEST_YEARS)
        yield Fault(pointer=f"{place}/end", detail=detail)
    elif not profile.weights(days_between(*profile.span), book.day_types).any():
        detail = _(
            "leave no day from {start} to {end} with any weight. Give one some.",
            start=profile.start,
            end=profile.end,
        )
        yield Fault(pointer=f"{place}/day_weights", detail=detail)


def backwards(place: str, start: date, end: date) -> Fault:
    detail = _("{end} is before the start, {start}. Swap or correct them.", start=start, end=end)
    return Fault(pointer=f"{place}/end", detail=detail)


def _formula_faults(place: str, formula: object, book: Book, *, of_index: bool = False) -> Iterator[Fault]:
    if not isinstance(formula, Formula):
        yield from period_faults(place, formula, book)
        return
    yield from period_faults(f"{place}/fixed", formula.fixed, book)
    yield from _band_faults(place, formula.min, formula.max)
    known = [*SPOT_NAMES, *(() if of_index else book.indices)]
    for name in formula.follows:
        if name not in known:
            detail = (
                _("is an index, which another index may not follow. Follow spot prices only.")
                if name in book.indices
                else _(
                    "is neither a spot price nor one of the book's indices. {suggestion}",
                    suggestion=suggestion(name, known),
                )
            )
            yield Fault(pointer=place + pointer("follows", name), detail=detail)


def _band_faults(place: str, least: float | None, most: float | None) -> Iterator[Fault]:
    if least is not None and most is not None and least > most:
        detail = _("min ({least:g}) is above max ({most:g}). Swap or correct them.", least=least, most=most)
        yield Fault(pointer=place, detail=detail)


def _market(book: Book) -> Iterator[Fault]:
    yield from period_faults("/day_ahead_price", book.day_ahead_price, book)
    yield from period_faults("/declared", book.declared, book)
    for month, price in book.expected_price.items():
        yield from period_faults(pointer("expected_price", month), price, book)
    for name, index in book.indices.items():
        if name in SPOT_NAMES:
            yield Fault(
                pointer=pointer("indices", name), detail=_("is the name of a spot price. Rename the index.")
            )
        for month, figure in index.months.items():
            yield from period_faults(pointer("indices", name, "months", month), figure, book)
        yield from _formula_faults(
            pointer("indices", name, "otherwise"), index.otherwise, book, of_index=True
        )


def _customers(book: Book) -> Iterator[Fault]:
    for key, customer in book.customers.items():
        yield from period_faults(pointer("customers", key, "meter"), customer.meter, book)
        place = pointer("customers", key, "terms")
        for index, terms in enumerate(customer.terms):
            yield from _formula_faults(f"{place}/{index}/price", terms.price, book)
            yield from _formula_faults(f"{place}/{index}/cap", terms.cap, book)
            if terms.start and terms.end and terms.end < terms.start:
                yield backwards(f"{place}/{index}", terms.start, terms.end)
        yield from _overlaps(place, customer.terms)
    for key in book.expected_energy.keys() - book.customers.keys():
        detail = _("{id} is not one of the book's customers. Add it, or remove this.", id=quoted(key))
        yield Fault(pointer=pointer("expected_energy", key), detail=detail)


def _overlaps(place: str, every: list[Terms]) -> Iterator[Fault]:
    in_order = sorted(enumerate(every), key=lambda each: each[1].start or date.min)
    for (_first, earlier), (index, later) in pairwise(in_order):
        if not later.start:
            detail = _(
                "overlaps other terms of this customer, as neither has a start. Give the later its start."
            )
            yield Fault(pointer=f"{place}/{index}", detail=detail)
        elif not earlier.end or later.start <= earlier.end:
            detail = _(
                "overlaps other terms of this customer, which still hold on {start}. End those sooner.",
                start=later.start,
            )
            yield Fault(pointer=f"{place}/{index}", detail=detail)


def _trades(book: Book) -> Iterator[Fault]:
    for key, trade in book.trades.items():
        place = pointer("trades", key)
        faults = [*_volume_faults(place, trade, book), *period_faults(f"{place}/price", trade.price, book)]
        yield from faults
        if isinstance(trade.price, Series) and not faults:
            days = days_between(*trade.span)
            delivers = trade.delivered(days, book.day_types, book.periods).any(axis=1)
            for row in np.flatnonzero(delivers & ~trade.price.has(days))[:1]:
                detail = _("has no price for {day}, on which the trade delivers. Add it.", day=days[row])
                yield Fault(pointer=f"{place}/price", detail=detail)


def _volume_faults(place: str, trade: Trade, book: Book) -> Iterator[Fault]:
    if trade.volume is None:
        if trade.energy is None:
            detail = _("is missing. Give the total with a start and an end, or else a volume by date.")
            yield Fault(pointer=f"{place}/energy", detail=detail)
        yield from profile_faults(place, trade, book)
        return
    yield from period_faults(f"{place}/volume", trade.volume, book)
    if not trade.volume:
        yield Fault(pointer=f"{place}/volume", detail=_("is empty. Give at least one item."))
    for field in ("energy", *Profile.model_fields):
        if getattr(trade, field) not in (None, {}):
            detail = _("is not used beside a volume by date. Remove one of the two.")
            yield Fault(pointer=f"{place}/{field}", detail=detail)


def _rules(book: Book) -> Iterator[Fault]:
    yield from _formula_faults("/rules/fees", book.rules.fees, book)
    yield from _formula_faults("/rules/price_cap", book.rules.price_cap, book)
    for index, rule in enumerate(book.rules.cover):
        place = f"/rules/cover/{index}"
        yield from _formula_faults(f"{place}/contract_price", rule.contract_price, book)
        yield from _formula_faults(f"{place}/spot_price", rule.spot_price, book)
        yield from _band_faults(place, rule.min, rule.max)
