"""For the page: the made-up desk, and a trader's files as the options of a book's jobs."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response
from starlette.concurrency import run_in_threadpool

from dualtier.documents.fields import Answer
from dualtier.documents.findings import Notice
from dualtier.files.book.made_up import made_up_desk
from dualtier.files.book.offers_table import read_offers
from dualtier.files.book.reader import read_prospects
from dualtier.files.tables.schema import Limits
from dualtier_service.api.access import identify
from dualtier_service.api.book_files import files_of
from dualtier_service.api.books import RECENT_DAYS, OwnBooks, Present, stored
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute
from dualtier_service.api.page_faults import FaultsAsAnswerRoute
from dualtier_service.api.state import Configuration
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits, answer_upload
from dualtier_service.books.changes import NewBook
from dualtier_service.books.days import Snapshot
from dualtier_service.books.records import BookChange


class _Route(FaultsAsAnswerRoute, TranslatedRoute):
    pass


router = APIRouter(
    prefix="/page/books", include_in_schema=False, dependencies=[Depends(identify)], route_class=_Route
)


class _Options(Answer):
    options: dict[str, Any]
    warnings: list[Notice] = []


class _ProspectsForm(UploadForm):
    several = frozenset({"load"})


@router.post("/made-up", status_code=201)
async def open_made_up_desk(books: OwnBooks, settings: Configuration, response: Response) -> BookChange:
    book = await run_in_threadpool(lambda: NewBook.of(made_up_desk().book, settings))
    return await stored(book, books, settings, response, None)


@router.get("/made-up/options")
def get_made_up_options() -> _Options:
    """The made-up desk's offers and prospects."""
    desk = made_up_desk()
    return _Options(options={"offers": desk.offers, "prospects": _as_json(desk.prospects)})


@router.post("/{id}/offers")
async def read_book_offers(
    record: Present,
    uploads: Annotated[list[Upload], Depends(UploadForm(offers="offers_"))],
    limits: UploadLimits,
    heavy: Heavy,
    books: OwnBooks,
) -> Response:
    """Pasted text is sent as a file too."""
    recent = await run_in_threadpool(books.recent, record.id, RECENT_DAYS)
    return await answer_upload(heavy, uploads, limits, partial(_offers, recent, uploads[0]))


@router.post("/{id}/prospects")
async def read_book_prospects(
    record: Present,
    uploads: Annotated[list[Upload], Depends(_ProspectsForm(load="load_"))],
    limits: UploadLimits,
    heavy: Heavy,
    books: OwnBooks,
) -> Response:
    recent = await run_in_threadpool(books.recent, record.id, RECENT_DAYS)
    return await answer_upload(heavy, uploads, limits, partial(_prospects, recent, uploads))


def _offers(recent: Snapshot, upload: Upload, limits: Limits) -> _Options:
    with upload.opened() as (raw, options):
        offers, warnings = read_offers(raw, recent.opened(), options, limits)
    return _Options(options={"offers": offers}, warnings=warnings)


def _prospects(recent: Snapshot, uploads: list[Upload], limits: Limits) -> _Options:
    files, blame = files_of(uploads, "meters")
    prospects, warnings = read_prospects(files, recent.opened(), limits, blame)
    return _Options(options={"prospects": _as_json(prospects)}, warnings=warnings)


def _as_json(prospects: dict[str, dict[str, Any]]) -> dict[str, Any]:
    return {key: each | {"meter": each["meter"].to_json()} for key, each in prospects.items()}
