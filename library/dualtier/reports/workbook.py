"""A report as a workbook. Only a `Figure` can be a formula, so a user's text never is."""

from collections.abc import Sequence
from datetime import date
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook

from dualtier.reports.blocks import Cell, Page, Report, TableBlock
from dualtier.reports.language import Speaker
from dualtier.reports.widths import width, wrapped

_NUMBER_FORMATS = {
    "money": "#,##0",
    "price": "#,##0.00",
    "energy": "#,##0.000",
    "volume": "#,##0.000",
    "percent": "0.0%",
    "number": "General",
    "tariff": "#,##0.00####",
    "ratio": "0.00####%",
    "date": "yyyy-mm-dd",
}
_PROSE = {"text_wrap": True, "valign": "top"}
_HEADING = {"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#f4f6f8"}
_LOOKS = {
    "heading": _HEADING | {"indent": 1},
    "heading of figures": _HEADING | {"align": "right"},
    "bold": {"bold": True},
    "title": {"bold": True, "font_size": 16},
    "prose": _PROSE,
    "assumed": _PROSE | {"bg_color": "#fdf0c8", "bold": True},
    **{style: {"num_format": pattern} for style, pattern in _NUMBER_FORMATS.items()},
    **{
        f"total {style}": {"num_format": each, "bold": True, "top": 1}
        for style, each in _NUMBER_FORMATS.items()
    },
    "date": {"num_format": _NUMBER_FORMATS["date"], "align": "left", "indent": 1},
    "text": {"indent": 1},
    "total text": {"indent": 1, "bold": True, "top": 1},
    "text among figures": {"align": "right"},
}
# In characters.
_NARROWEST, _WIDEST, _WIDEST_HEADING = 8, 70, 18
_SUMMARY_COLUMNS = (40, 18, 42)
_PAGE_COLUMN = 15
_LINE_HEIGHT = 16  # points
_ROWS_MEASURED = 400
_A4, _PAGE_SCALE = 9, 75


def as_workbook(report: Report, say: Speaker) -> bytes:
    sheets = report.sheets() if callable(report.sheets) else report.sheets
    with Workbook(file := BytesIO(), {"in_memory": True}) as workbook:
        looks = _looks(workbook)
        captions = [
            say("{sheet}: {caption}", sheet=name, caption=each.caption)
            for name, each in sheets.items()
            if isinstance(each, TableBlock) and each.caption
        ]
        _Sheet(workbook.add_worksheet(say("Summary")), looks).summary(report, captions, say)
        for name, content in sheets.items():
            sheet = _Sheet(workbook.add_worksheet(name), looks)
            if isinstance(content, TableBlock):
                sheet.table(content)
            else:
                sheet.pages(content)
    return file.getvalue()


def as_one_sheet(name: str, table: TableBlock) -> bytes:
    with Workbook(file := BytesIO(), {"in_memory": True}) as workbook:
        _Sheet(workbook.add_worksheet(name), _looks(workbook)).table(table)
    return file.getvalue()


def _looks(workbook: Any) -> dict[str, Any]:
    return {name: workbook.add_format(look) for name, look in _LOOKS.items()}


