"""The ways in which a call can fail."""

from collections.abc import Iterable

from dualtier.documents.findings import Fault, Violation


class DualtierError(Exception):
    """The base of every error that dualtier raises on purpose."""


class InvalidInput(DualtierError, ValueError):
    """The input is wrong. `faults` says where and how."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class NoFeasiblePlan(DualtierError):
    """The search ended with no plan that meets every rule. `violations` are its closest candidate's."""

    def __init__(self, message: str, violations: list[Violation]) -> None:
        self.message = message
        self.violations = violations
        super().__init__(message, violations)

    def __str__(self) -> str:
        return "\n".join([self.message, *(violation.message for violation in self.violations)])


class SolverFailure(DualtierError):
    """GLOP gave no answer, or one that plain arithmetic does not confirm."""


def refuse(faults: Iterable[Fault]) -> None:
    """Raise the faults together, if there are any."""
    if found := list(faults):
        raise InvalidInput(found)
