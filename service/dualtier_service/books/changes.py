"""A change to a book. Whether it came as a merge patch or as files, it is checked and stored in one way."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dualtier import InvalidInput
from dualtier.book import Book
from dualtier.book.calendar import days_between
from dualtier.book.consistency import check_book
from dualtier.book.labels import labelled
from dualtier.book.schema import Metered
from dualtier.book.warnings import book_warnings
from dualtier.documents.errors import refuse
from dualtier.documents.fields import Date, Document, Name
from dualtier.documents.findings import Fault, Notice, first_faults, pointer
from dualtier.documents.messages import _
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.validation import check_types
from dualtier_service.books.days import (
    MARKET,
    METERS,
    Day,
    Key,
    SeriesName,
    Snapshot,
    as_text,
    days_of,
    document_of,
    series_of,
)
from dualtier_service.books.merge_patch import is_same, patch_between, patched
from dualtier_service.limits import over_limit
from dualtier_service.settings import Settings

EVERY_DAY = None

Removals = Mapping[tuple[SeriesName, str | None], set[str]]  # the ids whose readings go, by series and date


@dataclass(frozen=True)
class Change:
    patch: dict[str, Any]  # of the document
    days: list[Day]  # to add, or to correct
    removals: Removals = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    bands: list[str] | None = None  # if they change

    @cached_property
    def size(self) -> int:
        return len(json.dumps(self.patch))

    @cached_property
    def metered(self) -> set[str]:
        return {key for day in self.days if day.series == METERS for key in day.ids}


@dataclass(frozen=True)
class Revision:
    """A new document, which has been checked, and the places in which it differs from the one before."""

    name: str
    document: str
    warnings: list[Notice]
    added: list[tuple[str, ...]] = field(default_factory=list)
    corrected: list[tuple[str, ...]] = field(default_factory=list)
    removed: list[tuple[str, ...]] = field(default_factory=list)


@dataclass(frozen=True)
class NewBook:
    revision: Revision
    periods: int
    bands: list[str]
    days: list[Day]

    @classmethod
    def of(cls, book: Book, settings: Settings) -> "NewBook":
        refuse(over_limit("/real_time_price", book.periods, "max_periods", settings))
        return cls(_revision(book, {}, settings), book.periods, [*book.bands], list(days_of(series_of(book))))


class _Readings(Document):
    real_time_price: Series = EMPTY
    day_ahead_price: Series = EMPTY
    declared: Series = EMPTY
    customers: dict[Name, Metered] = {}


class _Removed(Document):
    day: Date | None


@contextmanager
def _labelling() -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(labelled(error.faults)) from None


def change_of(patch: Any, periods: int) -> Change:
    """Takes the series out of a merge patch, and checks them."""
    if not isinstance(patch, dict):
        refuse([Fault(pointer="", detail=_("The document must be a JSON object, in {{ and }}."))])
    removals: defaultdict[tuple[SeriesName, str | None], set[str]] = defaultdict(set)

    def kept(name: SeriesName, key: str, days: Any) -> Any:
        days = {EVERY_DAY: None} if days is None else days
        if not isinstance(days, dict):
            return days
        for date in (date for date, row in days.items() if row is None):
            removals[name, date].add(key)
        return {date: row for date, row in days.items() if row is not None}

    given: dict[str, Any] = {name: kept(name, "", patch.pop(name)) for name in MARKET if name in patch}
    customers = patch["customers"] if isinstance(patch.get("customers"), dict) else {}
    given["customers"] = {}
    for key, customer in customers.items():
        if customer is None:
            kept(METERS, key, None)
        elif isinstance(customer, dict) and "meter" in customer:
            given["customers"][key] = {"meter": kept(METERS, key, customer.pop("meter"))}
    with _labelling():
        readings = check_types(_Readings, given)
        refuse(first_faults(_misspelt_dates(removals)))
    series: dict[Key, Series] = {(name, ""): getattr(readings, name) for name in MARKET}
    series |= {(METERS, key): each.meter for key, each in readings.customers.items()}
    return Change(patch, _checked_days(series, periods), removals)


def _misspelt_dates(removals: Removals) -> Iterator[Fault]:
    """Or a day that was meant to go would stay."""
    for (name, date), keys in removals.items():
        try:
            check_types(_Removed, {"day": date})
        except InvalidInput as error:
            yield Fault(pointer=_place(name, min(keys)) + pointer(str(date)), detail=error.faults[0].detail)


def _place(name: SeriesName, key: str) -> str:
    return pointer("customers", key, "meter") if name == METERS else pointer(name)


def change_between(old: Book, new: Book) -> Change:
    """Both have only some of the stored days, so no day is removed, and no customer may be."""
    assert old.customers.keys() <= new.customers.keys()
    before, patch = series_of(old), patch_between(document_of(old), document_of(new))
    days = {key: _differing(each, before.get(key, EMPTY)) for key, each in series_of(new).items()}
    bands = None if new.bands == old.bands else [*new.bands]
    return Change(patch, _checked_days(days, old.periods), warnings=[*new.file_warnings], bands=bands)


def _differing(new: Series, old: Series) -> Series:
    if not (new and old and new.periods == old.periods):
        return new
    return new[(old.on(new.dates, np.nan) != new.values).any(axis=1)]


def _checked_days(series: Mapping[Key, Series], periods: int) -> list[Day]:
    faults = (
        Fault(
            pointer=_place(name, key),
            detail=_(
                "has {count} values a day, but the real-time prices have {periods}. "
                "Give one for each period.",
                count=each.periods,
                periods=periods,
            ),
        )
        for (name, key), each in series.items()
        if each and each.periods != periods
    )
    refuse(labelled(first_faults(faults)))
    return list(days_of(series))


def leaves_the_document(document: str, patch: dict[str, Any], metered: Iterable[str]) -> bool:
    old = json.loads(document)
    return is_same(old, _merged(old, patch, metered))


def revised(
    recent: Snapshot, patch: dict[str, Any], metered: Iterable[str], settings: Settings
) -> Revision | None:
    """None if the patch changes nothing. The book's recent days are there for the warnings."""
    old, days = json.loads(recent.document), recent.series()
    merged = _merged(old, patch, metered) | {name: days.get((name, ""), EMPTY) for name in MARKET}
    if isinstance(customers := merged.get("customers"), dict):
        merged["customers"] = {
            key: each | {"meter": days.get((METERS, key), EMPTY)} if isinstance(each, dict) else each
            for key, each in customers.items()
        }
    revision = _revision(check_book(merged), old, settings)
    return revision if revision.added or revision.corrected or revision.removed else None


