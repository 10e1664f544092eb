"""/v1/books"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Path, Query, Response
from pydantic import BaseModel, ConfigDict, Field, RootModel
from starlette.concurrency import run_in_threadpool

from dualtier.book.consistency import backwards, check_book
from dualtier.documents.errors import refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Date
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import _
from dualtier_service.api import samples
from dualtier_service.api.access import Tenant
from dualtier_service.api.admission import digest_of
from dualtier_service.api.bodies import Body, JsonReader, takes
from dualtier_service.api.heavy import Heavy, Reservation
from dualtier_service.api.languages import TranslatedRoute
from dualtier_service.api.parameters import IdempotencyKey, Paging, retry_of
from dualtier_service.api.problems import BAD_BODY, INVALID, MISSING, documented
from dualtier_service.api.state import Configuration, Database
from dualtier_service.books.changes import Change, NewBook, change_of, leaves_the_document, revised
from dualtier_service.books.days import MARKET, METERS, Day, SeriesName, Snapshot
from dualtier_service.books.records import BookChange, BookRecord, StoredBook
from dualtier_service.books.units import DAYS_TO_COMPARE, unit_warnings
from dualtier_service.books.views import stored_book
from dualtier_service.errors import Refused
from dualtier_service.records import Page
from dualtier_service.settings import Settings, setting_name
from dualtier_service.store.book_versions import ALL_DAYS, NO_DAYS, days_within
from dualtier_service.store.books import Books, Overtaken, Versions
from dualtier_service.store.owned import Retry

router = APIRouter(prefix="/v1/books", tags=["Books"], route_class=TranslatedRoute)

RECENT_DAYS = 7  # what a change is weighed against, for its warnings
_TRIES = 20
_BYTES_A_VALUE = 10  # in JSON


async def _own_books(engine: Database, tenant: Tenant) -> Books:
    return Books(engine, tenant)


async def _allowed_versions(
    if_match: Annotated[
        list[str] | None,
        Header(description="The `ETag` that you last saw. If the book has changed since, nothing is done."),
    ] = None,
) -> Versions:
    """A weak tag counts too, since a proxy that compresses an answer weakens its tag."""
    if if_match is None or (tags := ",".join(if_match).strip()) == "*":
        return None
    return {int(tag) for tag in re.findall(r'(?:^|,)\s*(?:W/)?"?([0-9]{1,9})"?\s*(?=,|$)', tags)}


OwnBooks = Annotated[Books, Depends(_own_books)]
BookId = Annotated[str, Path(description="The book's id.")]
IfMatch = Annotated[Versions, Depends(_allowed_versions)]


def _present(id: BookId, books: OwnBooks, allowed: IfMatch) -> BookRecord:
    """Before the body is read."""
    return books.get(id, allowed)


Present = Annotated[BookRecord, Depends(_present)]
STALE = (412, "`book_changed`: `If-Match` is not the book's present `ETag`.")
_Json = Annotated[
    Body, Depends(JsonReader(lambda _settings: _("Send fewer days, and add the rest with PATCH.")))
]


class BookPatch(RootModel[dict[str, Any]]):
    """Any part of a `Book`. Null removes a day, a customer, a trade or a field. A list is replaced whole."""


class _Readings(BaseModel):
    model_config = ConfigDict(extra="forbid")

    start: Annotated[Date | None, Field(description="Include the readings from this day on.")] = None
    end: Annotated[Date | None, Field(description="Include the readings up to and on this day.")] = None
    series: Annotated[list[SeriesName], Field(description="Include only these series' readings.")] = []
    customer: Annotated[list[str], Field(description="Of the meters, include only these customers'.")] = []


@router.post(
    "",
    status_code=201,
    responses=documented(*BAD_BODY),
    openapi_extra=takes("Book", examples={"A small book": samples.BOOK}),
)
async def store_book(
    body: _Json,
    heavy: Heavy,
    books: OwnBooks,
    settings: Configuration,
    response: Response,
    key: IdempotencyKey = None,
) -> BookChange:
    """Check a book, and keep it. Start a large one with a few days, and add the rest with PATCH."""
    book, digest = await heavy.run(body.size, body.given_to(_admit_book, settings))
    return await stored(book, books, settings, response, retry_of(key, digest))


@router.get("", responses=documented(INVALID))
def list_books(paging: Annotated[Paging, Query()], books: OwnBooks) -> Page[BookRecord]:
    """Your books, newest first, without their documents."""
    return books.page(paging.after, paging.limit)


@router.get("/{id}", response_model=StoredBook, responses=documented(MISSING, INVALID))
async def get_book(
    id: BookId, wanted: Annotated[_Readings, Query()], books: OwnBooks, heavy: Heavy, settings: Configuration
) -> Response:
    """A book's terms, trades and rules, and the dates that its series cover. Readings come if asked for."""
    record, outline, asked = await run_in_threadpool(_read, books, id, wanted, settings)
    weight = outline.size + _BYTES_A_VALUE * sum(day.values.size for day in asked)
    answer = await heavy.answer(weight, partial(stored_book, record, outline, asked))
    answer.headers.update({"ETag": _tag(record), "Cache-Control": "no-cache"})
    return answer


