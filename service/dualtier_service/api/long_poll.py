"""`?wait=`: however many callers wait, one query at a time asks which of their jobs have ended."""

import asyncio
from contextlib import suppress
from contextvars import Context

import sqlalchemy as sa
from starlette.concurrency import run_in_threadpool

from dualtier_service.store import deadline
from dualtier_service.store.database import UNAVAILABLE
from dualtier_service.store.jobs import ended_among

_QUICKEST, _SLOWEST = 0.01, 0.2  # seconds between two looks


class WaitingRoom:
    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        self._waiting: dict[asyncio.Future[None], str] = {}
        self._watcher: asyncio.Task[None] | None = None
        self._last_arrival = 0.0
        self._closed = False

    async def until_ended(self, job_id: str, seconds: float) -> None:
        """Also returns when the time is up, the database is away, or the service stops."""
        loop = asyncio.get_running_loop()
        self._waiting[ended := loop.create_future()] = job_id
        self._last_arrival = loop.time()
        if not self._watcher or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch(), context=Context())  # with no caller's deadline
        try:
            with deadline.paused():
                await asyncio.wait([ended], timeout=seconds)
        finally:
            self._waiting.pop(ended, None)

    def close(self) -> None:
        """Safe to call from a signal handler."""
        self._closed = True

    async def _watch(self) -> None:
        loop = asyncio.get_running_loop()
        while self._waiting:
            released = awaited = set(self._waiting.values())
            if not self._closed:
                with suppress(*UNAVAILABLE):  # each caller then finds that out, and says so
                    released = await run_in_threadpool(ended_among, self._engine, awaited)
            for ended, job_id in list(self._waiting.items()):
                if job_id in released:
                    del self._waiting[ended]
                    ended.set_result(None)
            # A short job is looked at often, a long one seldom, and a crowd less often than a few.
            pause = _QUICKEST + (loop.time() - self._last_arrival) / 20 + len(awaited) / 2000
            await asyncio.sleep(min(pause, _SLOWEST))
