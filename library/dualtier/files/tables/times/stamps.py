"""One cell as a date, a time of day, both, an interval, or the number of a period."""

import math
import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from dualtier.documents.display import clock_time
from dualtier.files.tables.schema import DAY, PERIODS_A_DAY
from dualtier.files.tables.times.dates import WrittenDate, read_date
from dualtier.files.tables.values.cells import Cell, text_of
from dualtier.files.tables.values.numbers import read_number

_TIME = re.compile(
    r"(?:(?P<half>上午|下午) ?)?(?<![\d:])(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"|[时点](?:(?P<fen>\d\d?)分?(?:0?0秒)?)?|(?= ?[ap]m))"
    r"(?: ?(?P<meridiem>[ap])\.?m\b\.?)?",
    re.IGNORECASE,
)
_ZONE = re.compile(r" ?\(?(?:[A-Z]{1,4}|Uhr)? ?(?:[+-]\d\d?(?::?\d\d)?)?\)?")
_UTC = re.compile(r" ?\(?(?:Z|UTC|GMT|\+00(?::?00)?)\)?")
_UNTIL = re.compile(r"[\w ()+:]*?(?:[-~/至到]|\bto\b|\bbis\b)[\w ./+-]*\d[:时点][\w :.+()\]-]*")
_NUMBERED = re.compile(r"(?:[^\W\d]{1,12}[ _.]?)?(\d\d?[时点]? ?[-~至到] ?)?(\d{1,4})(?:\.0+)? ?[^\W\d]{0,3}")
_NEXT_MIDNIGHT = re.compile(r"\(?(?:[次翌]日|next day)\)? ?0?0(?=:00|[时点])", re.IGNORECASE)
_COMPACT = re.compile(r"((?:19|20)\d\d)[-/]?(\d\d)[-/]?(\d\d)(?:[T _]?(\d\d)(\d\d)?(?:00)?)?")
_EXCEL_EPOCH, _UNIX_EPOCH = date(1899, 12, 30), date(1970, 1, 1)


class Stamp(NamedTuple):
    date: WrittenDate | None
    minute: int | None  # from midnight, up to 1440; an interval's start
    interval: bool = False
    utc: bool = False


def read_stamp(cell: Cell) -> Stamp | None:
    return _stamp_in(cell) if isinstance(cell, str) and len(cell) <= 80 else None


@lru_cache(maxsize=8192)
def _stamp_in(cell: str) -> Stamp | None:
    text = with_24_for_next_midnight(text_of(cell))
    if not (time := _TIME.search(text)):
        day = None if text.isdecimal() else read_date(text)
        return Stamp(day, None) if day else None
    before = text[: time.start()]
    day = read_date(written) if (written := before.rstrip("T_, ").lstrip("([")) else None
    clock = _read_clock(text[time.start() :], before.endswith("T"))
    # "7点" alone may as well be the seventh of 96 points.
    if not clock or (not day and (written or text[:-1].isdecimal())):
        return None
    return Stamp(day, *clock)


def with_24_for_next_midnight(text: str) -> str:
    """24:00 for "次日00:00"."""
    return _NEXT_MIDNIGHT.sub("24", text) if "日" in text or "ext" in text else text


@lru_cache(maxsize=4096)
def _read_clock(text: str, iso: bool) -> tuple[int, bool, bool] | None:
    if not (time := _TIME.match(text)):
        return None
    hour, minutes = int(time["hour"]), int(time["minute"] or time["fen"] or 0)
    if (half := time["meridiem"] or time["half"]) and hour <= 12:
        hour = hour % 12 + (12 if half in ("p", "P", "下午") else 0)
    # Excel's times fall a hair short of the minute, and some systems end the day at 23:59.
    minute = 60 * hour + minutes + (int(time["second"] or 0) >= 30)
    minute = DAY if minute == DAY - 1 else minute
    if minutes > 59 or minute > DAY:
        return None
    rest = text[time.end() :]
    zone = _ZONE.fullmatch(rest)
    # "04:00-05:00" is an interval, but "T04:00-05:00" and "04:00:00-05:00" are times in New York.
    if _UNTIL.fullmatch(rest) and not (zone and (iso or time["second"])):
        return minute, True, False
    return (minute, False, bool(_UTC.fullmatch(rest))) if zone else None


def read_stamp_or_serial(cell: Cell) -> Stamp | None:
    """For a cell that is known to hold a date or a time, even if it looks like a value."""
    return read_stamp(cell) or read_stamp(_spelt_out(cell))


def _spelt_out(cell: Cell) -> Cell:
    """A number that stands for a date or a time, as text: Excel's serial, 20260105, or Unix time."""
    text = text_of(cell)
    if compact := _COMPACT.fullmatch(text):
        year, month, day, hour, minute = compact.groups()
        return f"{year}-{month}-{day}" + (f" {hour}:{minute or '00'}" if hour else "")
    number = read_serial(cell)
    if 0 <= number <= 1:
        return clock_time(round(number * DAY))
    if is_serial_date(cell):
        days, minutes = divmod(round(number * DAY), DAY)
        return f"{_EXCEL_EPOCH + timedelta(days)} {clock_time(minutes)}"
    if 1e9 < (seconds := number / 1000 if number > 1e12 else number) < 4e9:
        days, minutes = divmod(round(seconds / 60), DAY)
        return f"{_UNIX_EPOCH + timedelta(days)} {clock_time(minutes)}Z"
    return cell


def is_serial_date(cell: Cell) -> bool:
    return 30_000 < read_serial(cell) < 70_000


def read_serial(cell: Cell) -> float:
    """Each decimal mark gives a serial number a different size, so either will do."""
    number = read_number(cell)
    return read_number(cell, "comma") if math.isnan(number) else number


def period_number(cell: Cell) -> int | None:
    """The 7 of "7", "H07", "时段7", "7时", "6-7" or "6~7". An hour that runs up to 0 is the 24th."""
    if not (match := _NUMBERED.fullmatch(with_24_for_next_midnight(text_of(cell)))):
        return None
    return int(match[2]) or (24 if match[1] else 0)


def numbered_minutes(numbers: set[int], highest: int) -> dict[int, int] | None:
    """The time that each number stands for, given the `highest` of a usual day. None if they are not periods.

    Periods counted from 1 are labelled by their end, and those counted from 0 by their start.
    """
    if 2300 <= highest <= 2400 and all(number % 100 < 60 and number % 5 == 0 for number in numbers):
        return {number: number // 100 * 60 + number % 100 for number in numbers}
    periods = highest + 1 if highest + 1 in PERIODS_A_DAY and 0 in numbers else highest
    if periods not in PERIODS_A_DAY or len(numbers) < 0.9 * periods:
        return None
    return {number: number * DAY // periods for number in numbers}
