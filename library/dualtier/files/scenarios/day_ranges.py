"""The days of a table that `from`, `to` and `skip` choose."""

from collections.abc import Collection
from datetime import date

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.files.tables.schema import Table, invalid
from dualtier.files.tables.series import on_dates


def between(
    table: Table, first: date | None = None, last: date | None = None, skip: Collection[date] = ()
) -> Table:
    if not (first or last or skip):
        return table
    if not table.dates:
        raise invalid("from", _("None of the days asked for is in the file, which has no dates."))
    span = {"first": table.dates[0], "last": table.dates[-1]}
    first, last = first or span["first"], last or span["last"]
    if not (wanted := {day for day in table.dates if first <= day <= last} - set(skip)):
        detail = _("None of the days asked for is in the file, which runs from {first} to {last}.", **span)
        raise invalid("from", detail)
    skipped = [each for each in table.skipped if first <= each.date <= last]
    warnings = list(table.warnings)
    if first < span["first"] or span["last"] < last:
        message = _("The file has only the days from {first} to {last}.", **span)
        warnings.append(Notice(code="days_skipped", message=message))
    return on_dates(table, wanted).model_copy(update={"skipped": skipped, "warnings": warnings})
