"""What the reports of all studies share."""

from typing import Any

from dualtier.reports.blocks import Report, warned_of
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.studies.result import Study


def study_report(study: Study, say: Speaker, **parts: Any) -> Report:
    footer = Horizon.of(study, say).footer(study.version)
    return Report(
        title=study.scenario_name, cautions=list(warned_of(study.warnings, say)), footer=footer, **parts
    )
