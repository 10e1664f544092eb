"""Which column a starter takes from a file that has several."""

from collections.abc import Callable
from contextlib import suppress

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.files.starter.days import FEWEST_DAYS
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.layouts.columns import SeveralColumns
from dualtier.files.tables.schema import ImportOptions, Limits, Table, invalid
from dualtier.files.tables.values.headers import names_day_ahead, names_real_time
from dualtier.files.tables.values.units import quantity_of


def import_load(raw: bytes, options: ImportOptions, limits: Limits) -> Table:
    """As `import_table`, but nobody is asked to choose a load among columns of prices."""
    try:
        return import_table(raw, options, limits, "energy")
    except SeveralColumns as several:
        if {*map(quantity_of, several.names)} != {"price"}:
            raise
    raise invalid("file", _("Its columns hold prices, but a load is needed. Check the file."))


def import_prices(raw: bytes, options: ImportOptions, limits: Limits) -> Table:
    """As `import_table`, but of several columns the real-time one is taken, or else the day-ahead one."""
    try:
        return import_table(raw, options, limits, "price")
    except SeveralColumns as several:
        table = _spot_column(
            several.names,
            lambda column: import_table(raw, options.model_copy(update={"column": column}), limits, "price"),
        )
        if table is None:
            raise
        taken, *others = table.warnings
        offered = taken.model_copy(update={"option": "column", "choices": several.names})
        return table.model_copy(update={"warnings": [offered, *others]})


def _spot_column(names: list[str], read: Callable[[str], Table]) -> Table | None:
    # A column that names both markets holds the spread between them.
    real_time = [name for name in names if names_real_time(name) and not names_day_ahead(name)]
    day_ahead = [name for name in names if names_day_ahead(name) and not names_real_time(name)]
    if len(day_ahead) != 1:
        return _as_real_time(read(real_time[0]), real_time[0]) if len(real_time) == 1 else None
    fallback = None
    if len(real_time) == 1:
        with suppress(InvalidInput):  # it is often blank, as it is published later
            table = read(real_time[0])
            if _days(table) >= FEWEST_DAYS or _days(table) >= _days(fallback := read(day_ahead[0])):
                return _as_real_time(table, real_time[0])
    message = _(
        "Of several columns, the day-ahead prices in {column} are taken, as no one column has enough "
        "real-time prices. Load is settled at real-time prices, so give those if you can.",
        column=quoted(day_ahead[0]),
    )
    return _noting(fallback or read(day_ahead[0]), message)


def _days(table: Table) -> int:
    return sum(map(any, table.values))


def _as_real_time(table: Table, column: str) -> Table:
    message = _(
        "Of several columns, the real-time prices in {column} are taken, since load is settled at those.",
        column=quoted(column),
    )
    return _noting(table, message)


def _noting(table: Table, message: str) -> Table:
    notice = Notice(code="column_assumed", message=message)
    return table.model_copy(update={"warnings": [notice, *table.warnings]})
