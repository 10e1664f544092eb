"""Files of many customers' meters, as arrays that are fit to bill.

    exports = [read_meters(raw, options, limits) for raw in files]
    loads = checked_loads(exports, options.registers, periods)
    warnings = [*(notice for each in exports for notice in each.notices), *loads.warnings(prices)]

`read_meters` checks what one file can show. A file may hold a single day, so registers, spikes and gaps
are left to `checked_loads`, which joins the files.
"""

from collections.abc import Iterator

from dualtier.documents.errors import refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.export import Export
from dualtier.files.tables.importer import import_table, read_export
from dualtier.files.tables.meters.loads import Loads, checked_loads
from dualtier.files.tables.meters.stakes import SpotPrices
from dualtier.files.tables.schema import ImportOptions, Limits, Table, invalid
from dualtier.files.tables.series import resampled

__all__ = ["Export", "Loads", "SpotPrices", "checked_loads", "read_meters", "refuse_negative_readings"]


def read_meters(raw: bytes, options: ImportOptions, limits: Limits) -> Export:
    """Raises `InvalidInput`, pointing at `/file` or at the option that mends it."""
    export = read_export(raw, options, limits, "energy", billing=True)
    if not options.by:
        raise invalid("by", _("is missing. Give the column that names the customers."))
    if not export.dates:
        raise invalid("file", _("It has no dates, so its readings cannot be billed. Add them."))
    return export


def import_meters(raw: bytes, options: ImportOptions, limits: Limits, periods: int) -> Table:
    """A table with `series`, in these periods."""
    table = resampled(import_table(raw, options, limits, "energy"), periods)
    if not table.series:
        raise invalid("by", _("is missing. Give the column that names the customers."))
    return table


def refuse_negative_readings(meters: Table) -> None:
    refuse(_negative_readings(meters))


def _negative_readings(meters: Table) -> Iterator[Fault]:
    found = [
        _("{name} on {date}", name=quoted(name), date=meters.dates[day]) if meters.dates else quoted(name)
        for name, days in (meters.series or {}).items()
        for day, readings in enumerate(days)
        if min(readings) < 0
    ]
    if found:
        detail = _(
            "Readings are negative for {meters}. Correct them, or set them to 0.",
            meters=some_of(found, 10),
        )
        yield Fault(pointer="/file", detail=detail)
