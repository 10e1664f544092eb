"""The body of `POST /v1/jobs`, for each kind of job."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from dualtier import Scenario
from dualtier.documents.fields import Document, Name, about
from dualtier.kinds import BOOK, KINDS, Kind
from dualtier_service.kinds import DEFAULT_KIND, KindName


class JobRequest(Document):
    kind: KindName
    name: Annotated[Name | None, about("Your own name for the job, which it then shows.")] = None
    callback_url: Annotated[
        Annotated[str, Field(strict=True, max_length=2000)] | None,
        about("Where to announce the job's end. The operator must have allowed its host."),
    ] = None

    if TYPE_CHECKING:  # a field of each subclass, so that a document's faults come before its options'
        options: Any = None


class ScenarioJobRequest(JobRequest):
    scenario_id: Annotated[Name | None, about("A stored scenario. Give this or `scenario`.")] = None
    scenario: Annotated[Scenario | None, about("A scenario, which is stored with the job.")] = None


class BookJobRequest(JobRequest):
    book_id: Annotated[Name, about("A stored book. The job reads it as it is when the job is accepted.")]


class UnknownJobRequest(ScenarioJobRequest):
    """It checks a request of no known kind, so that all its faults are found."""

    book_id: Name | None = None
    options: Any = None


def _request(name: str, kind: Kind[Any, Any]) -> type[JobRequest]:
    needs_options = any(field.is_required() for field in kind.options.model_fields.values())
    fields: dict[str, Any] = {
        "kind": (Annotated[Literal[name], about("The kind of job.")], name if name == DEFAULT_KIND else ...),
        "options": (kind.options, ... if needs_options else kind.options()),
    }
    return create_model(
        f"{name.title().replace('_', '').replace('.', '')}Job",
        __base__=BookJobRequest if kind.reads is BOOK else ScenarioJobRequest,
        __doc__=kind.purpose,
        __module__=__name__,
        **fields,
    )


REQUESTS = {name: _request(name, kind) for name, kind in KINDS.items()}
