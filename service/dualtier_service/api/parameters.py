"""The query parameters and headers that several resources share."""

from typing import Annotated

from fastapi import Header
from pydantic import BaseModel, ConfigDict, Field

from dualtier_service.store.owned import Retry


class Paging(BaseModel):
    model_config = ConfigDict(extra="forbid")  # a misspelt filter must not pass for none

    cursor: Annotated[
        str | None, Field(pattern=r"^[0-9]{1,18}$", description="The `next_cursor` of the page before.")
    ] = None
    limit: Annotated[int, Field(ge=1, le=200, description="The most items on a page. Unit: count.")] = 50

    @property
    def after(self) -> int | None:
        return None if self.cursor is None else int(self.cursor)


IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="Any text that is new for each request. A retry with it creates nothing new.",
    ),
]


def retry_of(key: str | None, digest: str) -> Retry | None:
    return Retry(key, digest) if key else None
