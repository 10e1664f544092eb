"""Pages, written as a workbook."""

from collections.abc import Iterable
from datetime import date
from io import BytesIO
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from dualtier.documents.display import start_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, translated
from dualtier.files.tables.schema import DAY
from dualtier.files.workbooks import layout, record
from dualtier.files.workbooks.colours import Colouring, checked_name
from dualtier.files.workbooks.layout import Column
from dualtier.files.workbooks.pages import Entry, Page, Row, unit_of
from dualtier.files.workbooks.record import Record
from dualtier.files.workbooks.styles import INK, Role, Styles

_SPARE_ROWS = 6  # framed, to show where more can be typed
_ROWS_WITH_LISTS = 500  # below the last one written
_PERIOD_WIDTH = 9
_DAY_ZERO = date(1899, 12, 30)
_FIRST_SAFE_YEAR = 1905  # spreadsheets disagree about earlier dates
_FONTS = {"en": {}, "zh": {"font_name": "Microsoft YaHei", "font_size": 10}}
_ASSUMED_BANNER = _(
    "The yellow cells, on any sheet, are assumed and are not your figures. Overtype them "
    "before you act on a result. The sheet “{sheet}” lists them.",
    sheet=layout.ASSUMED.title,
)


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, _spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def written_workbook(
    pages: Iterable[Page], document: dict[str, Any], record: Record, periods: int, language: Language
) -> bytes:
    if periods > DAY:
        detail = _("A workbook cannot hold periods shorter than a minute. Use JSON or YAML.")
        raise InvalidInput([Fault(pointer="", detail=detail)])
    options = {"in_memory": True, "default_format_properties": _FONTS[language]}
    with Workbook(file := BytesIO(), options) as workbook:
        book = _Workbook(workbook, document, record, language)
        for page in pages:
            _SheetWriter(book, page, periods).write()
        book.write_hidden_sheet()
    return file.getvalue()


class _Workbook:
    def __init__(self, workbook: Any, document: dict[str, Any], record: Record, language: Language) -> None:
        self.workbook, self.document, self._language = workbook, document, language
        self.styles, self.record = Styles(workbook), record
        self._lists: list[tuple[str, ...]] = []

    def say(self, text: str) -> str:
        return translated(text, self._language)

    def list_of(self, labels: list[str]) -> str:
        """The source of a drop-down list. It stands in cells, because a label may hold a comma."""
        if (texts := tuple(map(self.say, labels))) not in self._lists:
            self._lists.append(texts)
        column = record.WIDTH + self._lists.index(texts)
        return f"={layout.RECORD_SHEET}!{xl_range_abs(0, column, len(texts) - 1, column)}"

    def write_hidden_sheet(self) -> None:
        worksheet = self.workbook.add_worksheet(layout.RECORD_SHEET)
        worksheet.hide()
        for row, texts in enumerate(self.record.rows()):
            for column, text in enumerate(texts):
                worksheet.write_string(row, column, text)
        for column, texts in enumerate(self._lists, record.WIDTH):
            for row, text in enumerate(texts):
                worksheet.write_string(row, column, text)


