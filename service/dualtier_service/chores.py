"""Work that is repeated in the background for as long as a process lives."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dualtier_service.store.database import UNAVAILABLE, reason

log = logging.getLogger(__name__)


@contextmanager
def repeating(chore: Callable[[], object], seconds: float, *, at_once: bool = True) -> Iterator[None]:
    """Run the chore on a thread of its own. No error ends it, since the next turn may work."""
    done = threading.Event()

    def repeat() -> None:
        pause, was_away = 0 if at_once else seconds, False
        while not done.wait(pause):
            pause = seconds
            try:
                chore()
                was_away = False
            except UNAVAILABLE as error:
                if not was_away:
                    log.warning("The database does not answer, and will be tried again: %s", reason(error))
                was_away = True
            except Exception:
                log.exception("A background chore failed, and will be tried again.")

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
