"""The optimizer's functions, computed on a server."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self
from uuid import uuid4

from pydantic_core import to_json

from dualtier import Plan, Scenario
from dualtier_client.errors import JobFailed
from dualtier_client.transport import Transport

_LONG_POLL_SECONDS = 25  # within the idle limit of most proxies
_SHORT_POLL_SECONDS = 0.25


class Client:
    """Each method submits a job, waits for it, and returns its result.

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

    def solve(
        self,
        scenario: Scenario | Mapping[str, Any],
        *,
        seed: int = 0,
        time_limit_seconds: float | None = None,
        start_from: Any = None,
        on_progress: Callable[[dict[str, Any]], object] | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> Plan:
        """As `dualtier.solve`, except that `on_progress` is given the job, as the service shows it."""
        options = {"seed": seed, "time_limit_seconds": time_limit_seconds, "start_from": start_from}
        return Plan.model_validate(self._run("optimize", scenario, options, on_progress, cancelled))

    def evaluate(
        self,
        scenario: Scenario | Mapping[str, Any],
        tariffs: Any,
        volumes: Mapping[str, Sequence[float]] | None = None,
    ) -> Plan:
        """As `dualtier.evaluate`."""
        return Plan.model_validate(self._run("evaluate", scenario, {"tariffs": tariffs, "volumes": volumes}))

    def _run(
        self,
        kind: str,
        scenario: Scenario | Mapping[str, Any],
        options: dict[str, Any],
        on_progress: Callable[[dict[str, Any]], object] | None = None,
        cancelled: Callable[[], bool] | None = None,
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
        return request("GET", f"{path}/result")


def _plain(value: Any) -> Any:
    """NumPy's arrays and numbers, and mappings that are not dicts."""
    return value.tolist() if hasattr(value, "tolist") else dict(value)
