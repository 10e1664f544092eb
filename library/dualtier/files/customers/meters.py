"""A file of many customers' meters."""

from collections.abc import Iterator

from dualtier.documents.errors import refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import ImportOptions, Limits, Table, invalid
from dualtier.files.tables.series import resampled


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
