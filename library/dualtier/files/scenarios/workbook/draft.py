"""A scenario as it is being read, with the cell that each of its values came from."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, keys_of
from dualtier.documents.messages import _, listed
from dualtier.files.scenarios.workbook import layout
from dualtier.files.scenarios.workbook.cells import Cell, is_spelt, spelling
from dualtier.files.scenarios.workbook.layout import Column
from dualtier.files.scenarios.workbook.lookup import FoundSheet, Tell
from dualtier.scenario.labels import field_at, value_at

_MOST_FAULTS = 50


class Draft:
    def __init__(self, tables: dict[layout.SheetLayout, FoundSheet], tell: Tell) -> None:
        self.tables, self.tell = tables, tell
        self.document: dict[str, Any] = {"market": {}, "retail": {}}
        self.faults: list[Fault] = []
        self.cells: dict[str, Cell] = {}  # by pointer, blank ones too
        self.series: dict[str, tuple[FoundSheet, int]] = {}  # the row of each list by period
        self.in_detail: dict[str, Column] = {}  # the fields whose cells say so, by pointer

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
        if column.pattern in layout.SHEET_OF_SERIES and is_spelt(cell.content, layout.IN_DETAIL):
            self.in_detail[place] = column
            return
        with self.going_on():
            if (value := cell.read(column, place)) is not None:
                self.put(place, value)

    def required(self, cell: Cell, column: Column) -> Any:
        if (value := cell.read(column)) is None:
            raise cell.invalid(_("is blank. Fill in “{label}”, or clear the row.", label=column.title))
        return value

    def item_named(self, items: str, cell: Cell, column: Column) -> str:
        """The pointer of the offer, held contract or class that a cell names."""
        name, names = self.required(cell, column), [each.get("name", "") for each in self.get(items) or ()]
        alike = [each for each in names if spelling(each) == spelling(name)]
        if name in names or len(alike) == 1:
            return f"{items}/{names.index(name if name in names else alike[0])}"
        sheet = next(sheet for sheet in layout.SHEETS if sheet.items == items)
        detail = _(
            "{name} is not on the sheet “{sheet}”, which has: {names}. "
            "Use the same name on both, or clear this row.",
            name=quoted(name),
            sheet=self.tables[sheet].name,
            names=listed(map(quoted, names[:10])) if names else "—",
        )
        raise cell.invalid(detail)

    def located(self, fault: Fault) -> Fault:
        """One of the scenario's own faults, with its sheet and cell."""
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
        pattern, _indices = field_at(keys_of(place))
        for sheet in layout.SHEETS:
            if pattern in (sheet.items, *sheet.series):
                return self.tables[sheet].next_free
        return self.cell_of(parent) if place else self.tables[layout.SETTINGS].next_free
