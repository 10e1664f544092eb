"""The offers and the prospects that the commands of a book are given, as tables or as JSON."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

from dualtier.book import Book
from dualtier.documents.findings import Notice
from dualtier.documents.json_parser import parse_json
from dualtier.files.paths import blaming, shown
from dualtier.files.tables.schema import ImportOptions
from dualtier_cli.jobs import about_file
from dualtier_cli.tables import opened


def offers_in(path: Path | None, book: Book, flags: dict[str, Any]) -> tuple[Any, list[Notice]]:
    """From a table, or from JSON. It takes the flags for reading them out of `flags`."""
    from dualtier.files.book.offers_table import read_offers

    given = _import_flags("offers_", flags)
    if path is None:
        return {}, []
    with opened(path, given, "offers_") as (raw, options):
        if (offers := _keyed_objects(path, raw)) is not None:
            return offers, []
        offers, notices = read_offers(raw, book, options)
    return offers, [about_file(path, each) for each in notices]


def prospects_in(path: Path, book: Book, flags: dict[str, Any]) -> tuple[Any, list[Notice]]:
    from dualtier.files.book.reader import read_prospects
    from dualtier.files.book.schema import File

    flags["load_by"] = flags.pop("by") or flags["load_by"]
    with opened(path, _import_flags("load_", flags), "load_") as (raw, options):
        if (prospects := _keyed_objects(path, raw)) is not None:
            return prospects, []
        return read_prospects(
            [File("meters", shown(path), raw, options)], book, blame=lambda _file: nullcontext()
        )


def _import_flags(prefix: str, flags: dict[str, Any]) -> dict[str, Any]:
    return {prefix + name: flags.pop(prefix + name) for name in ImportOptions.model_fields}


def _keyed_objects(path: Path, raw: bytes) -> dict[str, Any] | None:
    """`{id: {…}}`, as the library takes offers and prospects. None if the file is a table."""
    if path.suffix.lower() != ".json" and not raw.lstrip().startswith(b"{"):
        return None
    with blaming({"": path}):
        document = parse_json(raw)
    is_keyed = isinstance(document, dict) and all(isinstance(each, dict) for each in document.values())
    return document if is_keyed else None
