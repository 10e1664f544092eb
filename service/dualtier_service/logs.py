"""The log, on standard error: a JSON object on each line, or plain lines for a person at a terminal."""

import json
import logging
import sys
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_FIELDS = ("job_id", "tenant", "method", "route", "status", "milliseconds")


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Plain() if sys.stderr.isatty() else _Structured())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    logging.captureWarnings(True)
    for package in ("dualtier_service", "dualtier_workers"):
        logging.getLogger(package).setLevel(logging.INFO)


def _trace(record: logging.LogRecord) -> str:
    """Where an error arose, and its type. Its message is left out, since it may quote a customer's data."""
    if not record.exc_info or not (error := record.exc_info[1]):
        return ""
    return "".join(traceback.format_tb(error.__traceback__)) + type(error).__name__


class _Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return f"{self.formatTime(record, '%H:%M:%S')} {record.getMessage()}\n{_trace(record)}".rstrip()


class _Structured(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "process": record.process,
            "message": record.getMessage(),
            "request_id": request_id.get(),
            **{field: getattr(record, field, None) for field in _FIELDS},
            "trace": _trace(record) or None,
        }
        return json.dumps({field: value for field, value in entry.items() if value is not None})
