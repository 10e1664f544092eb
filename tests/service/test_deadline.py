"""A request's deadline for the database, on both engines."""

import time
from contextlib import ExitStack
from contextvars import Context

import pytest

from dualtier_service.store import deadline
from dualtier_service.store.database import UNAVAILABLE, WAIT_SECONDS, take_turns, transaction


def late_write(engine):
    deadline.start(0)
    with transaction(engine) as connection:
        take_turns(connection, "a test")
        return connection.exec_driver_sql("SELECT 1").scalar()


@pytest.mark.parametrize("held", ["a lock", "every connection"])
def test_a_request_past_its_deadline_gives_up_on_what_is_held_and_is_served_once_it_is_free(engine, held):
    with ExitStack() as others:
        if held == "a lock":
            take_turns(others.enter_context(transaction(engine)), "a test")
        else:
            for _ in range(engine.pool.size()):
                others.enter_context(engine.connect())
        began = time.monotonic()
        with pytest.raises(UNAVAILABLE):
            Context().run(late_write, engine)
        assert time.monotonic() - began < WAIT_SECONDS / 2
    assert Context().run(late_write, engine) == 1


def test_time_spent_on_a_body_or_a_long_poll_is_not_counted():
    def request():
        deadline.start(0.1)
        with deadline.paused():
            time.sleep(0.2)
        return deadline.seconds_left()

    assert Context().run(request) > 0
