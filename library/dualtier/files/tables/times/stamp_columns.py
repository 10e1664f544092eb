"""A column of stamps. However long it is, it has few dates and few times of day, and each is read once."""

import re
from collections.abc import Hashable
from itertools import chain, repeat
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from dualtier.documents.shapes import Indices
from dualtier.files.tables.times.dates import WrittenDate
from dualtier.files.tables.times.stamps import Stamp, read_stamp, read_stamp_or_serial
from dualtier.files.tables.values.coded import Cell, Cells

_DATE_THEN_TIME = re.compile(r"[\d/.年月日-]{6,}([ T])\d")
_Part = TypeVar("_Part", bound=Hashable)
Coded: TypeAlias = tuple[list[_Part | None], Indices]  # the distinct ones, and each row's place among them


class Clock(NamedTuple):
    minute: int
    interval: bool
    utc: bool


def read_stamps(cells: Cells) -> tuple[Coded[WrittenDate], Coded[Clock]]:
    texts, _codes = cells.distinct
    stamps, date_of, clock_of = _by_halves(texts)
    whole = np.flatnonzero(date_of < 0)
    date_of[whole] = clock_of[whole] = len(stamps) + np.arange(len(whole))
    stamps += (read_stamp_or_serial(texts[index]) for index in whole.tolist())
    dates = [stamp and stamp.date for stamp in stamps]
    # Excel leaves out 00:00.
    clocks = [stamp and Clock(stamp.minute or 0, stamp.interval, stamp.utc) for stamp in stamps]
    return _coded(dates, date_of, cells), _coded(clocks, clock_of, cells)


def _by_halves(texts: list[Cell]) -> tuple[list[Stamp | None], Indices, Indices]:
    """Stamps, and which has each text's date and which its time. -1 for a text that does not fall in two."""
    if not (match := _DATE_THEN_TIME.match(str(texts[len(texts) // 2]))):
        return [], np.full(len(texts), -1), np.full(len(texts), -1)
    parts = Cells.of(chain.from_iterable(map(str.partition, map(str, texts), repeat(match[1]))))
    halves = parts.texts.tolist()
    date_of, clock_of = parts.codes[::3].astype(np.int64), parts.codes[2::3].astype(np.int64)
    as_date, as_time = (np.bincount(codes, minlength=len(halves)) for codes in (date_of, clock_of))
    days = [read_stamp(text) if uses else None for text, uses in zip(halves, as_date, strict=True)]
    is_day = np.array([bool(day and day.date and day.minute is None) for day in days])
    times = [
        read_stamp(f"2000-01-01{match[1]}{text}") if uses else None
        for text, uses in zip(halves, as_time, strict=True)
    ]
    is_time = np.array([bool(time and time.minute is not None) for time in times])
    return [*days, *times], np.where(is_day[date_of] & is_time[clock_of], date_of, -1), clock_of + len(days)


def _coded(parts: list[_Part | None], of_text: Indices, cells: Cells) -> Coded[_Part]:
    distinct: dict[_Part | None, int] = {}
    codes = np.zeros(len(parts), np.int64)
    for index in np.flatnonzero(np.bincount(of_text[int(cells.filled.all()) :])).tolist():
        codes[index] = distinct.setdefault(parts[index], len(distinct))
    return list(distinct), codes[of_text][cells.distinct[1]]
