"""One attempt at one job: claim it, compute it while renewing its lease, and write how it ended."""

import faulthandler
import json
import logging
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import sqlalchemy as sa

from dualtier import InvalidInput, NoFeasiblePlan, Progress, SolverFailure
from dualtier.documents.messages import _
from dualtier.documents.results import Result
from dualtier.kinds import KINDS
from dualtier_service.chores import repeating
from dualtier_service.records import JobError
from dualtier_service.store.book_versions import Version
from dualtier_service.store.database import UNAVAILABLE, reason
from dualtier_service.store.leases import Claim, Leases

log = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 0.3

_Rows = TypeVar("_Rows")


def run_queued_jobs(leases: Leases, stopping: Callable[[], bool]) -> None:
    """Run jobs until none is queued. Once `stopping` is true, the one in hand is handed back."""
    while not stopping() and (claim := leases.claim_next()):
        _Attempt(leases, claim, stopping).run()


class _Unwanted(Exception):
    """The job was cancelled, or must be handed back, before its book was read."""


class _Attempt:
    def __init__(self, leases: Leases, claim: Claim, stopping: Callable[[], bool]) -> None:
        self._leases, self._claim, self._stopping = leases, claim, stopping
        self._log = logging.LoggerAdapter(log, {"job_id": claim.job_id})
        self._progress: Progress | None = None
        self._saved_objective: float | None = None
        self._wanted = True  # until the job is cancelled, or its lease is lost
        self._cut_short = False
        self._watchdog_fed_at = -1.0

    def run(self) -> None:
        claim = self._claim
        self._log.info("Job %s started: %s, attempt %d.", claim.job_id, claim.kind, claim.attempt)
        self._feed_watchdog()
        try:
            with repeating(self._renew, _HEARTBEAT_SECONDS, at_once=False):
                outcome = self._compute()
        except (SystemExit, KeyboardInterrupt):  # a signal sent to this very process
            self._write("stopped", partial(self._leases.stop, claim, None))
            raise
        finally:
            faulthandler.cancel_dump_traceback_later()
        if self._cut_short or outcome is None:
            self._write(
                "stopped",
                partial(self._leases.stop, claim, None if isinstance(outcome, JobError) else outcome),
            )
        elif isinstance(outcome, JobError):
            self._write(f"failed with {outcome.code}", partial(self._leases.fail, claim, outcome))
        else:
            self._write("succeeded", partial(self._leases.succeed, claim, outcome))

    def _compute(self) -> Result | JobError | None:
        claim = self._claim
        seconds = claim.options["time_limit_seconds"] or self._leases.settings.max_search_seconds
        hooks = {"time_limit_seconds": seconds, "on_progress": self._note, "cancelled": self._should_stop}
        try:
            given = claim.options | json.loads(claim.bulky_options or "{}") | hooks
            result: Result = KINDS[claim.kind].run(self._document(), **given)
            return result
        except _Unwanted:
            return None
        except NoFeasiblePlan as error:
            code = "infeasible" if error.violations else "time_limit"  # a study with nothing finished
            return JobError(
                code=code, message=error.text, violations=error.violations, warnings=error.warnings
            )
        except SolverFailure as error:
            return JobError(code="solver_failure", message=error.text)
        except InvalidInput as error:  # only the work itself shows it, or another version accepted the job
            return JobError(code="invalid_input", message=error.text)
        except MemoryError:
            return JobError(code="out_of_memory", message=_("The job needs more memory than the worker has."))
        except Exception:
            self._log.exception("Job %s met a bug.", claim.job_id)
            return JobError(
                code="internal_error", message=_("The worker has a bug. Its log has the details.")
            )

    def _document(self) -> object:
        claim = self._claim
        if claim.book_id:
            return Version(claim.book_id, claim.book_version).streamed(self._fetch).opened()
        return json.loads(str(claim.scenario))

    def _fetch(self, query: Callable[[sa.Connection], _Rows]) -> _Rows:
        """Keep trying while the database is away. A job that is no longer ours may have lost its rows."""
        while not self._should_stop():
            self._feed_watchdog()
            try:
                with self._leases.engine.connect() as connection:
                    return query(connection)
            except UNAVAILABLE:
                time.sleep(0.25)
        raise _Unwanted

    def _note(self, progress: Progress) -> None:
        self._progress = progress
        self._feed_watchdog()

    def _should_stop(self) -> bool:
        self._cut_short = not self._wanted or self._stopping()
        return self._cut_short

    def _feed_watchdog(self) -> None:
        """End the process if the job makes no progress, so that its lease runs out.

        Nothing in Python can interrupt a solver that hangs in C, but faulthandler's own thread can.
        """
        if (now := time.monotonic()) > self._watchdog_fed_at + 0.25:
            self._watchdog_fed_at = now
            faulthandler.dump_traceback_later(self._leases.settings.stall_seconds, exit=True, file=2)

    def _renew(self) -> None:
        progress, best = self._progress, None
        if progress and progress.best_objective != self._saved_objective:
            best = progress.best_plan()
        if self._leases.renew(self._claim, progress.fraction if progress else 0, best) != "held":
            self._wanted = False
        self._saved_objective = progress.best_objective if progress else None

    def _write(self, ending: str, write: Callable[[], bool]) -> None:
        job_id = self._claim.job_id
        with repeating(partial(self._leases.renew, self._claim, 0, None), _HEARTBEAT_SECONDS, at_once=False):
            written = self._once_the_database_takes(write)
        if written:
            self._log.info("Job %s %s.", job_id, ending)
        else:
            self._log.warning("Job %s is no longer this worker's, so its outcome is discarded.", job_id)

    def _once_the_database_takes(self, write: Callable[[], bool]) -> bool:
        """Keep trying while it is away. A worker that must stop leaves the job to the sweeper."""
        warned = False
        while True:
            try:
                return write()
            except UNAVAILABLE as error:
                if not warned:
                    self._log.warning("Job %s waits for the database: %s", self._claim.job_id, reason(error))
                if self._stopping():
                    return False
                warned = True
                time.sleep(0.25)
