"""A workbook, read as a book. Every fault names its sheet and cell."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

from dualtier.book.labels import label_of, labelled
from dualtier.documents.errors import refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice, keys_of, pointer
from dualtier.documents.messages import _
from dualtier.documents.series import Series
from dualtier.files.book.accounts_table import are_customer_headings, are_package_headings, read_packages
from dualtier.files.book.assembly import Assembly
from dualtier.files.book.deals import are_deal_headings
from dualtier.files.book.trades_table import TradesTable
from dualtier.files.book.workbook import layout
from dualtier.files.paths import blaming
from dualtier.files.records import table as records
from dualtier.files.records.dates import Spans
from dualtier.files.tables.schema import ImportOptions, Limits
from dualtier.files.workbooks.cells import Cell, NoValue, is_spelt
from dualtier.files.workbooks.draft import Draft
from dualtier.files.workbooks.layout import BAND, HOURS, Column, SheetLayout
from dualtier.files.workbooks.lookup import read_grids

_Cells = Callable[[Column | int], Cell]  # of one row
_AS_THEY_ARE = ImportOptions()


class BookWorkbook:
    """Its customers are matched with the meters, so `read_tables` comes once the files have been read."""

    def __init__(self, raw: bytes, limits: Limits) -> None:
        self._grids, self._notices = read_grids(raw, limits), list[Notice]()
        self._draft = draft = Draft(layout.FORMAT, self._grids, self._notices.append)
        self._days: dict[str, dict[date, Any]] = {}  # of each series, by its pointer
        for setting, cell in draft.settings():
            draft.take(setting.pattern, cell, setting)
        readers = {
            layout.FILES: self._file,
            layout.INDICES: self._index,
            layout.COVER: self._rule,
            layout.BANDS: self._band,
            layout.EXPECTED_PRICE: self._expected_price,
            layout.EXPECTED_ENERGY: self._expected_energy,
            layout.CALENDAR: self._day_type,
            layout.DAILY: self._day,
        }
        for sheet, read in readers.items():
            for row in draft.tables[sheet].rows:
                with draft.going_on():
                    read(partial(draft.tables[sheet].cell, row))
        self._marks = draft.marks()
        refuse(labelled(draft.faults))
        self._series = {place: Series.of(days) for place, days in self._days.items()}
        for key in ("real_time_price", "day_ahead_price", "declared"):  # the others wait for their rows
            if f"/{key}" in self._series:
                draft.document[key] = self._series.pop(f"/{key}")
        places = {
            pointer(key): self._where(sheet)
            for key, sheet in (
                ("customers", layout.CUSTOMERS),
                ("bands", layout.BANDS),
                ("real_time_price", layout.FILES),
            )
        }
        self.assembly = Assembly(
            draft.document, limits, places | {place: cell.where for place, cell in draft.cells.items()}
        )

    def read_tables(self) -> None:
        assembly, draft = self.assembly, self._draft
        assembly.document["customers"] = {}
        with self._table(layout.PACKAGES, are_package_headings) as found:
            if found:
                assembly.add("packages", read_packages(found, _AS_THEY_ARE), self._where(layout.PACKAGES))
        with self._table(layout.CUSTOMERS, are_customer_headings) as found:
            if found:
                held = {keys_of(place)[1] for place in self._series if place.startswith("/customers/")}
                assembly.read_accounts(found, _AS_THEY_ARE, self._where(layout.CUSTOMERS), held)
        with self._table(layout.TRADES, are_deal_headings) as found:
            if found:
                assembly.add("trades", TradesTable(found, _AS_THEY_ARE).read(), self._where(layout.TRADES))
        for place, series in self._series.items():
            if draft.get(place) is not None:
                detail = _(
                    "is also given on the sheet “{sheet}”. Clear one of the two.", sheet=layout.TRADES.title
                )
                raise draft.cells[place].invalid(detail, place)
            draft.put(place, series)
        assembly.document["assumed"] = [*draft.record.still_assumed(self._marks, assembly.document)]
        assembly.note(
            each for each in self._notices if each.code != "sheet_missing" or self._lacks_a_main_sheet(each)
        )

    def _lacks_a_main_sheet(self, notice: Notice) -> bool:
        return any(sheet.title in notice.message for sheet in layout.FORMAT.sheets if not sheet.is_rare)

    def _where(self, sheet: SheetLayout) -> str:
        return _("Sheet “{sheet}”", sheet=self._draft.names.get(sheet, sheet.title))

    @contextmanager
    def _table(
        self, sheet: SheetLayout, are_headings: Callable[[list[str]], bool]
    ) -> Iterator[records.Found | None]:
        name, rows = self._draft.names.get(sheet, ""), []
        for row, contents in self._grids.get(name, {}).items():
            for column, content in enumerate(contents):
                if isinstance(content, NoValue):
                    raise Cell(name, row, column).invalid(content.detail)
            rows.append(records.Row(row + 1, [each for each in contents if not isinstance(each, NoValue)]))
        top = records.heading_row((each.cells for each in rows), are_headings)
        if rows and top is None:
            detail = _("has no row of headings. Put it back, with “{label}”.", label=sheet.columns[0].title)
            raise Cell(name, rows[0].line - 1, None).invalid(detail)
        with blaming(dict.fromkeys(("/file", "/column", "/date_order"), self._where(sheet))):
            yield None if top is None else records.Found(rows, top, verbatim=True)

    def _claim(self, place: str, cell: Cell) -> str:
        if (first := self._draft.cells.setdefault(place, cell)) is not cell:
            detail = _(
                "“{label}” stands twice. The first is at: {place}. Keep one.",
                label=label_of(place),
                place=first.where,
            )
            raise cell.invalid(detail)
        return place

    def _required(self, cell: _Cells, column: Column) -> Any:
        return self._draft.required(cell(column), column)

    def _month(self, cell: _Cells) -> str:
        text = self._required(cell, layout.MONTH)
        if (
            not (span := Spans([text], "ymd" if text[:4].isdecimal() else None).of(text))
            or span[0].month != span[1].month
        ):
            raise cell(layout.MONTH).invalid(
                _("{value} is not a month. Write it as 2026-05.", value=quoted(text))
            )
        return f"{span[0]:%Y-%m}"

    def _figure(self, sheet: SheetLayout, cell: _Cells, place: str, column: Column) -> None:
        """One for all periods, or one for each."""
        table, figure = self._draft.tables[sheet], cell(layout.FIGURE)
        self._draft.take(self._claim(place, figure), figure, column)
        if not all(cell(each).is_blank for each in table.periods):
            if not figure.is_blank:
                raise figure.invalid(_("is filled in, and so are the periods. Clear one or the other."))
            self._draft.put(place, self._draft.by_period(table, figure.row, layout.MWH, place))

    def _file(self, cell: _Cells) -> None:
        sources = self._draft.document.setdefault("files", {}).setdefault(
            kind := self._required(cell, layout.HOLDS), []
        )
        place = pointer("files", kind, len(sources))
        sources.append({"file": self._required(cell, layout.SOURCE["file"])})
        for key, column in layout.SOURCE.items():
            self._draft.cells[f"{place}/{key}"] = cell(column)
            if (text := cell(column).read(column)) is not None:
                sources[-1][key] = text.strip().split("\n") if key == "where" else text.strip()

    def _index(self, cell: _Cells) -> None:
        name = self._required(cell, layout.INDEX)
        self._draft.document.setdefault("indices", {}).setdefault(name, {})
        if is_spelt(cell(layout.MONTH).content, layout.OTHER_MONTHS):
            self._figure(layout.INDICES, cell, pointer("indices", name, "otherwise"), layout.FIGURE)
        else:
            self._figure(
                layout.INDICES, cell, pointer("indices", name, "months", self._month(cell)), layout.MWH
            )

    def _expected_price(self, cell: _Cells) -> None:
        self._figure(layout.EXPECTED_PRICE, cell, pointer("expected_price", self._month(cell)), layout.MWH)

    def _rule(self, cell: _Cells) -> None:
        rules = self._draft.document.setdefault("rules", {}).setdefault("cover", [])
        rules.append({})
        for column in layout.COVER.columns:
            self._draft.take(column.pattern.replace("*", str(len(rules) - 1)), cell(column), column)

    def _put(self, place: str, cell: _Cells, column: Column) -> None:
        self._draft.put(self._claim(place, cell(column)), self._required(cell, column))

    def _band(self, cell: _Cells) -> None:
        place = pointer("bands", self._required(cell, BAND))
        self._draft.cells.setdefault(place, cell(HOURS))
        self._draft.put(place, ", ".join(filter(None, [self._draft.get(place), self._required(cell, HOURS)])))

    def _expected_energy(self, cell: _Cells) -> None:
        self._put(
            pointer("expected_energy", self._required(cell, layout.USER), self._month(cell)), cell, layout.MWH
        )

    def _day_type(self, cell: _Cells) -> None:
        self._put(pointer("calendar", self._required(cell, layout.DATE)), cell, layout.DAY_TYPE)

    def _day(self, cell: _Cells) -> None:
        draft, place, day = (
            self._draft,
            self._required(cell, layout.SERIES),
            self._required(cell, layout.DATE),
        )
        if not isinstance(day, str):
            raise cell(layout.DATE).invalid(
                _("{text} is not a date. Write it year first, as 2026-03-01.", text=day)
            )
        if "*" in place:
            place = place.replace("/*", pointer(self._required(cell, layout.OWNER)))
        draft.cells.setdefault(place, first := cell(layout.DATE))
        self._days.setdefault(place, {})[date.fromisoformat(day)] = draft.by_period(
            draft.tables[layout.DAILY], first.row, layout.MWH, self._claim(f"{place}/{day}", first)
        )
