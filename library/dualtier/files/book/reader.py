"""A book's file, with the files that it names, and uploads that are merged into a stored book."""

from collections.abc import Iterator, Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from dualtier.book.schema import Book
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.book.accounts_table import package_in
from dualtier.files.book.assembly import Assembly, naming_the_file
from dualtier.files.book.exports import Blame, Exports
from dualtier.files.book.schema import PLACES, Additions, File, FileKind
from dualtier.files.clock_bands import hours_of_bands
from dualtier.files.customers.vocabulary import package_named
from dualtier.files.formats import parse_text
from dualtier.files.paths import blaming, files_named, read_bytes, shown
from dualtier.files.plain import tidied
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions, Limits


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
    assembly = Assembly(parse_text(raw, suffix, PLACES, limits), limits)
    return _with_files(assembly, [*_named(assembly.additions, folder)])


def with_files(
    book: Book | str, files: Sequence[File], limits: Limits, blame: Blame = naming_the_file
) -> Book:
    """A stored book with these files merged in, or a new one of that name. Raises `InvalidInput`.

    Days of prices and readings are added or replaced, as are the terms of the customers and the trades that
    the files name. The result's `file_warnings` are those of these files.
    """
    document = written_form(book) if isinstance(book, Book) else {"name": book, "customers": {}}
    return _with_files(Assembly(document, limits, blame), files)


def read_prospects(
    files: Sequence[File], book: Book, limits: Limits = LOCAL_LIMITS, blame: Blame = naming_the_file
) -> tuple[dict[str, dict[str, Any]], list[Notice]]:
    """`{id: {name?, meter}}` in the book's periods, from files of the kind `meters`."""
    exports = Exports(limits, blame, book.currency)
    return exports.meters(files, book), exports.warnings()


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


def written_form(book: Book) -> dict[str, Any]:
    """As JSON has it, but with each series still in arrays, and a package for each label of one formula."""
    document: dict[str, Any] = _plain(book)
    labelled: dict[str, list[dict[str, Any]]] = {}
    for terms in (
        terms for each in document["customers"].values() for terms in each["terms"] if "package" in terms
    ):
        labelled.setdefault(terms["package"], []).append(terms)
    packages = dict[str, Any]()
    for name, every in labelled.items():
        formulas = [{key: terms[key] for key in ("price", "cap") if key in terms} for terms in every]
        if (
            all(each == formulas[0] for each in formulas)
            and not package_named(name)
            and not package_in(packages, name)
        ):
            packages[name] = formulas[0]
            for terms in every:
                for key in formulas[0]:
                    del terms[key]
    bands = {name: ", ".join(ranges) for name, ranges in hours_of_bands([*book.bands]).items()}
    return document | {key: value for key, value in (("packages", packages), ("bands", bands)) if value}


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        given = (key for key in type(value).model_fields if key in value.model_fields_set)
        return {key: _plain(getattr(value, key)) for key in given if getattr(value, key) is not None}
    if isinstance(value, dict):
        return {str(key): _plain(member) for key, member in value.items()}
    if isinstance(value, list):
        return [*map(_plain, value)]
    return str(value) if isinstance(value, date) else tidied(value)


def _with_files(assembly: Assembly, files: Sequence[File]) -> Book:
    assembly.read_series(files)
    if curves := assembly.read_tables(files):
        assembly.read_curves(curves)
    return assembly.book()


def _named(additions: Additions, folder: Path | None) -> Iterator[File]:
    for kind, sources in additions.files.items():
        for source in sources:
            if folder is None:
                detail = _(
                    "names the file {file}, which is on your computer and cannot be opened from here. Run "
                    "`dualtier convert` on the book to write it with the numbers in it, and send that.",
                    file=quoted(source.file),
                )
                raise InvalidInput([Fault(pointer=f"/files/{kind}", detail=detail)])
            yield from files_at(kind, source.file, source, folder)
