"""How a call to the service can fail, beyond the optimizer's own errors."""

from typing import Any

from dualtier import DualtierError
from dualtier.documents.findings import Fault, Notice, Violation
from dualtier.documents.messages import _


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

    @property
    def text(self) -> str:
        return _("{detail} ({status} {code})", detail=self.detail, status=self.status, code=self.code)

    def __str__(self) -> str:
        return str(self.text)


class JobFailed(DualtierError):
    """A job ended with no result. If `code` is `infeasible`, `violations` are its closest candidate's."""

    def __init__(self, job_id: str, error: dict[str, Any]) -> None:
        super().__init__(job_id, error)
        self.job_id = job_id
        self.code: str = error["code"]
        self.message: str = Notice.model_validate(error).message  # with its wording, so that it translates
        self.violations = [Violation.model_validate(violation) for violation in error["violations"]]
        self.warnings = [Notice.model_validate(notice) for notice in error.get("warnings", ())]

    @property
    def text(self) -> str:
        return _(
            "Job {id} failed with {code}: {message}", id=self.job_id, code=self.code, message=self.message
        )

    def __str__(self) -> str:
        return str(self.text)
