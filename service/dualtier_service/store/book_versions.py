"""The rows of a book, each stamped with the versions in which it holds.

A row's content never changes. A correction ends it and adds another, so a job needs only a version's number.
"""

import datetime
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sqlalchemy as sa

from dualtier_service.books.changes import EVERY_DAY, Removals
from dualtier_service.books.days import METERS, Day, SeriesName, Snapshot
from dualtier_service.store import deadline
from dualtier_service.store.database import WAIT_SECONDS
from dualtier_service.store.schema import book_days, book_documents, books, jobs

Condition = sa.ColumnElement[bool]

ALL_DAYS: Condition = sa.true()
NO_DAYS: Condition = sa.false()
NO_METERS = book_days.c.series != METERS


def days_within(first: datetime.date, last: datetime.date, series: Iterable[SeriesName]) -> Condition:
    return book_days.c.series.in_(series) & book_days.c.date.between(first.isoformat(), last.isoformat())


@dataclass(frozen=True)
class Version:
    book_id: str
    number: int

    def holds(self, table: sa.Table) -> Condition:
        return (table.c.book_id == self.book_id) & _held_in(table, self.number)

    def snapshot(
        self, connection: sa.Connection, days: Condition = ALL_DAYS, with_values: Condition = ALL_DAYS
    ) -> Snapshot:
        deadline.start(WAIT_SECONDS)
        readings = sa.case((with_values, book_days.c.readings))
        rows = connection.execute(self._days(days).add_columns(readings)).all()
        return self._snapshot(connection, [row[:3] for row in rows], [row[3] for row in rows])

    def streamed(self, run: Callable[[Callable[[sa.Connection], Any]], Any]) -> Snapshot:
        """The whole book, each day read as it is opened. A job, or one view, must keep its rows in place."""
        days = run(lambda connection: connection.execute(self._days(ALL_DAYS)).tuples().all())

        def readings(series: str, date: str) -> Any:
            query = sa.select(book_days.c.readings).where(self._day(series, date))
            return run(lambda connection: connection.execute(query).scalar_one())

        each = (readings(series, date) for series, date, _ids in days)
        snapshot: Snapshot = run(lambda connection: self._snapshot(connection, days, each))
        return snapshot

    def each_day(self, connection: sa.Connection, which: Condition) -> Iterator[Day]:
        query = sa.select(book_days.c.series, book_days.c.date).where(self.holds(book_days), which)
        for series, date in connection.execute(query.order_by(book_days.c.date)).all():
            deadline.start(WAIT_SECONDS)
            yield self._read_day(connection, series, date)

    def latest_days(self, connection: sa.Connection, count: int) -> Condition:
        """The last few of each series."""
        dates = self.dates(connection)
        return sa.or_(
            NO_DAYS,
            *(
                (book_days.c.series == name) & (book_days.c.date >= each[-count:][0])
                for name, each in dates.items()
            ),
        )

    def dates(self, connection: sa.Connection) -> dict[SeriesName, list[str]]:
        dates: dict[SeriesName, list[str]] = {}
        query = sa.select(book_days.c.series, book_days.c.date).where(self.holds(book_days))
        for name, date in connection.execute(query.order_by(book_days.c.date)):
            dates.setdefault(name, []).append(date)
        return dates

    def document(self, connection: sa.Connection) -> str:
        query = sa.select(book_documents.c.document).where(self.holds(book_documents))
        return str(connection.execute(query).scalar_one())

    def write_document(self, connection: sa.Connection, document: str) -> None:
        connection.execute(
            book_documents.update().where(self.holds(book_documents)).values(until=self.number)
        )
        row = {"book_id": self.book_id, "since": self.number, "document": document}
        connection.execute(book_documents.insert(), row)

    def write_days(
        self,
        connection: sa.Connection,
        days: Iterable[Day],
        removals: Removals,
    ) -> Iterator["DayChange"]:
        """One at a time, as removing a customer rewrites every day on which it has a reading."""
        given = {(day.series, day.date): day for day in days}
        stored = {(name, date) for name, dates in self.dates(connection).items() for date in dates}
        thinned = {key for key in stored if key in removals or (key[0], EVERY_DAY) in removals}
        for name, date in sorted(given.keys() | thinned):
            deadline.start(WAIT_SECONDS)  # a long change is no outage while it gets on
            gone = removals.get((name, date), set()) | removals.get((name, EVERY_DAY), set())
            if (name, date) not in given and gone.isdisjoint(self._ids(connection, name, date)):
                continue
            old = self._read_day(connection, name, date) if (name, date) in stored else None
            change = DayChange.of(old, given.get((name, date)), gone)
            if change.added or change.corrected or change.removed:
                connection.execute(book_days.update().where(self._day(name, date)).values(until=self.number))
                if change.day.ids:
                    row = {"book_id": self.book_id, "since": self.number} | change.day.stored()
                    connection.execute(book_days.insert(), row)
                if old:  # at once, so that the next day can have its space
                    drop_unneeded(connection, book_days, self.book_id, book_days.c.date == date)
                yield change

    def _day(self, series: str, date: str) -> Condition:
        return self.holds(book_days) & (book_days.c.series == series) & (book_days.c.date == date)

    def _days(self, which: Condition) -> sa.Select[Any, Any, Any]:
        columns = book_days.c
        query = sa.select(columns.series, columns.date, columns.ids).where(self.holds(book_days), which)
        return query.order_by(columns.series, columns.date)

    def _ids(self, connection: sa.Connection, series: SeriesName, date: str) -> Any:
        return json.loads(
            connection.execute(sa.select(book_days.c.ids).where(self._day(series, date))).scalar_one()
        )

    def _read_day(self, connection: sa.Connection, series: SeriesName, date: str) -> Day:
        query = sa.select(book_days.c.ids, book_days.c.readings).where(self._day(series, date))
        return Day.opened(series, date, *connection.execute(query).one())

    def _snapshot(self, connection: sa.Connection, days: Sequence[Any], readings: Iterable[Any]) -> Snapshot:
        fixed = sa.select(books.c.periods, books.c.bands).where(books.c.id == self.book_id)
        periods, bands = connection.execute(fixed).one()
        return Snapshot(self.book_id, self.number, periods, bands, self.document(connection), days, readings)


