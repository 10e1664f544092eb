"""What the service says of the scenarios and jobs that it keeps."""

from datetime import datetime
from typing import Annotated, Any, Generic, Literal, TypeVar

from dualtier.documents.fields import COUNT, FRACTION, MONEY, PRICE, PURE, Answer, about
from dualtier.documents.findings import Notice, Violation, Worded, Wording
from dualtier.documents.messages import Text
from dualtier_service.kinds import BookKindName, ScenarioKindName

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
ScenarioWarnings = Annotated[list[Notice], about("What is legal in the scenario, but looks like a slip.")]


class ScenarioRecord(Answer):
    """A stored scenario. It never changes."""

    id: Annotated[str, about("Give this as a job's `scenario_id`.")]
    name: Annotated[str, about("The scenario's name.")]
    created_at: Annotated[datetime, about("When it was stored, in UTC.")]
    warnings: ScenarioWarnings


class JobError(Worded):
    """Why a job failed."""

    code: Annotated[
        str,
        about(
            "`infeasible`, `time_limit`, `solver_failure`, "
            "`invalid_input`, `out_of_memory`, "
            "`worker_lost` or `internal_error`."
        ),
    ]
    message: Annotated[Text, about("The same in words, and what to do.")]
    violations: Annotated[list[Violation], about("If `infeasible`: what the closest candidate broke.")] = []
    warnings: Annotated[list[Notice], about("If a search failed: the scenario's, which often say why.")] = []
    wording: Wording = None


class Summary(Answer):
    """The main figures of a job's result. One that the result does not have is null."""

    margin: Annotated[float | None, about("Profit for each MWh: as expected, or as settled.", PRICE)]
    load_kept: Annotated[
        float | None,
        about("The part of the base load that stays. Null if stored by an early version.", FRACTION),
    ]
    bad_day_profit: Annotated[float | None, about("The mean profit of the worst days.", MONEY)]
    month_days: Annotated[int | None, about("Null unless the scenario has a `month`.", "days")]


class _Job(Answer):
    id: Annotated[str, about("The job's id.")]
    name: Annotated[str | None, about("The name that it was given, if any.")]
    status: Annotated[Status, about("Where it stands. It is queued again if its worker dies.")]
    progress: Annotated[float, about("A guess at the part that is done. It never falls.", FRACTION)]
    best_objective: Annotated[float | None, about("That of the best plan so far, if any.", MONEY)]
    summary: Annotated[Summary | None, about("Of its result, or its best so far. A frontier has none.")]
    attempts: Annotated[int, about("How often a worker has started it, less those handed back.", COUNT)]
    cancel_requested: Annotated[bool, about("Whether it has been asked to stop.")]
    error: Annotated[JobError | None, about("Null unless it failed.")]
    callback_url: Annotated[str | None, about("Where its end is announced, if anywhere.")]
    callback_status: Annotated[
        Literal["pending", "delivered", "abandoned"] | None, about("How that stands. Null with no callback.")
    ]
    options: Annotated[
        dict[str, Any] | None,
        about(
            "Its options, with the defaults filled in, but without bulky ones, such as meter readings. "
            "Null only under `?options=false`."
        ),
    ] = None
    created_at: Annotated[datetime, about("When it was accepted, in UTC.")]
    started_at: Annotated[datetime | None, about("When its latest attempt began, in UTC.")]
    finished_at: Annotated[datetime | None, about("When it ended, in UTC.")]

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


class Job(_Job):
    """A job goes from `queued` to `running`, and ends `succeeded`, `failed` or `cancelled`."""

    kind: Annotated[ScenarioKindName, about("What it computes.")]
    scenario_id: Annotated[str, about("Its scenario. One sent with the job is stored too.")]
    scenario_name: Annotated[str, about("That scenario's name.")]
    warnings: ScenarioWarnings


class BookJob(_Job):
    """A job that reads a book. It stands and ends as any other."""

    kind: Annotated[BookKindName, about("What it computes.")]
    scenario_id: Annotated[None, about("It has no scenario.")] = None
    book_id: Annotated[str, about("Its book.")]
    book_name: Annotated[str, about("That book's name, as it is now.")]
    book_version: Annotated[int, about("The version that it reads: the book's when it was accepted.", PURE)]


AnyJob = Job | BookJob

_Item = TypeVar("_Item", bound=Answer)


class Page(Answer, Generic[_Item]):
    """Part of a list."""

    items: Annotated[list[_Item], about("Stored things come newest first.")]
    next_cursor: Annotated[str | None, about("Give this as `cursor` for the next page. Null on the last.")]
