"""Finding the sheets, columns and settings by their labels, wherever they have been moved.

A label that is not known is a fault if it could be a known one mistyped. Else it is the user's own, and a
warning says that it was not read.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from statistics import mode
from typing import TypeVar
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from dualtier.documents.clock_ranges import period_starts
from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.tables.formats.workbooks import DAMAGED, read_workbook
from dualtier.files.tables.schema import DAY, Limits
from dualtier.files.workbooks import layout
from dualtier.files.workbooks.cells import (
    Cell,
    Content,
    NoValue,
    by_spelling,
    is_blank,
    is_spelt,
    minute_of,
    spelling,
)
from dualtier.files.workbooks.false_blanks import cells_without_value
from dualtier.files.workbooks.layout import Column, Format, SheetLayout

Grid = dict[int, Sequence[Content]]  # the rows that are not blank, by their number from 0
Tell = Callable[[Notice], object]
_Known = TypeVar("_Known", Column, SheetLayout)

_NOT_A_WORKBOOK = _(
    "It is damaged, has a password, or is not an xlsx workbook. Save it again, as plain xlsx."
)

_OWN_NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "备注", "注", "注释"}
_OTHER_UNIT = re.compile(r"(?:^|/)(?:[kg]wh|万?千瓦时|万?度|万kwh)$")
_ALIKE = 0.75  # as difflib measures it


@dataclass(frozen=True)
class FoundSheet:
    name: str  # as the sheet has it
    header: int
    columns: Mapping[Column, int]
    periods: list[int]  # the column of each
    rows: Grid

    def cell(self, row: int, column: Column | int) -> Cell:
        index = column if isinstance(column, int) else self.columns.get(column)
        contents = self.rows.get(row, ())
        return Cell(
            self.name, row, index, contents[index] if index is not None and index < len(contents) else ""
        )

    @property
    def next_free(self) -> Cell:
        return self.cell(max([self.header, *self.rows]) + 1, min(self.columns.values(), default=0))


def read_grids(raw: bytes, limits: Limits) -> dict[str, Grid]:
    try:
        sheets = read_workbook(raw, None, limits, verbatim=True)
        without_value = cells_without_value(raw)
    except InvalidInput as error:
        detail = error.faults[0].detail  # but it cannot be saved as CSV, as a damaged table can
        raise _invalid(_NOT_A_WORKBOOK if detail == DAMAGED else detail) from None
    except (KeyError, ValueError, AttributeError, ParseError, BadZipFile):
        raise _invalid(_NOT_A_WORKBOOK) from None
    grids: dict[str, Grid] = {}
    for sheet in sheets:
        grid: Grid = {line - 1: row for line, row in zip(sheet.lines, sheet.rows, strict=True)}
        for (row, column), detail in without_value.get(str(sheet.name), {}).items():
            contents = [*grid.get(row, ()), *[""] * (column + 1 - len(grid.get(row, ())))]
            grid[row] = [*contents[:column], NoValue(detail), *contents[column + 1 :]]
        grids[str(sheet.name)] = dict(sorted(grid.items()))
    return grids


def find_sheets(form: Format, grids: Mapping[str, Grid], tell: Tell) -> dict[SheetLayout, str]:
    """The name of each sheet that the workbook has."""
    titles = by_spelling((sheet.title, sheet) for sheet in form.sheets)
    names: dict[SheetLayout, str] = {}
    for name in grids:
        if (sheet := titles.get(spelling(name))) and names.setdefault(sheet, name) != name:
            detail = _(
                "The sheets “{first}” and “{second}” are the same. Keep one.", first=names[sheet], second=name
            )
            raise _invalid(detail)
    if form.sheets[0] not in names and any(
        is_spelt(name, each) for name in grids for each in layout.FIRST_SHEETS
    ):
        raise _invalid(form.other_kind)
    for name in (name for name in grids if name not in (*names.values(), layout.RECORD_SHEET)):
        top = [spelling(content) for content in next(iter(grids[name].values()), ())]
        like = next((titles[each] for each in top if each in titles), None) or _likeliest(
            name, titles, _ALIKE
        )
        if like in names:
            message = _("The sheet “{name}” is not read. Only “{sheet}” is.", name=name, sheet=names[like])
            tell(Notice(code="not_read", message=message))
        elif like:
            detail = _("The sheet “{name}” is not known. Rename it “{sheet}”.", name=name, sheet=like.title)
            raise _invalid(detail)
    if form.sheets[0] not in names:
        raise _invalid(form.other_kind)
    for sheet in (sheet for sheet in form.sheets if sheet not in names):
        message = _("There is no sheet “{sheet}”, so it is taken to be empty.", sheet=sheet.title)
        tell(Notice(code="sheet_missing", message=message))
    return names


def find_table(sheet: SheetLayout, name: str, grid: Grid, tell: Tell) -> FoundSheet:
    titles = by_spelling((column.title, column) for column in sheet.columns)

    def is_label(content: Content) -> bool:
        return isinstance(content, str) and (_title(content) in titles or minute_of(content) is not None)

    header = max(grid, key=lambda row: sum(map(is_label, grid[row])), default=None)
    if header is None or not any(map(is_label, grid[header])):
        detail = _("has no row of headings. Put it back, with “{label}”.", label=sheet.columns[0].title)
        raise Cell(name, min(grid, default=0), None).invalid(detail)
    # A setting has its label beside it, so it may stand anywhere.
    body = {row: grid[row] for row in grid if row > header or (sheet.holds_settings and row != header)}
    filled = {
        index for row in body if row > header for index, each in enumerate(grid[row]) if not is_blank(each)
    }
    labels = [*grid[header], *[""] * (max(filled, default=0) + 1 - len(grid[header]))]
    cells = [Cell(name, header, index, label) for index, label in enumerate(labels)]
    times = [cell for cell in cells if sheet.series and minute_of(cell.content) is not None]
    if sheet.series:
        _refuse_numbers_with_no_period(cells, body)
    found = _match([(cell, cell.column in filled) for cell in cells if cell not in times], titles, tell)
    columns = {column: cell.column for column, cell in found.items() if cell.column is not None}
    read = {index for column, index in columns.items() if column.kind != "remark"} | {
        each.column for each in times
    }
    for row in grid.keys() - body.keys() - {header}:
        for index, content in enumerate(grid[row]):
            if index in read and isinstance(content, float):
                raise Cell(name, row, index).invalid(_("stands above the headings. Move its row below them."))
    for cell in found.values():
        check_unit(cell)
    rows = {
        row: contents
        for row, contents in body.items()
        if any(index in read and not is_blank(content) for index, content in enumerate(contents))
    }
    periods = _period_columns(times, cells[0]) if sheet.series and rows else []
    return FoundSheet(name, header, columns, periods, rows)


def find_settings(form: Format, table: FoundSheet, tell: Tell) -> dict[Column, int]:
    """The row of each."""
    titles = by_spelling((each.title, each) for settings in form.sections.values() for each in settings)
    labels = [
        (table.cell(row, layout.SETTING), not table.cell(row, layout.VALUE).is_blank) for row in table.rows
    ]
    return {setting: cell.row for setting, cell in _match(labels, titles, tell).items()}


def check_unit(cell: Cell) -> None:
    """Units are shown and not read, so one that was changed must not seem to have been followed."""
    if isinstance(cell.content, str) and _OTHER_UNIT.search(
        spelling(cell.content.rpartition("\n")[2]).strip("()")
    ):
        raise cell.invalid(
            _("names another unit, but nothing is converted. Put back MWh, and convert the values.")
        )


def _match(
    labels: Iterable[tuple[Cell, bool]], titles: Mapping[str, Column], tell: Tell
) -> dict[Column, Cell]:
    """Each label comes with whether any value stands under or beside it."""
    found: dict[Column, Cell] = {}
    unknown = []
    for cell, has_values in labels:
        if column := titles.get(_title(cell.content)):
            if found.setdefault(column, cell) is not cell:
                detail = _(
                    "“{label}” stands twice. The first is at: {place}. Keep one.",
                    label=column.title,
                    place=found[column].where,
                )
                raise cell.invalid(detail)
        elif has_values and _title(cell.content) not in _OWN_NOTES:
            unknown.append(cell)
    missing = {
        text: column for text, column in titles.items() if column not in found and column.kind != "remark"
    }
    for cell in unknown:
        if meant := _likeliest(cell.content, titles, _ALIKE) or _likeliest(cell.content, missing, 0):
            detail = _(
                "{text} is not a known label. If it means “{label}”, correct it. "
                "If it is your own, call it “Notes”.",
                text=quoted(cell.content if isinstance(cell.content, str | float) else ""),
                label=meant.title,
            )
            raise cell.invalid(detail)
        message = _("is not a known label, so the values that go with it are not read.")
        tell(Notice(code="not_read", message=cell.says(message)))
    return found


def _refuse_numbers_with_no_period(headings: list[Cell], body: Grid) -> None:
    """Else 96 values pasted under 24 headings would pass for a day of hours."""
    for heading in (each for each in headings if each.is_blank):
        index = heading.column or 0
        if any(isinstance(content, float) for row in body.values() for content in row[index : index + 1]):
            raise heading.invalid(_("is blank, but numbers stand under it. Head the column, or clear it."))


def _period_columns(times: list[Cell], first: Cell) -> list[int]:
    by_minute: dict[int, Cell] = {}
    for cell in times:
        if by_minute.setdefault(minute := minute_of(cell.content) or 0, cell) is not cell:
            raise cell.invalid(_("{time} heads two columns. Keep one.", time=clock_time(minute)))
    minutes = sorted(by_minute)
    starts = period_starts(len(minutes))
    if minutes and minutes in (starts, [*starts[1:], DAY]):  # exchanges head a period by its end
        return [index for minute in minutes if (index := by_minute[minute].column) is not None]
    step = mode([later - earlier for earlier, later in pairwise(minutes)] or [DAY])
    expected = period_starts(max(1, DAY // step))
    if absent := [minute for minute in expected if minute not in by_minute]:
        detail = _(
            "has no column for {time}. Head a column with the start of each period.",
            time=clock_time(absent[0]),
        )
        raise Cell(first.sheet, first.row, None).invalid(detail)
    stray = next(minute for minute in minutes if minute not in expected)
    raise by_minute[stray].invalid(
        _("{time} does not start one of the day's equal periods.", time=clock_time(stray))
    )


def _title(content: Content) -> str:
    """A heading's second line is its unit."""
    return spelling(content.strip().partition("\n")[0] if isinstance(content, str) else content)


def _likeliest(content: Content, known: Mapping[str, _Known], cutoff: float) -> _Known | None:
    return next((known[each] for each in get_close_matches(_title(content), known, 1, cutoff)), None)


def _invalid(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=detail)])
