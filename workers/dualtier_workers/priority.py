"""Workers give way to an API on the same cores, which must answer while all of them solve."""

import logging
import os
import time
from pathlib import Path

log = logging.getLogger(__name__)

_NICENESS = 10
_AUTOGROUP = Path("/proc/self/autogroup")


def lower_priority() -> None:
    """Of this process, and of those that it starts from now on."""
    if not hasattr(os, "nice"):
        return
    os.nice(max(0, _NICENESS - os.nice(0)))
    # Linux shares the cores between sessions first, and only then by niceness within each. A session that
    # this process does not lead, such as a terminal's, is not its to slow down.
    if os.getsid(0) == os.getpid() and _AUTOGROUP.exists():
        try:
            _lower_session()
        except OSError as error:
            log.info("The session's priority stays as it is: %s", error.strerror)


def _lower_session() -> None:
    while True:
        try:
            _AUTOGROUP.write_text(str(_NICENESS))
            return
        except BlockingIOError:  # the kernel takes ten such changes a second, from all processes together
            time.sleep(0.1)
