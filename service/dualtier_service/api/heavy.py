"""Work on a large document, in a process of its own.

Parsing and checking run in C with the interpreter's lock held, so on a thread they would stall every other
request. A new process also gives all its memory back.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing import get_context, parent_process
from typing import TypeVar

from anyio import CapacityLimiter, to_thread

from dualtier.documents.messages import _
from dualtier_service.errors import Refused

_Result = TypeVar("_Result")

_LIGHT_BYTES = 2_000_000  # takes less than a tenth of a second, where a new process takes most of one
_AT_ONCE = CapacityLimiter(2)


async def apart(size: int, work: Callable[[], _Result]) -> _Result:
    """Do work on `size` bytes without holding up the event loop. It must be fit to pickle."""
    if size <= _LIGHT_BYTES:
        return await to_thread.run_sync(work)
    return await to_thread.run_sync(partial(_in_new_process, work), limiter=_AT_ONCE)


def _in_new_process(work: Callable[[], _Result]) -> _Result:
    try:
        with ProcessPoolExecutor(1, get_context("spawn"), initializer=_end_with_the_server) as process:
            return process.submit(work).result()
    except BrokenProcessPool:
        message = _("The service ran out of memory while it read the request. Try again, or send less.")
        raise Refused(503, "out_of_memory", message) from None


def _end_with_the_server() -> None:
    def wait() -> None:
        if server := parent_process():
            server.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
