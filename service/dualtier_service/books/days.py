"""A book is stored as one document of terms, trades and rules, and one row for each day of each series."""

import json
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any, Literal, get_args

import numpy as np

from dualtier.book import Book
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.shapes import DaysByPeriods
from dualtier.documents.validation import check_types
from dualtier.files.plain import tidied

SeriesName = Literal["real_time_price", "day_ahead_price", "declared", "meters"]
METERS: SeriesName = "meters"
MARKET: tuple[SeriesName, ...] = get_args(SeriesName)[:-1]

Key = tuple[SeriesName, str]  # with a customer's id, or with "" for a series of the market

_STORED = np.dtype("<f8")


@dataclass(frozen=True)
class Day:
    """One day of one series. That of the meters has a row for each customer with a reading."""

    series: SeriesName
    date: str
    ids: list[str]
    values: DaysByPeriods

    @classmethod
    def opened(cls, series: SeriesName, date: str, ids: str, readings: bytes) -> "Day":
        keys = json.loads(ids)
        return cls(series, date, keys, np.frombuffer(readings, _STORED).reshape(len(keys), -1))

    def only(self, ids: Container[str]) -> "Day":
        rows = [row for row, key in enumerate(self.ids) if key in ids]
        return Day(self.series, self.date, [self.ids[row] for row in rows], self.values[rows])

    def stored(self) -> dict[str, Any]:
        readings = self.values.astype(_STORED, copy=False).tobytes()
        return {"series": self.series, "date": self.date, "ids": as_text(self.ids), "readings": readings}


def as_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def document_of(book: Book) -> dict[str, Any]:
    """All but the series, with only the fields that were given."""
    left_out: Any = dict.fromkeys(MARKET, True) | {"customers": {"__all__": {"meter"}}}
    document: dict[str, Any] = tidied(
        book.model_dump(mode="json", exclude_unset=True, exclude_none=True, exclude=left_out)
    )
    return document


def series_of(book: Book) -> dict[Key, Series]:
    market: dict[Key, Series] = {(name, ""): getattr(book, name) for name in MARKET}
    return market | {(METERS, key): each.meter for key, each in book.customers.items()}


def days_of(series: Mapping[Key, Series]) -> Iterator[Day]:
    rows: defaultdict[tuple[SeriesName, str], dict[str, Any]] = defaultdict(dict)
    for (name, key), each in series.items():
        for date, row in zip(each.dates.astype(str).tolist(), each.values, strict=True):
            rows[name, date][key] = row
    for (name, date), by_id in sorted(rows.items()):
        yield Day(name, date, list(by_id), np.array(list(by_id.values())))


@dataclass(frozen=True)
class Snapshot:
    """One version of a book, or some of its days, as it is stored. It is cheap to hand to another process."""

    id: str
    version: int
    periods: int
    bands: list[str]
    document: str
    days: Sequence[tuple[SeriesName, str, str]]  # the series, the date and the ids as JSON, in that order
    readings: Iterable[bytes | None]  # of each of those. None where only the date is wanted, which gives NaN

    @property
    def size(self) -> int:
        """In bytes of JSON that would take as long to open."""
        return len(self.document) + sum(map(len, {ids for _series, _date, ids in self.days}))

    def opened(self) -> Book:
        terms = check_types(Book, json.loads(self.document) | {"real_time_price": EMPTY})
        series = self.series()
        meters = {key: each for (name, key), each in series.items() if name == METERS}
        return terms.with_bands(self.bands).changed(
            **{name: series[name, ""] for name in MARKET if (name, "") in series},
            customers={
                key: each.model_copy(update={"meter": meters[key]}) if key in meters else each
                for key, each in terms.customers.items()
            },
        )

    def series(self) -> dict[Key, Series]:
        readings = iter(self.readings)
        return {
            (name, key): series
            for name, days in groupby(self.days, lambda day: day[0])
            for key, series in _by_id([day[1:] for day in days], readings, self.periods)
        }


def _by_id(
    days: list[tuple[str, str]], readings: Iterator[bytes | None], periods: int
) -> Iterator[tuple[str, Series]]:
    """Each is a view of one array, which is filled a day at a time, so a year is in memory only once."""
    numbers: dict[str, int] = {}

    @cache  # most days have the same customers
    def numbered(ids: str) -> Any:
        return np.array([numbers.setdefault(key, len(numbers)) for key in json.loads(ids)])

    counts = np.bincount(np.concatenate([numbered(ids) for _date, ids in days]))
    ends = counts.cumsum()
    next_row = ends - counts
    dates, values = np.empty(ends[-1], "datetime64[D]"), np.broadcast_to(np.nan, (ends[-1], periods))
    for (date, ids), stored in zip(days, readings, strict=False):
        rows = next_row[numbered(ids)]
        next_row[numbered(ids)] += 1
        dates[rows] = date
        if stored is not None:
            values = values if values.flags.writeable else values.copy()
            values[rows] = np.frombuffer(stored, _STORED).reshape(-1, periods)
    for key, rows in zip(numbers, map(slice, ends - counts, ends), strict=True):
        yield key, Series(dates[rows], values[rows])
