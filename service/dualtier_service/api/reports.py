"""/v1/jobs/{id}/report, result.xlsx and table.csv"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from starlette.concurrency import run_in_threadpool

from dualtier import Frontier, InvalidInput, Plan, Scenario
from dualtier.book import Declaration, Hedge
from dualtier.book.declaration_schema import CurveUnit, Points
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _
from dualtier.export import TABLE_FORMS
from dualtier.kinds import KINDS, report_of
from dualtier.reports.blocks import Report
from dualtier.reports.book.declaration import form as declaration_form
from dualtier.reports.book.orders import trades_table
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
        point = "" if self.point is None else f"-point-{self.point}"
        return _headers(self.job, disposition, f"{point}.{suffix}", lang)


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


class _Csv(Response):
    media_type = "text/csv"


class _TableOptions(BaseModel):
    model_config = ConfigDict(extra="forbid")

    lang: Annotated[Language | None, Field(description="By `Accept-Language` if absent.")] = None
    points: Annotated[
        Points | None,
        BeforeValidator(lambda text: {"24": 24, "48": 48, "96": 96}.get(text, text)),
        Field(description="Of a declaration: those of a day. The book's periods if absent. Unit: count."),
    ] = None
    unit: Annotated[CurveUnit, Field(description="Of a declaration's values.")] = "MWh"


_NO_TABLE = documented((409, f"{NO_RESULT[1]} Or `no_table`, for another kind of job."))


@router.get("/table.csv", response_class=_Csv, responses=_NO_TABLE)
def get_table(id: JobId, wanted: Annotated[_TableOptions, Query()], jobs: OwnJobs) -> Response:
    """The table to act on: a declaration's curve, or a hedge's trades as the rows of a trades table."""
    return _table(jobs, id, wanted, "csv", _Csv)


@router.get("/table.xlsx", response_class=_Workbook, responses=_NO_TABLE)
def get_table_workbook(id: JobId, wanted: Annotated[_TableOptions, Query()], jobs: OwnJobs) -> Response:
    """The same table, as a workbook of one sheet."""
    return _table(jobs, id, wanted, "xlsx", _Workbook)


def _table(jobs: Jobs, job_id: str, wanted: _TableOptions, suffix: str, sent: type[Response]) -> Response:
    (job, result), lang = jobs.result(job_id), wanted.lang or language.get()
    say = Speaker(lang)
    if KINDS[job.kind].result is Declaration:
        declaration = Declaration.model_validate_json(result)
        name, table = str(declaration.date), declaration_form(declaration, say, wanted.points, [wanted.unit])
    elif KINDS[job.kind].result is Hedge:
        name, table = say("Trades"), trades_table(_named_for(job, Hedge.model_validate_json(result)), say)
    else:
        raise Refused(409, "no_table", _("Only `book.declare` and `book.hedge` jobs have such a table."))
    return sent(
        TABLE_FORMS[f".{suffix}"](name, table), headers=_headers(job, "attachment", f"-table.{suffix}", lang)
    )


def _named_for(job: AnyJob, hedge: Hedge) -> Hedge:
    """Uploaded to the book, a trade replaces any of its name, such as yesterday's of the same offer."""
    named = [each.model_copy(update={"offer": f"{each.offer[:180]} ({job.id[:8]})"}) for each in hedge.trades]
    return hedge.model_copy(update={"trades": named})


def _headers(job: AnyJob, disposition: str, ending: str, lang: Language) -> dict[str, str]:
    """No user's text goes into the name of a file."""
    name = f"dualtier-{job.kind}-{job.id[:8]}{ending}"
    return {"Content-Disposition": f'{disposition}; filename="{name}"', "Content-Language": lang}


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
