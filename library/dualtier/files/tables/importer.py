"""A file in, a table out."""

from dualtier.files.tables.meters.loads import checked_loads
from dualtier.files.tables.periods import about_splitting, regrouped
from dualtier.files.tables.reader import read_export
from dualtier.files.tables.schema import (
    DAY,
    ImportOptions,
    Limits,
    MissingReadings,
    Quantity,
    Table,
)
from dualtier.files.tables.series import quantity_unknown


def import_table(
    raw: bytes,
    options: ImportOptions,
    limits: Limits,
    expected: Quantity | None = None,
    billing: bool = False,
) -> Table:
    """Read one series, or with `by` many. `expected` is what the caller needs, if it knows.

    For `billing`, a load that may be no consumption is a fault, and not a warning.
    Raises `InvalidInput`, pointing at `/file` or at the option that mends it.
    """
    export = read_export(raw, options, limits, expected, billing)
    quantity, periods = export.understood.quantity, options.periods or DAY // export.understood.period_minutes
    if quantity is None and periods != export.periods:
        raise quantity_unknown()
    series = missing = None
    if quantity == "price":
        dates, skipped, total = export.dates, export.skipped, regrouped(export.values[0], periods, mean=True)
        warnings = [*about_splitting(export.periods, periods)]
    else:
        loads = checked_loads([export], options.registers, periods, billing)
        dates, skipped, total = loads.dates, loads.skipped, loads.energy.sum(axis=0)
        warnings = loads.warnings()
        if options.by:
            series = dict(zip(loads.customers, loads.energy.tolist(), strict=True))
            missing = [
                MissingReadings(label=each.customer, date=each.date, energy=each.energy.sum())
                for each in loads.stakes
                if each.cause == "readings_missing"
            ]
    table = Table(
        dates=dates,
        values=total.tolist(),
        missing=missing,
        unit=export.unit,
        skipped=skipped,
        warnings=[*export.notices, *warnings],
        understood=export.understood,
    )
    return table.model_copy(update={"series": series}) if series else table  # checking would copy each number
