"""The body of `POST /v1/jobs`, for each kind of job."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from dualtier import Scenario
from dualtier.documents.fields import Document, Name, about
from dualtier.findings import Fault
from dualtier.scenario.decisions import Decisions, misfits
from dualtier.search.options import OptimizeOptions, SearchOptions
from dualtier.studies.backtest import BacktestOptions
from dualtier.studies.frontier import FrontierOptions
from dualtier.studies.quote import QuoteOptions
from dualtier.studies.stress import StressOptions
from dualtier_service.records import Kind


class JobRequest(Document):
    """What all kinds share. It also checks a request of no known kind, so that all its faults are found."""

    kind: Kind
    scenario_id: Annotated[Name | None, about("A stored scenario. Give this or `scenario`.")] = None
    scenario: Annotated[Scenario | None, about("A scenario, which is stored with the job.")] = None
    options: Any = None
    callback_url: Annotated[
        Annotated[str, Field(strict=True, max_length=2000)] | None,
        about("Where to announce the job's end. The operator must have allowed its host."),
    ] = None


class OptimizeJob(JobRequest):
    """Find the best tariffs and purchases."""

    kind: Annotated[Literal["optimize"], about("The default kind.")] = "optimize"
    options: Annotated[OptimizeOptions, about("How to search.")] = OptimizeOptions()


class EvaluateOptions(Decisions, SearchOptions):
    """The options of an `evaluate` job. Those of a search are accepted, and change nothing."""

    def misfits(self, scenario: Scenario) -> Iterator[Fault]:
        return misfits(scenario, self)


class EvaluateJob(JobRequest):
    """Score your own tariffs, with the best purchases or with your own."""

    kind: Annotated[Literal["evaluate"], about("The kind of job.")]
    options: Annotated[EvaluateOptions, about("What to score.")]


class FrontierJob(JobRequest):
    """What does safety cost? Plans over a range of risk aversions."""

    kind: Annotated[Literal["frontier"], about("The kind of job.")]
    options: FrontierOptions = FrontierOptions()


class BacktestJob(JobRequest):
    """Would it have worked? Plan on past days, and settle on those that followed."""

    kind: Annotated[Literal["backtest"], about("The kind of job.")]
    options: BacktestOptions


class StressJob(JobRequest):
    """What breaks it? Hold a plan still, and settle it under shocks."""

    kind: Annotated[Literal["stress"], about("The kind of job.")]
    options: StressOptions


class QuoteJob(JobRequest):
    """What can I offer this customer? The break-even fixed price for a load."""

    kind: Annotated[Literal["quote"], about("The kind of job.")]
    options: QuoteOptions


REQUESTS: dict[str, type[JobRequest]] = {
    "optimize": OptimizeJob,
    "evaluate": EvaluateJob,
    "frontier": FrontierJob,
    "backtest": BacktestJob,
    "stress": StressJob,
    "quote": QuoteJob,
}