@dataclass(frozen=True)
class DayChange:
    day: Day  # as it is now
    added: list[str]
    corrected: list[str]
    removed: list[str]

    @classmethod
    def of(cls, old: Day | None, given: Day | None, gone: set[str]) -> "DayChange":
        either = old or given
        assert either
        before, new = (dict(zip(day.ids, day.values, strict=True)) if day else {} for day in (old, given))
        after = {key: row for key, row in before.items() if key not in gone} | new
        return cls(
            Day(either.series, either.date, list(after), np.array(list(after.values()))),
            added=[key for key in new if key not in before],
            corrected=[key for key in new if key in before and not np.array_equal(before[key], new[key])],
            removed=[key for key in before if key not in after],
        )


def drop_unneeded(
    connection: sa.Connection, table: sa.Table, book_id: str | None = None, which: Condition = ALL_DAYS
) -> int:
    """Delete rows that have been replaced and that no job needs. A report needs all but the meters."""
    needs = (jobs.c.book_id == table.c.book_id) & _held_in(table, jobs.c.book_version)
    if table is book_days:
        needs &= jobs.c.finished_at.is_(None) | NO_METERS
    of_the_book = table.c.book_id == book_id if book_id else sa.true()
    unneeded = table.delete().where(of_the_book, which, table.c.until > 0, ~sa.exists().where(needs))
    return connection.execute(unneeded).rowcount


def drop_all_unneeded(engine: sa.Engine) -> None:
    with engine.connect() as connection:
        for table in (book_documents, book_days):
            drop_unneeded(connection, table)


def _held_in(table: sa.Table, version: int | sa.Column[int]) -> Condition:
    return (table.c.since <= version) & (table.c.until.is_(None) | (table.c.until > version))
