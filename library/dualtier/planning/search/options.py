"""What a caller may set about a search."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Annotated

from dualtier.documents.fields import about
from dualtier.documents.findings import Fault
from dualtier.optimization.options import JobOptions
from dualtier.scenario.decisions import tariff_faults
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Scenario


class SearchOptions(JobOptions):
    """The options of any job that searches."""

    @classmethod
    def table_dates(cls, scenario: Scenario) -> Sequence[date] | None:
        return scenario.market.dates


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
