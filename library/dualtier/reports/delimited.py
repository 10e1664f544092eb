"""One table as a CSV file that Excel opens."""

import csv
from io import StringIO

from dualtier.reports.blocks import Cell, Figure, TableBlock

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_csv(table: TableBlock) -> bytes:
    csv.writer(text := StringIO()).writerows(map(_field, row) for row in (table.columns, *table.rows))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles Chinese


def _field(cell: Cell) -> str:
    if isinstance(cell, Figure):
        return "" if cell.value is None else f"{cell.value:z.12g}"
    return f"'{cell}" if str(cell).startswith(_FORMULA_STARTS) else str(cell)
