"""A book is stored as one document of terms, trades and rules, and one row for each day of each series."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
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

    def stored(self) -> dict[str, Any]:
        readings = self.values.astype(_STORED, copy=False).tobytes()
        return {"series": self.series, "date": self.date, "ids": as_text(self.ids), "readings": readings}


def as_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def document_of(book: Book) -> dict[str, Any]:
    """All but the series, with only the fields that were given."""
    left_out: Any = dict.fromkeys(MARKET, True) | {"customers": {"__all__": {"meter"}}}
    document: dict[str, Any] = tidied(book.model_dump(mode="json", exclude_unset=True, exclude=left_out))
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
    document: str
    days: Sequence[tuple[SeriesName, str, str]]  # the series, the date and the ids as JSON, by date
    readings: Iterable[bytes | None]  # of each of those. A series whose days all have None is NaN

    @property
    def size(self) -> int:
        """In bytes of JSON that would take as long to open."""
        return len(self.document) + sum(len(ids) for _series, _date, ids in self.days)

    def opened(self) -> Book:
        terms = check_types(Book, json.loads(self.document) | {"real_time_price": EMPTY})
        series = self.series()
        meters = {key: each for (name, key), each in series.items() if name == METERS}
        return terms.changed(
            **{name: series[name, ""] for name in MARKET if (name, "") in series},
            customers={
                key: each.model_copy(update={"meter": meters[key]}) if key in meters else each
                for key, each in terms.customers.items()
            },
        )

    def series(self) -> dict[Key, Series]:
        """Each is a view of one array, which is filled a day at a time, so a year is in memory only once."""
        numbers: dict[Key, int] = {}

        @cache  # most days have the same customers
        def numbered(name: SeriesName, ids: str) -> Any:
            return np.array([numbers.setdefault((name, key), len(numbers)) for key in json.loads(ids)])

        members = [numbered(name, ids) for name, _date, ids in self.days]
        counts = np.bincount(np.concatenate([np.empty(0, int), *members]))
        ends = counts.cumsum()
        next_row = ends - counts
        dates = np.empty(counts.sum(), "datetime64[D]")
        values = np.empty((counts.sum(), self.periods))  # it takes no memory until it is written
        known = np.zeros(len(numbers), bool)
        for (_name, date, _ids), each, readings in zip(self.days, members, self.readings, strict=True):
            dates[next_row[each]] = date
            if readings is not None:
                values[next_row[each]] = np.frombuffer(readings, _STORED).reshape(-1, self.periods)
                known[each] = True
            next_row[each] += 1
        nans = np.broadcast_to(np.nan, values.shape)
        rows = map(slice, ends - counts, ends)
        return {
            key: Series(dates[its], (values if is_known else nans)[its])
            for key, its, is_known in zip(numbers, rows, known, strict=True)
        }
