"""/v1/jobs/{id}/report and result.xlsx"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from starlette.concurrency import run_in_threadpool

from dualtier import Frontier, InvalidInput, Plan, Scenario
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _
from dualtier.kinds import KINDS, report_of
from dualtier.reports.blocks import Report
from dualtier.reports.comparison import NamedPlan, comparison
from dualtier.reports.language import Speaker
from dualtier.reports.page import as_page
from dualtier.reports.workbook import as_workbook
from dualtier_service.api.heavy import Heavy
from dualtier_service.api.jobs import JobId, OwnJobs
from dualtier_service.api.languages import language
from dualtier_service.api.problems import INVALID, MISSING, NO_RESULT, documented
from dualtier_service.books.days import Snapshot
from dualtier_service.errors import Refused
from dualtier_service.records import AnyJob, BookJob, Job
from dualtier_service.store.book_versions import NO_METERS, Version
from dualtier_service.store.database import one_view
from dualtier_service.store.jobs import Jobs
from dualtier_service.store.scenarios import Scenarios

router = APIRouter(prefix="/v1/jobs/{id}", tags=["Jobs"], responses=documented(MISSING, NO_RESULT, INVALID))

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_Language = Annotated[Language | None, Query(description="`en` or `zh`. By `Accept-Language` if absent.")]
_Against = Annotated[str | None, Query(description="Another job's id, to set the two plans side by side.")]
_Point = Annotated[
    int | None,
    Query(ge=0, description="Of a frontier: show this one of its `points`, counted from 0, as a plan."),
]


class _Workbook(Response):
    media_type = _XLSX


@dataclass(frozen=True)
class _Stored:
    job: AnyJob
    result: str
    document: str | Snapshot  # a scenario as JSON, or the job's version of its book, without the meters
    point: int | None

    @classmethod
    def of(cls, jobs: Jobs, job_id: str, point: int | None = None) -> "_Stored":
        job, result = jobs.result(job_id)
        if point is not None and KINDS[job.kind].result is not Frontier:
            raise _no_point(_("is only for a frontier job. Leave it out."))
        if isinstance(job, BookJob):
            with one_view(jobs.engine) as connection:
                jobs.require(connection, job.id)  # its version's rows go with it
                book = Version(job.book_id, job.book_version).snapshot(connection, NO_METERS)
            return cls(job, result, book, point)
        return cls(job, result, Scenarios(jobs.engine, jobs.tenant).get(job.scenario_id)[1], point)

    @property
    def size(self) -> int:
        return len(self.result) + (
            len(self.document) if isinstance(self.document, str) else self.document.size
        )

    @property
    def is_plan(self) -> bool:
        return self.point is not None or KINDS[self.job.kind].result is Plan

    def opened(self) -> tuple[Any, Any]:
        """A point's plan comes with the attitude to risk that it was made for."""
        result: Any = KINDS[self.job.kind].result.model_validate_json(self.result)
        if isinstance(self.document, Snapshot):
            return result, self.document.opened()
        scenario = Scenario.model_validate_json(self.document)
        if self.point is None:
            return result, scenario
        if self.point >= len(result.points):
            raise _no_point(
                _("is beyond the frontier's last point. Give 0 to {last}.", last=len(result.points) - 1)
            )
        point = result.points[self.point]
        risk = scenario.risk.model_copy(update={"aversion": point.aversion, "measure": "profit"})
        return point.plan, scenario.model_copy(update={"risk": risk})

    def headers(self, disposition: str, suffix: str, lang: Language) -> dict[str, str]:
        """No user's text goes into the name of a file."""
        point = "" if self.point is None else f"-point-{self.point}"
        name = f"dualtier-{self.job.kind}-{self.job.id[:8]}{point}.{suffix}"
        return {"Content-Disposition": f'{disposition}; filename="{name}"', "Content-Language": lang}


@router.get("/report", response_class=HTMLResponse)
async def get_report(
    id: JobId,
    jobs: OwnJobs,
    heavy: Heavy,
    lang: _Language = None,
    against: _Against = None,
    point: _Point = None,
) -> Response:
    """The result as one self-contained page, to mail or print."""
    lang = lang or language.get()
    stored = [await run_in_threadpool(_Stored.of, jobs, id, point)]
    if against is not None:
        stored.append(await run_in_threadpool(_Stored.of, jobs, against))
    if against is not None and not all(each.is_plan for each in stored):
        raise Refused(
            409, "not_comparable", _("Only plans can be compared: those of `optimize` and `evaluate` jobs.")
        )
    return HTMLResponse(
        await _rendered(heavy, as_page, stored, lang), headers=stored[0].headers("inline", "html", lang)
    )


@router.get("/result.xlsx", response_class=_Workbook)
async def get_workbook(
    id: JobId, jobs: OwnJobs, heavy: Heavy, lang: _Language = None, point: _Point = None
) -> Response:
    """The result as a workbook."""
    lang = lang or language.get()
    stored = await run_in_threadpool(_Stored.of, jobs, id, point)
    return _Workbook(
        await _rendered(heavy, as_workbook, [stored], lang),
        headers=stored.headers("attachment", "xlsx", lang),
    )


async def _rendered(
    heavy: Heavy, form: Callable[[Report, Speaker], bytes], stored: list[_Stored], lang: Language
) -> bytes:
    return await heavy.run(sum(each.size for each in stored), partial(_render, form, stored, Speaker(lang)))


def _render(form: Callable[[Report, Speaker], bytes], stored: list[_Stored], say: Speaker) -> bytes:
    if len(stored) == 1:
        result, scenario = stored[0].opened()
        report = report_of(result, scenario, say)
        if stored[0].point is not None:
            report = replace(
                report, kind=say("Plan at risk aversion {value:g}", value=scenario.risk.aversion)
            )
        return form(report, say)
    jobs = [each.job for each in stored if isinstance(each.job, Job)]
    names = [each.name or each.scenario_name for each in jobs]
    if names[0] == names[1]:
        names = [f"{name} ({each.id[:8]})" for name, each in zip(names, jobs, strict=True)]
    first, second = (NamedPlan(name, *each.opened()) for name, each in zip(names, stored, strict=True))
    return form(comparison(first, second, say), say)


def _no_point(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="/query/point", detail=detail)])
