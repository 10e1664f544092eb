"""What a route is handed: the body, the page asked for, and the store.

Bodies are parsed by the optimizer's own checks and not by FastAPI, so that a fault reads the same over HTTP,
on the command line and in a notebook.
"""

from dataclasses import dataclass
from typing import Annotated, Any

import sqlalchemy as sa
from fastapi import Depends, HTTPException, Query, Request
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from dualtier.documents.parsing import parse_json


async def _json_body(request: Request) -> Any:
    media_type = request.headers.get("content-type", "application/json").partition(";")[0].strip().lower()
    if media_type != "application/json" and not media_type.endswith("+json"):
        raise HTTPException(415, "Send the body as JSON, with the header Content-Type: application/json.")
    try:
        return await run_in_threadpool(parse_json, await request.body())
    except ClientDisconnect:
        raise HTTPException(400, "The body broke off") from None


def takes(*schemas: str, examples: dict[str, Any]) -> dict[str, Any]:
    """The spec of a `JsonBody` that is one of these schemas."""
    choices = [{"$ref": f"#/components/schemas/{name}"} for name in schemas]
    content = {
        "schema": choices[0] if len(choices) == 1 else {"oneOf": choices},
        "examples": {name: {"value": value} for name, value in examples.items()},
    }
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


@dataclass(frozen=True)
class _Paging:
    cursor: Annotated[
        str | None, Query(pattern=r"^[0-9]{1,18}$", description="The `next_cursor` of the page before.")
    ] = None
    limit: Annotated[int, Query(ge=1, le=200, description="The most items on a page. Unit: count.")] = 50

    @property
    def after(self) -> int | None:
        return None if self.cursor is None else int(self.cursor)


async def _engine(request: Request) -> sa.Engine:
    engine: sa.Engine = request.app.state.engine
    return engine


JsonBody = Annotated[Any, Depends(_json_body)]
Paging = Annotated[_Paging, Depends()]
Database = Annotated[sa.Engine, Depends(_engine)]
