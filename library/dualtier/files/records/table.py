"""Where such a table is in its file, and the numbers and dates in its cells."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import LARGEST
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, located
from dualtier.files.records import headings
from dualtier.files.records.dates import Span, Spans
from dualtier.files.tables.schema import DecimalMark, ImportOptions, invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, Sheet, name_of, text_of
from dualtier.files.tables.values.numbers import read_number
from dualtier.files.tables.values.units import Unit, is_unit

_HEADINGS_WITHIN = 30  # rows
_MOST_FAULTS = 20
_BLANK = re.compile(r"[-/\\]*|n/?a|none|null|无|不适用", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]

    def at(self, column: int | None) -> Cell:
        """Empty also where a dash or the like stands for nothing."""
        cell = self.cells[column] if column is not None and column < len(self.cells) else ""
        return "" if _BLANK.fullmatch(text_of(cell)) else cell

    def text(self, column: int | None) -> str:
        return text_of(self.at(column))

    def place(self, column: int | None = None) -> str:
        if column is None:
            return _("Row {line}", line=self.line)
        return _("Cell {column}{line}", column=xl_col_to_name(column), line=self.line)

    def invalid(self, column: int | None, detail: str) -> InvalidInput:
        return invalid("file", located(self.place(column), detail))


class Found(NamedTuple):
    """A sheet, and which of its rows holds the headings."""

    rows: list[Row]
    top: int
    delimiter: str | None = None
    verbatim: bool = False  # dualtier wrote it, so its names need no cleaning


@dataclass(frozen=True)
class NumberColumn:
    index: int
    heading: str
    unit: Unit | None  # of price, in its heading
    sheet_unit: Unit | None  # in the title, or in a note under the table


def found_in(
    sheets: list[Sheet], named: str | None, are_headings: Callable[[list[str]], bool]
) -> Found | None:
    if named:
        names = [sheet.name or "" for sheet in sheets]
        sheets = [sheets[headers.find_name(named, names, "sheet", _("sheet"))]]
    found = [(each, top) for each in sheets if (top := heading_row(each.rows, are_headings)) is not None]
    if len(found) > 1:
        names = [sheet.name or "" for sheet, _top in found]
        detail = _("Several sheets hold tables: {names}. Name one.", names=headers.listed(names))
        raise invalid("sheet", detail, names)
    for sheet, top in found:
        return Found([*map(Row, sheet.lines, sheet.rows)], top, sheet.delimiter)
    return None


def heading_row(rows: Iterable[Sequence[Cell]], are_headings: Callable[[list[str]], bool]) -> int | None:
    for index, row in zip(range(_HEADINGS_WITHIN), rows, strict=False):
        if len(filled := [text_of(cell) for cell in row if cell != ""]) > 1 and are_headings(filled):
            return index
    return None


class Records:
    def __init__(self, found: Found, options: ImportOptions) -> None:
        self.options, self.is_verbatim, self._delimiter = options, found.verbatim, found.delimiter
        self.heading_row, *self.rows = found.rows[found.top :]
        self.headings = [text_of(cell) for cell in self.heading_row.cells]
        self.title = " ".join(text_of(cell) for row in found.rows[: found.top] for cell in row.cells)
        if self.rows and all(is_unit(text_of(cell)) for cell in self.rows[0].cells if cell != ""):
            units = self.rows.pop(0)
            self.headings = [
                f"{each}({units.text(n)})" if units.text(n) else each for n, each in enumerate(self.headings)
            ]
        if options.unit and not is_unit(options.unit):
            raise invalid("unit", _("{text} is not a known unit.", text=quoted(options.unit)))
        # Columns of units, each with the words of what it is the unit of.
        self._units = {
            index: match[1]
            for index, each in enumerate(self.headings)
            if (match := re.fullmatch("(.*)(?:单位|unit)", headings.spelling(each)))
            and any(is_unit(row.text(index)) for row in self.rows)
        }
        self.used: set[int | None] = {*self._units}  # the columns that are read
        self.numbers: list[int] = []
        self._dates: list[int] = []

    @property
    def other_columns(self) -> list[int]:
        return [index for index in range(len(self.headings)) if index not in self.used]

    def column(self, pattern: str) -> int | None:
        """The one, not yet in use, whose heading is spelt so."""
        found = [each for each in self.other_columns if headings.is_spelt(self.headings[each], pattern)]
        if found[1:]:
            raise self.alike(found)
        self.used.update(found)
        return found[0] if found else None

    def alike(self, columns: Sequence[int]) -> InvalidInput:
        names = headers.listed([self.headings[each] for each in columns])
        return self.heading_row.invalid(
            columns[-1], _("The columns {names} mean the same. Keep one.", names=names)
        )

    def date_column(self, pattern: str) -> int | None:
        if (index := self.column(pattern)) is not None:
            self._dates.append(index)
        return index

    def number_column(self, index: int) -> NumberColumn:
        self.used.add(index)
        self.numbers.append(index)
        heading = self.headings[index]
        of_sheet = headings.price_unit(self.title) or headings.price_unit(self.notes_on(heading))
        return NumberColumn(index, heading, headings.without_unit(heading)[1], of_sheet)

    def notes_on(self, heading: str) -> str:
        """The notes under the table that may give this column's unit."""
        return " ".join(
            note for note in self._notes if heading in note or re.match(r"(注:)?单位|.*电量单位", note)
        )

    def units_beside(self, row: Row, heading: str) -> list[str]:
        """The option `unit`, and the row's cells of units but for those of another column."""
        own = headings.spelling(heading)
        others = [headings.spelling(self.headings[each]) for each in self.numbers]
        cells = (
            row.text(index)
            for index, of in self._units.items()
            if of in own or not any(of in each for each in others)
        )
        return [*filter(None, [self.options.unit, *cells])]

    def unread(self, *also_read: int | None) -> list[str]:
        """The headings of the columns that hold something, and may matter."""
        return [
            heading or xl_col_to_name(index)
            for index in self.other_columns
            if index not in also_read
            and not headers.names_customer(heading := self.headings[index])
            and not headers.names_bookkeeping(heading)
            and any(row.at(index) != "" for row in self.rows)
        ]

    @contextmanager
    def noting_faults(self) -> Iterator[Callable[[InvalidInput], None]]:
        """They are raised together at the end."""
        faults: list[Fault] = []
        yield lambda error: faults.extend(each for each in error.faults if each not in faults[-1:])
        if (more := len(faults) - _MOST_FAULTS) > 0:
            detail = _("{count:,} more rows have faults.", count=more)
            faults[_MOST_FAULTS:] = [Fault(pointer="/file", detail=detail)]
        refuse(faults)

    def label(self, row: Row, column: int | None) -> str:
        if self.is_verbatim and column is not None and column < len(row.cells):
            return cell if isinstance(cell := row.cells[column], str) and cell.strip() else text_of(cell)
        return name_of(row.at(column))

    def days(self, row: Row, column: int | None) -> Span | None:
        """None if the cell is blank."""
        if row.at(column) == "":
            return None
        if not (span := self.spans.of(row.at(column))):
            detail = _(
                "{text} is not a date. Write it year first, as 2026-03-01.", text=quoted(row.text(column))
            )
            raise row.invalid(column, detail)
        return span

    def unit(self, row: Row, column: NumberColumn) -> Unit | None:
        """That of the heading, or else of the option or the row, or else of the sheet."""
        if not column.unit and headings.has_other_unit(column.heading):
            detail = _(
                "The unit in {header} is not money per MWh or per kWh. Give the amounts in one of those.",
                header=quoted(column.heading),
            )
            raise self.heading_row.invalid(column.index, detail)
        beside = map(headings.price_unit, self.units_beside(row, column.heading))
        return column.unit or next(filter(None, beside), column.sheet_unit)

    def number(self, cell: Cell, exponent: int = 0) -> float:
        """NaN if it holds none. 0.3715 a kWh is 371.5 a MWh exactly."""
        return float(Decimal(repr(read_number(cell, self._mark))).scaleb(exponent))

    def price(self, row: Row, column: NumberColumn) -> float:
        """Per MWh."""
        cell, unit = row.at(column.index), self.unit(row, column)
        amount, written = headings.with_own_unit(cell)
        if own := headings.price_unit(written):
            cell, unit = amount, own
        if not abs(value := self.number(cell, unit.exponent if unit else 0)) < LARGEST / 2:
            detail = _(
                "{value} is not an amount of money. Give a number.", value=quoted(row.at(column.index))
            )
            raise row.invalid(column.index, detail)
        return value

    def share(self, row: Row, column: NumberColumn) -> float:
        """Under a heading with %, 80 is 80%. So is 0.8, which is how Excel keeps it, if none is above 1."""
        if (text := row.text(column.index)).endswith("%"):
            return self.number(text[:-1], -2)
        in_percent = "%" in column.heading and any(
            self.number(each.at(column.index)) > 1 for each in self.rows
        )
        return self.number(row.at(column.index), -2 if in_percent else 0)

    @cached_property
    def _notes(self) -> list[str]:
        texts = ([text for cell in row.cells if (text := text_of(cell))] for row in self.rows)
        return [" ".join(each) for each in texts if len(each) < 3 and len(each) < len(self.headings)]

    @cached_property
    def spans(self) -> Spans:
        return Spans((row.at(each) for row in self.rows for each in self._dates), self.options.date_order)

    @cached_property
    def _mark(self) -> DecimalMark:
        """That under which more cells are numbers, or else the custom of such files."""
        cells = [row.at(each) for row in self.rows for each in self.numbers]
        texts = [text_of(cell).removesuffix("%") for cell in cells if isinstance(cell, str)]
        marks: list[DecimalMark] = ["comma", "point"] if self._delimiter == ";" else ["point", "comma"]
        return self.options.decimal or min(
            marks, key=lambda mark: sum(math.isnan(read_number(text, mark)) for text in texts)
        )
