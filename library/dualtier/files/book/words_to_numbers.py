"""A book's words as numbers: its formulas, its packages, and its trades' hours and volumes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from dualtier.book.consistency import profile_faults
from dualtier.book.schema import Book
from dualtier.book.trades import Profile
from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Document, Name, Number
from dualtier.documents.findings import Fault, first_faults, pointer
from dualtier.documents.messages import _, listed, some_of
from dualtier.documents.validation import check_types
from dualtier.files.book.accounts_table import package_in
from dualtier.files.book.delivery import MEASURES, band_shape, read_hours, total_energy
from dualtier.files.book.formulas import SPOT_LABELS, Sum, is_no_cap, read_formula, spot_named, unquoted
from dualtier.files.book.schema import FORMULAS, Additions
from dualtier.files.records.headings import spelling
from dualtier.scenario.packages import PACKAGES


class _Volumes(Document):
    energy: Number | None = None
    daily_energy: Number | None = None
    power: Number | None = None


class _Values(Document):
    values: dict[Name, Number]


def fields_at(value: Any, pattern: str, place: str = "") -> Iterator[tuple[str, Any, Any]]:
    """The pointer, owner and key of each field that fits, in a document that has not been checked yet."""
    first, slash, rest = pattern[1:].partition("/")
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        if first in ("*", key) and slash:
            yield from fields_at(value[key], slash + rest, place + pointer(key))
        elif first in ("*", key):
            yield place + pointer(key), value, key


def profile_of(written: Mapping[str, Any], book: Book) -> tuple[dict[str, Any], Profile]:
    """A trade's or an offer's days and shape. Raises `InvalidInput`, pointing at its field."""
    fields = {key: written[key] for key in Profile.model_fields if key in written}
    try:
        if shape := read_hours(str(written.get("hours") or ""), book.bands, book.periods):
            fields["shape"] = shape
    except ValueError as error:
        raise InvalidInput([Fault(pointer="/hours", detail=error.args[0])]) from None
    profile = check_types(Profile, fields)
    refuse(profile_faults("", profile, book))
    return fields, profile


def spell_out(document: dict[str, Any], additions: Additions, market: Book) -> None:
    """`market` is the book so far: its prices, calendar and bands. Raises `InvalidInput`."""
    words = _Words(additions, market, [key for _place, _owner, key in fields_at(document, "/indices/*")])
    undefined: dict[str, str] = {}  # by package, the first terms that have it
    for place, every, index in fields_at(document, "/customers/*/terms/*"):
        if isinstance(terms := every[index], dict):
            with words.going_on(place):
                every[index] = words.terms(terms, place)
                if "price" not in every[index] and isinstance(terms.get("package"), str):
                    undefined.setdefault(terms["package"], place)
    for _place, index, key in fields_at(document, "/indices/*/months"):
        if isinstance(index[key], dict):  # a month may wait for its figure
            index[key] = {month: figure for month, figure in index[key].items() if figure is not None}
    for pattern in FORMULAS[2:]:
        for place, owner, key in fields_at(document, pattern):
            owner[key] = words.formula(owner[key], place)
    for place, trades, key in fields_at(document, "/trades/*"):
        if isinstance(trade := trades[key], dict) and trade.keys() & {"hours", *MEASURES[1:]}:
            with words.going_on(place):
                trades[key] = _trade(trade, market)
    refuse([*_undefined(undefined, additions), *first_faults(dict.fromkeys(words.faults))])


def _trade(written: dict[str, Any], market: Book) -> dict[str, Any]:
    if "shape" in written and "hours" in written:
        raise ValueError(_("has both hours and a shape. Keep one."))
    fields, profile = profile_of(written, market)
    given = check_types(_Volumes, {key: written[key] for key in MEASURES if key in written})
    if volumes := given.model_dump(exclude_none=True):
        fields["energy"] = total_energy(volumes, profile, market)
    return {key: value for key, value in written.items() if key not in ("hours", *MEASURES)} | fields


def _undefined(terms: Mapping[str, str], additions: Additions) -> Iterator[Fault]:
    """One fault for each package, however many customers have it."""
    for name, place in terms.items():
        own = package_in(additions.packages, name)
        detail = _(
            "The package {name} has no formula. Define it once, on the book's sheet “Packages” or under "
            "`packages` in YAML, for example as: real-time price + 15. The standard ones are: {choices}.",
            name=quoted(name),
            choices=listed(each.title for each in PACKAGES.values()),
        )
        yield Fault(pointer=pointer("packages", own) if own else f"{place}/package", detail=detail)


@dataclass
class _Words:
    additions: Additions
    market: Book
    indices: list[str]
    faults: list[Fault] = field(default_factory=list)
    _known: dict[tuple[str, str], Any] = field(default_factory=dict)  # thousands of customers share a formula

    @contextmanager
    def going_on(self, place: str) -> Iterator[None]:
        try:
            yield
        except InvalidInput as error:
            self.faults += (fault.under(place) for fault in error.faults)
        except ValueError as error:
            self.faults.append(Fault(pointer=place, detail=error.args[0]))

    def terms(self, written: dict[str, Any], place: str) -> dict[str, Any]:
        terms = dict(written)
        values = check_types(_Values, {"values": terms.pop("values", {})}).values
        name = package_in(self.additions.packages, str(terms.get("package")))
        for key in ("price", "cap"):
            if key in terms:
                terms[key] = self.formula(terms[key], f"{place}/{key}", values)
            elif name and (formula := getattr(self.additions.packages[name], key)) is not None:
                terms[key] = self.formula(formula, pointer("packages", name, key), values)
        return terms

    def formula(self, written: Any, place: str, values: Mapping[str, float] = {}) -> Any:
        if not isinstance(written, str):
            return written
        if is_no_cap(written):
            return False
        if (key := (written, repr(values))) not in self._known:
            with self.going_on(place):
                self._known[key] = read_formula(
                    written, lambda name: self._meaning(name, values), self.market.periods
                )
        return self._known.get(key, 0)

    def _meaning(self, written: str, values: Mapping[str, float]) -> Sum:
        name = unquoted(written)
        own = {spelling(each): value for each, value in values.items()}
        if spelling(name) in own:
            return Sum(own[spelling(name)])
        if name == written and (spot := spot_named(name)):
            return Sum(0.0, {spot: 1})
        if index := package_in(self.indices, name):
            return Sum(0.0, {index: 1})
        if (band := band_shape(name, self.market.bands)) is not None:
            return Sum(band)
        if spelling(name) in ("目录电价", "catalogprice") and self.additions.catalog_price:
            return Sum(self.additions.catalog_price)
        detail = _(
            "{name} is not known. If the exchange publishes it by month, add it to the book's indices. "
            "If it is "
            "a band, add it to the bands. If it is each customer's own, give it in a column of that name, in "
            "every row. A formula may also name: {names}.",
            name=quoted(name),
            names=some_of([*SPOT_LABELS.values(), *self.indices, *dict.fromkeys(self.market.bands)], 20),
        )
        raise ValueError(detail)
