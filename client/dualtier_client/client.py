"""The optimizer's functions, computed on a server."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self, TypedDict, TypeVar, Unpack, cast
from uuid import UUID, uuid4

from dualtier import Backtest, Frontier, InvalidInput, Plan, Quote, Quotes, Scenario, Statement, Stress, kinds
from dualtier.documents.arrays import without_arrays
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _
from dualtier.documents.results import Result
from dualtier.kinds import KINDS, Kind
from dualtier.optimization.progress import Cancelled
from dualtier.planning.studies.frontier import AVERSIONS
from dualtier.scenario.arrays import dates_in, plain_scenario
from dualtier_client.books import Books
from dualtier_client.errors import JobFailed
from dualtier_client.transport import Transport, as_json

_LONG_POLL_SECONDS = 25  # within the idle limit of most proxies
_SHORT_POLL_SECONDS = 0.25
_SMALL: dict[str, Any] = {"options": "false"}
_REPORTS = {".html": "report", ".htm": "report", ".xlsx": "result.xlsx"}

_Scenario = Scenario | Mapping[str, Any]
_Plan = Plan | Mapping[str, Any]
_Job = dict[str, Any]  # as the service shows it
_OnProgress = Callable[[_Job], object] | None
_Result = TypeVar("_Result", bound=Result)


class _Watch(TypedDict, total=False):
    name: str | None
    time_limit_seconds: float | None
    on_progress: _OnProgress
    cancelled: Cancelled


class _Search(_Watch, total=False):
    seed: int


class Client:
    """A method named as one of `dualtier`'s computations submits a job, waits, and returns the result.

    A request that gets no answer, or one that says to come back, is repeated for up to `retry_seconds`.
    `lang` is the language of the service's refusals and of the jobs that it shows.
    """

    def __init__(
        self, url: str, key: str | None = None, *, retry_seconds: float = 60, lang: Language = "en"
    ) -> None:
        self._transport = Transport(url, key, retry_seconds, lang)
        self.books = Books(self._transport, self._run)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.close()

    def solve(self, scenario: _Scenario, *, start_from: Any = None, **search: Unpack[_Search]) -> Plan:
        return self._run(kinds.OPTIMIZE, scenario, start_from=start_from, **search)

    def evaluate(
        self,
        scenario: _Scenario,
        tariffs: Any,
        volumes: Mapping[str, Sequence[float]] | None = None,
        **watch: Unpack[_Watch],
    ) -> Plan:
        return self._run(kinds.EVALUATE, scenario, tariffs=tariffs, volumes=volumes, **watch)

    def frontier(
        self, scenario: _Scenario, aversions: Sequence[float] = AVERSIONS, **search: Unpack[_Search]
    ) -> Frontier:
        return self._run(kinds.FRONTIER, scenario, aversions=aversions, **search)

    def backtest(
        self, scenario: _Scenario, train_days: int, test_days: int, **search: Unpack[_Search]
    ) -> Backtest:
        days: dict[str, Any] = {"train_days": train_days, "test_days": test_days}
        return self._run(kinds.BACKTEST, scenario, **days, **search)

    def stress(
        self,
        scenario: _Scenario,
        plan: _Plan,
        shocks: Sequence[Mapping[str, Any]] | None = None,
        **watch: Unpack[_Watch],
    ) -> Stress:
        return self._run(kinds.STRESS, scenario, plan=plan, shocks=shocks, **watch)

    def quote(
        self,
        scenario: _Scenario,
        plan: _Plan,
        load: Sequence[float],
        *,
        load_history: Sequence[Sequence[float]] | None = None,
        **watch: Unpack[_Watch],
    ) -> Quote:
        history: dict[str, Any] = {} if load_history is None else {"load_history": load_history}
        return self._run(kinds.QUOTE, scenario, plan=plan, load=load, **history, **watch)

    def quote_many(
        self,
        scenario: _Scenario,
        plan: _Plan,
        prospects: Sequence[Mapping[str, Any]],
        **watch: Unpack[_Watch],
    ) -> Quotes:
        return self._run(kinds.QUOTE_MANY, scenario, plan=plan, prospects=prospects, **watch)

    def settle(self, scenario: _Scenario, accounts: Sequence[Mapping[str, Any]], **options: Any) -> Statement:
        return self._run(kinds.SETTLE, scenario, accounts=accounts, **options)

    def submit(
        self,
        scenario: _Scenario | str,
        kind: str = kinds.OPTIMIZE.name,
        *,
        name: str | None = None,
        **options: Any,
    ) -> str:
        """Queue a job without waiting for it, and return its id. For a book's job, give the book's id."""
        request: dict[str, Any]
        if kind in KINDS and KINDS[kind].reads is kinds.BOOK:
            request, dates = {"book_id": scenario}, None
        else:
            request = {"scenario": plain_scenario(Scenario, scenario)}
            dates = dates_in(request["scenario"])
        if kind in KINDS:  # the service words the refusal of any other
            options, _dates = without_arrays(KINDS[kind].options, options, dates)
        request |= {"kind": kind, "options": options} | ({"name": name} if name else {})
        headers = {"Content-Type": "application/json", "Idempotency-Key": str(uuid4())}
        body = as_json(request)
        return str(
            self._transport.request("POST", "/v1/jobs", content=body, headers=headers, params=_SMALL)["id"]
        )

    def job(self, job_id: str) -> _Job:
        """The job as it stands now."""
        return cast(_Job, self._transport.request("GET", _path(job_id)))

    def jobs(self, status: str | None = None, *, book_id: str | None = None) -> Iterator[_Job]:
        """Your jobs on scenarios, or those on one book, newest first, without their options."""
        filters = {name: each for name, each in (("status", status), ("book_id", book_id)) if each}
        return self._transport.items("/v1/jobs", _SMALL | filters)

    def result(self, job_id: str, *, on_progress: _OnProgress = None, cancelled: Cancelled = None) -> Any:
        """Wait for the job, and return what the method of its kind would."""
        job = self._until_ended(job_id, on_progress, cancelled)
        return KINDS[job["kind"]].result.model_validate(
            self._transport.request("GET", f"{_path(job_id)}/result")
        )

    def write_report(self, job_id: str, path: str | Path, lang: Language = "en") -> None:
        """Wait for the job, and save its report as a page (.html) or a workbook (.xlsx)."""
        if (route := _REPORTS.get(Path(path).suffix.lower())) is None:
            detail = _(
                "{path} cannot be a report. End its name in .html or .xlsx.", path=quoted(Path(path).name)
            )
            raise InvalidInput([Fault(pointer="", detail=detail)])
        self._until_ended(job_id)
        Path(path).write_bytes(self._transport.download(f"{_path(job_id)}/{route}", params={"lang": lang}))

    def write_table(self, job_id: str, path: str | Path, lang: Language = "en", **form: Any) -> None:
        """Wait for a declaration or a hedge, and save its table as .csv or .xlsx.

        A declaration takes `points` and `unit`. A hedge's trades come as the rows of a trades table.
        """
        if (suffix := Path(path).suffix.lower()) not in (".csv", ".xlsx"):
            detail = _(
                "{path} cannot be a table. End its name in .csv or .xlsx.", path=quoted(Path(path).name)
            )
            raise InvalidInput([Fault(pointer="", detail=detail)])
        self._until_ended(job_id)
        table = self._transport.download(f"{_path(job_id)}/table{suffix}", params={"lang": lang, **form})
        Path(path).write_bytes(table)

    def cancel(self, job_id: str) -> None:
        """Ask the job to stop. Its result is then its best so far."""
        self._transport.request("POST", f"{_path(job_id)}/cancel", params=_SMALL)

    def delete(self, job_id: str) -> None:
        """Delete a job that has ended, with its scenario if no other job uses that."""
        self._transport.delete(_path(job_id))

    def _run(
        self,
        kind: Kind[Any, _Result],
        scenario: _Scenario | str,
        on_progress: _OnProgress = None,
        cancelled: Cancelled = None,
        **options: Any,
    ) -> _Result:
        job_id = self.submit(scenario, kind.name, **options)
        return cast(_Result, self.result(job_id, on_progress=on_progress, cancelled=cancelled))

    def _until_ended(self, job_id: str, on_progress: _OnProgress = None, cancelled: Cancelled = None) -> _Job:
        options = (
            self.job(job_id)["options"] if on_progress else None
        )  # they never change, so polls omit them
        query = _SMALL | {"wait": _SHORT_POLL_SECONDS if on_progress or cancelled else _LONG_POLL_SECONDS}
        while True:
            if cancelled and cancelled():
                self.cancel(job_id)
                cancelled = None
            job: _Job = self._transport.request("GET", _path(job_id), params=query)
            if on_progress:
                on_progress(job | {"options": options})
            if job["error"]:
                raise JobFailed(job["id"], job["error"])
            if job["status"] not in ("queued", "running"):
                return job


def _path(job_id: str) -> str:
    try:
        return f"/v1/jobs/{UUID(str(job_id))}"
    except ValueError:
        detail = _("{id} is not a job's id. `submit` returns one, and `jobs` lists them.", id=quoted(job_id))
        raise InvalidInput([Fault(pointer="", detail=detail)]) from None
