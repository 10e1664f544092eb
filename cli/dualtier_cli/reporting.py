"""--report and --xlsx"""

from pathlib import Path
from typing import Any

import click

from dualtier import InvalidInput, Scenario
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language
from dualtier.kinds import AnyResult, report_of
from dualtier.reports.language import Speaker


def write_reports(
    result: AnyResult, scenario: Any, language: Language, page: Path | None, workbook: Path | None
) -> None:
    # Imported here, so that a command which writes neither starts sooner.
    from dualtier.reports.page import as_page
    from dualtier.reports.workbook import as_workbook

    say = Speaker(language)
    report = report_of(result, Scenario.model_validate(scenario), say)
    for path, form in ((page, as_page), (workbook, as_workbook)):
        if path:
            name = click.format_filename(path)
            try:
                path.write_bytes(form(report, say))
            except OSError as error:
                detail = f"{name}: Not written: {error.strerror}. If it is open in another program, close it."
                raise InvalidInput([Fault(pointer="", detail=detail)]) from None
            click.echo(f"Wrote {name}", err=True)
