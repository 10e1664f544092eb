"""The body of `POST /v1/jobs`, and all that is checked before a job is queued."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from dualtier import Scenario
from dualtier.documents.checking import check_types
from dualtier.documents.fields import Document, Name, about
from dualtier.errors import refuse
from dualtier.findings import Fault
from dualtier.scenario.consistency import inconsistencies
from dualtier.scenario.decisions import Decisions, misfits
from dualtier.scenario.suspicions import scenario_warnings
from dualtier.search.options import OptimizeOptions, SearchOptions
from dualtier_service.records import Kind
from dualtier_service.store.scenarios import NewScenario, Scenarios


class _JobRequest(Document):
    """What all kinds share. It also checks a request of no known kind, so that all its faults are found."""

    kind: Kind
    scenario_id: Annotated[Name | None, about("A stored scenario. Give this or `scenario`.")] = None
    scenario: Annotated[Scenario | None, about("A scenario, which is stored with the job.")] = None
    options: Any = None

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        """What is wrong with the options for this scenario."""
        return iter(())


class OptimizeJob(_JobRequest):
    """Find the best tariffs and purchases."""

    kind: Annotated[Literal["optimize"], about("The default kind.")] = "optimize"
    options: Annotated[OptimizeOptions, about("How to search.")] = OptimizeOptions()

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        return self.options.misfits(scenario)


class EvaluateOptions(Decisions, SearchOptions):
    """The options of an `evaluate` job. Those of a search are accepted, and change nothing."""


class EvaluateJob(_JobRequest):
    """Score your own tariffs, with the best purchases or with your own."""

    kind: Annotated[Literal["evaluate"], about("The kind of job.")]
    options: Annotated[EvaluateOptions, about("What to score.")]

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        return misfits(scenario, self.options)


REQUESTS: dict[str, type[_JobRequest]] = {"optimize": OptimizeJob, "evaluate": EvaluateJob}


@dataclass(frozen=True)
class Submission:
    kind: Kind
    scenario: NewScenario | str
    options: dict[str, Any]


def check_submission(body: Any, stored: Scenarios) -> Submission:
    kind = body.get("kind", "optimize") if isinstance(body, dict) else None
    request = check_types(REQUESTS.get(str(kind), _JobRequest), body)
    if (request.scenario is None) == (request.scenario_id is None):
        problem = (
            "is given, and so is scenario_id" if request.scenario else "is missing, and so is scenario_id"
        )
        refuse([Fault(pointer="/scenario", detail=f"{problem}. Give exactly one of the two.")])
    options = request.options.model_dump(mode="json")
    if request.scenario:
        faults = [fault.under("/scenario") for fault in inconsistencies(request.scenario)]
        refuse([*faults, *_option_faults(request, request.scenario)])
        return Submission(
            request.kind, NewScenario(body["scenario"], scenario_warnings(request.scenario)), options
        )
    record, document = stored.get(str(request.scenario_id))
    refuse(_option_faults(request, check_types(Scenario, document)))
    return Submission(request.kind, record.id, options)


def _option_faults(request: _JobRequest, scenario: Scenario) -> Iterator[Fault]:
    return (fault.under("/options") for fault in request.misfits(scenario))
