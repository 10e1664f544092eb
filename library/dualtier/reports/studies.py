"""What the reports of all studies share."""

from typing import Any

from dualtier.planning.studies.result import Study, StudyOfPlan
from dualtier.reports.blocks import Report, warned_of
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker


def study_report(study: Study, say: Speaker, **parts: Any) -> Report:
    horizon = Horizon.of(study, say)
    if isinstance(study, StudyOfPlan):
        parts["headlines"] = [*horizon.leading(study.margin, study.load_kept), *parts["headlines"]]
    return Report(
        title=study.scenario_name,
        banners=list(warned_of(study.warnings, say)),
        footer=horizon.footer(study.version),
        **parts,
    )
