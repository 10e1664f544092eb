"""From a table to what a scenario takes: other periods, some of the days, a typical day."""

import math
from collections.abc import Container, Iterator
from datetime import date

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.files.tables.schema import Table, refusal, some_of


def resampled(table: Table, periods: int) -> Table:
    """Prices are averaged and energy is summed. Cut finer, a price is repeated and energy is shared out."""
    if periods == table.periods:
        return table
    if table.understood.quantity is None:
        detail = "Nothing says whether the values are prices, to be averaged, or energy, to be summed."
        raise refusal("quantity", f"{detail} Give price, energy or power.")
    pieces = math.lcm(periods, table.periods) // table.periods
    fine = np.repeat(table.values, pieces, axis=1).reshape(len(table.values), periods, -1)
    values = fine.mean(axis=2) if table.understood.quantity == "price" else fine.sum(axis=2) / pieces
    warnings = list(table.warnings)
    if pieces > 1:
        message = f"{table.periods} periods a day are cut into {periods}, as if nothing changed within each."
        warnings.append(Notice(code="periods_split", message=message))
    return table.model_copy(update={"values": values.tolist(), "warnings": warnings})


def on_dates(table: Table, dates: Container[date]) -> Table:
    kept = [index for index, day in enumerate(table.dates) if day in dates]
    values = [table.values[index] for index in kept]
    return table.model_copy(update={"dates": [table.dates[index] for index in kept], "values": values})


def typical_day(table: Table) -> list[float]:
    """The mean of each period over the days, which keeps the average day's energy."""
    return [float(mean) for mean in np.mean(table.values, axis=0)]


def notices_of(table: Table, field: str) -> Iterator[Notice]:
    """A table's warnings and skipped days, as warnings about the scenario's field that it fills."""
    yield from (notice.model_copy(update={"pointer": field}) for notice in table.warnings)
    if table.skipped:
        message = f"Days with gaps are skipped: {some_of((each.date for each in table.skipped), 12)}."
        yield Notice(code="days_skipped", message=message, pointer=field)
