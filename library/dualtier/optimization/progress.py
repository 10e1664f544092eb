"""How a caller follows a long computation, and stops it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _

StopReason = Literal["converged", "effort_limit", "time_limit", "cancelled"]


@dataclass(frozen=True)
class Progress:
    """A computation, as it stands. Only `solve` has a best objective and a best plan."""

    fraction: float  # a guess at the part that is done; it never falls
    generation: int
    best_objective: float | None = None  # None until a feasible candidate is found
    best_plan: Callable[[], Any] = field(default=lambda: None, repr=False)  # the `Plan` so far, or None


OnProgress = Callable[[Progress], object] | None
Cancelled = Callable[[], bool] | None
Stopping = Callable[[float], bool]  # hears how much of its part is done, and says whether to stop


class Watch:
    def __init__(
        self, time_limit_seconds: float | None, on_progress: OnProgress, cancelled: Cancelled
    ) -> None:
        self._deadline = time.perf_counter() + (time_limit_seconds or float("inf"))
        self._on_progress, self._cancelled = on_progress, cancelled
        self._generations, self._fraction = 0, 0.0
        self.stop_reason: StopReason | None = None

    def tell(self, progress: Progress) -> None:
        """Pass on the progress, and see whether to stop."""
        if self._on_progress:
            self._on_progress(progress)
        if self._cancelled and self._cancelled():
            self.stop_reason = "cancelled"
        elif time.perf_counter() >= self._deadline:
            self.stop_reason = "time_limit"

    def for_part(self, done: float, size: float) -> Callable[[Progress], None]:
        """`tell`, for a search that is one part of a study."""
        return lambda progress: self.tell_fraction(done + size * progress.fraction)

    def tell_fraction(self, fraction: float) -> None:
        self._generations, self._fraction = self._generations + 1, max(fraction, self._fraction)
        self.tell(Progress(self._fraction, self._generations))

    def stopping(self, done: float, size: float) -> Stopping:
        """For the part of a job that is this `size`, and comes when so much is `done`."""

        def stop(fraction: float) -> bool:
            self.tell_fraction(done + size * fraction)
            return self.stop_reason is not None

        return stop

    def cut_short(self, done: int, wanted: int, parts: str) -> list[Notice]:
        """The warning of a study that was stopped. With no part done there is no result to warn about."""
        if not self.stop_reason:
            return []
        why = _("was stopped") if self.stop_reason == "cancelled" else _("ran out of time")
        if not done:
            raise NoFeasiblePlan(_("The study {why} before it had any result.", why=why), [])
        message = _(
            "The study {why} after {done} of {wanted} {parts}.",
            why=why,
            done=done,
            wanted=wanted,
            parts=parts,
        )
        return [Notice(code="study_cut_short", message=message)]
