"""One request, repeated for as long as that might help. All of the client's are safe to repeat."""

import re
import time
from typing import Any

import httpx

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.wording import quoted
from dualtier_client.errors import ServiceError, Unreachable

_WORTH_REPEATING = (429, 502, 503, 504)


class Transport:
    def __init__(self, url: str, key: str | None, retry_seconds: float) -> None:
        if key and not re.fullmatch(r"[!-~]+", key := key.strip()):
            raise InvalidInput(
                [Fault(pointer="", detail="The key has a space or a stray character in it. Copy it again.")]
            )
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._http = httpx.Client(
            base_url=_checked(url), headers=headers, timeout=httpx.Timeout(60, connect=5)
        )
        self._retry_seconds = retry_seconds

    def close(self) -> None:
        self._http.close()

    def request(self, method: str, path: str, **details: Any) -> Any:
        """The JSON of the answer."""
        deadline, pause = 0.0, 0.1  # the time for retries runs from the first failure
        while True:
            try:
                response = self._http.request(method, path, **details)
            except httpx.TransportError as error:
                deadline = deadline or time.monotonic() + self._retry_seconds
                if time.monotonic() + pause > deadline:
                    place = self._http.base_url.copy_with(userinfo=b"")
                    raise Unreachable(
                        f"The service at {place} does not answer: {error}. Is it running?"
                    ) from None
            else:
                deadline = deadline or time.monotonic() + self._retry_seconds
                if (asked := response.headers.get("retry-after", "")).isdecimal():
                    pause = max(pause, int(asked))
                if response.status_code not in _WORTH_REPEATING or time.monotonic() + pause > deadline:
                    return _body(response)
            time.sleep(pause)
            pause = min(2 * pause, 5)


def _checked(url: str) -> httpx.URL:
    try:
        if (parsed := httpx.URL(url)).scheme in ("http", "https") and parsed.host:
            return parsed
    except httpx.InvalidURL:
        pass
    detail = f"{quoted(url)} is not the address of a service. Write it as http://127.0.0.1:8000."
    raise InvalidInput([Fault(pointer="", detail=detail)])


def _body(response: httpx.Response) -> Any:
    media_type = response.headers.get("content-type", "").partition(";")[0]
    if media_type == "application/problem+json":
        raise ServiceError(response.json())
    if media_type != "application/json" or not response.is_success:
        detail = f"The answer from {response.url.host} is not dualtier's. Check the address, and any proxy."
        raise ServiceError({"status": response.status_code, "code": "unexpected_answer", "detail": detail})
    return response.json()
