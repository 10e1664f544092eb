"""One cell, read as a name, a number, a date or a choice, however it was typed."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar, get_args

from xlsxwriter.utility import xl_rowcol_to_cell

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import FRACTION, PURE
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, listed, translated
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.numbers import read_number
from dualtier.files.workbooks import layout
from dualtier.files.workbooks.layout import Column

_Meaning = TypeVar("_Meaning")

_DATE = re.compile(r"(\d{4})(?:[-/.年](\d\d?)[-/.月](\d\d?)日?(?:[T ]0?0:00:00)?|(\d\d)(\d\d))", re.ASCII)
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::00)?", re.ASCII)
_MOST_DAYS = 20_000  # a greater number is a date that has lost its format


@dataclass(frozen=True)
class NoValue:
    """The content of a cell whose formula failed, or was never computed."""

    detail: str


Content = str | float | NoValue


@dataclass(frozen=True)
class Cell:
    sheet: str
    row: int  # from 0
    column: int | None  # None if the sheet lacks the column
    content: Content = ""

    @property
    def is_blank(self) -> bool:
        return is_blank(self.content)

    @property
    def where(self) -> str:
        if self.column is None:
            return _("Sheet “{sheet}”, row {row}", sheet=self.sheet, row=self.row + 1)
        return _(
            "Sheet “{sheet}”, cell {cell}", sheet=self.sheet, cell=xl_rowcol_to_cell(self.row, self.column)
        )

    def says(self, detail: str) -> str:
        return _("{place}: {text}", place=self.where, text=detail)

    def invalid(self, detail: str, place: str = "") -> InvalidInput:
        return InvalidInput([Fault(pointer=place, detail=self.says(detail))])

    def read(self, column: Column, place: str = "") -> Any:
        """None if it is blank. Raises `InvalidInput`, with the pointer `place`."""
        if isinstance(self.content, NoValue):
            raise self.invalid(self.content.detail, place)
        if self.is_blank:
            return None
        try:
            return _read(self.content, column)
        except ValueError as error:
            raise self.invalid(error.args[0], place) from None


def is_blank(content: Content) -> bool:
    return isinstance(content, str) and not content.strip()


def spelling(content: Content) -> str:
    """A label, without what makes no difference to it: case, spaces and full-width forms."""
    return "" if isinstance(content, NoValue) else "".join(text_of(content).casefold().split())


def by_spelling(labels: Iterable[tuple[str, _Meaning]]) -> dict[str, _Meaning]:
    return {
        spelling(translated(label, each)): meaning for label, meaning in labels for each in get_args(Language)
    }


def is_spelt(content: Content, label: str) -> bool:
    return spelling(content) in by_spelling([(label, True)])


def minute_of(content: Content) -> int | None:
    match = _TIME.fullmatch(spelling(content)) if isinstance(content, str) else None
    return match and 60 * int(match[1]) + int(match[2])


def _read(content: str | float, column: Column) -> object:
    match column.kind:
        case "number":
            return _number(content, column)
        case "formula" if not isinstance(content, str):
            return _number(content, column)
        case "date":
            return _day(content)
        case "time":
            if (minute := minute_of(content)) is None:
                raise ValueError(_("{text} is not a time. Write it as 08:00.", text=quoted(text_of(content))))
            return minute
        case "flag" | "choice":
            return _choice(content, column)
    return content if isinstance(content, str) else text_of(content)


def _number(content: str | float, column: Column) -> float:
    if isinstance(content, str):
        text = text_of(content).strip().replace("。", ".")
        if math.isnan(number := read_number(text.removesuffix("%").strip())):
            raise ValueError(_("{text} is not a number. Type the number alone.", text=quoted(content)))
        if text.endswith("%") and column.unit not in (FRACTION, PURE):
            raise ValueError(
                _("{text} is a percentage, but this is no share. Type the amount.", text=quoted(content))
            )
        content = float(Decimal(repr(number)) / 100) if text.endswith("%") else number
    return int(content) if content.is_integer() else content


def _day(content: str | float) -> str | int:
    """A date as a scenario has it, or the number of a day that has none."""
    text = spelling(content)
    if match := _DATE.fullmatch(text_of(content).strip()):
        with suppress(ValueError):
            return str(date(*(int(part) for part in match.groups() if part)))
    elif re.fullmatch(r"[0-9]{1,5}", text) and int(text) < _MOST_DAYS:
        return int(text)
    raise ValueError(
        _("{text} is not a date. Write it year first, as 2026-03-01.", text=quoted(text_of(content)))
    )


def _choice(content: str | float, column: Column) -> object:
    meanings = _meanings(column)
    if spelling(content) not in meanings:
        labels = column.choices.values() or (layout.YES, layout.NO)
        detail = _(
            "{text} is not known. Choose one of: {choices}.",
            text=quoted(text_of(content)),
            choices=listed(labels),
        )
        raise ValueError(detail)
    return meanings[spelling(content)]


@lru_cache
def _meanings(column: Column) -> Mapping[str, object]:
    if column.kind == "flag":
        words = {"true": True, "1": True, "false": False, "0": False}
        return words | by_spelling([(layout.YES, True), (layout.NO, False)])
    values = {spelling(value): value for value in column.choices}
    return values | by_spelling((label, value) for value, label in column.choices.items())
