"""Answers in the language that `Accept-Language` asks for. Codes, pointers and what is stored stay."""

import json
import re
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from inspect import iscoroutinefunction
from typing import Any, get_args

from fastapi import Response
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from dualtier.documents.fields import Answer
from dualtier.documents.messages import Language, Message, translated

# That of the request in hand.
language: ContextVar[Language] = ContextVar("language", default="en")

_RANGE = re.compile(r"\s*([a-z]+|\*)(?:[-_][a-z0-9]+)*\s*(?:;\s*q\s*=\s*(0(?:\.\d*)?|1(?:\.0*)?)\s*)?")


def preferred(accepted: str) -> Language:
    """The one with the highest q, or of those the first. English if neither is acceptable (RFC 9110)."""
    weights: dict[str, tuple[float, int]] = {}
    for place, each in enumerate(accepted.lower().split(",")):
        if found := _RANGE.fullmatch(each):
            weight = float(found[2] or 1), -place
            weights[found[1]] = max(weight, weights.get(found[1], weight))
    ranked = {each: weights.get(each, weights.get("*", (0, 0))) for each in get_args(Language)}
    best: Language = max(ranked, key=ranked.__getitem__)
    return best if ranked[best][0] else "en"


@dataclass(frozen=True)
class Negotiating:
    """Sets `language`, and tells callers and caches which one an answer is in."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        language.set(chosen := preferred(",".join(Headers(scope=scope).getlist("accept-language"))))

        async def send_with_language(event: Event) -> None:
            if event["type"] == "http.response.start":
                headers = MutableHeaders(scope=event)
                media_type = headers.get("content-type", "")
                if "problem+json" in media_type or ("json" in media_type and "/v1/" in scope["path"]):
                    headers.setdefault("Content-Language", chosen)
                if "content-language" in headers:
                    headers.add_vary_header("Accept-Language")
            await send(event)

        return await self.app(scope, receive, send_with_language)


class TranslatedRoute(APIRoute):
    """The messages in what its function returns are sent in the request's language."""

    def __init__(self, path: str, endpoint: Callable[..., Any], **details: Any) -> None:
        @wraps(endpoint)
        def answer(**arguments: Any) -> Any:
            return _said(endpoint(**arguments))

        @wraps(endpoint)
        async def answer_later(**arguments: Any) -> Any:
            return _said(await endpoint(**arguments))

        super().__init__(path, answer_later if iscoroutinefunction(endpoint) else answer, **details)


def json_response(work: Callable[[], object], lang: Language) -> Response:
    """What `work` returns, as a `TranslatedRoute` would send it. It needs no request in hand."""
    language.set(lang)
    if isinstance(answer := work(), Answer):
        return Response(_said(answer).model_dump_json(), media_type="application/json")
    return JSONResponse(answer)


def _said(value: Any) -> Any:
    if language.get() == "en":
        return value
    match value:
        case Message():
            return translated(value, language.get())
        case Answer():
            return value.model_copy(update={name: _said(member) for name, member in value})
        case [str() | Answer(), *_]:  # a long series of numbers is not gone through
            return [_said(each) for each in value]
    return value


def translated_result(stored: str, language: Language) -> str:
    """A stored result's JSON. A message that an early version stored has no wording, and stays English."""

    def said(members: dict[str, Any]) -> dict[str, Any]:
        match members:
            case {"message": str(), "wording": {"template": str(), "values": dict()} as wording}:
                members["message"] = translated(Message.from_json(wording), language)
        return members

    if language == "en":
        return stored
    return json.dumps(json.loads(stored, object_hook=said), ensure_ascii=False, separators=(",", ":"))
