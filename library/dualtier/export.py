"""A result, written to a file for people."""

from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted, suggestion
from dualtier.documents.fields import Document
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, located, sentences
from dualtier.documents.results import Result
from dualtier.files.paths import reason, shown
from dualtier.kinds import Kind, kind_of, report_of
from dualtier.reports.blocks import Report, TableBlock
from dualtier.reports.delimited import as_csv
from dualtier.reports.language import Speaker
from dualtier.reports.page import as_page
from dualtier.reports.workbook import as_one_sheet, as_workbook

FORMS: dict[str, Callable[[Report, Speaker], bytes]] = {".html": as_page, ".xlsx": as_workbook}
# Of one table that is to be pasted elsewhere, given its sheet's name.
TABLE_FORMS: dict[str, Callable[[str, TableBlock], bytes]] = {
    ".csv": lambda _name, table: as_csv(table),
    ".xlsx": as_one_sheet,
}


def write_report(
    result: Result,
    scenario: Document | Mapping[str, Any],
    path: str | PathLike[str],
    lang: Language = "en",
) -> None:
    """Write a page or a workbook, as the path ends in .html or .xlsx, in English or Chinese (`zh`).

    `scenario` is the scenario, or the book, that the result was computed from. Raises `InvalidInput`.
    """
    file, kind = Path(path).expanduser(), kind_of(result)
    document = kind.reads.check(scenario) if kind else None
    refuse(_faults(result, kind, document, file, lang))
    write_as(file.suffix.lower(), result, document, file, lang)


def write_as(suffix: str, result: Result, document: object, path: Path, lang: Language) -> None:
    """In the form of `suffix`, whatever the file is called."""
    say = Speaker(lang)
    _write(path, FORMS[suffix](report_of(result, document, say), say))


def write_table(name: str, table: TableBlock, path: Path) -> None:
    """`path` ends as one of `TABLE_FORMS`."""
    _write(path, TABLE_FORMS[path.suffix.lower()](name, table))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        detail = _("Not written: {reason}.", reason=reason(error))
        if isinstance(error, PermissionError):
            detail = sentences(detail, _("If it is open in another program, close it."))
        raise InvalidInput([Fault(pointer="", detail=located(shown(path), detail))]) from None


def _faults(
    result: Result, kind: Kind[Any, Any] | None, document: object, path: Path, lang: str
) -> Iterator[Fault]:
    if path.suffix.lower() not in FORMS:
        yield Fault(pointer="/path", detail=_("must end in .html for a page, or in .xlsx for a workbook."))
    if lang not in (languages := get_args(Language)):
        detail = _(
            "{value} is not known. {suggestion}", value=quoted(lang), suggestion=suggestion(lang, languages)
        )
        yield Fault(pointer="/lang", detail=detail)
    if kind is None:
        detail = _(
            "is not a result. Give what a function such as solve returned, or use Plan.model_validate."
        )
        yield Fault(pointer="/result", detail=detail)
    elif not kind.reads.is_source_of(document, result):
        detail = _("is not the one that the result was computed from. Give that one.")
        yield Fault(pointer="/scenario", detail=detail)
