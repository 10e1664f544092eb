"""The optimizer's functions, computed on a server."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self, TypedDict, Unpack, cast
from uuid import uuid4

from pydantic_core import to_json

from dualtier import Backtest, Frontier, Plan, Quote, Scenario, Statement, Stress
from dualtier.kinds import KINDS
from dualtier.studies.frontier import AVERSIONS
from dualtier_client.errors import JobFailed
from dualtier_client.transport import Transport

_LONG_POLL_SECONDS = 25  # within the idle limit of most proxies
_SHORT_POLL_SECONDS = 0.25

_Scenario = Scenario | Mapping[str, Any]
_Plan = Plan | Mapping[str, Any]


class _Watch(TypedDict, total=False):
    time_limit_seconds: float | None
    on_progress: Callable[[dict[str, Any]], object] | None  # given the job, as the service shows it
    cancelled: Callable[[], bool] | None


class _Search(_Watch, total=False):
    seed: int


class Client:
    """Each method is `dualtier`'s function of that name: it submits a job, waits, and returns the result.

    A request that gets no answer, or one that says to come back, is repeated for up to `retry_seconds`.
    """

    def __init__(self, url: str, key: str | None = None, *, retry_seconds: float = 60) -> None:
        self._transport = Transport(url, key, retry_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._transport.close()

    def solve(self, scenario: _Scenario, *, start_from: Any = None, **search: Unpack[_Search]) -> Plan:
        return cast(Plan, self._run("optimize", scenario, start_from=start_from, **search))

    def evaluate(
        self, scenario: _Scenario, tariffs: Any, volumes: Mapping[str, Sequence[float]] | None = None
    ) -> Plan:
        return cast(Plan, self._run("evaluate", scenario, tariffs=tariffs, volumes=volumes))

    def frontier(
        self, scenario: _Scenario, aversions: Sequence[float] = AVERSIONS, **search: Unpack[_Search]
    ) -> Frontier:
        return cast(Frontier, self._run("frontier", scenario, aversions=aversions, **search))

    def backtest(
        self, scenario: _Scenario, train_days: int, test_days: int, **search: Unpack[_Search]
    ) -> Backtest:
        days: dict[str, Any] = {"train_days": train_days, "test_days": test_days}
        return cast(Backtest, self._run("backtest", scenario, **days, **search))

    def stress(
        self,
        scenario: _Scenario,
        plan: _Plan,
        shocks: Sequence[Mapping[str, Any]] | None = None,
        **watch: Unpack[_Watch],
    ) -> Stress:
        return cast(Stress, self._run("stress", scenario, plan=plan, shocks=shocks, **watch))

    def quote(
        self, scenario: _Scenario, plan: _Plan, load: Sequence[float], **watch: Unpack[_Watch]
    ) -> Quote:
        return cast(Quote, self._run("quote", scenario, plan=plan, load=load, **watch))

    def settle(self, scenario: _Scenario, accounts: Sequence[Mapping[str, Any]], **options: Any) -> Statement:
        return cast(Statement, self._run("settle", scenario, accounts=accounts, **options))

    def _run(
        self,
        kind: str,
        scenario: _Scenario,
        on_progress: Callable[[dict[str, Any]], object] | None = None,
        cancelled: Callable[[], bool] | None = None,
        **options: Any,
    ) -> Any:
        request = self._transport.request
        body = to_json({"kind": kind, "scenario": scenario, "options": options}, fallback=_plain)
        headers = {"Content-Type": "application/json", "Idempotency-Key": str(uuid4())}
        job = request("POST", "/v1/jobs", content=body, headers=headers)
        path = f"/v1/jobs/{job['id']}"
        wait = _SHORT_POLL_SECONDS if on_progress or cancelled else _LONG_POLL_SECONDS
        while job["status"] in ("queued", "running"):
            if cancelled and not job["cancel_requested"] and cancelled():
                request("POST", f"{path}/cancel")
            job = request("GET", path, params={"wait": wait})
            if on_progress:
                on_progress(job)
        if job["error"]:
            raise JobFailed(job["id"], job["error"])
        return KINDS[kind].result.model_validate(request("GET", f"{path}/result"))


def _plain(value: Any) -> Any:
    """NumPy's arrays and numbers, and mappings that are not dicts."""
    return value.tolist() if hasattr(value, "tolist") else dict(value)
