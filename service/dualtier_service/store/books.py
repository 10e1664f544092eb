"""Stored books."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier_service.books.changes import Change, NewBook, Revision
from dualtier_service.books.days import METERS, Snapshot
from dualtier_service.books.records import BookChange, BookRecord
from dualtier_service.errors import Refused
from dualtier_service.limits import over_limit
from dualtier_service.records import Page
from dualtier_service.settings import Settings
from dualtier_service.store import deadline
from dualtier_service.store.book_versions import ALL_DAYS, Condition, Version, drop_unneeded
from dualtier_service.store.database import WAIT_SECONDS, empty_log, one_view, take_turns, transaction
from dualtier_service.store.deletion import tally_and_delete
from dualtier_service.store.owned import Owned, Retry
from dualtier_service.store.schema import Now, book_days, book_documents, books, jobs

_RECORDS = sa.select(books.c.number, *(books.c[field] for field in BookRecord.model_fields))
_WAYS = ("added", "corrected", "removed")

Versions = Container[int] | None  # those that a caller's `If-Match` allows. None allows any


class Overtaken(Exception):
    """Another writer changed the document after this change was checked against it."""


class Books(Owned):
    table = books

    def add(self, book: NewBook, settings: Settings, retry: Retry | None = None) -> BookChange:
        with transaction(self.engine) as connection:
            take_turns(connection, f"books of {self.tenant}")
            if earlier := self._created_before(connection, retry):
                return _Outcome().answer(self._record(connection, earlier), book.revision.warnings)
            count = connection.execute(sa.select(sa.func.count()).where(self.mine)).scalar_one()
            refuse(over_limit("", count + 1, "max_books", settings))
            empty = {"name": "", "version": 0, "changed_at": 0, "readings": 0}
            record = self._record(
                connection, self._insert(connection, retry, periods=book.periods, bands=book.bands, **empty)
            )
            return self._write(connection, record, Change({}, book.days), book.revision, settings)

    def change(
        self, seen: Snapshot, change: Change, revision: Revision | None, allowed: Versions, settings: Settings
    ) -> BookChange:
        """All of it or none. Its days are merged with what is there now, whatever has come since `seen`."""
        with transaction(self.engine) as connection:
            record = self.locked(connection, seen.id, allowed)
            newer = (book_documents.c.book_id == record.id, book_documents.c.since > seen.version)
            if connection.scalar(sa.select(sa.exists().where(*newer))):
                raise Overtaken
            answer = self._write(connection, record, change, revision, settings)
        if change.removals:
            empty_log(self.engine)
        return answer

    def delete(self, book_id: str, allowed: Versions) -> None:
        with transaction(self.engine) as connection:
            record = self.locked(connection, book_id, allowed)
            its_jobs = jobs.c.book_id == record.id
            if connection.scalar(sa.select(sa.exists().where(its_jobs, jobs.c.finished_at.is_(None)))):
                message = _("A job on this book has not ended. Cancel it, or wait for it, first.")
                raise Refused(409, "job_not_ended", message)
            tally_and_delete(connection, its_jobs)
            its_days = book_days.c.book_id == record.id
            for month in set(
                connection.scalars(sa.select(sa.func.substr(book_days.c.date, 1, 7)).where(its_days))
            ):
                deadline.start(WAIT_SECONDS)  # a year in one statement would pass for a silent server
                connection.execute(book_days.delete().where(its_days, book_days.c.date.startswith(month)))
            connection.execute(books.delete().where(books.c.id == record.id))
        empty_log(self.engine)

    def page(self, cursor: int | None, limit: int) -> Page[BookRecord]:
        return self._page(_RECORDS, BookRecord, cursor, limit)

    def get(self, book_id: str, allowed: Versions = None) -> BookRecord:
        with self.engine.connect() as connection:
            return _allowed(self._record(connection, book_id), allowed)

    @contextmanager
    def reading(self, book_id: str) -> Iterator[tuple[sa.Connection, BookRecord, Version]]:
        """The present version, whose rows stay in view even if another writer replaces them."""
        with one_view(self.engine) as connection:
            record = self._record(connection, book_id)
            yield connection, record, Version(record.id, record.version)

    def snapshot(
        self, book_id: str, days: Condition = ALL_DAYS, with_values: Condition = ALL_DAYS
    ) -> Snapshot:
        with self.reading(book_id) as (connection, _record, version):
            return version.snapshot(connection, days, with_values)

    def recent(self, book_id: str, count: int) -> Snapshot:
        """With the last few days of each series."""
        with self.reading(book_id) as (connection, _record, version):
            return version.snapshot(connection, version.latest_days(connection, count))

    def locked(self, connection: sa.Connection, book_id: str, allowed: Versions = None) -> BookRecord:
        """It stays as it is until the transaction ends."""
        row = self._one(connection, _RECORDS.with_for_update(), book_id)
        return _allowed(BookRecord.model_validate(row), allowed)

    def _record(self, connection: sa.Connection, book_id: str) -> BookRecord:
        return BookRecord.model_validate(self._one(connection, _RECORDS, book_id))

    def _write(
        self,
        connection: sa.Connection,
        record: BookRecord,
        change: Change,
        revision: Revision | None,
        settings: Settings,
    ) -> BookChange:
        version, outcome, rows = Version(record.id, record.version + 1), _Outcome(), 0
        for each in version.write_days(connection, change.days, change.removals):
            rows += len(each.added) - len(each.removed)
            for way in _WAYS:
                outcome.note_day(way, each.day.series, each.day.date, getattr(each, way))
        if revision:
            version.write_document(connection, revision.document)
            drop_unneeded(connection, book_documents, record.id)
            for way in _WAYS:
                outcome.note_places(way, getattr(revision, way))
        if change.bands is not None:
            connection.execute(books.update().where(books.c.id == record.id).values(bands=change.bands))
            outcome.note_places("corrected", [("bands",)])
        if outcome.parts:
            now = {"name": (revision or record).name, "readings": record.readings + rows * record.periods}
            this = books.update().where(books.c.id == record.id)
            connection.execute(this.values(version=version.number, changed_at=Now(), **now))
            refuse(self._faults(connection, version, settings, grew=rows > 0))
        warnings = [*change.warnings, *(revision.warnings if revision else ())]
        return outcome.answer(self._record(connection, record.id), warnings)

    def _faults(
        self, connection: sa.Connection, version: Version, settings: Settings, *, grew: bool
    ) -> Iterator[Fault]:
        """A book that is over a limit may still be corrected, and made smaller."""
        dates = version.dates(connection)
        if "real_time_price" not in dates:
            detail = _("is empty. Give the prices of at least one day.")
            yield Fault(pointer="/real_time_price", detail=detail, label=_("Real-time price"))
        if grew:
            own = connection.execute(sa.select(books.c.id, books.c.readings).where(self.mine)).tuples().all()
            yield from over_limit("", max(map(len, dates.values())), "max_book_days", settings)
            yield from over_limit("", dict(own)[version.book_id], "max_book_readings", settings)
            yield from over_limit("", sum(dict(own).values()), "max_stored_readings", settings)


def _allowed(record: BookRecord, allowed: Versions) -> BookRecord:
    if allowed is not None and record.version not in allowed:
        message = _(
            "The book has changed since you read it, and is at version {version}. Nothing was changed. "
            "Read it again, and make your change anew.",
            version=record.version,
        )
        raise Refused(412, "book_changed", message)
    return record


class _Outcome:
    """What a change has done so far."""

    def __init__(self) -> None:
        self.parts: defaultdict[str, defaultdict[str, dict[str, Any]]] = defaultdict(
            lambda: defaultdict(dict)
        )

    def note_day(self, way: str, series: str, date: str, ids: list[str]) -> None:
        if ids:
            self.parts[way][series][date] = len(ids)
        if ids and series == METERS:
            self.parts[way]["metered"] |= dict.fromkeys(ids)

    def note_places(self, way: str, places: Iterable[tuple[str, ...]]) -> None:
        for *group, key in places:
            self.parts[way][group[0] if group else "fields"][key] = None

    def answer(self, record: BookRecord, warnings: list[Notice]) -> BookChange:
        parts = {
            way: {
                name: each if name == METERS else list(each) for name, each in self.parts.get(way, {}).items()
            }
            for way in _WAYS
        }
        rest = {"changed": bool(self.parts), "warnings": list(dict.fromkeys(warnings))}
        return BookChange.model_validate(dict(record) | parts | rest)
