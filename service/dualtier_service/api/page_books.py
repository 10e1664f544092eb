"""For the page: the made-up desk, a book in Excel and as a scenario, and files as its jobs' options."""

from functools import partial
from typing import Annotated, Any

import sqlalchemy as sa
from fastapi import APIRouter, Depends, Response
from starlette.concurrency import run_in_threadpool

from dualtier.documents.fields import Answer
from dualtier.documents.findings import Notice
from dualtier.documents.messages import Language
from dualtier.files.book.made_up import made_up_desk
from dualtier.files.book.offers_table import read_offers
from dualtier.files.book.reader import read_prospects, with_workbook
from dualtier.files.book.writer import written_bytes, written_form
from dualtier.files.starter.from_book import scenario_from_book
from dualtier.files.starter.schema import Starter
from dualtier.files.tables.schema import Limits
from dualtier_service.api.access import identify
from dualtier_service.api.book_files import files_of
from dualtier_service.api.books import RECENT_DAYS, BookId, IfMatch, OwnBooks, Present, applied, stored
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute, language
from dualtier_service.api.page_faults import FaultsAsAnswerRoute
from dualtier_service.api.scenario_files import FORM as FILE_FORM
from dualtier_service.api.scenario_files import WEIGHT, Workbook
from dualtier_service.api.state import Configuration
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits, answer_upload, read_upload
from dualtier_service.books.changes import Change, NewBook, change_between
from dualtier_service.books.days import Snapshot
from dualtier_service.books.records import BookChange
from dualtier_service.store.book_versions import NO_DAYS
from dualtier_service.store.books import Books
from dualtier_service.store.database import connect

_BYTES_A_READING = 8


class PageRoute(FaultsAsAnswerRoute, TranslatedRoute):
    pass


router = APIRouter(
    prefix="/page/books", include_in_schema=False, dependencies=[Depends(identify)], route_class=PageRoute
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


@router.get("/{id}/book.xlsx")
async def get_book_workbook(
    id: BookId, books: OwnBooks, heavy: Heavy, lang: Language | None = None
) -> Response:
    """Its terms, trades and rules, without its readings."""
    book = await run_in_threadpool(books.snapshot, id, NO_DAYS)
    return Workbook.attached(
        await heavy.run(WEIGHT * book.size, partial(_as_workbook, book, lang or language.get())), "book"
    )


@router.post("/{id}/book.xlsx")
async def take_book_workbook(
    record: Present,
    uploads: Annotated[list[Upload], Depends(FILE_FORM)],
    allowed: IfMatch,
    limits: UploadLimits,
    heavy: Heavy,
    books: OwnBooks,
    settings: Configuration,
    response: Response,
) -> BookChange:
    """The workbook's terms, trades and rules take the place of the book's. Its readings stay."""
    recent = await run_in_threadpool(books.recent, record.id, RECENT_DAYS)
    change = await read_upload(heavy, uploads, limits, partial(_edited, recent, uploads[0]), WEIGHT)
    return await applied(change, record.id, allowed, heavy, books, settings, response)


@router.get("/{id}/scenario")
async def get_book_scenario(id: BookId, month: str, books: OwnBooks, heavy: Heavy) -> Response:
    """As `/v1/tables/scenario` answers: the `scenario`, what is `assumed`, and `warnings`."""
    record = await run_in_threadpool(books.get, id)
    work = partial(_as_scenario, books.engine.url, books.tenant, record.id, month, language.get())
    return await heavy.answer(_BYTES_A_READING * record.readings, work)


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


def _as_workbook(book: Snapshot, lang: Language) -> bytes:
    return written_bytes(written_form(book.opened()), book.periods, "xlsx", lang)


def _edited(recent: Snapshot, upload: Upload, limits: Limits) -> Change:
    book = recent.opened()
    return change_between(book, with_workbook(book, upload.body.read(), limits))


def _as_scenario(url: sa.URL, tenant: str, book_id: str, month: str, lang: Language) -> Starter:
    """The forecast learns from all the readings, so they are fetched here, apart from the API."""
    engine = connect(url)
    try:
        with Books(engine, tenant).reading(book_id) as (connection, _record, version):
            book = version.streamed(lambda query: query(connection)).opened()
    finally:
        engine.dispose()
    return scenario_from_book(book, month, lang)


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
