"""A book, written as a workbook."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from dualtier.book.labels import label_of
from dualtier.documents.findings import keys_of, pointer
from dualtier.documents.messages import Language, sentences
from dualtier.documents.series import Series
from dualtier.files.book import trades_table
from dualtier.files.book.accounts_table import NOT_SERVED
from dualtier.files.book.words_to_numbers import fields_at
from dualtier.files.book.workbook import layout
from dualtier.files.workbooks.layout import ASSUMED, BAND, HOURS, Column, SheetLayout
from dualtier.files.workbooks.pages import Entry, Page, Row, assumed_rows, if_blank, settings_rows
from dualtier.files.workbooks.record import Record
from dualtier.files.workbooks.writer import written_workbook
from dualtier.scenario.labels import value_at

_Book = dict[str, Any]


def as_workbook(book: _Book, periods: int, language: Language) -> bytes:
    """`book` is as it is written, with its formulas in words."""

    def entry(column: Column, place: str | None = None) -> Entry:
        return Entry(value_at(book, keys_of(place or column.pattern)), place or column.pattern, column)

    names = (
        name for _place, terms, key in fields_at(book, "/customers/*/terms/*/values") for name in terms[key]
    )
    values = {name: Column(name, "number") for name in names}
    rules = range(len(book.get("rules", {}).get("cover", ())))
    rows = {
        layout.SETTINGS: settings_rows(layout.FORMAT, book, entry, lambda each: each.help),
        layout.CUSTOMERS: _customers(book, values),
        layout.PACKAGES: _packages(book),
        layout.INDICES: _indices(book),
        layout.TRADES: _trades(book, language),
        layout.COVER: (
            Row({each: entry(each, each.pattern.replace("*", str(n))) for each in layout.COVER.columns})
            for n in rules
        ),
        layout.FILES: _files(book),
        ASSUMED: assumed_rows(book, label_of),
        layout.EXPECTED_PRICE: _by_month({}, book.get("expected_price", {}), "/expected_price"),
        layout.EXPECTED_ENERGY: _expected_energy(book),
        layout.BANDS: _bands(book),
        layout.CALENDAR: _calendar(book),
        layout.DAILY: _daily(book),
    }

    def page(sheet: SheetLayout) -> Page:
        notes = (
            [sheet.note, layout.FORMULAS] if sheet in (layout.PACKAGES, layout.CUSTOMERS) else [sheet.note]
        )
        whole = (
            replace(sheet, columns=(*sheet.columns, *values.values())) if sheet is layout.CUSTOMERS else sheet
        )
        return Page(whole, notes, rows[sheet], lambda each: sentences(each.help, if_blank(each)))

    return written_workbook(
        map(page, layout.FORMAT.sheets), book, Record.of(book, layout.FORMAT.lists), periods, language
    )


def _entries(columns: dict[str, Column], item: dict[str, Any], place: str) -> dict[Column, Entry]:
    return {
        column: Entry(
            date.fromisoformat(str(item[key])) if column.kind == "date" else item[key], place + pointer(key)
        )
        for key, column in columns.items()
        if item.get(key) is not None
    }


def _customers(book: _Book, values: dict[str, Column]) -> Iterator[Row]:
    for key, customer in book.get("customers", {}).items():
        who = {layout.ID: Entry(key), layout.NAME: Entry(customer.get("name"))}
        for index, terms in enumerate(customer["terms"] or [{"package": NOT_SERVED}]):
            place = pointer("customers", key, "terms", index)
            yield Row(
                who
                | _entries(layout.TERMS, terms, place)
                | _entries(values, terms.get("values", {}), f"{place}/values")
            )


def _packages(book: _Book) -> Iterator[Row]:
    for name, package in book.get("packages", {}).items():
        yield Row(
            _entries(layout.PACKAGE, package, pointer("packages", name))
            | {layout.PACKAGE["package"]: Entry(name)}
        )


def _trades(book: _Book, language: Language) -> Iterator[Row]:
    for name, trade in book.get("trades", {}).items():
        yield Row(
            _entries(
                trades_table.COLUMNS, trades_table.cells_of(name, trade, language), pointer("trades", name)
            )
        )


def _files(book: _Book) -> Iterator[Row]:
    for kind, sources in book.get("files", {}).items():
        for index, source in enumerate(sources):
            texts = {key: "\n".join(each) if isinstance(each, list) else each for key, each in source.items()}
            yield Row(
                {layout.HOLDS: Entry(kind)} | _entries(layout.SOURCE, texts, pointer("files", kind, index))
            )


def _by_month(keys: dict[Column, Entry], months: dict[str, Any], place: str) -> Iterator[Row]:
    for month, figure in months.items():
        row, entry = keys | {layout.MONTH: Entry(month)}, Entry(figure, place + pointer(month))
        yield Row(row, entry) if isinstance(figure, list) else Row(row | {layout.FIGURE: entry})


def _indices(book: _Book) -> Iterator[Row]:
    for name, index in book.get("indices", {}).items():
        keys, otherwise = {layout.INDEX: Entry(name)}, index.get("otherwise")
        yield from _by_month(keys, index.get("months", {}), pointer("indices", name, "months"))
        if otherwise is not None or not index.get("months"):
            figure = Entry(otherwise, pointer("indices", name, "otherwise"))
            yield Row(keys | {layout.MONTH: Entry(layout.OTHER_MONTHS), layout.FIGURE: figure})


def _expected_energy(book: _Book) -> Iterator[Row]:
    for place, months, month in fields_at(book, "/expected_energy/*/*"):
        yield Row(
            {
                layout.USER: Entry(keys_of(place)[1]),
                layout.MONTH: Entry(month),
                layout.MWH: Entry(months[month], place),
            }
        )


def _bands(book: _Book) -> Iterator[Row]:
    for place, bands, name in fields_at(book, "/bands/*"):
        yield Row({BAND: Entry(name), HOURS: Entry(bands[name], place)})


def _calendar(book: _Book) -> Iterator[Row]:
    for place, days, day in fields_at(book, "/calendar/*"):
        yield Row({layout.DATE: Entry(date.fromisoformat(day)), layout.DAY_TYPE: Entry(days[day], place)})


def _daily(book: _Book) -> Iterator[Row]:
    for pattern in layout.DAILY.series:
        for place, owner, key in fields_at(book, pattern):
            if isinstance(series := owner[key], Series):
                keys = {
                    layout.SERIES: Entry(pattern),
                    layout.OWNER: Entry(keys_of(place)[1] if "*" in pattern else None),
                }
                for day, row in zip(series.dates.tolist(), series.values.tolist(), strict=True):
                    yield Row(keys | {layout.DATE: Entry(day)}, Entry(row, f"{place}/{day}"))
