"""Child processes, each in a group of its own, so that a test can end exactly what it started."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

DUALTIER = str(Path(sys.executable).with_name("dualtier"))


def environment(**settings):
    """The developer's own settings must not point a test at a real database."""
    foreign = ("DUALTIER_", "PG", "CELERY_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    return inherited | {name: str(value) for name, value in settings.items()}


def run(*arguments, env=None, **options):
    command = [DUALTIER, *map(str, arguments)]
    return subprocess.run(
        command, env=env or environment(), capture_output=True, text=True, timeout=120, **options
    )


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"It did not come true in {seconds} s."
        time.sleep(0.02)
    return outcome


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Process:
    def __init__(self, command, own_session=True, **options):
        self._output = tempfile.NamedTemporaryFile()  # noqa: SIM115  # closed by `close`
        self.popen = subprocess.Popen(
            list(map(str, command)),
            stdout=self._output,
            stderr=subprocess.STDOUT,
            start_new_session=own_session,
            process_group=None if own_session else 0,
            **options,
        )

    @property
    def log(self):
        return Path(self._output.name).read_text(errors="replace")

    def says(self, pattern):
        """Wait for a line of the log."""

        def found():
            ended = self.popen.poll() is not None
            match = re.search(pattern, self.log)
            assert match or not ended, f"It ended without saying {pattern!r}:\n{self.log}"
            return match

        return eventually(found)

    def signal_all(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def kill(self):
        self.signal_all(signal.SIGKILL)
        self.popen.wait()

    def close(self):
        if not self._output.closed:
            self.kill()
            self._output.close()
