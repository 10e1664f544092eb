"""The ways in which a call can fail."""

from collections.abc import Iterable

from dualtier.documents.findings import Fault, Notice, Violation
from dualtier.documents.messages import Language, Message, _, lines, translated


class DualtierError(Exception):
    """The base of every error that dualtier raises on purpose."""

    @property
    def text(self) -> str:
        """What `str` gives, but still fit to be translated."""
        return self.args[0] if len(self.args) == 1 and isinstance(self.args[0], Message) else str(self)

    def translated(self, lang: Language) -> str:
        """What `str` gives, in this language."""
        return translated(self.text, lang)


class InvalidInput(DualtierError, ValueError):
    """The input is wrong. `faults` says where and how."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    @property
    def text(self) -> str:
        return lines(fault.text for fault in self.faults)

    def __str__(self) -> str:
        return str(self.text)


class NoFeasiblePlan(DualtierError):
    """The search ended with no plan that meets every rule.

    `violations` are its closest candidate's. `warnings` are the scenario's, which often name the cause.
    """

    def __init__(self, message: str, violations: list[Violation], warnings: Iterable[Notice] = ()) -> None:
        self.message = message
        self.violations = violations
        self.warnings = list(warnings)
        super().__init__(message, violations)

    @property
    def text(self) -> str:
        broken = [violation.message for violation in self.violations]
        suspected = [_("Warning: {message}", message=notice.message) for notice in self.warnings]
        return lines([self.message, *broken, *suspected])

    def __str__(self) -> str:
        return str(self.text)


class SolverFailure(DualtierError):
    """GLOP gave no answer, or one that plain arithmetic does not confirm."""


def refuse(faults: Iterable[Fault]) -> None:
    """Raise the faults together, if there are any."""
    if found := list(faults):
        raise InvalidInput(found)