@router.patch(
    "/{id}",
    responses=documented(MISSING, STALE, *BAD_BODY[:2], INVALID),
    openapi_extra=takes(
        "BookPatch", examples=samples.BOOK_PATCHES, media_type="application/merge-patch+json"
    ),
)
async def change_book(
    record: Present,
    body: _Json,
    allowed: IfMatch,
    heavy: Heavy,
    books: OwnBooks,
    settings: Configuration,
    response: Response,
) -> BookChange:
    """Merge a patch into a book (RFC 7396): all of it, or nothing if the outcome is no valid book.

    Sending it twice does no harm. Days from two writers both arrive, so only an edit needs `If-Match`.
    """
    recent = await run_in_threadpool(books.recent, record.id, DAYS_TO_COMPARE)
    change = await heavy.run(body.size, body.given_to(_admit_patch, recent))
    return await applied(change, record.id, allowed, heavy, books, settings, response)


@router.delete("/{id}", status_code=204, responses=documented(MISSING, STALE, (409, "`job_not_ended`.")))
def delete_book(id: BookId, allowed: IfMatch, books: OwnBooks) -> None:
    """Delete a book, with its readings and its jobs. All of those must have ended."""
    books.delete(id, allowed)


async def stored(
    book: NewBook, books: Books, settings: Settings, response: Response, retry: Retry | None
) -> BookChange:
    answer = await run_in_threadpool(books.add, book, settings, retry)
    response.headers.update(
        {"Location": f"{settings.root_path}{router.prefix}/{answer.id}", "ETag": _tag(answer)}
    )
    return answer


async def applied(
    change: Change,
    book_id: str,
    allowed: Versions,
    heavy: Reservation,
    books: Books,
    settings: Settings,
    response: Response,
) -> BookChange:
    """The new document is checked with no lock held, and again if another writer's was stored first."""
    for _try in range(_TRIES):
        seen, revision = await run_in_threadpool(books.snapshot, book_id, NO_DAYS), None
        weight, edit = seen.size + change.size, (change.patch, change.metered)
        if not await heavy.run(weight, partial(leaves_the_document, seen.document, *edit)):
            seen = await run_in_threadpool(books.recent, book_id, RECENT_DAYS)
            revision = await heavy.run(weight, partial(revised, seen, *edit, settings))
        try:
            answer = await run_in_threadpool(books.change, seen, change, revision, allowed, settings)
        except Overtaken:
            continue
        response.headers["ETag"] = _tag(answer)
        return answer
    raise Refused(503, "busy", _("Others keep changing this book, so nothing was changed. Try again soon."))


def _admit_book(body: bytes, settings: Settings) -> tuple[NewBook, str]:
    document = parse_json(body)
    return NewBook.of(check_book(document), settings), digest_of(document)


def _admit_patch(body: bytes, recent: Snapshot) -> Change:
    change = change_of(parse_json(body), recent.periods)
    return replace(change, warnings=[*unit_warnings(recent, change.days)])


def _read(
    books: Books, book_id: str, wanted: _Readings, settings: Settings
) -> tuple[BookRecord, Snapshot, list[Day]]:
    """The book with only the dates of its days, and the readings that are wanted."""
    names = wanted.series or ((METERS,) if wanted.customer else (*MARKET, METERS))
    is_asked = wanted.start or wanted.end or wanted.series or wanted.customer
    which = days_within(wanted.start or date.min, wanted.end or date.max, names) if is_asked else NO_DAYS
    asked, values = [], 0
    with books.reading(book_id) as (connection, record, version):
        outline = version.snapshot(connection, ALL_DAYS, NO_DAYS)
        refuse(_nothing_to_read(wanted, outline))
        for day in version.each_day(connection, which):
            asked.append(day.only(set(wanted.customer)) if wanted.customer and day.series == METERS else day)
            if (values := values + asked[-1].values.size) > settings.max_values:
                refuse([_too_many(day, settings)])
        return record, outline, asked


def _nothing_to_read(wanted: _Readings, outline: Snapshot) -> Iterator[Fault]:
    """An empty answer would pass for a meter with no readings."""
    if wanted.start and wanted.end and wanted.end < wanted.start:
        yield backwards("/query", wanted.start, wanted.end)
    if wanted.customer and (unknown := {*wanted.customer} - json.loads(outline.document)["customers"].keys()):
        detail = _("{id} is not one of the book's customers. Check the id.", id=quoted(min(unknown)))
        yield Fault(pointer="/query/customer", detail=detail)


def _too_many(day: Day, settings: Settings) -> Fault:
    detail = _(
        "asks for over {most:,} readings, the limit of one answer ({setting}). End it before {day}.",
        most=settings.max_values,
        setting=setting_name("max_values"),
        day=day.date,
    )
    return Fault(pointer="/query/end", detail=detail)


def _tag(record: BookRecord) -> str:
    return f'"{record.version}"'
