"""A scenario as it is being read."""

from functools import cached_property

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import keys_of
from dualtier.documents.messages import _, listed
from dualtier.files.scenarios.workbook import layout
from dualtier.files.workbooks.cells import Cell, is_spelt, spelling
from dualtier.files.workbooks.draft import Draft
from dualtier.files.workbooks.layout import IN_DETAIL, Column
from dualtier.scenario.labels import field_at


class ScenarioDraft(Draft):
    @cached_property
    def in_detail(self) -> dict[str, Column]:
        """The fields whose cells say so, by pointer."""
        return {}

    def take(self, place: str, cell: Cell, column: Column) -> None:
        if column.pattern in layout.SHEET_OF_SERIES and is_spelt(cell.content, IN_DETAIL):
            self.cells[place], self.in_detail[place] = cell, column
        else:
            super().take(place, cell, column)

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

    def _pattern(self, place: str) -> str | None:
        return field_at(keys_of(place))[0]
