"""/v1/books/files and /v1/books/{id}/files"""

from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from hashlib import sha256
from typing import Annotated, Any, get_args

from fastapi import APIRouter, Depends, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from dualtier import InvalidInput
from dualtier.book import Book
from dualtier.documents.errors import refuse
from dualtier.documents.fields import LARGEST, PRICE, Document, Name, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import Language, _, listed, located, translated
from dualtier.documents.validation import check_types
from dualtier.files.book.exports import Blame
from dualtier.files.book.reader import book_in, with_files
from dualtier.files.book.schema import File, FileKind
from dualtier.files.book.starter import first_book
from dualtier.files.tables.schema import Limits
from dualtier_service.api.admission import digest_of
from dualtier_service.api.books import RECENT_DAYS, STALE, IfMatch, OwnBooks, Present, applied, stored
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.languages import TranslatedRoute, language
from dualtier_service.api.parameters import IdempotencyKey, retry_of
from dualtier_service.api.problems import MISSING, documented
from dualtier_service.api.state import Configuration
from dualtier_service.api.uploads import Upload, UploadForm, UploadLimits, read_upload
from dualtier_service.books.changes import Change, NewBook, change_between
from dualtier_service.books.days import Snapshot
from dualtier_service.books.records import BookChange
from dualtier_service.settings import Settings

router = APIRouter(prefix="/v1/books", tags=["Books"], route_class=TranslatedRoute)

_KINDS: tuple[FileKind, ...] = get_args(FileKind)
_FULL_FILES = 3  # what a form may weigh, as much as the largest of the others
_PROBLEMS = (
    (413, "`body_too_large`."),
    (415, "`unsupported_media_type`: the body is not a multipart form."),
    (422, "`invalid_input`: the pointer is to a file or its option, or into the book that they make."),
)

_Price = Annotated[float, Field(ge=0, le=LARGEST, allow_inf_nan=False)]  # not strict, as a form gives text


class _Settings(Document):
    name: Annotated[Name | None, about("The book's name.")] = None
    market_fees: Annotated[
        _Price | None,
        about("What the market charges on metered load. Guessed if absent. Not with `book`.", PRICE),
    ] = None
    catalog_price: Annotated[
        _Price | None, about("For accounts that give a discount from it. Not with `book`.", PRICE)
    ] = None


class _BookForm(UploadForm):
    several = frozenset(_KINDS)
    documents = frozenset({"book"})
    optional = several | documents

    def most_bytes(self, limits: Limits) -> int:
        return _FULL_FILES * limits.file_bytes


_PREFIXES = {kind: f"{kind}_" for kind in _KINDS}
_ADDING, _STARTING = _BookForm(**_PREFIXES), _BookForm(_Settings, book="book_", **_PREFIXES)


async def _starting(
    request: Request, heavy: Heavy, limits: UploadLimits
) -> AsyncIterator[tuple[list[Upload], _Settings]]:
    async with asynccontextmanager(_STARTING.read)(request, heavy, limits) as (uploads, others):
        yield uploads, check_types(_Settings, others)


@router.post("/files", status_code=201, responses=documented(*_PROBLEMS), openapi_extra=_STARTING.spec)
async def start_book_from_files(
    form: Annotated[tuple[list[Upload], _Settings], Depends(_starting)],
    limits: UploadLimits,
    heavy: Heavy,
    books: OwnBooks,
    settings: Configuration,
    response: Response,
    key: IdempotencyKey = None,
) -> BookChange:
    """Start a book from a desk's files: `prices`, `meters` with `meters_by`, `accounts`, and any others.

    Rules that no file gives are guessed, and listed under the book's `assumed`.
    Or attach a `book`, as JSON, YAML or a workbook that names no other file, and the files to merge into it.
    """
    book, digest = await read_upload(
        heavy, form[0], limits, partial(_started, *form, settings, language.get())
    )
    return await stored(book, books, settings, response, retry_of(key, digest))


