"""A book of customers beside a scenario: each has a name of its own, and readings on the price days."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Protocol

from pydantic import FailFast

from dualtier.documents.fields import NonNegative
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.documents.wording import quoted
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.market import Market

# Only a meter's first bad value is reported, or a book that was saved as text would have millions of faults.
Readings = Annotated[list[Annotated[list[NonNegative], FailFast()]], FailFast()]

_MOST_METERS_LISTED = 10


class _Named(Protocol):
    @property
    def name(self) -> str: ...


def repeated_names(place: str, items: Sequence[_Named]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, item in enumerate(items):
        if first.setdefault(item.name, index) != index:
            detail = _("{name} is given twice. Rename or remove one of the two.", name=quoted(item.name))
            yield Fault(pointer=f"{place}/{index}/name", detail=detail)


def unfit_readings(tables: Mapping[str, object], market: Market) -> Iterator[Fault]:
    """Tables by their pointers, each of which must have the prices' days and periods, if it is a list."""
    days, periods = market.days, market.periods
    faults = [fault for place, table in tables.items() if (fault := _misshapen(place, table, days, periods))]
    yield from faults[:_MOST_METERS_LISTED]
    if rest := faults[_MOST_METERS_LISTED:]:
        detail = _("is the first of {count:,} more that lack the prices' days or periods.", count=len(rest))
        yield Fault(pointer=rest[0].pointer, detail=detail)


def _misshapen(place: str, table: object, days: int, periods: int) -> Fault | None:
    if not isinstance(table, list):
        return None
    if len(table) != days:
        detail = _(
            "has {count} days, but the prices have {days}. Give one row for each.",
            count=len(table),
            days=days,
        )
        return Fault(pointer=place, detail=detail)
    ragged = next((day for day, values in enumerate(table) if len(values) != periods), None)
    return None if ragged is None else next(one_per_period(f"{place}/{ragged}", table[ragged], periods))
