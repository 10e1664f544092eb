"""What the service refuses, in words for whoever asked."""

from dualtier import DualtierError
from dualtier.documents.wording import quoted


class CannotStart(DualtierError):
    """A setting, the database or the port is not fit to start on."""


class NotFound(DualtierError):
    def __init__(self, resource: str, name: str) -> None:
        super().__init__(f"There is no {resource} {quoted(name)}. GET /v1/{resource}s lists them.")


class Conflict(DualtierError):
    """The request is sound, but the resource's state does not allow it."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
