"""What a caller may set about a search."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from dualtier.documents.arrays import without_arrays
from dualtier.documents.errors import refuse
from dualtier.documents.fields import PURE, SECONDS, Document, Positive, about
from dualtier.documents.findings import Fault
from dualtier.documents.validation import check_types
from dualtier.scenario.decisions import tariff_faults
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Scenario


class SearchOptions(Document):
    """The options of any job that searches."""

    # Fields that may hold a whole book. The service keeps them for the worker, and a job does not show them.
    bulky: ClassVar[frozenset[str]] = frozenset()

    seed: Annotated[
        int,
        Field(strict=True, ge=0, lt=2**63),
        about("Starts the search's random numbers. The same seed gives the same plan.", PURE),
    ] = 0
    time_limit_seconds: Annotated[
        Positive | None,
        about("Stop after this long, with the best plan so far. No limit if absent.", SECONDS),
    ] = None

    @classmethod
    def checked(cls, scenario: Scenario, **given: Any) -> Self:
        refuse(cls.scenario_faults(scenario))
        plain, _dates = without_arrays(cls, given, scenario.market.dates)
        options = check_types(cls, plain)
        refuse(options.faults(scenario))
        return options

    @classmethod
    def scenario_faults(cls, scenario: Scenario) -> Iterator[Fault]:
        """What a sound scenario may still lack for this kind of job."""
        return iter(())

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        """What is wrong with the options for this scenario."""
        return iter(())


class OptimizeOptions(SearchOptions):
    """The options of an `optimize` job."""

    start_from: Annotated[
        Tariffs | None,
        about(
            "An earlier plan's tariffs. The search is then quicker, and never does worse than keeping them."
        ),
    ] = None

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        if self.start_from:
            yield from (fault.under("/start_from") for fault in tariff_faults(scenario, self.start_from))
