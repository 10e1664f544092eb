"""Which column holds the values."""

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.schema import ImportOptions, Quantity, refusal
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.units import quantity_of, same_kind


class SeveralColumns(InvalidInput):
    def __init__(self, names: list[str]) -> None:
        detail = f"The file has several columns of values: {headers.listed(names)}. Name one."
        super().__init__([Fault(pointer="/column", detail=detail)])
        self.names = names


def value_column(
    frame: Frame, candidates: list[Column], options: ImportOptions, expected: Quantity | None
) -> Column:
    """The column named, or else the only one that can be meant."""
    if options.column:
        column = frame.column(options.column, "column")
        if column not in candidates or not column.numeric:
            raise refusal("column", f"{headers.listed([column.name])} is not a column of values.")
        return column
    # A column of prices that is blank still shows that its neighbour may not be what is wanted.
    columns = [each for each in candidates if each.numeric or (not each.sample and quantity_of(each.header))]
    columns = [each for each in columns if not _is_bookkeeping(each)] or columns
    if wanted := options.quantity or quantity_of(options.unit or "") or expected:
        kinds = {each: quantity_of(each.header) for each in columns}
        columns = [each for each, kind in kinds.items() if not kind or same_kind(kind, wanted)] or columns
    if not any(each.numeric for each in columns):
        raise refusal("file", "Beside the dates and times, no column holds numbers.")
    if len(columns) > 1:
        raise SeveralColumns([each.name for each in columns])
    return columns[0]


def _is_bookkeeping(column: Column) -> bool:
    if not column.header:
        head = [text_of(cell) for cell in column.cells[:10]]
        return any(head == [str(first + row) for row in range(10)] for first in (0, 1))
    named = headers.names_bookkeeping(column.header) or headers.names_time(column.header)
    return named and not quantity_of(column.header)
