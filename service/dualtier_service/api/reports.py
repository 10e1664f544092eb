"""/v1/jobs/{id}/report and result.xlsx"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from starlette.concurrency import run_in_threadpool

from dualtier import Plan, Scenario
from dualtier.documents.messages import Language, _
from dualtier.kinds import KINDS, report_of
from dualtier.reports.blocks import Report
from dualtier.reports.comparison import comparison
from dualtier.reports.language import Speaker
from dualtier.reports.page import as_page
from dualtier.reports.plan_tables import PlanTables
from dualtier.reports.workbook import as_workbook
from dualtier_service.api.heavy import apart
from dualtier_service.api.jobs import JobId, OwnJobs
from dualtier_service.api.languages import language
from dualtier_service.api.problems import INVALID, MISSING, NO_RESULT, documented
from dualtier_service.errors import Refused
from dualtier_service.records import Job
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.scenarios import Scenarios

router = APIRouter(prefix="/v1/jobs/{id}", tags=["Jobs"], responses=documented(MISSING, NO_RESULT, INVALID))

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_Language = Annotated[Language | None, Query(description="`en` or `zh`. By `Accept-Language` if absent.")]
_Against = Annotated[str | None, Query(description="Another job's id, to set the two plans side by side.")]


class _Workbook(Response):
    media_type = _XLSX


@dataclass(frozen=True)
class _Stored:
    job: Job
    result: str
    scenario: str

    @classmethod
    def of(cls, jobs: Jobs, job_id: str) -> "_Stored":
        job, result = jobs.result(job_id)
        return cls(job, result, Scenarios(jobs.engine, jobs.tenant).get(job.scenario_id)[1])

    def headers(self, disposition: str, suffix: str, lang: Language) -> dict[str, str]:
        """No user's text goes into the name of a file."""
        name = f"dualtier-{self.job.kind}-{self.job.id[:8]}.{suffix}"
        return {"Content-Disposition": f'{disposition}; filename="{name}"', "Content-Language": lang}


@router.get("/report", response_class=HTMLResponse)
async def get_report(id: JobId, jobs: OwnJobs, lang: _Language = None, against: _Against = None) -> Response:
    """The result as one self-contained page, to mail or print."""
    lang = lang or language.get()
    stored = [await run_in_threadpool(_Stored.of, jobs, each) for each in (id, against) if each is not None]
    if against is not None and any(KINDS[each.job.kind].result is not Plan for each in stored):
        raise Refused(
            409, "not_comparable", _("Only plans can be compared: those of `optimize` and `evaluate` jobs.")
        )
    return HTMLResponse(
        await _rendered(as_page, stored, lang), headers=stored[0].headers("inline", "html", lang)
    )


@router.get("/result.xlsx", response_class=_Workbook)
async def get_workbook(id: JobId, jobs: OwnJobs, lang: _Language = None) -> Response:
    """The result as a workbook."""
    lang = lang or language.get()
    stored = await run_in_threadpool(_Stored.of, jobs, id)
    return _Workbook(
        await _rendered(as_workbook, [stored], lang), headers=stored.headers("attachment", "xlsx", lang)
    )


async def _rendered(form: Callable[[Report, Speaker], bytes], stored: list[_Stored], lang: Language) -> bytes:
    size = sum(len(each.result) + len(each.scenario) for each in stored)
    return await apart(size, partial(_render, form, stored, Speaker(lang)))


def _render(form: Callable[[Report, Speaker], bytes], stored: list[_Stored], say: Speaker) -> bytes:
    scenarios = [Scenario.model_validate_json(each.scenario) for each in stored]
    if len(stored) == 1:
        return form(
            report_of(
                KINDS[stored[0].job.kind].result.model_validate_json(stored[0].result), scenarios[0], say
            ),
            say,
        )
    first, second = (
        PlanTables(Plan.model_validate_json(each.result), scenario, say)
        for each, scenario in zip(stored, scenarios, strict=True)
    )
    return form(comparison(first, second, say), say)
