"""A result, written to a file for people."""

from collections.abc import Callable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.explanations import quoted, suggestion
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, located, sentences
from dualtier.files.paths import reason, shown
from dualtier.kinds import KINDS, AnyResult, report_of
from dualtier.planning.plan.schema import Plan
from dualtier.reports.blocks import Report
from dualtier.reports.language import Speaker
from dualtier.reports.page import as_page
from dualtier.reports.workbook import as_workbook
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.schema import Scenario

FORMS: dict[str, Callable[[Report, Speaker], bytes]] = {".html": as_page, ".xlsx": as_workbook}


def write_report(
    result: AnyResult,
    scenario: Scenario | Mapping[str, Any],
    path: str | PathLike[str],
    lang: Language = "en",
) -> None:
    """Write a page or a workbook, as the path ends in .html or .xlsx, in English or Chinese (`zh`).

    `scenario` is the one that the result was computed from. Raises `InvalidInput`.
    """
    file, checked = Path(path).expanduser(), check_scenario(scenario)
    refuse(_faults(result, checked, file, lang))
    write_as(file.suffix.lower(), result, checked, file, lang)


def write_as(suffix: str, result: AnyResult, scenario: Scenario, path: Path, lang: Language) -> None:
    """In the form of `suffix`, whatever the file is called."""
    say = Speaker(lang)
    content = FORMS[suffix](report_of(result, scenario, say), say)
    try:
        path.write_bytes(content)
    except OSError as error:
        detail = _("Not written: {reason}.", reason=reason(error))
        if isinstance(error, PermissionError):
            detail = sentences(detail, _("If it is open in another program, close it."))
        raise InvalidInput([Fault(pointer="", detail=located(shown(path), detail))]) from None


def _faults(result: Any, scenario: Scenario, path: Path, lang: str) -> Iterator[Fault]:
    if path.suffix.lower() not in FORMS:
        yield Fault(pointer="/path", detail=_("must end in .html for a page, or in .xlsx for a workbook."))
    if lang not in (languages := get_args(Language)):
        detail = _(
            "{value} is not known. {suggestion}", value=quoted(lang), suggestion=suggestion(lang, languages)
        )
        yield Fault(pointer="/lang", detail=detail)
    if not any(isinstance(result, kind.result) for kind in KINDS.values()):
        detail = _(
            "is not a result. Give what a function such as solve returned, or use Plan.model_validate."
        )
        yield Fault(pointer="/result", detail=detail)
    elif not _is_of(result, scenario):
        detail = _("is not the one that the result was computed from. Give that one.")
        yield Fault(pointer="/scenario", detail=detail)


def _is_of(result: Any, scenario: Scenario) -> bool:
    """As far as a result shows. With another scenario's prices, its report would be wrong."""
    if isinstance(result, Plan) and (
        len(result.demand) != scenario.market.periods
        or [each.name for each in result.customers] != [each.name for each in scenario.customers]
        or len(result.revenue_by_day) % scenario.market.days
        or result.month_days != scenario.month_days
    ):
        return False
    return bool(result.scenario_name == scenario.name)
