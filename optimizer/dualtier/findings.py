"""Findings about input and plans: faults stop a job, violations a plan, and notices nothing."""

from typing import Annotated

from dualtier.documents.fields import Answer, about

# How far a tariff or a utility may pass its limit and still count as inside it.
TOLERANCE = 1e-9


def pointer(*path: str | int) -> str:
    """The JSON pointer (RFC 6901) of a path."""
    escaped = "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in path)
    return escaped.encode(errors="backslashreplace").decode()  # JSON keys may hold half a character


class Fault(Answer):
    """One thing that is wrong with the input."""

    pointer: Annotated[str, about("Where it is, as a JSON pointer. Empty for the whole document.")]
    detail: Annotated[str, about("What is wrong, and what to do about it.")]

    def under(self, prefix: str) -> "Fault":
        """The same fault, as seen from a document that holds this one at `prefix`."""
        return Fault(pointer=prefix + self.pointer, detail=self.detail)

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class Notice(Answer):
    """A warning: something legal that deserves a second look."""

    code: Annotated[str, about("A stable name for the kind of warning.")]
    message: Annotated[str, about("What was noticed, and what to do about it.")]
    pointer: Annotated[str | None, about("The field of the scenario that it concerns, if one.")] = None


class Violation(Answer):
    """A rule of the model that a plan breaks."""

    constraint: Annotated[str, about("The scenario's field that sets the rule, such as `min_utility`.")]
    amount: Annotated[float, about("By how much the rule is missed.", "as `unit` says")]
    unit: Annotated[str, about("The unit of `amount`.")]
    message: Annotated[str, about("The same in words.")]
    customer: Annotated[str | None, about("The customer class concerned, if one.")] = None
    package: Annotated[str | None, about("The package concerned, if one.")] = None
    contract: Annotated[str | None, about("The contract concerned, if one.")] = None
    period: Annotated[int | None, about("The period concerned, if one.", "periods from midnight")] = None
    conflicts_with: Annotated[list[str], about("The constraints that keep this one from being met.")] = []
