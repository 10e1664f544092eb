"""What an import is told, and what it answers."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import reduce
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from dualtier.documents.clock_ranges import DAY as DAY
from dualtier.documents.errors import InvalidInput
from dualtier.documents.fields import Answer, Document, OneOrSeries, about, when_given
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import Text, _, sentences
from dualtier.documents.results import Columns, Figure, Result, by_period, columns, stacked

PERIOD_MINUTES = (5, 15, 30, 60)
PERIODS_A_DAY = tuple(DAY // minutes for minutes in PERIOD_MINUTES)
BY_COLUMNS = "columns"  # the option `by`, where each customer has a column
_MOST_CHOICES = 2_000

Quantity = Literal["price", "energy", "power"]
Labelling = Literal["start", "end"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Layout = Literal["row_per_interval", "row_per_day", "column_per_day", "curve"]


@dataclass(frozen=True)
class Limits:
    """The most that one file may cost. The defaults are for uploads: a month of hours of 2,000 customers."""

    file_bytes: int = 100_000_000
    unpacked_bytes: int = 250_000_000
    cells: int = 10_000_000
    setting_prefix: str = ""  # of the variables by which an operator sets them

    def naming(self, limit: Literal["file_bytes", "unpacked_bytes", "cells"], detail: str) -> str:
        """A fault's detail, with the setting that would lift it, if there is one."""
        if not self.setting_prefix:
            return detail
        return sentences(
            detail, _("Or ask the operator to raise {setting}.", setting=self.setting_prefix + limit.upper())
        )


# A user's own machine needs guarding only against a file that is plainly not a table.
LOCAL_LIMITS = Limits(file_bytes=1_000_000_000, unpacked_bytes=2_000_000_000, cells=50_000_000)


def _whole_minutes(periods: int) -> int:
    if DAY % periods:
        raise ValueError(
            _(
                "{periods} periods do not cut a day into whole minutes. Give 24, 48, 96 or 288.",
                periods=periods,
            )
        )
    return periods


def _none_one_or_list(given: object) -> object:
    """A flag that may be repeated arrives as a tuple, however often it was given."""
    if isinstance(given, list | tuple) and len(given) < 2:
        return given[0] if given else None
    return given


_Periods = Annotated[int, Field(ge=1, le=max(PERIODS_A_DAY)), AfterValidator(_whole_minutes)]


class ImportOptions(Document):
    """What a file does not say for itself."""

    column: Annotated[str | None, about("The column of values: its header, or a part of it.")] = None
    sheet: Annotated[str | None, about("The sheet of a workbook, or the file in a zip archive.")] = None
    quantity: Annotated[Quantity | None, about("What the values are.")] = None
    unit: Annotated[str | None, about("Their unit, such as CNY/MWh, 元/千瓦时 or kW.")] = None
    periods: Annotated[_Periods | None, about("Resample to this many periods a day.")] = None
    stamps: Annotated[Labelling | None, about("Whether a time is its period's start or its end.")] = None
    date_order: Annotated[DateOrder | None, about("The order of day, month and year in 01/02/03.")] = None
    decimal: Annotated[DecimalMark | None, about("The decimal mark, where 1,234 could be either.")] = None
    time_column: Annotated[str | None, about("The column of dates or times, where several differ.")] = None
    where: Annotated[
        OneOrSeries[str] | None,
        BeforeValidator(_none_one_or_list),
        about("Read only the rows with this label, given as COLUMN=LABEL. It may be given several times."),
    ] = None
    by: Annotated[
        str | None,
        about(
            "Read each customer's load, and their sum. The column that names the customers, "
            f"or `{BY_COLUMNS}` if each has a column of its own."
        ),
    ] = None
    repeats: Annotated[
        Literal["first", "last", "mean"] | None, about("What to keep of repeated rows that disagree.")
    ] = None
    multiplier: Annotated[
        Literal["apply", "ignore"] | None,
        about("Whether the values are to be multiplied by the file's meter multiplier or transformer ratio."),
    ] = None
    registers: Annotated[
        Literal["differences", "ignore"] | None,
        about("Whether values that climb as a meter's running total does are to be turned into energy."),
    ] = None
    shares: Annotated[
        Literal["apply", "ignore"] | None,
        about("Whether the values are to be multiplied by each customer's share of a shared meter."),
    ] = None
    encoding: Annotated[
        str | None,
        about("The encoding of a text file, such as GBK, Shift_JIS or EUC-KR, if the guess is wrong."),
    ] = None

    @property
    def conditions(self) -> list[str]:
        return [*filter(None, [self.where] if isinstance(self.where, str) else self.where or [])]


