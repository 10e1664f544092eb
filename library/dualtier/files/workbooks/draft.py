"""A document as it is being read, with the cell that each of its values came from."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault, Notice, keys_of
from dualtier.documents.messages import _
from dualtier.files.workbooks import layout
from dualtier.files.workbooks.cells import Cell, is_spelt, spelling
from dualtier.files.workbooks.layout import Column, Format
from dualtier.files.workbooks.lookup import (
    FoundSheet,
    Grid,
    Tell,
    check_unit,
    find_settings,
    find_sheets,
    find_table,
)
from dualtier.files.workbooks.record import Record
from dualtier.scenario.labels import value_at

_MOST_FAULTS = 50


class Draft:
    def __init__(self, form: Format, grids: dict[str, Grid], tell: Tell) -> None:
        _check_version(form, grids)
        self.form, self.tell, self.names = form, tell, find_sheets(form, grids, tell)
        self.tables = {
            sheet: find_table(sheet, self.names[sheet], grids[self.names[sheet]], tell)
            if sheet in self.names
            else FoundSheet(sheet.title, 0, {}, [], {})
            for sheet in form.sheets
            if not sheet.is_free
        }
        self.record = Record.from_rows(grids.get(layout.RECORD_SHEET, {}).values(), form.lists)
        self.document: dict[str, Any] = {}
        self.faults: list[Fault] = []
        self.cells: dict[str, Cell] = {}  # by pointer, blank ones too
        self.series: dict[str, tuple[FoundSheet, int]] = {}  # the row of each list by period

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Note the faults raised within, so that they are all told together."""
        try:
            yield
        except InvalidInput as error:
            self.faults += error.faults
            if len(self.faults) >= _MOST_FAULTS:
                raise InvalidInput(self.faults) from None

    def get(self, place: str) -> Any:
        return value_at(self.document, keys_of(place))

    def put(self, place: str, value: Any) -> None:
        *parents, key = keys_of(place)
        owner: Any = self.document
        for parent in parents:
            owner = owner[int(parent)] if isinstance(owner, list) else owner.setdefault(parent, {})
        owner[key] = value

    def take(self, place: str, cell: Cell, column: Column) -> None:
        """A blank cell leaves its field out."""
        self.cells[place] = cell
        with self.going_on():
            if (value := cell.read(column, place)) is not None:
                self.put(place, value)

    def required(self, cell: Cell, column: Column) -> Any:
        if (value := cell.read(column)) is None:
            raise cell.invalid(_("is blank. Fill in “{label}”, or clear the row.", label=column.title))
        return value

    def by_period(self, table: FoundSheet, row: int, column: Column, place: str) -> list[object]:
        self.series[place], self.cells[place] = (table, row), table.cell(row, table.periods[0])
        contents = table.rows[row]
        values: list[object] = [contents[index] if index < len(contents) else "" for index in table.periods]
        with self.going_on():
            for period, value in enumerate(values):
                if not isinstance(value, float):
                    cell = table.cell(row, table.periods[period])
                    if cell.is_blank:
                        raise cell.invalid(
                            _("is blank. Give a number for every period."), f"{place}/{period}"
                        )
                    values[period] = cell.read(column, f"{place}/{period}")
        return values

    def settings(self) -> Iterator[tuple[Column, Cell]]:
        """Each that the sheet has, with the cell of its value."""
        table = self.tables[self.form.sheets[0]]
        for column in (column for column in (layout.SETTING, layout.VALUE) if column not in table.columns):
            raise table.cell(table.header, column).invalid(
                _("has no column “{label}”. Put it back.", label=column.title)
            )
        rows = find_settings(self.form, table, self.tell)
        version = table.cell(rows.pop(layout.FORMAT_VERSION, table.next_free.row), layout.VALUE)
        if version.read(layout.FORMAT_VERSION) not in range(1, self.form.version + 1):
            detail = _(
                "must give “{label}”. Put back the number that the workbook was written with.",
                label=layout.FORMAT_VERSION.title,
            )
            raise version.invalid(detail)
        for setting, row in rows.items():
            check_unit(table.cell(row, layout.UNIT))
            cell = table.cell(row, layout.VALUE)
            if cell.is_blank and _is_overtyped(default := table.cell(row, layout.DEFAULT), setting):
                message = _("is not read. To change the setting, fill in {place}.", place=cell.where)
                self.tell(Notice(code="not_read", pointer=setting.pattern, message=default.says(message)))
            yield setting, cell

    def marks(self) -> list[str]:
        """The pointers of the assumed values that have not been checked."""
        table, marks = self.tables[layout.ASSUMED], []
        self.cells["/assumed"] = table.cell(table.header + 1, layout.POINTER)
        for row in table.rows:
            with self.going_on():
                if not table.cell(row, layout.CHECKED).read(layout.CHECKED):
                    marks.append(self.required(table.cell(row, layout.POINTER), layout.POINTER))
        return marks

    def located(self, fault: Fault) -> Fault:
        """One of the document's own faults, with its sheet and cell."""
        return fault.model_copy(update={"detail": self.cell_of(fault.pointer).says(fault.detail)})

    def cell_of(self, place: str) -> Cell:
        parent, _slash, key = place.rpartition("/")
        if parent in self.series and key.isdecimal():
            table, row = self.series[parent]
            return table.cell(row, table.periods[int(key)])
        if place in self.cells:
            return self.cells[place]
        within = [cell for each, cell in self.cells.items() if each.startswith(f"{place}/")]
        if within:
            return next((cell for cell in within if not cell.is_blank), within[0])
        for sheet, table in self.tables.items():
            if self._pattern(place) in (sheet.items, *sheet.series):
                return table.next_free
        return self.cell_of(parent) if place else self.tables[self.form.sheets[0]].next_free

    def _pattern(self, place: str) -> str | None:
        return place or None


def _check_version(form: Format, grids: dict[str, Grid]) -> None:
    """Before all else: a later format keeps this row of the settings, but may change everything around it."""
    for name in (name for name in grids if is_spelt(name, form.sheets[0].title)):
        for row, contents in grids[name].items():
            if not any(is_spelt(each, layout.FORMAT_VERSION.title) for each in contents):
                continue
            for column, text in enumerate(map(spelling, contents)):
                if text.isdecimal() and float(text) > form.version:
                    detail = _(
                        "The workbook has format version {version}, and this dualtier reads up to {most}. "
                        "Upgrade dualtier.",
                        version=text[:9],
                        most=form.version,
                    )
                    raise Cell(name, row, column).invalid(detail)


def _is_overtyped(default: Cell, setting: Column) -> bool:
    try:
        return default.read(setting) not in (None, setting.default)
    except InvalidInput:
        return True