class _Sheet:
    """Written from the top down."""

    def __init__(self, sheet: Any, looks: dict[str, Any]) -> None:
        self._sheet, self._looks, self._row = sheet, looks, 0

    def summary(self, report: Report, captions: list[str], say: Speaker) -> None:
        self._sheet.hide_gridlines(2)
        self._sheet.fit_to_pages(1, 0)
        for column, size in enumerate(_SUMMARY_COLUMNS):
            self._sheet.set_column(column, column, size)
        for assumption in report.assumptions:
            self._paragraph(assumption.text, "assumed")
        headlines: list[list[Cell]] = [[each.label, each.figure, each.unit] for each in report.headlines]
        if headlines:
            self._rows(TableBlock([report.kind, say("Value"), say("Unit")], headlines))
        else:
            self._paragraph(report.kind, "heading")
        self._prose(report.title, report.lead)
        if report.outcome:
            self._row += 1
            self._rows(report.outcome)
            self._paragraph(report.outcome.caption, "prose")
        self._prose(say("Warnings"), [say.sentences(each.text, each.detail) for each in report.warnings])
        self._prose(say("About this workbook"), [*captions, report.footer])

    def pages(self, pages: Sequence[Page]) -> None:
        """Their tables have the same columns."""
        columns, breaks = len(pages[0].table.columns), []
        self._sheet.hide_gridlines(2)
        self._sheet.set_paper(_A4)
        self._sheet.set_landscape()
        self._sheet.set_print_scale(_PAGE_SCALE)  # if it is fitted to the page, Excel ignores the breaks
        self._sheet.set_column(0, columns - 1, _PAGE_COLUMN)
        self._sheet.set_column(0, 0, 2 * _PAGE_COLUMN)
        for page in pages:
            for text, look in ((page.title, "title"), *((line, "text") for line in page.lines)):
                self._sheet.write_string(self._row, 0, text, self._looks[look])
                self._row += 1
            self._row += 1
            self._rows(page.table)
            self._row += 2
            breaks.append(self._row)
        self._sheet.set_h_pagebreaks(breaks[:-1])

    def table(self, table: TableBlock) -> None:
        lines = 1
        for column, heading in enumerate(table.columns):
            texts = [str(row[column]) for row in (*table.rows[:_ROWS_MEASURED], *table.rows[-1:])]
            size = min(max(_NARROWEST, min(width(heading), _WIDEST_HEADING), *map(width, texts)), _WIDEST)
            self._sheet.set_column(column, column, size + 3)
            lines = max(lines, len(wrapped(heading, size)))
        self._sheet.set_row(0, _LINE_HEIGHT * lines)
        self._sheet.freeze_panes(1, 1)
        self._rows(table)

    def _rows(self, table: TableBlock) -> None:
        is_figures = [table.holds_figures(column) for column in range(len(table.columns))]
        for column, heading in enumerate(table.columns):
            look = "heading of figures" if is_figures[column] else "heading"
            self._sheet.write_string(self._row, column, heading, self._looks[look])
        for count, row in enumerate(table.rows, 1):
            prefix = "total " if table.has_total and count == len(table.rows) else ""
            for column, cell in enumerate(row):
                self._cell(self._row + count, column, cell, prefix, among_figures=is_figures[column])
        self._row += len(table.rows) + 1

    def _cell(self, row: int, column: int, cell: Cell, prefix: str, *, among_figures: bool) -> None:
        sheet, looks = self._sheet, self._looks
        if isinstance(cell, str):
            if cell:
                sheet.write_string(
                    row, column, cell, looks["text among figures" if among_figures else f"{prefix}text"]
                )
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, looks[f"{prefix}date"])
        elif cell.value is not None and cell.formula:
            sheet.write_formula(row, column, cell.formula, looks[prefix + cell.style], cell.value)
        elif cell.value is not None:
            sheet.write_number(row, column, cell.value, looks[prefix + cell.style])

    def _prose(self, heading: str, paragraphs: Sequence[str]) -> None:
        if paragraphs:
            self._row += 1
            self._paragraph(heading, "bold")
        for paragraph in paragraphs:
            self._paragraph(paragraph, "prose")

    def _paragraph(self, text: str, look: str) -> None:
        """A merged cell does not grow with its text, so its height is set."""
        self._sheet.merge_range(self._row, 0, self._row, len(_SUMMARY_COLUMNS) - 1, "", self._looks[look])
        self._sheet.write_string(self._row, 0, text, self._looks[look])
        self._sheet.set_row(self._row, _LINE_HEIGHT * max(len(wrapped(text, sum(_SUMMARY_COLUMNS) - 4)), 1))
        self._row += 1