class Understanding(Answer):
    """How the file was read."""

    format: Annotated[Text, about("The kind of file, with the encoding of text.")]
    sheet: Annotated[str | None, about("The sheet of a workbook.")]
    layout: Annotated[Layout, about("How the values are laid out.")]
    column: Annotated[str | None, about("The column of values, if there is just one.")]
    time_columns: Annotated[list[str], about("The columns that gave dates and times.")]
    quantity: Annotated[Quantity | None, about("What the values are. Null if nothing says.")]
    unit: Annotated[Text, about("The unit that they were converted from.")]
    period_minutes: Annotated[
        int, about("The length of the file's periods: the longest, if it changes.", "minutes")
    ]
    stamps: Annotated[Labelling, about("Whether the file labels a period by its start or its end.")]
    date_order: Annotated[DateOrder | None, about("The order of its dates' parts. Null with no dates.")]
    where: Annotated[list[str], about("The rows that were chosen, each as COLUMN=LABEL in full.")] = []
    by: Annotated[str | None, about(f"The column that names the customers, or `{BY_COLUMNS}`.")] = None
    multiplier: Annotated[
        list[str], about("The columns, or the title, by which the values were multiplied.")
    ] = []
    other_columns: Annotated[list[str], about("What else could be read, by giving it as `column`.")] = []


class SkippedDay(Answer):
    """A day between the file's first and last that is not in the table."""

    date: Annotated[date, about("The day.")]
    reason: Annotated[Text, about("What is wrong with it.")]


class MissingReadings(Answer):
    """A day, between a customer's first and last, on which some or all of its readings count as 0."""

    label: Annotated[str, about("The customer.")]
    date: Annotated[date, about("The day.")]
    energy: Annotated[float, about("What it used in those periods on the nearest whole days.", "MWh")]


class Table(Result):
    """One series of a file, as whole days that start at midnight."""

    dates: Annotated[list[date], about("The date of each day, in order. Empty if the file has no dates.")]
    values: Annotated[list[list[float]], about("[days][periods].", "as `unit` says")]
    unit: Annotated[str, about("`MWh`, or a price such as `CNY/MWh`; `currency/MWh` if none is named.")]
    skipped: Annotated[list[SkippedDay], about("The days that were left out.")]
    warnings: Annotated[list[Notice], about("What was assumed or mended, and what looks odd.")]
    understood: Annotated[Understanding, about("How the file was read.")]
    series: Annotated[
        dict[str, list[list[float]]] | None,
        when_given("With `by`, each customer's [days][periods]. `values` is their sum.", "MWh"),
    ] = None
    missing: Annotated[
        list[MissingReadings] | None, when_given("With `by`, the gaps in `series` that count as 0.")
    ] = None

    def tables(self) -> dict[str, Columns]:
        tables = {"values": self._by_period(self.values), "skipped": columns(self.skipped, "date", "reason")}
        if self.series:
            tables["series"] = stacked(
                "label", ((label, self._by_period(days)) for label, days in self.series.items())
            )
            tables["missing"] = columns(self.missing or (), "label", "date", "energy")
        return tables

    def _by_period(self, values: list[list[float]]) -> Columns:
        days = zip(self.dates or range(len(values)), values, strict=True)
        return stacked("date" if self.dates else "day", ((day, by_period(value=row)) for day, row in days))

    def _summary(self) -> list[Figure]:
        return [
            Figure("days", len(self.values)),
            Figure("periods", self.periods),
            Figure("mean", sum(map(sum, self.values)) / len(self.values) / self.periods, self.unit, ",.6g"),
            Figure("days skipped", len(self.skipped)),
        ]

    @property
    def periods(self) -> int:
        return len(self.values[0])

    @property
    def currency(self) -> str | None:
        return currency_of(self.unit)


def currency_of(unit: str) -> str | None:
    money, per, _energy = unit.partition("/")
    return money if per and money != "currency" else None


def fault(option: str, detail: str, choices: Iterable[str] = ()) -> Fault:
    """It points at the option which settles it, or at `file` if none does."""
    return Fault(pointer=f"/{option}", detail=detail, choices=list(choices)[:_MOST_CHOICES])


def invalid(option: str, detail: str, choices: Iterable[str] = ()) -> InvalidInput:
    return InvalidInput([fault(option, detail, choices)])


def option_warning(code: str, message: str, option: str, choices: Iterable[str]) -> Notice:
    """A warning that an option would settle."""
    return Notice(code=code, message=message, option=option, choices=list(choices)[:_MOST_CHOICES])


def all_of(texts: Iterable[str]) -> str:
    return reduce(lambda one, other: _("{one} and {other}", one=one, other=other), texts)
