"""Series that a scenario gives by naming a file. They are resolved here: the service never opens a path."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, create_model

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.fields import Date
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.validation import check_types
from dualtier.files.paths import read_bytes
from dualtier.files.scenarios.common_dates import align
from dualtier.files.scenarios.day_ranges import between
from dualtier.files.scenarios.members import left_out, misplaced, sum_of
from dualtier.files.scenarios.series_fields import BY_DAY, TYPICAL_DAY, SeriesField, series_fields
from dualtier.files.tables.description import one_line
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions, Quantity, Table, invalid
from dualtier.files.tables.series import notices_of, resampled, typical_day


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
    periods, dates, told = periods_written(scenario), dict[str, list[date]](), set[str]()
    sources = _read_all([field for field in by_day + curves if isinstance(field.value, dict)], folder)
    yield from _check_members(sources)
    for source in sources:
        field, table = source.field, source.series()
        periods = periods or table.periods
        notices = [*_about(source, table, periods, scenario.get("currency", "CNY"))]
        # Classes that share a file are told of it once.
        if (said := repr([each.message for each in notices])) not in told:
            told.add(said)
            yield from notices
        table = resampled(table, periods)
        field.fill(table.values if field in by_day else typical_day(table))
        if field in by_day:
            dates[field.place] = table.dates
    if dates and isinstance(scenario.get("market"), dict):
        yield from align(scenario["market"], [each for each in by_day if isinstance(each.value, list)], dates)


def periods_written(scenario: Any) -> int | None:
    match scenario:
        case {"market": {"intra_spot_price": [list(first_day), *_]}}:
            return len(first_day)
    return None


@dataclass(frozen=True)
class _Source:
    field: SeriesField
    reference: _Reference
    table: Table  # all of the file

    @property
    def members(self) -> list[Any]:
        """Those of the class that owns the field, if the file is read by customer."""
        members = self.field.owner.get("members")
        return members if self.table.series and self.field.of_class and isinstance(members, list) else []

    def series(self) -> Table:
        """The part of the table that the field asks for."""
        table = sum_of(self.table, self.members) if self.members else self.table
        with _under(self.field):
            return between(table, getattr(self.reference, "from"), self.reference.to, self.reference.skip)


@contextmanager
def _under(field: SeriesField) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(fault.under(field.place) for fault in error.faults) from None


def _read_all(fields: list[SeriesField], folder: Path) -> list[_Source]:
    """Fields that name one file with the same options share one table."""
    from dualtier.files.tables.importer import import_table

    tables, sources = dict[tuple[Path, str, str], Table](), []
    for field in fields:
        with _under(field):
            reference = check_types(Reference, field.value)
            if reference.by and field.holds != "energy":
                raise invalid(
                    "by", _("adds series up, which suits only energy. Choose one with where instead.")
                )
            path = Path(reference.file)
            path = (path.expanduser() if reference.file.startswith("~/") else folder / path).resolve()
            key = path, field.holds, reference.model_dump_json(include=set(ImportOptions.model_fields))
            if key not in tables:
                # A share is averaged as a price is.
                expected: Quantity = "energy" if field.holds == "energy" else "price"
                tables[key] = import_table(read_bytes(path), reference, LOCAL_LIMITS, expected)
        sources.append(_Source(field, reference, tables[key]))
    return sources


def _check_members(sources: list[_Source]) -> Iterator[Notice]:
    """Each customer of a file must be in just one class."""
    readers = defaultdict(list)
    for source in sources:
        if source.table.series and source.field.of_class:
            readers[id(source.table)].append(source)
    for first, *others in readers.values():
        classes = {source.field.place.rpartition("/")[0]: source.members for source in (first, *others)}
        refuse(misplaced(first.reference.file, first.table, classes))
        yield from left_out(first.reference.file, first.table, classes)


def _about(source: _Source, table: Table, periods: int, currency: object) -> Iterator[Notice]:
    place = source.field.place
    yield Notice(code="file_read", pointer=place, message=one_line(source.reference.file, table))
    if periods != table.periods:
        message = _("Resampled to {periods} periods a day.", periods=periods)
        yield Notice(code="resampled", pointer=place, message=message)
    for notice in notices_of(resampled(table, periods), place):
        if (notice.code, source.field.holds) != ("unit_assumed", "share"):  # a share has no unit
            yield notice
    if table.currency not in (None, currency):
        message = _(
            "The file is in {theirs} and the scenario in {ours}. Nothing is converted.",
            theirs=table.currency,
            ours=currency,
        )
        yield Notice(code="other_currency", pointer=place, message=message)
