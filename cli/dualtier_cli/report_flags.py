"""--report and --xlsx"""

from pathlib import Path
from typing import Any

from dualtier import Scenario
from dualtier.documents.messages import Language, _
from dualtier.files.paths import shown
from dualtier.kinds import AnyResult
from dualtier_cli.language import tell


def write_reports(
    result: AnyResult, scenario: Any, language: Language, page: Path | None, workbook: Path | None
) -> None:
    # Imported here, so that a command which writes neither starts sooner.
    from dualtier.export import write_as

    for suffix, path in ((".html", page), (".xlsx", workbook)):
        if path:
            write_as(suffix, result, Scenario.model_validate(scenario), path, language)
            tell(_("Wrote {file}", file=shown(path)))
