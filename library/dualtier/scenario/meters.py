"""Metered customers beside a scenario: each has a name of its own, and readings on the price days."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Protocol

from pydantic import Field

from dualtier.documents.explanations import quoted
from dualtier.documents.fields import NonNegative
from dualtier.documents.findings import Fault, first_faults
from dualtier.documents.messages import _
from dualtier.scenario.lengths import one_per_period
from dualtier.scenario.market import Market

# Only a meter's first bad value is reported, or a book that was saved as text would have millions of faults.
Readings = Annotated[list[Annotated[list[NonNegative], Field(fail_fast=True)]], Field(fail_fast=True)]


class _Named(Protocol):
    @property
    def name(self) -> str: ...


def repeated_names(place: str, items: Sequence[_Named]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, item in enumerate(items):
        if first.setdefault(item.name, index) != index:
            detail = _("{name} is given twice. Rename or remove one of the two.", name=quoted(item.name))
            yield Fault(pointer=f"{place}/{index}/name", detail=detail)


def reading_faults(tables: Mapping[str, object], market: Market) -> Iterator[Fault]:
    """Tables by their pointers, each of which must have the prices' days and periods, if it is a list."""
    days, periods = market.days, market.periods
    return first_faults(filter(None, (_misshapen(*each, days, periods) for each in tables.items())))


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
