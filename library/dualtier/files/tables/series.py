"""From a table to what a scenario takes: other periods, some of the days, a typical day."""

from collections.abc import Callable, Container, Iterator
from datetime import date
from typing import get_args

import numpy as np

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.meters.stakes import Cause, Stake, stake_warnings
from dualtier.files.tables.periods import about_splitting, regrouped
from dualtier.files.tables.schema import Quantity, Table, invalid

_READINGS_MISSING: Cause = "readings_missing"


def resampled(table: Table, periods: int) -> Table:
    """Prices are averaged and energy is summed. Cut finer, a price is repeated and energy is shared out."""
    if periods == table.periods:
        return table
    if table.understood.quantity is None:
        raise quantity_unknown()
    mean = table.understood.quantity == "price"
    return _with_each_series(
        table,
        lambda days: regrouped(np.array(days), periods, mean).tolist(),
        warnings=[*table.warnings, *about_splitting(table.periods, periods)],
    )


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
    gaps = (
        Stake(_READINGS_MISSING, each.label, each.date, np.array([each.energy])) for each in missing or ()
    )
    return _with_each_series(
        table,
        lambda days: [days[index] for index in kept],
        dates=[table.dates[index] for index in kept],
        missing=missing,
        warnings=[*others, *stake_warnings(gaps)],
    )


def _with_each_series(
    table: Table, change: Callable[[list[list[float]]], list[list[float]]], **fields: object
) -> Table:
    series = table.series and {label: change(days) for label, days in table.series.items()}
    return table.model_copy(update={"values": change(table.values), "series": series, **fields})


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
