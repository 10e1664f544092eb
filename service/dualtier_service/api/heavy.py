"""Heavy requests: the room that they take while they wait, whose turn it is, and the process that does them.

Parsing and checking run in C with the interpreter's lock held, so on a thread they would stall every other
request. A new process also gives all its memory back.
"""

import logging
import os
import sys
import threading
from collections import Counter, defaultdict
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context, parent_process, set_forkserver_preload
from typing import Annotated, TypeVar

from anyio import CapacityLimiter, Semaphore, to_thread
from fastapi import Depends, Request, Response

from dualtier.documents.messages import _
from dualtier_service.api.access import Tenant
from dualtier_service.api.languages import json_response, language
from dualtier_service.errors import Refused
from dualtier_service.settings import setting_name
from dualtier_service.store import deadline

log = logging.getLogger(__name__)

_Result = TypeVar("_Result")

LIGHT_BYTES = 2_000_000  # takes less than a tenth of a second, about what handing it to a new process takes
_AT_ONCE, _AT_ONCE_BY_TENANT = 3, 2  # so that one tenant always leaves a process for the others
_TENANTS_WITH_ROOM = 4
_LEAST_BYTES = 20_000_000  # what heavy work counts as, so that a queue of small archives has a bound too


class Workload:
    """The heavy requests of one API process. Only the event loop touches it."""

    def __init__(self, bytes_by_tenant: int) -> None:
        self.bytes_by_tenant = bytes_by_tenant
        self.held: Counter[str] = Counter()
        # A tenant's work queues among its own first, so tenants take turns in the common queue.
        self.own_turns: defaultdict[str, Semaphore] = defaultdict(partial(Semaphore, _AT_ONCE_BY_TENANT))
        self.turns = Semaphore(_AT_ONCE)
        self.threads = CapacityLimiter(_AT_ONCE)  # not those on which other requests run


class Reservation:
    """One request's part of the workload."""

    def __init__(self, request: Request, tenant: str) -> None:
        self._workload: Workload = request.app.state.workload
        self._request, self._tenant, self._bytes = request, tenant, 0

    def hold(self, size: int) -> None:
        """Take room for this many bytes in all. A request that is alone always fits."""
        if (more := size - self._bytes) <= 0:
            return
        held, most = self._workload.held, self._workload.bytes_by_tenant
        setting = setting_name("max_waiting_bytes")
        if held[self._tenant] > self._bytes and held[self._tenant] + more > most:
            detail = _(
                "Your large requests that are waiting have reached the limit ({setting}). "
                "Send this one again when they have been answered.",
                setting=setting,
            )
            raise Refused(429, "too_many_uploads", detail)
        if held.total() > self._bytes and held.total() + more > _TENANTS_WITH_ROOM * most:
            detail = _(
                "The service has no room for another large request ({setting}). Try again soon.",
                setting=setting,
            )
            raise Refused(503, "busy", detail)
        held[self._tenant] += more
        self._bytes = size

    def release(self) -> None:
        self._workload.held[self._tenant] -= self._bytes
        self._bytes = 0

    async def run(self, weight: float, work: Callable[[], _Result]) -> _Result:
        """Do work that takes as long as checking `weight` bytes of JSON. It must be fit to pickle."""
        if weight <= LIGHT_BYTES:
            return await to_thread.run_sync(work)
        self.hold(_LEAST_BYTES)
        with deadline.paused():
            async with self._workload.own_turns[self._tenant], self._workload.turns:
                if await self._request.is_disconnected():  # or each retry would lengthen the queue
                    raise Refused(400, "bad_request", _("The body broke off. Send it again."))
                return await to_thread.run_sync(_in_new_process, work, limiter=self._workload.threads)

    async def answer(self, weight: float, work: Callable[[], object]) -> Response:
        """`run`, with the JSON written there too: as objects, a large answer takes many times its text."""
        return await self.run(weight, partial(json_response, work, language.get()))


async def _reservation(request: Request, tenant: Tenant) -> AsyncIterator[Reservation]:
    reservation = Reservation(request, tenant)
    try:
        yield reservation
    finally:
        reservation.release()


Heavy = Annotated[Reservation, Depends(_reservation)]


def _in_new_process(work: Callable[[], _Result]) -> _Result:
    try:
        with ExitStack() as pools:
            return _started(work, pools).result()
    except BrokenProcessPool:  # killed by the system, or aborted where C could not allocate
        raise MemoryError from None


def _started(work: Callable[[], _Result], pools: ExitStack) -> Future[_Result]:
    """On Linux, as a fork of a process that has imported all, which takes longer than most work does."""

    def start(method: str) -> Future[_Result]:
        pool = ProcessPoolExecutor(1, get_context(method), initializer=_end_with_the_server)
        return pools.enter_context(pool).submit(work)

    if sys.platform == "linux":
        os.environ["PYTHONSAFEPATH"] = "1"  # or it would import a file of the operator's folder for a library
        set_forkserver_preload([name for name in [*sys.modules] if name.startswith("dualtier")])
        try:
            return start("forkserver")
        except (OSError, EOFError) as error:  # its socket is in the temporary folder, which may be swept
            log.warning("Large requests start slowly, as no process can be forked for them: %r", error)
    return start("spawn")


def _end_with_the_server() -> None:
    def wait() -> None:
        if server := parent_process():
            server.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
