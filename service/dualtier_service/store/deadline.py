"""One deadline for all of a request's waits on the database: for a thread, a connection and each lock.

With a limit on each wait alone, callers in a crowd would sit out one another's.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

_deadline: ContextVar[float] = ContextVar("deadline", default=inf)  # a request's threads inherit it

_GRACE_SECONDS = 1  # a request that is late through no fault of the database's is still served


def start(seconds: float) -> None:
    _deadline.set(time.monotonic() + seconds)


@contextmanager
def paused() -> Iterator[None]:
    """For time that a request rightly spends on other things, such as receiving its body."""
    began = time.monotonic()
    try:
        yield
    finally:
        _deadline.set(_deadline.get() + time.monotonic() - began)


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def patience(usual_seconds: float) -> float:
    """How long a statement that starts now may go unanswered."""
    return min(usual_seconds, max(seconds_left(), _GRACE_SECONDS))
