"""What the reports of all studies share."""

from typing import Any

from dualtier.documents.printing import tail
from dualtier.reports.blocks import (
    Report,
    warned_of,
)
from dualtier.reports.language import Speaker
from dualtier.reports.plan_report import footer
from dualtier.studies.result import Study


def study_report(study: Study, say: Speaker, **parts: Any) -> Report:
    cautions = list(warned_of(study.warnings, say))
    return Report(title=study.scenario_name, cautions=cautions, footer=footer(study.version, say), **parts)


def units(study: Study, say: Speaker) -> tuple[str, str]:
    """The unit of money, and a note that says it."""
    per_day = say("{currency} a day", currency=study.currency)
    return per_day, say(
        "Money is in {unit}. Bad days are the worst {tail}.", unit=per_day, tail=tail(study.confidence)
    )
