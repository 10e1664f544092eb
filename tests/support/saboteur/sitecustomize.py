"""On the PYTHONPATH of a test's processes, this makes a job misbehave as its document's name says."""

import ctypes
import os
import signal
import time
from functools import wraps

from dualtier import evaluate, solve
from dualtier.book import settle
from dualtier.kinds import BOOK_SETTLE, EVALUATE, OPTIMIZE


@wraps(solve)
def _sabotaged(scenario, *, on_progress=None, cancelled=None, **options):
    name, first = scenario["name"], True

    def meddle(progress):
        nonlocal first
        on_progress(progress)
        if name == "deadly":
            os.kill(os.getpid(), signal.SIGKILL)
        elif name == "hanging":
            ctypes.CDLL(None).sleep(3600)  # in C, as a solver would hang
        elif name == "buggy":
            raise ZeroDivisionError
        elif name == "endless":
            time.sleep(0.25)
        elif name == "slow" and first:
            deadline, first = time.monotonic() + 3, False
            while time.monotonic() < deadline and not cancelled():
                time.sleep(0.02)

    return solve(scenario, on_progress=meddle, cancelled=cancelled, **options)


@wraps(evaluate)
def _held_up(scenario, *decisions, on_progress=None, cancelled=None, **options):
    def wait(progress):
        on_progress(progress)
        while not cancelled():
            time.sleep(0.02)

    watch = wait if scenario["name"] == "endless" else on_progress
    return evaluate(scenario, *decisions, on_progress=watch, cancelled=cancelled, **options)


@wraps(settle)
def _held_after_a_month(book, *, on_progress=None, cancelled=None, **options):
    def wait(progress):
        on_progress(progress)
        while progress.fraction and not cancelled():
            time.sleep(0.02)

    watch = wait if book.name == "endless" else on_progress
    return settle(book, on_progress=watch, cancelled=cancelled, **options)


vars(BOOK_SETTLE)["function"] = _held_after_a_month
vars(OPTIMIZE)["function"], vars(EVALUATE)["function"] = _sabotaged, _held_up  # kinds are frozen
