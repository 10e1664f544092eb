"""A cell that names some days: a date, a month, a quarter, a year, or from one of them to another."""

import re
from calendar import month_abbr, monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from dualtier.files.tables.schema import DateOrder
from dualtier.files.tables.times.dates import WrittenDate, settle_dates
from dualtier.files.tables.times.stamps import read_stamp_or_serial
from dualtier.files.tables.values.cells import Cell, text_of

Span = tuple[date, date]  # both included

_YEAR = r"(?P<year>(?:19|20|21)\d\d)"
_MONTHS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_YEAR} ?[-/年] ?(?P<month>\d\d?) ?月?份?",
        rf"{_YEAR}\.?(?P<month>\d\d)",  # as a number, 2026.1 may have been October
        rf"(?P<month>\d\d?)[-/.]{_YEAR}",
        rf"(?P<month>[a-z]{{3}})[a-z]*[-. ]+(?:{_YEAR}|(?P<short>\d\d))",
        rf"{_YEAR}[-年 ]*(?:q|第)?(?P<quarter>[1-4一二三四])(?:(?<=q.)|季度)",
        rf"{_YEAR}(?:年度?)?(?:全年)?",
    )
]
_UNTIL = re.compile(r" ?(?:[~至到]|--+| - | to ) ?|(?<=[\d日月])-(?=\d{4}(?:[./年]|-\d\d?-|\d{4}))")


class Spans:
    """Reads a table's dates, which together show whether the day or the month is written first."""

    def __init__(self, cells: Iterable[Cell], order: DateOrder | None) -> None:
        parts = {part for cell in cells for part in _ends(cell) if not _plain(part)}
        self._days = settle_dates({day for part in parts if (day := _written(part))}, order)[0]

    def of(self, cell: Cell) -> Span | None:
        first, last = (self._span(_ends(cell)[index]) for index in (0, -1))
        return (first[0], last[1]) if first and last else None

    def _span(self, text: str) -> Span | None:
        if span := _plain(text):
            return span
        day = (written := _written(text)) and date.fromordinal(self._days[written])
        return (day, day) if day else None


def whole_month(day: date) -> Span:
    return day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1])


def _ends(cell: Cell) -> list[str]:
    return _UNTIL.split(text_of(cell), maxsplit=1)


def _written(text: str) -> WrittenDate | None:
    """A day may be said to start at 00:00 or to end at 24:00. Any other time makes it no whole day."""
    stamp = read_stamp_or_serial(text)
    return stamp.date if stamp and stamp.minute in (None, 0, 24 * 60) else None


def _plain(text: str) -> Span | None:
    """What can be read without its neighbours."""
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text), date.fromisoformat(text)
        for parts in (match.groupdict() for each in _MONTHS if (match := each.fullmatch(text))):
            first, last = 1, 12
            if month := parts.get("month"):
                first = last = int(month) if month.isdecimal() else [*month_abbr].index(month.title())
            elif quarter := parts.get("quarter"):
                last = 3 * ("1234一二三四".index(quarter) % 4 + 1)
                first = last - 2
            year = int(parts["year"] or f"20{parts['short']}")
            return date(year, first, 1), whole_month(date(year, last, 1))[1]
    return None