class _SheetWriter:
    def __init__(self, book: _Workbook, page: Page, periods: int) -> None:
        sheet = page.sheet
        self._book, self._page, self._sheet, self._styles = book, page, sheet, book.styles
        self._worksheet = book.workbook.add_worksheet(book.say(sheet.title))
        self._marks = book.document.get("assumed", [])
        self._colouring = Colouring(self._marks, book.record)
        self._periods = periods if sheet.series else 0
        self._row = 0
        keys = [column for column in sheet.columns if column is not sheet.last]
        self._first_period = len(keys)
        self._positions = {
            column: keys.index(column) if column in keys else len(keys) + self._periods
            for column in sheet.columns
        }

    def write(self) -> None:
        sheet, worksheet = self._sheet, self._worksheet
        self._write_top()
        first = self._row
        for row in self._page.rows:
            self._write_row(row)
        worksheet.set_tab_color("#C5CCD6" if sheet.is_rare and self._row == first else INK)
        if sheet is layout.ASSUMED:
            self._name_checks(first)
        if not sheet.holds_settings:
            for column, index in self._positions.items():
                self._offer_choices(column, first, self._row + _ROWS_WITH_LISTS, index)
        if not sheet.holds_settings and sheet is not layout.ASSUMED:
            for _spare in range(_SPARE_ROWS):
                self._write_row(Row({}, Entry([None] * self._periods)))
        self._colouring.watch(worksheet, self._book.say(layout.YES), self._styles.overtyped)
        worksheet.freeze_panes(first, self._first_period if sheet.series else int(bool(sheet.items)))
        worksheet.hide_gridlines(2)
        worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        worksheet.set_landscape()
        worksheet.set_paper(9)  # A4
        worksheet.fit_to_pages(max(1, self._periods // 24), 0)

    def _write_top(self) -> None:
        sheet, say, document = self._sheet, self._book.say, self._book.document
        self._worksheet.set_row(0, 28)
        self._write_line(sheet.title, "title")
        if sheet.holds_settings and self._marks:
            self._write_line(_ASSUMED_BANNER, "banner")
        for note in self._page.notes:
            self._write_line(note, "note")
        for column, index in self._positions.items():
            self._worksheet.set_column(index, index, column.width, self._styles.of("free", column))
        self._write_wrapped(
            {each: "" if sheet.series else say(self._page.help_above(each)) for each in sheet.columns}, "help"
        )
        for period in range(self._periods):
            index = self._first_period + period
            self._worksheet.set_column(index, index, _PERIOD_WIDTH)
            self._write_text(index, start_time(period, self._periods), self._styles.of("header"))
        headers = {each: f"{say(each.title)}\n{say(unit_of(each.unit, document))}" for each in sheet.columns}
        self._write_wrapped(headers, "header")

    def _write_wrapped(self, texts: dict[Column, str], role: Role) -> None:
        """LibreOffice does not fit a row to its text on opening, so the height is set here."""
        lines = max(
            _lines(text, column.width + (2 if role == "help" else 0)) for column, text in texts.items()
        )
        self._worksheet.set_row(self._row, 6 + lines * (15 if role == "header" else 12.5))
        for column, text in texts.items():
            self._write_text(self._positions[column], text.strip(), self._styles.of(role))
        self._row += 1

    def _write_line(self, text: str, role: Role) -> None:
        if role in ("banner", "heading"):
            for index in range(1, len(self._sheet.columns)):
                self._worksheet.write_blank(self._row, index, None, self._styles.of(role))
        self._write_text(0, self._book.say(text), self._styles.of(role))
        self._row += 1

    def _write_row(self, row: Row) -> None:
        if row.heading:
            self._write_line(row.heading, "heading")
            return
        for column, index in self._positions.items():
            entry = row.entries.get(column, Entry())
            role: Role = "input"
            if column.kind == "remark" or column is layout.POINTER:
                role = "remark"
            if column in (layout.SETTING, layout.GUESS):
                role = "label"
            self._write_value(index, entry.value, entry.place, entry.column or column, role)
            if column is layout.VALUE and entry.column:
                self._offer_choices(entry.column, self._row, self._row, index)
        if series := row.by_period:
            for period, value in enumerate(series.value):
                place = series.place and f"{series.place}/{period}"
                self._write_value(self._first_period + period, value, place, series.column, "input")
        self._row += 1

    def _write_value(self, index: int, value: Any, place: str, column: Column | None, role: Role) -> None:
        if column and column.kind == "date" and isinstance(value, int):
            column = None  # a day's number
        shown = self._shown(value, column)
        style = self._styles.of(
            "assumed" if self._colouring.add(place, self._row, index, shown) else role, column
        )
        if isinstance(shown, int | float):
            self._worksheet.write_number(self._row, index, _Exact(shown), style)
        else:
            self._write_text(index, shown or "", style)

    def _shown(self, value: Any, column: Column | None) -> str | float | None:
        match value:
            case bool():
                return self._book.say(layout.YES if value else layout.NO)
            case str():
                return self._book.say(column.choices.get(value, value) if column else value)
            case date():
                return (value - _DAY_ZERO).days if value.year >= _FIRST_SAFE_YEAR else str(value)
            case int() | float():
                return value
        return None

    def _write_text(self, index: int, text: str, style: Any) -> None:
        if not text:
            self._worksheet.write_blank(self._row, index, None, style)
        elif text.startswith("<r>"):  # XlsxWriter would take it for its own markup, and not escape it
            self._worksheet.write_rich_string(self._row, index, text[0], text[1], text[2:], style)
        else:
            self._worksheet.write_string(self._row, index, text, style)

    def _offer_choices(self, column: Column, first: int, last: int, index: int) -> None:
        labels = [layout.YES, layout.NO] if column.kind == "flag" else list(column.choices.values())
        if labels:
            rule = {"validate": "list", "source": self._book.list_of(labels)}
            self._worksheet.data_validation(first, index, last, index, rule)

    def _name_checks(self, first: int) -> None:
        sheet, column = quote_sheetname(self._worksheet.name), self._sheet.columns.index(layout.CHECKED)
        for index in range(len(self._marks)):
            cell = xl_range_abs(first + index, column, first + index, column)
            self._book.workbook.define_name(checked_name(index), f"={sheet}!{cell}")


def _lines(text: str, width: int) -> int:
    """Chinese characters are twice as wide as others."""
    padded = "".join(each if each.isascii() else "xx" for each in text)
    return sum(len(wrap(line, width)) for line in padded.splitlines())
