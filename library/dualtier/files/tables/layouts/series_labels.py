"""Telling series apart by their labels, so that two are never read as one."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences
from dualtier.documents.shapes import Floats, Indices
from dualtier.files.tables.export import Meter
from dualtier.files.tables.layouts.frames import Column
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.layouts.time_columns import numbers_periods
from dualtier.files.tables.layouts.timelines import UNKNOWN
from dualtier.files.tables.schema import DAY, fault, invalid, option_warning
from dualtier.files.tables.times import clocks
from dualtier.files.tables.times.stamps import read_stamp
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.cells import label_of, name_of
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import quantity_of

_DAYS = date.max.toordinal() + 1
_OF_THE_CALENDAR = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun|week|work(ing)? ?|holi)(day)?|weekend|(on|off)? ?peak"
    r"|valley|flat|shoulder|(星期|周).|工作日|休息日|节?假日|[尖高低深]?[尖峰平谷](时?段)?|"
)


@dataclass(frozen=True)
class Meters:
    """The series that are read side by side. Without `by` there is one."""

    each: list[Meter]
    names: dict[str, str]  # by customer, where it has one beside its id
    of_cell: Indices
    notices: list[Notice]


def tell_apart(readings: Readings, numbers: Floats, chosen: dict[str, list[str]], prices: bool) -> Meters:
    """Refuses rows of several series, unless `by` parts them or `where` names each of them."""
    rows = _Rows(readings, numbers)
    columns = [each for each in readings.labels() if _may_label(each) and len(each.labels.names) > 1]
    columns.sort(key=lambda column: not headers.names_customer(column.header))
    customers, notices = [""], list[Notice]()
    if key := readings.frame.key:
        customers, notices = rows.part_by(key, [each for each in columns if headers.names_meter(each.header)])
    for column in columns:
        if rows.collide(column):
            raise _several(column, rows.labels(column), readings, prices, overlap=True)
    for column in (each for each in columns if each.name not in chosen):
        # Customers may be of different types or regions, but one's export is not added to another's import.
        across = key and headers.names_kind_of_data(column.header, column.labels.names)
        if len(names := rows.labels(column)) < 2 or not (across or rows.change(column)):
            continue
        kinds_of_data = headers.are_kinds_of_data(names)
        of_the_calendar = all(_OF_THE_CALENDAR.fullmatch(headers.words(each)) for each in names)
        if of_the_calendar or (headers.is_an_aside(column.header) and not kinds_of_data):
            continue
        customer, daily = headers.names_customer(column.header), rows.daily(column)
        kind = kinds_of_data or headers.names_kind(column.header)
        # A customer may be renamed, and a reading may be marked as an estimate.
        if not key if customer else kind and daily:
            raise _several(column, names, readings, prices, overlap=False)
        if customer or kind or (daily and (not column.numeric or rows.in_runs(column))):
            message = _(
                "Rows with different labels in {column} are read as one series: {labels}. "
                "If they are several, choose one with the option `where`.",
                column=quoted(column.name),
                labels=headers.listed(names, 5),
            )
            notices.append(
                option_warning("labels_differ", message, "where", (f"{column.name}={each}" for each in names))
            )
    if readings.customers:
        of_cell = np.tile(np.arange(len(readings.columns)), len(rows.meter))
        return Meters([*map(Meter, readings.customers)], {}, of_cell, notices)
    ids = rows.sole_labels([each for each in readings.labels() if headers.names_meter(each.header)])
    meters = [Meter(customer, ids.get(index, "")) for index, customer in enumerate(customers)]
    naming = [each for each in readings.labels() if key and headers.names_customers_name(each.header)]
    named = (
        {customers[index]: name_of(name) for index, name in rows.last_labels(naming[0]).items()}
        if naming
        else {}
    )
    return Meters(meters, named, np.repeat(rows.meter, len(readings.columns)), notices)


def _may_label(column: Column) -> bool:
    header = column.header
    if headers.names_customer(header):
        return True
    if headers.names_row_number(header) or headers.names_multiplier(header) or numbers_periods(column):
        return False
    if column.numeric:
        whole = all(label_of(cell).isdecimal() for cell in column.sample if is_number(cell))
        return whole and not (
            quantity_of(header) or headers.names_total(header) or headers.is_an_aside(header)
        )
    stamps = sum(bool(read_stamp(cell)) for cell in column.sample) > len(column.sample) / 2
    return not (stamps or headers.names_other_clock(header))


def _several(
    column: Column, names: list[str], readings: Readings, prices: bool, overlap: bool
) -> InvalidInput:
    conditions = [f"{column.name}={name}" for name in sorted(names, key=lambda name: not name)]
    found = {"column": quoted(column.name), "labels": headers.listed(names, 5), "count": len(names)}
    example = quoted(conditions[0])
    numbered = not headers.names_kind(column.header) and (len(names) > 4 or column.numeric)
    customers = headers.names_customer(column.header) or numbered or all(map(headers.names_company, names))
    if customers and not (prices or readings.frame.key or readings.customers):
        each = _(
            "The file holds {count:,} customers, named in {column}: {labels}. "
            "To read each one and their sum, give {column} as the option `by`.",
            **found,
        )
        one = _(
            "To read one of them alone, choose it with the option `where`, as in {example}.", example=example
        )
        return InvalidInput([fault("by", each, [column.name]), fault("where", one, conditions)])
    detail = _(
        "The rows hold {count:,} series, named in {column}: {labels}. "
        "Choose one with the option `where`, as in {example}.",
        **found,
        example=example,
    )
    joining = (
        None if overlap else _("If they are one series under several names, give `where` for each name.")
    )
    return invalid("where", sentences(detail, joining), conditions)


class _Rows:
    """The rows that have a time, and the meter that each is of."""

    def __init__(self, readings: Readings, numbers: Floats) -> None:
        width = len(readings.columns)
        days, minutes = readings.days[::width], readings.minutes[::width]
        self._readings, self._numbers = readings, numbers.reshape(-1, width)
        self._timed = np.flatnonzero((days != UNKNOWN) & (minutes != UNKNOWN))
        self._days, self._minutes = days, minutes
        self.meter: Indices = np.zeros(len(days), np.int64)

    def part_by(self, key: Column, meter_columns: list[Column]) -> tuple[list[str], list[Notice]]:
        """The customer of each meter."""
        names, self.meter = key.labels
        if "" in names:
            unnamed = self._timed[self.meter[self._timed] == names.index("")]
            if (unnamed := unnamed[~np.isnan(self._numbers[unnamed]).all(axis=1)]).size:
                detail = _(
                    "{column} is blank on {place}. Name the customer of every row, or remove the row.",
                    column=quoted(key.name),
                    place=self._readings.frame.place(unnamed[0]),
                )
                raise invalid("file", detail)
        notices = []
        for column in meter_columns:
            if self._collisions(column)[0].size:
                count = len(column.labels.names)
                pairs, self.meter = np.unique(self.meter * count + column.labels.codes, return_inverse=True)
                self.__dict__.pop("_same_time", None)
                names = [names[index] for index in pairs // count]
                several = [name for name, meters in Counter(names).items() if meters > 1]
                message = _(
                    "These customers have several meters in {column}, which are added up: {customers}.",
                    column=quoted(column.name),
                    customers=headers.listed(several, 5),
                )
                notices.append(Notice(code="meters_added", message=message))
        return names, notices

    def last_labels(self, column: Column) -> dict[int, str]:
        """By meter, the last that is not blank."""
        names, codes = column.labels
        rows = self._timed[column.cells.filled[self._timed]]
        last = np.full(self.meter.max() + 1, -1)
        np.maximum.at(last, self.meter[rows], rows)
        return {meter: names[codes[row]] for meter, row in enumerate(last.tolist()) if row >= 0}

    def sole_labels(self, columns: list[Column]) -> dict[int, str]:
        """By meter, what it has in these columns, if all its rows agree."""
        parts = defaultdict[int, list[str]](list)
        for names, codes in (column.labels for column in columns):
            for pair in np.unique((self.meter * len(names) + codes)[self._timed]).tolist():
                parts[pair // len(names)].append(names[pair % len(names)])
        return {meter: " ".join(each).strip() for meter, each in parts.items() if len(each) == len(columns)}

    def labels(self, column: Column) -> list[str]:
        names, codes = column.labels
        return [names[index] for index in np.flatnonzero(np.bincount(codes[self._timed]))]

    def collide(self, column: Column) -> bool:
        """Whether rows of one meter and one time differ in this column, and it is more than an id of rows."""
        one, other = self._collisions(column)
        if not one.size or headers.names_customer(column.header):
            return bool(one.size)
        if self._readings.dated and self._readings.layout == "row_per_interval":
            days = np.unique(self._days[one]).tolist()
            clocks_back = [day for day in days if clocks.repeated_hours(date.fromordinal(day))]
            if (np.isin(self._days[one], clocks_back) & (abs(self._minutes[one] - 150) <= 90)).all():
                return False
        if headers.names_kind(column.header):
            return True
        if np.array_equal(self._numbers[one], self._numbers[other], equal_nan=True):
            return False
        count = len(self.labels(column))
        if column.numeric or count == len(self._timed) > 2 * self._deepest():
            serial = headers.names_ids(column.header) and count < len(self._timed) / 2
            return serial or (count <= 2 * self._deepest() and 4 * one.size >= len(self._timed))
        return True

    def change(self, column: Column) -> bool:
        """Whether a meter's label changes. A number or an id for each row is no label."""
        if not self._varies(column, self.meter[self._timed]):
            return False
        named = headers.names_customer(column.header) or headers.names_kind(column.header)
        return named or len(self.labels(column)) < len(self._timed)

    def daily(self, column: Column) -> bool:
        """Whether the label holds through each day, whichever day has the midnight."""
        rows = self._timed[self._minutes[self._timed] % DAY > 0]
        return not self._varies(column, self.meter[rows] * _DAYS + self._days[rows], rows)

    def in_runs(self, column: Column) -> bool:
        """Whether each label holds for some days and never returns, as an id does."""
        rows = self._timed[self._minutes[self._timed] % DAY > 0] if self._minutes.any() else self._timed
        days, firsts = np.unique(self.meter[rows] * _DAYS + self._days[rows], return_index=True)
        codes = column.labels.codes[rows[firsts]]
        runs = 1 + int(np.count_nonzero(np.diff(codes)))
        return runs == len(np.unique(codes)) and runs < len(days)

    def _varies(self, column: Column, groups: Indices, rows: Indices | None = None) -> bool:
        order = np.argsort(groups, kind="stable")
        codes = column.labels.codes[(self._timed if rows is None else rows)[order]]
        return bool(((np.diff(groups[order]) == 0) & (np.diff(codes) != 0)).any())

    def _collisions(self, column: Column) -> tuple[Indices, Indices]:
        order, same = self._same_time
        one, other = order[:-1][same], order[1:][same]
        differ = column.labels.codes[one] != column.labels.codes[other]
        return one[differ], other[differ]

    def _deepest(self) -> int:
        """The most rows that share a meter and a time."""
        return int(np.diff(np.flatnonzero(np.r_[True, ~self._same_time[1], True])).max())

    @cached_property
    def _same_time(self) -> tuple[Indices, NDArray[np.bool_]]:
        """The rows in order of meter and time, and whether each has the same as the next."""
        keys = ((self.meter * _DAYS + self._days) * DAY + self._minutes)[self._timed]
        order = np.argsort(keys, kind="stable")
        return self._timed[order], np.diff(keys[order]) == 0
