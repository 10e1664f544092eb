"""Which column holds the values."""

import re

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.files.tables.layouts.frames import Column, Frame
from dualtier.files.tables.layouts.selection import holds_ids
from dualtier.files.tables.schema import BY_COLUMNS, PERIODS_A_DAY, ImportOptions, Quantity, fault, invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import label_of, name_of, text_of
from dualtier.files.tables.values.units import is_unit, quantity_of, same_kind, units_in_header


class SeveralColumns(InvalidInput):
    def __init__(self, names: list[str], may_be_customers: bool) -> None:
        detail = _("The file has several columns of values: {names}. Name one.", names=headers.listed(names))
        faults = [fault("column", detail, names)]
        if may_be_customers:
            detail = _(
                "If each column is a customer, give {word} as the option `by` "
                "to read each one and their sum.",
                word=quoted(BY_COLUMNS),
            )
            faults.append(fault("by", detail, [BY_COLUMNS]))
        super().__init__(faults)
        self.names = names


def value_column(
    frame: Frame, candidates: list[Column], options: ImportOptions, expected: Quantity | None
) -> tuple[Column, list[str]]:
    """The column named, or else the only one that can be meant. Also the others that could be named."""
    # A column of prices that is blank still shows that its neighbour may not be what is wanted.
    columns = [each for each in candidates if each.numeric or (not each.sample and quantity_of(each.header))]
    columns = [each for each in columns if not _is_bookkeeping(each)] or columns
    readable = [each.name for each in columns if each.numeric]
    if options.column:
        names = [each.name for each in frame.columns]
        found = [frame.columns[index] for index in headers.names_meant(options.column, names)]
        if len(found) != 1:
            found = [
                frame.column(
                    readable[headers.find_name(options.column, readable, "column", _("column"))], "column"
                )
            ]
        if found[0] not in candidates or not found[0].numeric:
            raise invalid(
                "column", _("{name} is not a column of values.", name=quoted(found[0].name)), readable
            )
        return found[0], [name for name in readable if name != found[0].name]
    if wanted := options.quantity or quantity_of(options.unit or "") or expected:
        kinds = {each: quantity_of(each.header) for each in columns}
        columns = [each for each, kind in kinds.items() if not kind or same_kind(kind, wanted)] or columns
    if not any(each.numeric for each in columns):
        raise _no_numbers()
    if len(columns) > 1:
        customers = wanted != "price" and not frame.key and _may_be_customers(columns, frame)
        raise SeveralColumns([each.name for each in columns], customers)
    return columns[0], [name for name in readable if name != columns[0].name]


def customer_columns(candidates: list[Column], options: ImportOptions) -> tuple[list[Column], list[Notice]]:
    """Those that hold a customer's load each. `column` narrows them to the headers that have that part."""
    numeric = [each for each in candidates if each.numeric or (each.header and not each.sample)]
    part = headers.words(options.column or "")
    named = [each for each in numeric if part in headers.words(each.name)]
    columns = [each for each in named if not _is_no_customer(each)]
    if 2 * len(with_unit := [each for each in columns if units_in_header(each.header)]) > len(columns):
        columns = with_unit
    if not any(each.numeric for each in columns):
        raise _no_numbers()
    if len(units := {unit: each.name for each in with_unit for unit in units_in_header(each.header)}) > 1:
        detail = _(
            "The customers' columns have different units: {names}. Give them all in one unit.",
            names=headers.listed(list(units.values())),
        )
        raise invalid("file", detail)
    kept = set(columns)
    if not (others := [each.name for each in named if each not in kept]):
        return columns, []
    message = _("These columns are not read as customers: {names}.", names=headers.listed(others))
    return columns, [Notice(code="columns_left_out", message=message)]


def customer_named(column: Column) -> str:
    """Its header, without a unit in brackets."""
    match = re.fullmatch(r"(.+?) ?[(（\[]([^(（\[]+)[)）\]]", column.name)
    return name_of(match[1] if match and is_unit(match[2]) else column.name)


def _no_numbers() -> InvalidInput:
    return invalid("file", _("Beside the dates and times, no column holds numbers."))


def _is_no_customer(column: Column) -> bool:
    name = customer_named(column)
    if (
        headers.names_total(re.sub("用?电量|负荷|(?i: ?load| ?energy)", "", name))
        or quantity_of(column.header) == "price"
    ):
        return True
    counts = all(label_of(cell).isdecimal() for cell in column.sample)
    named = headers.names_company(name) or (column.header and re.search(r"\d", name))
    return _is_bookkeeping(column) and counts and not named


def _may_be_customers(columns: list[Column], frame: Frame) -> bool:
    """Columns of prices, and those of different things such as forecast and actual load, are not."""
    texts = [*frame.titles, *(each.header for each in columns)]
    if any(quantity_of(text) == "price" or headers.names_market(text) for text in texts):
        return False
    names = [customer_named(each) for each in columns if not _is_no_customer(each)]
    if len(names) > 1 and all(headers.names_company(name) or headers.names_customer(name) for name in names):
        return True
    if len(frame.lines) in PERIODS_A_DAY:  # more likely a typical day in each column
        return False
    alike = len({re.sub(r"\d+", "", name) for name in names}) == 1
    named = all(headers.names_company(name) or not headers.quantity_named(name) for name in names)
    return len(names) > 1 and len({each.header for each in columns}) > 1 and (alike or named)


def _is_bookkeeping(column: Column) -> bool:
    if not column.header:
        head = [text_of(cell) for cell in column.cells[:10]]
        return any(head == [str(first + row) for row in range(10)] for first in (0, 1))
    named = headers.names_bookkeeping(column.header) or headers.names_time(column.header)
    ids = headers.names_multiplier(column.header) or headers.names_share(column.header) or holds_ids(column)
    return ids or (named and not quantity_of(column.header))
