"""Books that a server keeps."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, cast, get_args
from uuid import UUID, uuid4

import numpy as np

from dualtier import DualtierError, InvalidInput, kinds
from dualtier.book import Book, BookQuotes, BookStatement, Declaration, Forecast, Hedge, Position
from dualtier.book.consistency import check_book
from dualtier.documents.arrays import without_arrays
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier_client.transport import Transport, as_json

_SLICE_VALUES = 1_000_000  # a third of what a request may hold by default

_Answer = dict[str, Any]  # as the service gives it


class Books:
    """`client.books`. A change returns the service's answer: what was `added`, `corrected` and `removed`.

    With a `version`, it is refused with `book_changed` unless the book is still at that version.
    """

    def __init__(self, transport: Transport, run: Callable[..., Any]) -> None:
        self._transport, self._run = transport, run

    def __iter__(self) -> Iterator[_Answer]:
        """Your books, newest first, without their documents."""
        return self._transport.items("/v1/books", {})

    def store(self, book: Book | Mapping[str, Any]) -> str:
        """Send a book of any size, some days at a time, and return its id."""
        book = check_book(book)
        document = book.model_dump(
            mode="json", exclude_unset=True, exclude={"customers": {"__all__": {"meter"}}}
        )
        headers = {"Content-Type": "application/json", "Idempotency-Key": str(uuid4())}
        book_id = str(
            self._transport.request("POST", "/v1/books", content=as_json(document), headers=headers)["id"]
        )
        try:
            for patch in _slices(book):
                self._patch(book_id, patch, None)
        except BaseException:
            with suppress(DualtierError):  # a part of a book must not pass for the whole
                self.delete(book_id)
            raise
        return book_id

    def start(self, **files: Any) -> _Answer:
        """Start a book from files, given as to `add_files`, with a `name`. The answer has its `id`."""
        headers = {"Idempotency-Key": str(uuid4())}
        return cast(
            _Answer, self._transport.request("POST", "/v1/books/files", headers=headers, **_form(files))
        )

    def get(
        self,
        book_id: str,
        start: date | str | None = None,
        end: date | str | None = None,
        *,
        customers: Sequence[str] = (),
    ) -> _Answer:
        """Its `book` has readings only if dates or customers are given."""
        query = {"start": start, "end": end, "customer": [*customers]}
        given = {name: each for name, each in query.items() if each}
        return cast(_Answer, self._transport.request("GET", _path(book_id), params=given))

    def change(self, book_id: str, patch: Mapping[str, Any], *, version: int | None = None) -> _Answer:
        """Merge in any part of a book. None removes a day, a customer or a trade."""
        return self._patch(book_id, without_arrays(Book, patch)[0], version)

    def add_files(self, book_id: str, *, version: int | None = None, **files: Any) -> _Answer:
        """Such as `prices="today.csv", meters="meters/*.xlsx", meters_by="户号"`. A list will do too."""
        path, headers = f"{_path(book_id)}/files", _if_match(version)
        return cast(_Answer, self._transport.request("POST", path, headers=headers, **_form(files)))

    def delete(self, book_id: str) -> None:
        """With its readings and its jobs, which must all have ended."""
        self._transport.delete(_path(book_id))

    def settle(self, book_id: str, **options: Any) -> BookStatement:
        return cast(BookStatement, self._run(kinds.BOOK_SETTLE, book_id, **options))

    def forecast(self, book_id: str, **options: Any) -> Forecast:
        return cast(Forecast, self._run(kinds.BOOK_FORECAST, book_id, **options))

    def position(self, book_id: str, **options: Any) -> Position:
        return cast(Position, self._run(kinds.BOOK_POSITION, book_id, **options))

    def hedge(self, book_id: str, **options: Any) -> Hedge:
        return cast(Hedge, self._run(kinds.BOOK_HEDGE, book_id, **options))

    def declare(self, book_id: str, **options: Any) -> Declaration:
        return cast(Declaration, self._run(kinds.BOOK_DECLARE, book_id, **options))

    def quote(self, book_id: str, **options: Any) -> BookQuotes:
        return cast(BookQuotes, self._run(kinds.BOOK_QUOTE, book_id, **options))

    def _patch(self, book_id: str, patch: object, version: int | None) -> _Answer:
        headers = {"Content-Type": "application/merge-patch+json"} | _if_match(version)
        return cast(
            _Answer, self._transport.request("PATCH", _path(book_id), content=as_json(patch), headers=headers)
        )


def _slices(book: Book) -> Iterator[dict[str, Any]]:
    days = book.metered_days
    at_once = max(_SLICE_VALUES // max(len(book.customers) * book.periods, 1), 1)
    for some in np.split(days, range(at_once, len(days), at_once)) if len(days) else ():
        meters = {key: each.meter[np.isin(each.meter.dates, some)] for key, each in book.customers.items()}
        yield {"customers": {key: {"meter": meter} for key, meter in meters.items() if meter}}


def _form(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Read now, so that a request that is repeated sends the same."""
    from dualtier.files.book.schema import FileKind  # the readers are slow to load
    from dualtier.files.paths import files_named, read_bytes, shown

    paths = {name: each for name, each in fields.items() if name in ("book", *get_args(FileKind))}
    files = [
        (name, (shown(path.name), read_bytes(path)))
        for name, given in paths.items()
        for each in ([given] if isinstance(given, str | PathLike) else given or ())
        for path in files_named(str(each), Path())
    ]
    others = {name: each for name, each in fields.items() if name not in paths and each is not None}
    return {"files": files, "data": others}


def _if_match(version: int | None) -> dict[str, str]:
    return {} if version is None else {"If-Match": f'"{version}"'}


def _path(book_id: str) -> str:
    try:
        return f"/v1/books/{UUID(str(book_id))}"
    except ValueError:
        detail = _("{id} is not a book's id. `books.store` returns one.", id=quoted(book_id))
        raise InvalidInput([Fault(pointer="", detail=detail)]) from None
