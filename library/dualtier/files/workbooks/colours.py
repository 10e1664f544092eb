"""Assumed values are yellow, and turn white as soon as they are overtyped or checked."""

from collections import defaultdict
from math import fsum
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from dualtier.files.workbooks.record import Record
from dualtier.scenario.warnings import MEASURED

_MOST_COMPARED = 16  # cells. A longer series is watched by its sum, to keep the formula short
_LONGEST_COMPARED = 100  # characters, well within Excel's limit on text in a formula


class _Written(NamedTuple):
    row: int
    column: int
    value: str | float | None


def checked_name(index: int) -> str:
    """The workbook's name for the cell that says whether the mark at this index is checked."""
    return f"checked_{index + 1}"


class Colouring:
    """Of one sheet."""

    def __init__(self, marks: list[str], record: Record) -> None:
        self._marks = {
            place: index
            for index, mark in enumerate(marks)
            if not mark.endswith(MEASURED)
            for place in record.digests[mark]
        }
        self._cells: dict[str, list[_Written]] = defaultdict(list)

    def add(self, place: str, row: int, column: int, value: str | float | None) -> bool:
        """Note a cell, and tell whether it is assumed."""
        while place and self._marks:
            if place in self._marks:
                self._cells[place].append(_Written(row, column, value))
                return True
            place = place.rpartition("/")[0]
        return False

    def watch(self, worksheet: Any, yes: str, overtyped: Any) -> None:
        for place, cells in self._cells.items():
            rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
            box = min(rows), min(columns), max(rows), max(columns)
            tests = [f'{checked_name(self._marks[place])}<>"{yes}"', *_unchanged(cells, xl_range_abs(*box))]
            rule = {"type": "formula", "criteria": f"=IFERROR(NOT(AND({','.join(tests)})),TRUE)"}
            worksheet.conditional_format(*box, rule | {"format": overtyped})


def _unchanged(cells: list[_Written], box: str) -> list[str]:
    if len(cells) > _MOST_COMPARED:
        numbers = [cell.value for cell in cells if isinstance(cell.value, int | float)]
        slack = 1e-12 * (1 + fsum(map(abs, numbers)))
        return [f"ABS(SUM({box})-({fsum(numbers)!r}))<{slack:.1E}"]
    tests = []
    for row, column, value in cells:
        cell = xl_rowcol_to_cell(row, column, row_abs=True, col_abs=True)
        if isinstance(value, int | float):
            tests.append(f"ISNUMBER({cell}),ABS({cell}-({value!r}))<={1e-12 * abs(value):.1E}")
        elif len(text := value or "") <= _LONGEST_COMPARED and text.isprintable():
            tests.append('EXACT({},"{}")'.format(cell, text.replace('"', '""')))
    return tests
