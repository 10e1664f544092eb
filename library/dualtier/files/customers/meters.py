"""Files of many customers' meters, as arrays that are fit to bill.

    exports = [read_meters(raw, options, limits) for raw in files]
    loads = checked_loads(exports, options.registers, periods)
    warnings = [*(notice for each in exports for notice in each.notices), *loads.warnings(prices)]

`read_meters` checks what one file can show. A file may hold a single day, so registers, spikes and gaps
are left to `checked_loads`, which joins the files.
"""

from collections.abc import Callable, Mapping
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.export import Export
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.meters.loads import Loads, checked_loads
from dualtier.files.tables.meters.stakes import SpotPrices
from dualtier.files.tables.reader import read_selection, select
from dualtier.files.tables.schema import ImportOptions, Limits, invalid

__all__ = ["Export", "Loads", "SpotPrices", "checked_loads", "read_meters", "refuse_negative_readings"]


def read_meters(
    raw: bytes, options: ImportOptions, limits: Limits, admit: Callable[[Readings], None] = lambda _each: None
) -> Export:
    """Raises `InvalidInput`, pointing at `/file` or at the option that mends it."""
    export = read_selection(
        select(raw, options, limits), options, limits, "energy", billing=True, admit=admit
    )
    if not options.by:
        raise invalid("by", _("is missing. Give the column that names the customers."))
    if not export.dates:
        raise invalid("file", _("It has no dates, so its readings cannot be billed. Add them."))
    return export


def refuse_negative_readings(loads: Mapping[str, ArrayLike], dates: list[date]) -> None:
    """Each customer's [days][periods]. A scenario has no place for negative load, though a book has."""
    found = [
        _("{name} on {date}", name=quoted(name), date=dates[day]) if dates else quoted(name)
        for name, days in loads.items()
        for day in np.flatnonzero(np.min(days, axis=1) < 0)
    ]
    if found:
        detail = _(
            "Readings are negative for {meters}. Correct them, or set them to 0.", meters=some_of(found, 10)
        )
        raise invalid("file", detail)