def _merged(old: dict[str, Any], patch: dict[str, Any], metered: Iterable[str]) -> Any:
    """A reading's customer must be there, also if another writer has just removed it."""
    return patched(patched(old, {"customers": {key: {} for key in metered}}), patch)


def _revision(book: Book, old: dict[str, Any], settings: Settings) -> Revision:
    new = document_of(book)
    text = as_text(new)
    refuse(over_limit("/customers", len(book.customers), "max_customers", settings))
    refuse(over_limit("", text.count(",") + text.count("[") + text.count("{"), "max_values", settings))
    refuse(over_limit("", len(text.encode()), "max_body_bytes", settings))
    latest = book.real_time_price.dates[-1]
    warnings = book_warnings(book, days_between(latest.item(), (latest + np.timedelta64(1)).item()))
    before, after = _places(old), _places(new)
    return Revision(
        book.name,
        text,
        list(warnings),
        added=[place for place in after if place not in before],
        corrected=[place for place in after if place in before and not is_same(before[place], after[place])],
        removed=[place for place in before if place not in after],
    )


def _places(document: dict[str, Any]) -> dict[tuple[str, ...], Any]:
    """Each customer and trade, and each other field."""
    keyed = ("customers", "trades")
    places: dict[tuple[str, ...], Any] = {
        (name,): each for name, each in document.items() if name not in keyed
    }
    return places | {(name, key): each for name in keyed for key, each in document.get(name, {}).items()}
