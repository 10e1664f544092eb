"""One request, repeated for as long as that might help. All of the client's are safe to repeat."""

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from ipaddress import ip_address
from typing import Any
from urllib.request import getproxies, proxy_bypass

import httpx
from pydantic_core import to_json

from dualtier import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, sentences
from dualtier.documents.series import Series
from dualtier_client.errors import ServiceError, Unreachable

_WORTH_REPEATING = (429, 502, 503, 504)


class Transport:
    def __init__(self, url: str, key: str | None, retry_seconds: float, lang: Language) -> None:
        if key and not re.fullmatch(r"[!-~]+", key := key.strip()):
            detail = _("The key has a space or a stray character in it. Copy it again.")
            raise InvalidInput([Fault(pointer="", detail=detail)])
        headers = {"Accept-Language": str(lang)} | ({"Authorization": f"Bearer {key}"} if key else {})
        self._http = _http_client(_checked(url), headers)
        self._retry_seconds = retry_seconds

    def close(self) -> None:
        self._http.close()

    def request(self, method: str, path: str, **details: Any) -> Any:
        """The JSON of the answer."""
        response, _repeats = self._send(method, path, **details)
        _require(response, response.is_success and _media_type(response) == "application/json")
        return response.json()

    def items(self, path: str, query: dict[str, Any]) -> Iterator[Any]:
        """Those of every page of a list."""
        while True:
            page = self.request("GET", path, params=query)
            yield from page["items"]
            if not page["next_cursor"]:
                return
            query = query | {"cursor": page["next_cursor"]}

    def download(self, path: str, **details: Any) -> bytes:
        response, _repeats = self._send("GET", path, **details)
        _require(response, response.is_success and "content-disposition" in response.headers)
        return response.content

    def delete(self, path: str) -> None:
        response, repeats = self._send("DELETE", path)
        if not (repeats and response.status_code == 404):  # the try whose answer was lost has deleted it
            _require(response, response.status_code == 204)

    def _send(self, method: str, path: str, **details: Any) -> tuple[httpx.Response, int]:
        """The last answer, and how often the request was repeated."""
        deadline, pause, repeats = 0.0, 0.1, 0  # the time for retries runs from the first failure
        while True:
            try:
                response = self._http.request(method, path, **details)
            except httpx.TransportError as error:
                deadline = deadline or time.monotonic() + self._retry_seconds
                if time.monotonic() + pause > deadline:
                    raise self._unreachable(error) from None
            else:
                deadline = deadline or time.monotonic() + self._retry_seconds
                if (asked := response.headers.get("retry-after", "")).isdecimal():
                    pause = max(pause, int(asked))
                if response.status_code not in _WORTH_REPEATING or time.monotonic() + pause > deadline:
                    return response, repeats
            time.sleep(pause)
            pause, repeats = min(2 * pause, 5), repeats + 1

    def _unreachable(self, error: Exception) -> Unreachable:
        url = self._http.base_url.copy_with(userinfo=b"")
        message = _(
            "The service at {place} does not answer: {reason}. Is it running?", place=url, reason=error
        )
        proxies = getproxies()
        if not _is_loopback(url.host) and proxies.keys() & {url.scheme, "all"} and not proxy_bypass(url.host):
            message = sentences(
                message, _("It was called through this machine's proxy. To avoid that, add it to NO_PROXY.")
            )
        return Unreachable(message)


def as_json(body: object) -> bytes:
    return to_json(_with_plain_series(body), fallback=_plain)


def _with_plain_series(value: object) -> object:
    if isinstance(value, dict):
        return {key: _with_plain_series(each) for key, each in value.items()}
    return value.to_json() if isinstance(value, Series) else value


def _plain(value: Any) -> Any:
    """NumPy's arrays and numbers, and mappings that are not dicts."""
    return value.tolist() if hasattr(value, "tolist") else dict(value)


def _checked(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL):
        if (parsed := httpx.URL(url)).scheme in ("http", "https") and parsed.host:
            return parsed
    detail = _("{url} is not the address of a service. Write it as http://127.0.0.1:8000.", url=quoted(url))
    raise InvalidInput([Fault(pointer="", detail=detail)])


def _http_client(url: httpx.URL, headers: dict[str, str]) -> httpx.Client:
    """Given a transport, httpx sets up none of the environment's proxies, which would see the key."""
    direct = httpx.HTTPTransport() if _is_loopback(url.host) or proxy_bypass(url.host) else None
    try:
        return httpx.Client(
            base_url=url, headers=headers, timeout=httpx.Timeout(60, connect=5), transport=direct
        )
    except ImportError:
        message = _(
            "ALL_PROXY, HTTP_PROXY or HTTPS_PROXY names a SOCKS proxy. Run `pip install httpx[socks]`, "
            "or add {host} to NO_PROXY.",
            host=url.host,
        )
    except (ValueError, httpx.InvalidURL):  # its message may hold the proxy's password
        message = _(
            "ALL_PROXY, HTTP_PROXY, HTTPS_PROXY or NO_PROXY cannot be read. Write a proxy as "
            "http://host:port, or add {host} to NO_PROXY.",
            host=url.host,
        )
    raise Unreachable(message)


def _is_loopback(host: str) -> bool:
    """Or 0.0.0.0, which a server prints as its address, and which also leads to this machine."""
    with suppress(ValueError):
        return (address := ip_address(host)).is_loopback or address.is_unspecified
    return host.removesuffix(".").rpartition(".")[2] == "localhost"


def _media_type(response: httpx.Response) -> str:
    return str(response.headers.get("content-type", "")).partition(";")[0]


def _require(response: httpx.Response, is_as_expected: bool) -> None:
    if _media_type(response) == "application/problem+json":
        raise ServiceError(response.json())
    if response.status_code == 413:
        detail = sentences(
            _("A proxy before the service refuses this much data. Ask the operator."),
            _("In nginx, the limit is client_max_body_size."),
        )
        raise ServiceError({"status": 413, "code": "body_too_large", "detail": detail})
    if not is_as_expected:
        detail = _(
            "The answer from {host} is not dualtier's. Check the address, and any proxy.",
            host=response.url.host,
        )
        raise ServiceError({"status": response.status_code, "code": "unexpected_answer", "detail": detail})
