"""What the router leaves undone: a proxy's path prefix, and HEAD and `Allow` as RFC 9110 has them."""

from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.routing import Match, Mount
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


@dataclass(frozen=True)
class UnderPrefix:
    """A proxy may pass the prefix on or strip it. The router wants it in the path."""

    app: ASGIApp
    prefix: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and self.prefix:
            scope["root_path"] = self.prefix
            if not scope["path"].startswith(f"{self.prefix}/"):
                scope["path"] = self.prefix + scope["path"]
        await self.app(scope, receive, send)


@dataclass(frozen=True)
class StandardMethods:
    """HEAD works wherever GET does, and a 405 names all of its path's methods."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        # A copy, since the server leaves out the body only while its own scope still says HEAD.
        routed = {**scope, "method": "GET" if scope["method"] == "HEAD" else scope["method"]}

        async def send_with_allow(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] == 405:
                MutableHeaders(scope=message)["Allow"] = ", ".join(_allowed(scope))
            await send(message)

        try:
            return await self.app(routed, receive, send_with_allow)
        finally:
            scope["route"] = routed.get("route")  # for the log


def _allowed(scope: Scope) -> list[str]:
    methods = {
        method
        for route in scope["app"].routes
        for method in (("GET",) if isinstance(route, Mount) else _METHODS)  # a folder of files matches any
        if route.matches({**scope, "method": method})[0] is Match.FULL
    }
    return sorted(methods | {"HEAD"} if "GET" in methods else methods)
