"""What the service refuses, in words for whoever asked."""

from dualtier import DualtierError
from dualtier.documents.wording import quoted


class CannotStart(DualtierError):
    """A setting, the database or the port is not fit to start on."""


class Refused(DualtierError):
    """A request that is turned away with this HTTP status and code."""

    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(status, code, message)
        self.status, self.code, self.message = status, code, message

    def __str__(self) -> str:
        return self.message


def not_found(resource: str, name: str) -> Refused:
    return Refused(
        404, "not_found", f"There is no {resource} {quoted(name)}. GET /v1/{resource}s lists them."
    )
