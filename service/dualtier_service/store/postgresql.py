"""Connections to PostgreSQL that hold up behind a pooler and through a failover.

A pooler in transaction mode gives each statement to any server connection, so nothing here relies on a
session: no statement is prepared, and no setting outlives its transaction.
"""

import os
import time
from contextlib import suppress
from typing import Any, TypeVar

import psycopg
import sqlalchemy as sa
from psycopg.abc import PQGen

from dualtier_service.store import deadline

_Result = TypeVar("_Result")

# Without these, a server that has vanished from the network is waited for for a quarter of an hour.
_DEFAULTS = {"connect_timeout": 2, "tcp_user_timeout": 5000, "keepalives_idle": 2, "keepalives_interval": 1}
_VARIABLES = {"connect_timeout": "PGCONNECT_TIMEOUT", "target_session_attrs": "PGTARGETSESSIONATTRS"}


def configure(engine: sa.Engine, wait_seconds: float) -> None:
    @sa.event.listens_for(engine, "do_connect")
    def connect(_dialect: object, _record: object, _arguments: object, given: dict[str, Any]) -> _Connection:
        fixed: dict[str, Any] = {"client_encoding": "utf8", "prepare_threshold": None}
        connection = _Connection.connect(**_defaults(given) | given | fixed)
        connection.wait_seconds = wait_seconds
        return connection

    @sa.event.listens_for(engine, "handle_error")
    def treat_read_only_as_away(context: sa.engine.ExceptionContext) -> Exception | None:
        if not isinstance(error := context.original_exception, psycopg.errors.ReadOnlySqlTransaction):
            return None
        context.is_disconnect = True  # a new connection may reach the new primary
        return sa.exc.OperationalError(None, None, error)


def _defaults(given: dict[str, Any]) -> dict[str, Any]:
    """Those that the environment does not set."""
    several_hosts = "," in given.get("host", os.environ.get("PGHOST", ""))
    defaults = _DEFAULTS | ({"target_session_attrs": "read-write"} if several_hosts else {})
    return {name: value for name, value in defaults.items() if _VARIABLES.get(name, "") not in os.environ}


class _Connection(psycopg.Connection[Any]):
    """Gives up on a statement after a long silence, be it from a lock, a frozen server or a pooler's queue.

    The server's `lock_timeout` would cover only the first, and needs a session.
    """

    wait_seconds = float("inf")

    def wait(self, gen: PQGen[_Result], *arguments: Any, **options: Any) -> _Result:
        seconds = deadline.patience(self.wait_seconds)
        try:
            return super().wait(self._until_silent(gen, seconds), *arguments, **options)
        except TimeoutError:
            with suppress(psycopg.Error):
                self.cancel_safe(timeout=1)  # or it would stay in the lock's queue, and run later
            self.close()
            raise psycopg.OperationalError(f"no answer in {seconds:.0f} s; a table may be locked") from None

    def _until_silent(self, steps: PQGen[_Result], seconds: float) -> PQGen[_Result]:
        """psycopg resumes a statement's generator when the socket is ready, and ten times a second if not."""
        heard_at = time.monotonic()
        try:
            awaited = next(steps)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() > heard_at + seconds:
                    raise TimeoutError
                awaited = steps.send(ready)
        except StopIteration as end:
            result: _Result = end.value
            return result
