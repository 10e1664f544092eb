"""A book's file, with the files that it names, and uploads that are merged into a stored book."""

from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from dualtier.book.schema import Book
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, some_of
from dualtier.files.book.assembly import Assembly, naming_the_file
from dualtier.files.book.exports import Blame, Exports
from dualtier.files.book.schema import PLACES, Additions, File, FileKind
from dualtier.files.book.workbook.from_sheets import BookWorkbook
from dualtier.files.book.writer import written_form
from dualtier.files.customers.accounts import THE_REST
from dualtier.files.formats import is_workbook, parse_text
from dualtier.files.paths import blaming, files_named, read_bytes, shown
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions, Limits
from dualtier.files.workbooks.cells import is_spelt
from dualtier.files.workbooks.layout import BOOK_SHEET
from dualtier.files.workbooks.lookup import read_grids


def read(path: str | PathLike[str]) -> Book:
    """Read JSON, YAML or a workbook, with the files that it names. Raises `InvalidInput`.

    What was noticed in those files is in the book's `file_warnings`, which every result repeats.
    """
    path = Path(path).expanduser()
    raw = read_bytes(path)
    with blaming({"": path}):
        return book_in(raw, path.suffix, path.parent, LOCAL_LIMITS)


def book_in(raw: bytes, suffix: str, folder: Path | None, limits: Limits) -> Book:
    """With no suffix, the content tells the format. With no `folder`, as for an upload, no path is opened."""
    workbook = BookWorkbook(raw, limits) if is_workbook(raw, suffix) else None
    assembly = workbook.assembly if workbook else Assembly(parse_text(raw, suffix, PLACES, limits), limits)
    with assembly.locating():
        files = [
            each for each in _named(assembly.additions, folder) if each.raw != raw
        ]  # it may lie among them
    assembly.read_series(files)
    if workbook:
        workbook.read_tables()
    return _with_tables(assembly, files)


def holds_a_book(raw: bytes, suffix: str, limits: Limits) -> bool:
    """And not a scenario."""
    try:
        if is_workbook(raw, suffix):
            return any(is_spelt(name, BOOK_SHEET) for name in read_grids(raw, limits))
        document = parse_text(raw, suffix, PLACES, limits)
    except InvalidInput:
        return False
    return isinstance(document, dict) and not document.keys().isdisjoint({"files", "real_time_price"})


def with_files(
    book: Book | str, files: Sequence[File], limits: Limits, blame: Blame = naming_the_file
) -> Book:
    """A stored book with these files merged in, or a new one of that name. Raises `InvalidInput`.

    Days of prices and readings are added or replaced, as are the terms of the customers and the trades that
    the files name. The result's `file_warnings` are those of these files.
    """
    document = written_form(book) if isinstance(book, Book) else {"name": book, "customers": {}}
    assembly = Assembly(document, limits, blame=blame)
    if isinstance(book, Book):
        assembly.stored = {key: each.meter for key, each in book.customers.items()}
    assembly.read_series(files)
    return _with_tables(assembly, files)


def with_workbook(book: Book, raw: bytes, limits: Limits) -> Book:
    """A stored book with the terms, trades and rules of a workbook that need hold no readings.

    A customer who has lost its row loses its terms, but stays: a slip must not cost a year of readings.
    """
    workbook = BookWorkbook(raw, limits)
    assembly = workbook.assembly
    assembly.stored = {key: each.meter for key, each in book.customers.items()}
    assembly.document.pop("files", None)
    assembly.document.setdefault("real_time_price", book.real_time_price)
    assembly.read_series([])
    workbook.read_tables()
    if not (assembly.document["assumed"] or "assumed" in book.model_fields_set):
        del assembly.document["assumed"]
    customers = assembly.document["customers"]
    rowless = {key: each for key, each in book.customers.items() if key not in customers}
    rest = customers.get(THE_REST, {}).get("terms", [])
    customers |= {key: {"name": each.name, "terms": [*rest]} for key, each in rowless.items()}
    if ended := [quoted(key) for key, each in rowless.items() if each.terms and not rest]:
        message = _(
            "These customers have no row, so they are not billed. Their readings are kept: {names}.",
            names=some_of(ended),
        )
        assembly.note([Notice(code="customers_without_terms", message=message)])
    return assembly.book()


def read_prospects(
    files: Sequence[File], book: Book, limits: Limits = LOCAL_LIMITS, blame: Blame = naming_the_file
) -> tuple[dict[str, dict[str, Any]], list[Notice]]:
    """`{id: {name?, meter}}` in the book's periods, from meter files. A lone one is named for its file."""
    exports = Exports(limits, blame, book.currency)
    return exports.meters(files, book, lone=Path(files[0].name).stem if files else ""), exports.warnings()


def files_at(kind: FileKind, name: str, options: ImportOptions, folder: Path = Path()) -> list[File]:
    """Of a file, a folder or a pattern."""
    return [
        File(
            kind,
            shown(path.relative_to(folder) if path.is_relative_to(folder) else path),
            read_bytes(path),
            options,
        )
        for path in files_named(name, folder)
    ]


def _with_tables(assembly: Assembly, files: Sequence[File]) -> Book:
    assembly.read_curves(assembly.read_tables(files))
    return assembly.book()


def _named(additions: Additions, folder: Path | None) -> Iterator[File]:
    for kind, sources in additions.files.items():
        for index, source in enumerate(sources):
            place = f"/files/{kind}/{index}/file"
            if folder is None:
                detail = _(
                    "names the file {file}, which is on your computer and cannot be opened from here. Run "
                    "`dualtier convert` on the book to write it with the numbers in it, and send that.",
                    file=quoted(source.file),
                )
                raise InvalidInput([Fault(pointer=place, detail=detail)])
            try:
                yield from files_at(kind, source.file, source, folder)
            except InvalidInput as error:
                raise InvalidInput(fault.under(place) for fault in error.faults) from None
