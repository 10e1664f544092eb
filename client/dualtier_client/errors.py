"""How a call to the service can fail, beyond the optimizer's own errors."""

from typing import Any

from dualtier import DualtierError
from dualtier.documents.findings import Fault, Notice, Violation


class Unreachable(DualtierError):
    """The service did not answer, even when asked again."""


class ServiceError(DualtierError):
    """The service refused a request. `problem` is its whole answer (RFC 9457)."""

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem)
        self.problem = problem
        self.status: int = problem["status"]
        self.code: str = problem["code"]
        self.detail: str = problem["detail"]
        self.faults = [Fault.model_validate(fault) for fault in problem.get("errors", ())]

    def __str__(self) -> str:
        return f"{self.detail} ({self.status} {self.code})"


class JobFailed(DualtierError):
    """A job ended with no result. If `code` is `infeasible`, `violations` are its closest candidate's."""

    def __init__(self, job_id: str, error: dict[str, Any]) -> None:
        super().__init__(job_id, error)
        self.job_id = job_id
        self.code: str = error["code"]
        self.message: str = error["message"]
        self.violations = [Violation.model_validate(violation) for violation in error["violations"]]
        self.warnings = [Notice.model_validate(notice) for notice in error.get("warnings", ())]

    def __str__(self) -> str:
        return f"Job {self.job_id} failed with {self.code}: {self.message}"