@router.post("/{id}/files", responses=documented(MISSING, STALE, *_PROBLEMS), openapi_extra=_ADDING.spec)
async def add_files_to_book(
    record: Present,
    uploads: Annotated[list[Upload], Depends(_ADDING)],
    allowed: IfMatch,
    limits: UploadLimits,
    heavy: Heavy,
    books: OwnBooks,
    settings: Configuration,
    response: Response,
) -> BookChange:
    """Merge exports of prices, meters or declarations, or tables of accounts or trades, into a book.

    All of them are taken, or none. A field may be given many times, and where its files disagree, the one
    whose name comes later counts. `prices` gives both markets' prices, where a file has both.
    """
    recent = await run_in_threadpool(books.recent, record.id, RECENT_DAYS)
    change = await read_upload(heavy, uploads, limits, partial(_merged, recent, uploads), besides=recent.size)
    return await applied(change, record.id, allowed, heavy, books, settings, response)


def files_of(uploads: Sequence[Upload], kind: FileKind | None = None) -> tuple[list[File], Blame]:
    """In the order of their names, and what makes a fault name its file and point at the form's field."""
    if not uploads:
        refuse([Fault(pointer="", detail=_("Attach a file, as one of: {fields}.", fields=listed(_KINDS)))])
    files, sources = [], dict[Any, Upload]()
    for upload in sorted(uploads, key=lambda each: each.filename):
        with upload.opened() as (raw, options):
            files.append(File(kind or _KINDS[_KINDS.index(upload.name)], upload.filename, raw, options))
        sources[files[-1].kind] = upload

    @contextmanager
    def blame(file: File) -> Iterator[None]:
        try:
            yield
        except InvalidInput as error:
            faults = map(sources[file.kind].in_form, error.faults)
            raise InvalidInput(
                each.model_copy(update={"detail": located(file.name, each.detail)}) for each in faults
            ) from None

    return files, blame


def _merged(recent: Snapshot, uploads: list[Upload], limits: Limits) -> Change:
    book = recent.opened()
    return change_between(book, _with_uploads(book, uploads, limits))


def _started(
    uploads: list[Upload], given: _Settings, settings: Settings, lang: Language, limits: Limits
) -> tuple[NewBook, str]:
    parts = [(each.name, each.fields, sha256(each.body.read()).hexdigest()) for each in uploads]
    if uploads and uploads[0].name == "book":
        fees = given.model_dump(exclude={"name"}, exclude_none=True)
        refuse(
            Fault(pointer=f"/{name}", detail=_("is not used beside `book`. Set it there.")) for name in fees
        )
        book = book_in(uploads[0].body.read(), "", None, limits)
        if others := uploads[1:]:
            merged = _with_uploads(book, others, limits)
            book = merged.with_file_warnings([*book.file_warnings, *merged.file_warnings])
        book = book.changed(name=given.name or book.name)
    else:
        book = _first_book(uploads, given, lang, limits)
    return NewBook.of(book, settings), digest_of([given.model_dump(), parts])


def _first_book(uploads: list[Upload], given: _Settings, lang: Language, limits: Limits) -> Book:
    """A package with no formula would bill at 0. An index with no figure only stops a job."""
    fields = {"name": translated(_("My book"), lang)} | given.model_dump(
        exclude_none=True, exclude={"market_fees"}
    )
    rules = {} if given.market_fees is None else {"rules": {"fees": given.market_fees}}
    files, blame = files_of(uploads)
    first = first_book(fields | rules, [(file.name, file) for file in files], blame, True, lang, limits)
    if first.lacks_a_formula:
        refuse(first.to_do)
    to_do = (Notice(code="figures_missing", message=each.detail, pointer="/indices") for each in first.to_do)
    return first.book.with_file_warnings([*to_do, *first.warnings])


def _with_uploads(book: Book, uploads: list[Upload], limits: Limits) -> Book:
    files, blame = files_of(uploads)
    return with_files(book, files, limits, blame)
