"""--report, --xlsx and -o"""

from pathlib import Path

from dualtier.documents.messages import Language, _
from dualtier.documents.results import Result
from dualtier.files.paths import shown
from dualtier.reports.blocks import TableBlock
from dualtier_cli.language import tell


def write_reports(
    result: Result, document: object, language: Language, page: Path | None, workbook: Path | None
) -> None:
    # Imported here, so that a command which writes neither starts sooner.
    from dualtier.export import write_as

    for suffix, path in ((".html", page), (".xlsx", workbook)):
        if path:
            write_as(suffix, result, document, path, language)
            tell(_("Wrote {file}", file=shown(path)))


def write_table(name: str, table: TableBlock, path: Path) -> None:
    from dualtier import export

    export.write_table(name, table, path)
    tell(_("Wrote {file}", file=shown(path)))
