"""A book as it is written, and files, put together as a `Book`."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from dualtier.book.consistency import check_book
from dualtier.book.labels import LABELS, labelled
from dualtier.book.schema import Book, Metered
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice, keys_of, pointer
from dualtier.documents.messages import Language, _, located, some_of
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.validation import check_types
from dualtier.files.book.accounts_table import (
    AccountsTable,
    are_customer_headings,
    are_package_headings,
    read_packages,
)
from dualtier.files.book.deals import Written, are_deal_headings, unused
from dualtier.files.book.exports import MARKETS, Blame, Exports
from dualtier.files.book.schema import Additions, File
from dualtier.files.book.trades_table import TradesTable, no_trades_table
from dualtier.files.book.words_to_numbers import fields_at, spell_out
from dualtier.files.clock_bands import band_of_each_period, hours_in
from dualtier.files.customers.accounts import THE_REST, Meters, unmatched
from dualtier.files.paths import blaming
from dualtier.files.records.table import Found, found_in
from dualtier.files.tables.formats.sheets import read_sheets
from dualtier.files.tables.schema import PERIODS_A_DAY, ImportOptions, Limits

_IN_THE_BOOK = _("the book itself")


@contextmanager
def naming_the_file(file: File) -> Iterator[None]:
    with blaming(
        {"/file": file.name} | {f"/{each}": located(file.name, each) for each in ImportOptions.model_fields}
    ):
        yield


class Assembly:
    """Call `read_series`, then `read_tables`, then `book`. Each raises `InvalidInput`."""

    def __init__(
        self,
        written: Any,
        limits: Limits,
        places: dict[str, str] | None = None,
        blame: Blame = naming_the_file,
        language: Language = "en",
    ) -> None:
        if not isinstance(written, dict):
            check_book(written)
        self.document: dict[str, Any] = written
        self.places = places or {}  # the file or sheet, and the cell, of what came from a table, by pointer
        self.metered: dict[str, dict[str, Any]] = {}  # what the files of meters give
        self.stored: dict[str, Series] = {}  # a stored book's latest readings, for each of its customers
        self._written_as: dict[str, str] = {}  # by the meters' id for each customer
        self._limits, self._blame, self._language = limits, blame, language
        self._exports = Exports(limits, blame, str(written.get("currency", "CNY")))
        with self.locating():
            self.document |= self.additions.model_dump(exclude_unset=True, exclude_none=True)

    @property
    def additions(self) -> Additions:
        return check_types(
            Additions, {key: self.document[key] for key in Additions.model_fields if key in self.document}
        )

    @property
    def warnings(self) -> list[Notice]:
        return self._exports.warnings()

    def note(self, notices: Iterable[Notice]) -> None:
        self._exports.note(None, notices)

    def read_series(self, files: Sequence[File]) -> None:
        """Prices, declarations and meters. A file's day replaces that which the book itself has."""
        exports = self._exports
        parts = exports.prices(each for each in files if each.kind in ("prices", *MARKETS))
        parts["declared"] = [*exports.declared(each for each in files if each.kind == "declared")]
        with self.locating():
            own = self._checked(real_time_price=EMPTY, day_ahead_price=EMPTY, declared=EMPTY)
        real_time = (
            [own.real_time_price]
            if own.real_time_price
            else [each for _name, each in parts["real_time_price"] if each]
        )
        if not real_time and parts["day_ahead_price"]:
            parts["real_time_price"] = parts["day_ahead_price"]
            real_time = [each for _name, each in parts["real_time_price"] if each]
            message = _(
                "No file has real-time prices, so the day-ahead prices stand in for them. "
                "Add them if you can."
            )
            self.note([Notice(code="real_time_missing", message=message)])
        periods = min((each.periods for each in real_time), default=1)
        for key, found in parts.items():
            if any(each for _name, each in found):
                self.document[key] = exports.joined(
                    LABELS[key], [(_IN_THE_BOOK, getattr(own, key)), *found], periods, key in MARKETS
                )
        with self.locating():
            self.market = check_book(self._checked(real_time_price=EMPTY, calendar={}))
        self.metered = exports.meters(
            [each for each in files if each.kind == "meters"], self.market, self.stored
        )

    def read_tables(self, files: Sequence[File]) -> list[File]:
        """Accounts and trades, which replace those of the same ids. Returns the files that hold curves."""
        trades, curves = dict[str, Any](), []
        for file in (each for each in files if each.kind in ("accounts", "trades")):
            with self._blame(file):
                sheets, named = read_sheets(file.raw, file.options, self._limits), file.options.sheet
                if file.kind == "accounts":
                    if packages := found_in(sheets, None, are_package_headings):
                        self.add("packages", read_packages(packages, file.options), file.name)
                    self.read_accounts(
                        found_in(sheets, named, are_customer_headings), file.options, file.name
                    )
                    continue
                found = found_in(sheets, named, are_deal_headings)
                if not found and all(max(each.rows.codes.shape) < min(PERIODS_A_DAY) for each in sheets):
                    raise no_trades_table()
                if not found or (table := TradesTable(found, file.options)).holds_curves:
                    curves.append(file)
                    continue
                written = table.read(taken=trades)
            trades |= written.items
            self.add("trades", written, file.name)
        return curves

    def read_accounts(
        self, found: Found | None, options: ImportOptions, source: str, held: Collection[str] = ()
    ) -> None:
        """`held` are further ids that the book has readings of."""
        level = max(float(np.abs(self.market.real_time_price.values).mean().round()), 1)
        held = [
            *held,
            *self.stored,
            *(key for _place, _owner, key in fields_at(self.document, "/customers/*")),
        ]
        table = AccountsTable(found, options, self.document, level)
        written = table.read({*self.metered, *held} - {THE_REST}, self._language)
        kept = [key for key in self.stored if key in self.document["customers"] and key not in written.items]
        if THE_REST in written.items and kept:
            message = _(
                "The row * holds only for new meters that come with it. These keep the terms that they have "
                "in the book, so give each a row to change them: {names}.",
                names=some_of(map(quoted, kept)),
            )
            written.notices.append(Notice(code="default_row_unused", message=message))
        self.add("customers", written, source)

    def read_curves(self, files: Sequence[File]) -> None:
        for name, curves in self._exports.curves(files, self.market.periods).items():
            trades = self.document.setdefault("trades", {})
            own = trades.get(name, {})
            if own and not all(isinstance(own.get(key), Series) for key in curves):
                name, own = unused(name, trades), {}
            for key, series in curves.items():
                parts = [
                    (_IN_THE_BOOK, own.get(key, EMPTY)),
                    (some_of((each.name for each in files), 1), series),
                ]
                own = own | {
                    key: self._exports.joined(located(quoted(name), LABELS[key]), parts, series.periods)
                }
            trades[name] = own

    def add(self, field: str, written: Written, source: str) -> None:
        items = self.document[field] = self.document.get(field) or {}
        changed = [
            key for key, item in written.items.items() if field == "trades" and items.get(key, item) != item
        ]
        if changed:
            message = _(
                "These trades take the place of the book's own of the same names: {names}.",
                names=some_of(map(quoted, changed)),
            )
            written.notices.append(Notice(code="trades_replaced", message=message))
        for key, item in written.items.items():
            items[key] = (items.get(key, {}) if field == "customers" else {}) | item
        self.places |= {pointer(field) + key: located(source, place) for key, place in written.places.items()}
        self._exports.note(source, written.notices)

    def book(self) -> Book:
        document = {key: value for key, value in self.document.items() if key not in Additions.model_fields}
        with self.locating():
            additions, bands = self.additions, []
            if additions.bands:
                bands = band_of_each_period(
                    hours_in(additions.bands, "/bands"), self.market.periods, "/bands"
                )
            spell_out(document, additions, self.market.with_bands(bands))
            if self.metered and isinstance(customers := document.get("customers", {}), dict):
                document["customers"] = self._with_meters(customers)
            elif isinstance(customers := document.get("customers"), dict) and "meter" not in customers.get(
                THE_REST, {}
            ):
                customers.pop(THE_REST, None)
            return check_book(document).with_bands(bands).with_file_warnings(self.warnings)

    def _with_meters(self, written: dict[str, Any]) -> dict[str, Any]:
        meters, customers = Meters(self.metered), dict[str, Any]()
        meters.reserve(written)
        for key, customer in written.items():
            matching = meters.matching(key)
            found = matching[0] if len(matching) == 1 and matching[0] not in customers else key
            if key in self.stored:  # its other days are stored under its own id
                if found in self.metered and found not in self.stored:
                    self.metered[key] = self.metered.pop(found)
                found = key
            customers[found], self._written_as[found] = customer, key
        waiting = {
            key
            for key, each in customers.items()
            if key not in self.metered and (key in self.stored or _may_lack_readings(each))
        }
        try:
            notices = [*unmatched(customers.keys() - (waiting - {THE_REST}), self.metered)]
        except InvalidInput as error:
            raise InvalidInput(
                each.model_copy(update={"pointer": "/customers"}) for each in error.faults
            ) from None
        self.note(each for each in notices if each.code != "default_tariffs")
        rest, revised = customers.pop(THE_REST, None), []
        for key, read in self.metered.items():
            if isinstance(own := customers.get(key, rest), dict):
                held = check_types(Metered, {"meter": own.get("meter", EMPTY)}).meter
                if held.periods not in (0, self.market.periods):
                    continue
                shared = held.has(read["meter"].dates)
                if shared.any() and not np.allclose(
                    held.on(read["meter"].dates[shared]), read["meter"].values[shared]
                ):
                    revised.append(key)
                customers[key] = read | own | {"meter": held.updated(read["meter"])}
        if revised:
            message = _(
                "The files' readings take the place of other ones in the book, for {names}.",
                names=some_of(map(quoted, revised)),
            )
            self.note([Notice(code="readings_revised", message=message)])
        return customers

    def _checked(self, **fields: Any) -> Book:
        """A book of just these fields, which are given with their defaults."""
        given = {key: self.document.get(key, default) for key, default in fields.items()}
        return check_types(Book, {"name": "market", "customers": {}} | given)

    @contextmanager
    def locating(self) -> Iterator[None]:
        try:
            yield
        except InvalidInput as error:
            raise InvalidInput(dict.fromkeys(labelled(map(self._located, error.faults)))) from None

    def _located(self, fault: Fault) -> Fault:
        if (keys := keys_of(fault.pointer))[1:] and keys[0] == "customers" and self._written_as:
            keys[1] = self._written_as.get(keys[1], THE_REST)
        place = pointer(*keys)
        while place and place not in self.places:
            place = place.rpartition("/")[0]
        return fault.model_copy(
            update={"pointer": pointer(*keys), "detail": located(self.places.get(place), fault.detail)}
        )


def _may_lack_readings(customer: Any) -> bool:
    """If its terms have dates, it is the statement of those dates that says that it lacks readings."""
    terms = [owner[key] for _place, owner, key in fields_at(customer, "/terms/*")]
    return (
        not isinstance(customer, dict)
        or "meter" in customer
        or all("start" in each for each in terms if isinstance(each, dict))
    )
