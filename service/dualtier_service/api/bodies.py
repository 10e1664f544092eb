"""Request bodies, measured against the limits as they arrive and before any is held in memory.

They are parsed by the optimizer's own checks and not by FastAPI, so that a fault reads the same over HTTP,
on the command line and in a notebook.
"""

import re
from collections.abc import AsyncGenerator
from tempfile import SpooledTemporaryFile
from typing import Annotated, Any

import numpy as np
from fastapi import Depends, Request
from starlette.requests import ClientDisconnect

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier_service.api.state import Configuration
from dualtier_service.errors import Refused
from dualtier_service.settings import Settings, setting_name

_IN_MEMORY_BYTES = 2**20
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b"[]{},"))


async def limited_stream(request: Request, most_bytes: int, setting: str) -> AsyncGenerator[bytes, None]:
    too_large = Refused(
        413,
        "body_too_large",
        _(
            "The body is over {most:,} bytes, the limit ({setting}). Send fewer days.",
            most=most_bytes,
            setting=setting_name(setting),
        ),
    )
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    try:
        async for chunk in request.stream():
            if (most_bytes := most_bytes - len(chunk)) < 0:
                raise too_large
            yield chunk
    except ClientDisconnect:
        raise Refused(400, "bad_request", _("The body broke off. Send it again.")) from None


class _Gauge:
    """Counts the values and the depth of JSON, fed in pieces. Parsed, a value costs many times its text."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._values = self._depth = 0
        self._in_text, self._open_escape = False, b""

    def feed(self, piece: bytes) -> None:
        if b"\0" in piece:
            raise InvalidInput(
                [Fault(pointer="", detail=_("The body holds a zero byte. Send JSON as UTF-8."))]
            )
        piece = re.sub(rb"\\.", b"", self._open_escape + piece, flags=re.DOTALL)
        self._open_escape = b"\\" if piece.endswith(b"\\") else b""
        parts = piece.split(b'"')
        marks = np.frombuffer(b"".join(parts[self._in_text :: 2]).translate(None, _ALL_BUT_MARKS), np.uint8)
        self._in_text ^= len(parts) % 2 == 0
        opening, closing = np.isin(marks, list(b"[{")), np.isin(marks, list(b"]}"))
        depths = self._depth + np.cumsum(opening.astype(int) - closing)
        self._depth += int(opening.sum() - closing.sum())
        self._values += len(marks) - int(closing.sum())
        if depths.max(initial=0) > (most := self._settings.max_nesting):
            detail = _(
                "The body is nested over {most} deep, the limit ({setting}). Check its brackets.",
                most=most,
                setting=setting_name("max_nesting"),
            )
            raise InvalidInput([Fault(pointer="", detail=detail)])
        if self._values > (most := self._settings.max_values):
            detail = _(
                "The body has over {most:,} values, the limit ({setting}). Send fewer days.",
                most=most,
                setting=setting_name("max_values"),
            )
            raise Refused(413, "body_too_large", detail)


async def _json_body(request: Request, settings: Configuration) -> bytes:
    media_type = request.headers.get("content-type", "application/json").partition(";")[0].strip().lower()
    if media_type != "application/json" and not media_type.endswith("+json"):
        raise Refused(
            415, "unsupported_media_type", _("Send the body as JSON, with Content-Type: application/json.")
        )
    gauge = _Gauge(settings)
    with SpooledTemporaryFile(_IN_MEMORY_BYTES) as spool:
        async for piece in limited_stream(request, settings.max_body_bytes, "max_body_bytes"):
            gauge.feed(piece)
            spool.write(piece)
        spool.seek(0)
        return spool.read()


JsonBody = Annotated[bytes, Depends(_json_body)]


def takes(*schemas: str, examples: dict[str, Any]) -> dict[str, Any]:
    """The spec of a `JsonBody` that is one of these schemas."""
    choices = [{"$ref": f"#/components/schemas/{name}"} for name in schemas]
    content = {
        "schema": choices[0] if len(choices) == 1 else {"oneOf": choices},
        "examples": {name: {"value": value} for name, value in examples.items()},
    }
    return {"requestBody": {"required": True, "content": {"application/json": content}}}
