"""A report as a workbook. Only a `Figure` can be a formula, so a user's text never is."""

from datetime import date
from io import BytesIO
from typing import Any
from unicodedata import east_asian_width

from xlsxwriter import Workbook

from dualtier.reports.blocks import Cell, Report, Table
from dualtier.reports.language import Speaker

_FORMATS = {
    "money": "#,##0",
    "price": "#,##0.00",
    "energy": "#,##0.000",
    "percent": "0.0%",
    "number": "General",
    "tariff": "#,##0.00####",
    "ratio": "0.00####%",
    "date": "yyyy-mm-dd",
    "text": "General",
}
_NARROWEST, _WIDEST = 10, 44  # characters


def as_workbook(report: Report, say: Speaker) -> bytes:
    with Workbook(file := BytesIO(), {"in_memory": True}) as workbook:
        styles = {style: workbook.add_format({"num_format": pattern}) for style, pattern in _FORMATS.items()}
        for style, pattern in _FORMATS.items():
            styles[f"total {style}"] = workbook.add_format({"num_format": pattern, "bold": True, "top": 1})
        styles["heading"] = workbook.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        for name, table in {say("Summary"): _summary(report, say), **report.sheets}.items():
            _write(workbook.add_worksheet(name), table, styles)
    return file.getvalue()


def _summary(report: Report, say: Speaker) -> Table:
    cautions = [" ".join(filter(None, (each.text, each.detail))) for each in report.cautions]
    rows: list[list[Cell]] = [[each.label, each.figure, each.unit] for each in report.headlines]
    for paragraph in (
        [report.title, *report.lead],
        [say("Warnings"), *cautions] if cautions else [],
        [report.footer],
    ):
        rows += [[line] for line in ("", *paragraph)] if paragraph else []
    return Table([report.kind, say("Value"), say("Unit")], rows)


def _write(sheet: Any, table: Table, styles: dict[str, Any]) -> None:
    for column, heading in enumerate(table.columns):
        sheet.write_string(0, column, heading, styles["heading"])
        texts = [heading, *(str(row[column]) for row in table.rows if column < len(row))]
        sheet.set_column(column, column, min(max(_NARROWEST, *map(_width, texts)) + 2, _WIDEST))
    for index, row in enumerate(table.rows, 1):
        total = "total " if table.has_total and index == len(table.rows) else ""
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                if cell:
                    sheet.write_string(index, column, cell, styles[f"{total}text"])
            elif isinstance(cell, date):
                sheet.write_datetime(index, column, cell, styles[f"{total}date"])
            elif cell.value is not None and cell.formula:
                sheet.write_formula(index, column, cell.formula, styles[total + cell.style], cell.value)
            elif cell.value is not None:
                sheet.write_number(index, column, cell.value, styles[total + cell.style])
    sheet.freeze_panes(1, 0)


def _width(text: str) -> int:
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text)
