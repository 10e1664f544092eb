"""What an operator can set, each in the environment as DUALTIER_ and its name in capitals."""

import os
import re
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any

import sqlalchemy as sa
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from dualtier.files.tables.schema import Limits
from dualtier_service.errors import CannotStart
from dualtier_service.urls import postgresql_url, redis_url

_PREFIX = "DUALTIER_"


def _hosts(text: str) -> frozenset[str]:
    hosts = frozenset(text.lower().replace(",", " ").split())
    if not all(re.fullmatch(r"([a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]+)?", host) for host in hosts):
        raise ValueError("Write it as hooks.example.com,10.0.0.7:8080, with no scheme, path or wildcard.")
    return hosts


def _root_path(text: str) -> str:
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path := text.removesuffix("/"), re.ASCII):
        raise ValueError("Write it as /dualtier, with no scheme or host.")
    if path in ("/v1", "/static", "/assets", "/docs"):  # a path with it would look like one without
        raise ValueError(f"The service has paths of its own under {path}. Choose another prefix.")
    return path


def setting_name(field: str) -> str:
    return _PREFIX + field.upper()


_Seconds = Annotated[float, Field(ge=1, le=1e6)]
_Count = Annotated[int, Field(ge=1)]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True)

    database_url: Annotated[sa.URL | None, BeforeValidator(postgresql_url), Field(repr=False)] = None
    broker_url: Annotated[str | None, AfterValidator(redis_url), Field(repr=False)] = None
    lease_seconds: _Seconds = 15
    stall_seconds: _Seconds = 300
    max_attempts: Annotated[int, Field(ge=1, le=1000)] = 5
    require_key: bool = False
    root_path: Annotated[str, AfterValidator(_root_path)] = ""
    callback_hosts: Annotated[frozenset[str], BeforeValidator(_hosts)] = frozenset()
    keep_jobs_days: Annotated[float | None, Field(gt=0, le=1e6)] = None

    # The limits. The largest scenario that they admit has some 2.6 million values.
    max_body_bytes: _Count = 100_000_000
    max_values: _Count = 3_000_000
    max_nesting: Annotated[int, Field(ge=8, le=200)] = 64  # the wording of a plan's warnings nests deeply
    max_file_bytes: _Count = Limits.file_bytes
    max_unpacked_bytes: _Count = Limits.unpacked_bytes
    max_cells: _Count = Limits.cells
    max_waiting_bytes: _Count = 1_000_000_000
    max_days: _Count = 731
    max_periods: _Count = 288
    max_contracts: _Count = 20
    max_classes: _Count = 100
    max_customers: _Count = 10_000
    max_readings: _Count = 2_000_000  # 2,000 customers for a month of hours are 1,488,000
    max_books: _Count = 200
    max_book_days: _Count = 3660
    max_book_readings: _Count = 80_000_000  # 2,000 customers for a year of quarter-hours are 70,272,000
    max_stored_readings: _Count = 250_000_000  # 2 GB for each tenant
    max_search_seconds: _Seconds = 3600
    max_queued_jobs: _Count = 5000

    @classmethod
    def from_environment(cls) -> "Settings":
        names = {setting_name(field): field for field in cls.model_fields}
        for name in os.environ.keys() - names.keys():
            if name.startswith(_PREFIX) and (meant := get_close_matches(name, names, n=1, cutoff=0.9)):
                raise CannotStart(f"{name} is not a setting. Did you mean {meant[0]}?")
        try:
            return cls.model_validate(
                {names[name]: os.environ[name].strip() for name in names if name in os.environ}
            )
        except ValidationError as error:
            raise CannotStart("\n".join(map(_explain, error.errors()))) from None

    @classmethod
    def for_database_alone(cls) -> "Settings":
        """For a command that needs no broker. One with no database is still a slip."""
        settings = cls.from_environment()
        if settings.broker_url:
            settings.require_both_or_neither()
        return settings

    def database(self, data_dir: Path) -> sa.URL:
        return self.database_url or sa.URL.create(
            "sqlite", database=str(data_dir.resolve() / "dualtier.sqlite")
        )

    def require_both_or_neither(self) -> None:
        if (self.database_url is None) != (self.broker_url is None):
            given, missing = ("DATABASE", "BROKER") if self.database_url else ("BROKER", "DATABASE")
            raise CannotStart(
                f"DUALTIER_{given}_URL is set, but DUALTIER_{missing}_URL is not. Set both to run on "
                "PostgreSQL and Redis, or neither to run on SQLite with the service's own workers."
            )


def _explain(error: Any) -> str:
    problem = error["ctx"]["error"] if error["type"] == "value_error" else f"{error['msg']}."
    return f"{setting_name(error['loc'][0])} is malformed. {problem}"
