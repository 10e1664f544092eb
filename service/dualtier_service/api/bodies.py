"""Request bodies, measured against the limits as they arrive and before any is held in memory.

They are parsed by the optimizer's own checks and not by FastAPI, so that a fault reads the same over HTTP,
on the command line and in a notebook.
"""

import re
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from dataclasses import dataclass
from functools import partial
from io import SEEK_END, BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Annotated, Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from fastapi import Depends, Request
from starlette.requests import ClientDisconnect

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, sentences
from dualtier_service.api.heavy import Heavy, Reservation
from dualtier_service.api.state import Configuration
from dualtier_service.errors import Refused
from dualtier_service.settings import Settings, setting_name
from dualtier_service.store import deadline

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

IN_MEMORY_BYTES = 2**18  # about what a connection's own buffers hold
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b"[]{},"))
FEWER_DAYS = _("Send fewer days.")


class Body:
    """A body, or one file of a form, which stays on disk until its turn comes.

    Its file has no name, so that a killed service leaves no customer's data behind.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.size = file, file.seek(0, SEEK_END)

    def read(self, size: int = -1) -> bytes:
        self._file.seek(0)
        return self._file.read(size)

    def given_to(
        self,
        work: Callable[Concatenate[bytes, _Arguments], _Result],
        /,
        *arguments: _Arguments.args,
        **options: _Arguments.kwargs,
    ) -> Callable[[], _Result]:
        """As `partial(work, self.read(), …)`, but it reads only when it is called."""
        return partial(self._give, work, *arguments, **options)

    def _give(self, work: Callable[..., _Result], /, *arguments: Any, **options: Any) -> _Result:
        return work(self.read(), *arguments, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return _in_memory, (self.read(),)


def _in_memory(content: bytes) -> Body:
    return Body(BytesIO(content))


async def limited_stream(
    request: Request, heavy: Reservation, most_bytes: int, setting: str, advice: str = FEWER_DAYS
) -> AsyncGenerator[bytes, None]:
    def admit(size: int) -> None:
        if size > most_bytes:
            detail = _(
                "The body is over {most:,} bytes, the limit ({setting}).",
                most=most_bytes,
                setting=setting_name(setting),
            )
            raise Refused(413, "body_too_large", sentences(detail, advice))
        if size > IN_MEMORY_BYTES:
            heavy.hold(size)

    admit(int(request.headers.get("content-length", 0)))
    received = 0
    try:
        async for chunk in request.stream():
            admit(received := received + len(chunk))
            yield chunk
    except ClientDisconnect:
        raise Refused(400, "bad_request", _("The body broke off. Send it again.")) from None


class _Gauge:
    """Counts the values and the depth of JSON, fed in pieces. Parsed, a value costs many times its text."""

    def __init__(self, settings: Settings, advice: str = FEWER_DAYS) -> None:
        self._settings, self._advice = settings, advice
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
                "The body has over {most:,} values, the limit ({setting}).",
                most=most,
                setting=setting_name("max_values"),
            )
            raise Refused(413, "body_too_large", sentences(detail, self._advice))


@dataclass(frozen=True)
class JsonReader:
    """A dependency that yields the body. `advice` says what to do about one that is too large."""

    advice: Callable[[Settings], str] = lambda _settings: FEWER_DAYS

    async def __call__(self, request: Request, heavy: Heavy, settings: Configuration) -> AsyncIterator[Body]:
        media_type = request.headers.get("content-type", "application/json").partition(";")[0].strip().lower()
        if media_type != "application/json" and not media_type.endswith("+json"):
            detail = _("Send the body as JSON, with Content-Type: application/json.")
            raise Refused(415, "unsupported_media_type", detail)
        advice = self.advice(settings)
        gauge = _Gauge(settings, advice)
        with SpooledTemporaryFile(IN_MEMORY_BYTES) as spool:
            with deadline.paused():
                async for piece in limited_stream(
                    request, heavy, settings.max_body_bytes, "max_body_bytes", advice
                ):
                    gauge.feed(piece)
                    spool.write(piece)
            yield Body(spool)


JsonBody = Annotated[Body, Depends(JsonReader())]


def takes(*schemas: str, examples: dict[str, Any], media_type: str = "application/json") -> dict[str, Any]:
    """The spec of a `JsonBody` that is one of these schemas."""
    choices = [{"$ref": f"#/components/schemas/{name}"} for name in schemas]
    content = {
        "schema": choices[0] if len(choices) == 1 else {"oneOf": choices},
        "examples": {name: {"value": value} for name, value in examples.items()},
    }
    return {"requestBody": {"required": True, "content": {media_type: content}}}
