"""Series that a scenario gives by naming a file. They are resolved here: the service never opens a path."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, create_model

from dualtier.documents.checking import check_types
from dualtier.documents.errors import InvalidInput
from dualtier.documents.fields import Date
from dualtier.documents.findings import Notice
from dualtier.files.paths import read_bytes
from dualtier.files.scenarios.aligning import align
from dualtier.files.scenarios.series_fields import BY_DAY, TYPICAL_DAY, SeriesField, series_fields
from dualtier.files.tables.describing import one_line
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions, Table, refusal
from dualtier.files.tables.series import notices_of, on_dates, resampled, typical_day


class _Reference(ImportOptions):
    model_config = {"coerce_numbers_to_str": True}  # a sheet called 2026

    file: Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
    to: Date | None = None
    skip: list[Date] = []


_FROM: dict[str, Any] = {"from": (Date | None, None)}  # a keyword, so it cannot stand in the class
Reference = create_model("Reference", __base__=_Reference, **_FROM)


def resolve_references(scenario: Any, folder: Path) -> Iterator[Notice]:
    """Put each file's numbers in place of its name, and say what was done. Paths start from `folder`."""
    by_day, curves = (list(series_fields(scenario, kinds)) for kinds in (BY_DAY, TYPICAL_DAY))
    periods = periods_written(scenario)
    tables: dict[str, Table] = {}
    for field in (field for field in by_day + curves if isinstance(field.value, dict)):
        try:
            table = _read(field, folder)
        except InvalidInput as error:
            raise InvalidInput(fault.under(field.place) for fault in error.faults) from None
        yield Notice(code="file_read", pointer=field.place, message=one_line(field.value["file"], table))
        periods = periods or table.periods
        if periods != table.periods:
            yield Notice(
                code="resampled", pointer=field.place, message=f"Resampled to {periods} periods a day."
            )
        table = tables[field.place] = resampled(table, periods)
        yield from notices_of(table, field.place)
        if table.currency not in (None, currency := scenario.get("currency", "CNY")):
            message = f"The file is in {table.currency} and the scenario in {currency}. Nothing is converted."
            yield Notice(code="other_currency", pointer=field.place, message=message)
        field.fill(table.values if field in by_day else typical_day(table))
    if dates := {field.place: tables[field.place].dates for field in by_day if field.place in tables}:
        yield from align(scenario["market"], [each for each in by_day if isinstance(each.value, list)], dates)


def periods_written(scenario: Any) -> int | None:
    match scenario:
        case {"market": {"intra_spot_price": [list(first_day), *_]}}:
            return len(first_day)
    return None


def _read(field: SeriesField, folder: Path) -> Table:
    from dualtier.files.tables.importing import import_table

    reference = check_types(Reference, field.value)
    path = Path(reference.file)
    raw = read_bytes(path.expanduser() if reference.file.startswith("~/") else folder.absolute() / path)
    # A share is averaged as a price is, and has no unit to be warned about.
    table = import_table(raw, reference, LOCAL_LIMITS, "energy" if field.holds == "energy" else "price")
    if field.holds == "share":
        warnings = [each for each in table.warnings if each.code != "unit_assumed"]
        table = table.model_copy(update={"warnings": warnings})
    first, last = getattr(reference, "from") or date.min, reference.to or date.max
    if (first, last, reference.skip) == (date.min, date.max, []):
        return table
    return _between(table, first, last, reference.skip)


def _between(table: Table, first: date, last: date, skip: list[date]) -> Table:
    if not (wanted := {day for day in table.dates if first <= day <= last} - set(skip)):
        held = f"runs from {table.dates[0]} to {table.dates[-1]}" if table.dates else "has no dates"
        raise refusal("from", f"None of the days asked for is in the file, which {held}.")
    skipped = [each for each in table.skipped if first <= each.date <= last]
    warnings = list(table.warnings)
    if date.min < first < table.dates[0] or table.dates[-1] < last < date.max:
        message = f"The file has only the days from {table.dates[0]} to {table.dates[-1]}."
        warnings.append(Notice(code="days_skipped", message=message))
    return on_dates(table, wanted).model_copy(update={"skipped": skipped, "warnings": warnings})
