"""Where the accounts table is in its file, and what its columns and cells hold."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.files.customers import vocabulary
from dualtier.files.customers.vocabulary import Meaning
from dualtier.files.tables.formats.sheets import read_sheets
from dualtier.files.tables.schema import DecimalMark, ImportOptions, Limits, invalid
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import Cell, Sheet, text_of
from dualtier.files.tables.values.numbers import read_number
from dualtier.files.tables.values.units import Unit, is_unit
from dualtier.scenario.packages import MenuRules

_HEADINGS_WITHIN = 30  # rows
_BLANK = re.compile(r"[-/\\]*|n/?a|none|null|无|不适用", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        """Empty also where a dash or the like stands for nothing."""
        cell = self.cells[column] if column < len(self.cells) else ""
        return "" if _BLANK.fullmatch(text_of(cell)) else cell

    def place(self, column: int) -> str:
        return _("Cell {column}{line}", column=xl_col_to_name(column), line=self.line)


@dataclass(frozen=True)
class TermColumn:
    index: int
    heading: str
    unit: Unit | None  # in its heading
    sheet_unit: Unit | None  # in the title, or in a note under the table


class AccountsSheet:
    def __init__(self, raw: bytes, options: ImportOptions, limits: Limits, retail: MenuRules) -> None:
        sheet, top = _table_in(read_sheets(raw, options, limits), options.sheet)
        self.headings = [text_of(cell) for cell in sheet.rows[top]]
        self.rows = [Row(*each) for each in zip(sheet.lines[top + 1 :], sheet.rows[top + 1 :], strict=True)]
        self.package = next(
            index for index, each in enumerate(self.headings) if vocabulary.names_package(each)
        )
        self.terms: dict[Meaning, TermColumn] = {}
        self._unit_column = next(
            (
                index
                for index, each in enumerate(self.headings)
                if vocabulary.spelling(each) in ("单位", "unit")
                and any(vocabulary.price_unit(text_of(row.at(index))) for row in self.rows)
            ),
            None,
        )
        title_unit = vocabulary.price_unit(
            " ".join(text_of(cell) for row in sheet.rows[:top] for cell in row)
        )
        notes = [" ".join(map(text_of, row.cells)) for row in self.rows if row.at(self.package) == ""]
        known = vocabulary.term_headings(retail)
        for index, heading in enumerate(self.headings):
            parts, unit = vocabulary.without_unit(heading)
            if not (meaning := parts and (known.get("".join(parts)) or known.get(parts[0]))):
                continue
            if meaning.keys == ("ratio",) and vocabulary.is_of_the_fixed_part(heading):
                continue
            if meaning in self.terms:
                both = headers.listed([self.terms[meaning].heading, heading])
                raise invalid("file", _("The columns {names} mean the same. Keep one.", names=both))
            about = " ".join(note for note in notes if heading in note or re.match(r"(注:)?单位", note))
            self.terms[meaning] = TermColumn(index, heading, unit, title_unit or vocabulary.price_unit(about))
        self._mark = options.decimal or self._decimal_mark(sheet)

    @property
    def other_columns(self) -> list[int]:
        used = {self.package, self._unit_column, *(column.index for column in self.terms.values())}
        return [index for index in range(len(self.headings)) if index not in used]

    def unread(self, customer: int | None = None) -> str | None:
        """A sentence about the columns that hold something and are not read."""
        names = [
            heading or xl_col_to_name(index)
            for index in self.other_columns
            if index != customer
            and not headers.names_customer(heading := self.headings[index])
            and not headers.names_bookkeeping(heading)
            and any(row.at(index) != "" for row in self.rows)
        ]
        if not names:
            return None
        return _(
            "These columns are no package's terms, and are not read: {names}.", names=headers.listed(names)
        )

    def unit(self, row: Row, column: TermColumn) -> Unit | None:
        """That of the heading, or else of the row's column of units, or else of the sheet."""
        if not column.unit and vocabulary.has_other_unit(column.heading):
            detail = _(
                "The unit in {header} is not money per MWh or per kWh. Give the amounts in one of those.",
                header=quoted(column.heading),
            )
            raise invalid("file", detail)
        beside = self._unit_column is not None and vocabulary.price_unit(text_of(row.at(self._unit_column)))
        return column.unit or beside or column.sheet_unit

    def price(self, row: Row, column: TermColumn) -> float:
        """Per MWh. NaN if the cell holds no number, with or without a unit."""
        cell, unit = row.at(column.index), self.unit(row, column)
        if isinstance(cell, str):
            text = text_of(cell)
            start = next(
                (at for at in range(1, len(text)) if not text[at].isdigit() and is_unit(text[at:])), None
            )
            if start and (own := vocabulary.price_unit(text[start:])):
                cell, unit = text[:start], own
        return _scaled(read_number(cell, self._mark), unit.exponent if unit else 0)

    def share(self, row: Row, column: TermColumn) -> float:
        """Under a heading with %, 80 is 80%. So is 0.8, which is how Excel keeps it, if none is above 1."""
        cell = row.at(column.index)
        if text_of(cell).endswith("%"):
            return _scaled(read_number(text_of(cell)[:-1], self._mark), -2)
        value = read_number(cell, self._mark)
        if "%" in column.heading and (
            value > 1 or any(read_number(each.at(column.index), self._mark) > 1 for each in self.rows)
        ):
            return _scaled(value, -2)
        return value

    def _decimal_mark(self, sheet: Sheet) -> DecimalMark:
        """That under which more cells are numbers, or else the custom of such files."""
        cells = [row.at(each.index) for row in self.rows for each in self.terms.values()]
        texts = [text_of(cell).removesuffix("%") for cell in cells if isinstance(cell, str)]
        marks: list[DecimalMark] = ["comma", "point"] if sheet.delimiter == ";" else ["point", "comma"]
        return min(marks, key=lambda mark: sum(math.isnan(read_number(text, mark)) for text in texts))


def _scaled(value: float, exponent: int) -> float:
    """0.3715 a kWh is 371.5 a MWh exactly."""
    return float(Decimal(repr(value)).scaleb(exponent))


def _table_in(sheets: list[Sheet], named: str | None) -> tuple[Sheet, int]:
    """The sheet, and the row of its headings."""
    if named:
        names = [sheet.name or "" for sheet in sheets]
        sheets = [sheets[headers.find_name(named, names, "sheet", _("sheet"))]]
    found = [(sheet, top) for sheet in sheets if (top := _heading_row(sheet)) is not None]
    if not found:
        raise invalid(
            "file",
            _(
                "No row has the headings of an accounts table. It needs {customer}, {package}, "
                "and a column for each term, such as {price} or {fee}.",
                customer=quoted("customer"),
                package=quoted("package"),
                price=quoted("price"),
                fee=quoted("fee"),
            ),
        )
    if len(found) > 1:
        names = [sheet.name or "" for sheet, _top in found]
        raise invalid(
            "sheet", _("Several sheets hold accounts: {names}. Name one.", names=headers.listed(names)), names
        )
    return found[0]


def _heading_row(sheet: Sheet) -> int | None:
    for index, row in enumerate(sheet.rows[:_HEADINGS_WITHIN]):
        filled = [text_of(cell) for cell in row if cell != ""]
        if len(filled) > 1 and any(map(vocabulary.names_package, filled)):
            return index
    return None
