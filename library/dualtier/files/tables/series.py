"""From a table to what a scenario takes: other periods, some of the days, a typical day."""

import math
from collections.abc import Callable, Container, Iterator
from datetime import date
from typing import Any, get_args

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.schema import MissingReadings, Quantity, Table, invalid

_READINGS_MISSING = "readings_missing"


def resampled(table: Table, periods: int) -> Table:
    """Prices are averaged and energy is summed. Cut finer, a price is repeated and energy is shared out."""
    if periods == table.periods:
        return table
    if table.understood.quantity is None:
        raise quantity_unknown()
    pieces = math.lcm(periods, table.periods) // table.periods

    def regrouped(days: list[list[float]]) -> Any:
        fine = np.repeat(days, pieces, axis=1).reshape(len(days), periods, -1)
        return (
            fine.mean(axis=2) if table.understood.quantity == "price" else fine.sum(axis=2) / pieces
        ).tolist()

    warnings = list(table.warnings)
    if pieces > 1:
        message = _(
            "{before} periods a day are cut into {after}, as if nothing changed within each.",
            before=table.periods,
            after=periods,
        )
        warnings.append(Notice(code="periods_split", message=message))
    return _with_each_series(table, regrouped, warnings=warnings)


def quantity_unknown() -> InvalidInput:
    detail = _(
        "Nothing says whether the values are prices, to be averaged, or energy, to be summed. "
        "Give price, energy or power."
    )
    return invalid("quantity", detail, get_args(Quantity))


def on_dates(table: Table, dates: Container[date]) -> Table:
    kept = [index for index, day in enumerate(table.dates) if day in dates]
    missing = table.missing and [each for each in table.missing if each.date in dates]
    others = [each for each in table.warnings if each.code != _READINGS_MISSING]
    return _with_each_series(
        table,
        lambda days: [days[index] for index in kept],
        dates=[table.dates[index] for index in kept],
        missing=missing,
        warnings=[*others, *about_missing(missing or [])],
    )


def _with_each_series(
    table: Table, change: Callable[[list[list[float]]], list[list[float]]], **fields: object
) -> Table:
    series = table.series and {label: change(days) for label, days in table.series.items()}
    return table.model_copy(update={"values": change(table.values), "series": series, **fields})


def about_missing(missing: list[MissingReadings]) -> Iterator[Notice]:
    if missing:
        largest_first = sorted(missing, key=lambda each: -abs(each.energy))
        days = [
            _(
                "{label} on {date} ({energy:,.3f} MWh)",
                label=quoted(each.label),
                date=each.date,
                energy=each.energy,
            )
            for each in largest_first
        ]
        message = _(
            "Missing readings count as 0, so about {energy:,.3f} MWh is probably left out: {days}.",
            energy=sum(each.energy for each in missing),
            days=some_of(days, 10),
        )
        yield Notice(code=_READINGS_MISSING, message=message)


def typical_day(table: Table) -> list[float]:
    """The mean of each period over the days, which keeps the average day's energy."""
    return [float(mean) for mean in np.mean(table.values, axis=0)]


def notices_of(table: Table, field: str) -> Iterator[Notice]:
    """A table's warnings and skipped days, as warnings about the scenario's field that it fills."""
    yield from (notice.model_copy(update={"pointer": field}) for notice in table.warnings)
    if table.skipped:
        message = _(
            "Days with gaps are skipped: {days}.", days=some_of((each.date for each in table.skipped), 12)
        )
        yield Notice(code="days_skipped", message=message, pointer=field)
