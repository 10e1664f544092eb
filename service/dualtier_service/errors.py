"""What the service refuses, in words for whoever asked."""

from dualtier import DualtierError
from dualtier.documents.explanations import quoted
from dualtier.documents.messages import Message, template


class CannotStart(DualtierError):
    """A setting, the database or the port is not fit to start on."""


class Refused(DualtierError):
    """A request that is turned away with this HTTP status and code."""

    def __init__(self, status: int, code: str, message: str) -> None:
        super().__init__(status, code, message)
        self.status, self.code, self.message = status, code, message

    def __str__(self) -> str:
        return self.message


_NOT_FOUND = {
    "job": template("There is no job {name}. GET /v1/jobs lists them."),
    "scenario": template("There is no scenario {name}. GET /v1/scenarios lists them."),
    "book": template("There is no book {name}. GET /v1/books lists them."),
    "example": template("There is no example {name}. GET /v1/examples lists them."),
}


def not_found(resource: str, name: str) -> Refused:
    return Refused(404, "not_found", Message(_NOT_FOUND[resource], {"name": quoted(name)}))
