"""What a table of trades and a table of offers share: a name, a side, days, hours, volumes and prices."""

import math
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.files.book.delivery import read_days
from dualtier.files.book.formulas import read_list
from dualtier.files.records import headings
from dualtier.files.records.dates import whole_month
from dualtier.files.records.table import Found, NumberColumn, Records, Row
from dualtier.files.tables.contracts.layout import side_in
from dualtier.files.tables.schema import DAY, PERIODS_A_DAY, ImportOptions, invalid
from dualtier.files.tables.times.stamps import numbered_minutes, period_number, read_stamp
from dualtier.files.tables.values import headers
from dualtier.files.tables.values.units import (
    Unit,
    has_unknown_unit,
    is_a_bare_multiplier,
    units_in,
    units_stated,
)
from dualtier.files.workbooks.cells import is_spelt
from dualtier.files.workbooks.layout import IN_DETAIL

MONTH = "(交割|执行|合同|合约|标的)?(月份?|年月|年[度份])|(delivery|contract)?month"
DATE = "(交割|执行|标的|运行)?日期?|(delivery)?(date|day)"
HOURS = (
    "(交割|交易|执行|标的)?(时段|时间段?|时刻|时点|小时|曲线)(名称|类型)?|"
    "(delivery)?(hours?|time|period|band|shape)"
)
_NAME = (
    "(合同|合约|交易|产品|报价|标的)?名称|合同|合约|产品|标的|(trade|contract|deal|offer|product)(name)?|name"
)
_NUMBER = (
    "(合同|合约|交易|成交|产品)?(编号|单号|代码)|(合同|合约)号|"
    "(trade|contract|deal|offer|product)?(id|no|number)"
)
_SIDE = "(买卖|交易|购售)?方向|买卖|购售|买入或?卖出|side|direction|buy(or)?sell|bs"
_DAYS = "(交割|执行|适用)?日(期)?类型|适用日|days|daytypes?|typesofday"
_VOLUME = r"量|电力|功率|负荷|volume|energy|quantity|qty|power|(?<![a-z])[kmg]wh?(?![a-z])"
_MEASURES = {
    "power": r"每小时|小时[电用]?量|hourly|(/|per) ?(h|hour|小?时)(?![a-z])",
    "daily_energy": r"日(?!前|期)|天|daily|\bday\b|/ ?d\b",
    "energy": "总|合计|total",
    "month": "月|month",
    "year": "年|annual|year",
}
_PER_KWH = 2  # no table's prices per MWh are all below this


@dataclass
class Written:
    """What a table gives, as a book's file would have it."""

    items: dict[str, Any] = field(default_factory=dict)  # by id
    places: dict[str, str] = field(default_factory=dict)  # cells, by the pointer within `items`
    notices: list[Notice] = field(default_factory=list)


class Volume(NamedTuple):
    column: int
    measure: str | None  # a key of `_MEASURES`. None if the heading does not say
    exponent: int
    has_unit: bool  # in its heading


def names_price(heading: str) -> bool:
    return headers.quantity_named(heading) == "price" or bool(headings.without_unit(heading)[1])


def names_volume(heading: str) -> bool:
    return bool(re.search(_VOLUME, headers.words(heading))) and not names_price(heading)


def are_deal_headings(texts: list[str]) -> bool:
    days = f"{headings.START}|{headings.START_TO_END}|{MONTH}|{DATE}"
    return any(headings.is_spelt(each, days) for each in texts)


def unused(key: str, taken: Container[str]) -> str:
    return next(each for n in count(1) if (each := key if n == 1 else f"{key} ({n})") not in taken)


class Deals(Records):
    def __init__(self, found: Found, options: ImportOptions) -> None:
        super().__init__(found, options)
        self.name, number = self.column(_NAME), self.column(_NUMBER)
        self.name = number if self.name is None else self.name
        self.side, self.day_types = self.column(_SIDE), self.column(_DAYS)
        self._clock = [each for each in self.other_columns if self._holds_an_end_of_hours(each)]
        self.used.update(self._clock)
        self.start, self.end = self.date_column(headings.START), self.date_column(headings.END)
        self.month = self.date_column(MONTH)
        self.dates = self.date_column(f"{headings.START_TO_END}|{DATE}")
        self.hours = self.column(HOURS)
        self.labels: list[int | None] = []  # further columns that merged cells may span
        self.prices: list[NumberColumn] = []

    def deals(self) -> Iterator[Row]:
        """Without notes and totals. A row with no name and no days has those above it, as merged cells do."""
        if self.options.where:
            raise invalid("where", _("chooses among curves only. Remove the other rows from the table."))
        keys, above = (self.name, self.start, self.end, self.month, self.dates), None
        for row in self.rows:
            first = next((text for index in range(len(row.cells)) if (text := row.text(index))), "")
            is_note = not any(row.at(each) != "" for each in self.numbers) and not self._is_dated(row)
            if is_note or row.cells == self.heading_row.cells:
                continue
            in_detail = any(is_spelt(row.at(each), IN_DETAIL) for each in self.numbers)
            if headers.names_total(first) and not (in_detail or self._is_dated(row)):
                continue
            # With no hours or side of its own, it may as well be a total.
            is_a_part = self.hours_of(row) or row.at(self.side) != ""
            if above and is_a_part and all(row.at(each) == "" for each in keys):
                shared = (*keys, self.side, self.day_types, *self.labels)
                width = range(len(self.headings))
                row = row._replace(
                    cells=[above.at(n) if n in shared and row.at(n) == "" else row.at(n) for n in width]
                )
            yield (above := row)

    def price_column(self, indices: list[int]) -> NumberColumn | None:
        if indices[1:]:
            raise self.alike(indices)
        self.prices += map(self.number_column, indices)
        return self.prices[-1] if indices else None

    def volume_columns(self, indices: list[int]) -> list[Volume]:
        volumes: dict[str | None, Volume] = {}
        for index in indices:
            heading = headers.words(self.number_column(index).heading)
            plain = re.sub(_MEASURES["power"], "", heading)
            stated = units_in(plain, "energy")
            if None in stated or (not stated and has_unknown_unit(re.sub(r"/ ?\w+", "", plain))):
                raise self._unknown_unit(index, heading)
            is_power = bool(re.search("电力|功率|power", heading))
            units = {*stated} or self._sheets_volume_units(index, is_power)
            if len(units) > 1 and not stated:
                raise self._unknown_unit(index, heading)
            unit = units.pop() if len(units) == 1 else None
            measure = next((key for key, words in _MEASURES.items() if re.search(words, heading)), None)
            if unit.quantity == "power" if unit else is_power:
                measure = "power"
            if measure in volumes:
                raise self.alike([volumes[measure].column, index])
            volumes[measure] = Volume(index, measure, unit.exponent if unit else 0, bool(stated))
        return [*volumes.values()]

    def delivery(self, row: Row) -> dict[str, Any]:
        """`start`, `end`, and any `hours` and `day_weights`."""
        start, end, dates = (self.days(row, each) for each in (self.start, self.end, self.dates))
        month = None if start and end else self.days(row, self.month)
        if month and month[0] == month[1]:
            month = whole_month(month[0])  # as Excel keeps a month
        if dates and month and not (dates[0] <= month[1] and month[0] <= dates[1]):
            detail = _(
                "It is outside {month}. If it is the day of the deal, head its column 成交日期.",
                month=quoted(row.text(self.month)),
            )
            raise row.invalid(self.dates, detail)
        whole = dates or month or (start if start and start[0] != start[1] else None)
        first, last = start or whole, end or whole
        if not (first and last):
            detail = _("The days are missing. Give a start and an end, or a month.")
            raise row.invalid(self.end if first else self.start, detail)
        written: dict[str, Any] = {"start": str(first[0]), "end": str(last[1])}
        if hours := self.hours_of(row):
            written["hours"] = hours
        try:
            return written | ({"day_weights": days} if (days := read_days(row.text(self.day_types))) else {})
        except ValueError as error:
            raise row.invalid(self.day_types, error.args[0]) from None

    def hours_of(self, row: Row) -> str:
        if self._clock and all(times := [row.text(each)[:5].rstrip(":") for each in self._clock]):
            return "-".join(times)
        return self._periods.get(row.text(self.hours), row.text(self.hours))

    def is_sale(self, row: Row) -> bool | None:
        """None if it does not say."""
        if (text := row.text(self.side)) and not side_in(text):
            raise row.invalid(
                self.side, _("{text} is neither 买入 (buy) nor 卖出 (sell).", text=quoted(text))
            )
        return side_in(text) == "sell" if text else None

    def volumes(self, row: Row, columns: list[Volume], delivery: dict[str, Any]) -> dict[str, float]:
        """By measure, those that the row gives."""
        found, filled = dict[str, float](), [each for each in columns if row.at(each.column) != ""]
        first, last = map(date.fromisoformat, (delivery["start"], delivery["end"]))
        is_total = {
            None: first == last,
            "month": (first, last) == whole_month(first),
            "year": (first, last) == (date(first.year, 1, 1), date(first.year, 12, 31)),
        }
        for column, measure, exponent, has_unit in filled:
            amount, unit = headings.with_own_unit(row.at(column))
            beside = () if has_unit else self.units_beside(row, self.headings[column])
            of_row = (each for each in beside if not headings.price_unit(each))
            own = next(iter(units_in(unit or next(of_row, ""), "energy")), None)
            if own:
                exponent = own.exponent
                measure = "power" if own.quantity == "power" else None if measure == "power" else measure
            if math.isnan(value := self.number(amount if own else row.at(column), exponent)):
                detail = _("{text} is not a number. Type the number alone.", text=quoted(row.text(column)))
                raise row.invalid(column, detail)
            if is_total.get(measure, True):
                found.setdefault("energy" if measure in is_total else str(measure), value)
        if filled and not found:
            detail = _(
                "{heading} could be a total or a day's volume. Head it 总电量 (total), "
                "日电量 (daily) or 电力 (MW).",
                heading=quoted(self.headings[filled[0].column]),
            )
            raise self.heading_row.invalid(filled[0].column, detail)
        return found

    def prices_of(self, row: Row, column: NumberColumn) -> Any:
        """One, or a list in brackets."""
        if not row.text(column.index).startswith("["):
            price = self.price(row, column)
            if (
                not self.unit(row, column)
                and isinstance(self._largest_price, float)
                and self._largest_price < _PER_KWH
            ):
                detail = _(
                    "The prices look per kWh, but no unit is given. Head the column "
                    "电价(元/kWh) or 电价(元/MWh)."
                )
                raise self.heading_row.invalid(column.index, detail)
            return price
        try:
            numbers = read_list(row.text(column.index)).tolist()
        except ValueError as error:
            raise row.invalid(column.index, error.args[0]) from None
        return [
            self.number(each, unit.exponent if (unit := self.unit(row, column)) else 0) for each in numbers
        ]

    def key(self, row: Row, delivery: dict[str, Any], taken: Container[str]) -> str:
        """Its name. The rows of one name, or of none, are told apart by their hours and days."""
        first, last = map(date.fromisoformat, (delivery["start"], delivery["end"]))
        days = (
            f"{first:%Y-%m}"
            if (first, last) == whole_month(first)
            else "~".join({str(first): 0, str(last): 0})
        )
        name, hours = self.label(row, self.name), delivery.get("hours", "").partition("[")[0]
        hours_seen, days_seen = self._namesakes.get(name, ((), ()))
        parts = [
            name,
            days if not name or len(days_seen) > 1 else "",
            hours if not name or len(hours_seen) > 1 else "",
        ]
        return unused(" ".join(filter(None, parts)), taken)

    def places(self, row: Row) -> dict[str, str]:
        """Of what trades and offers share, by pointer within one."""
        days = next((each for each in (self.dates, self.month) if row.at(each) != ""), None)
        columns = {"/start": self.start, "/end": self.end, "/hours": self.hours, "/shape": self.hours}
        columns["/day_weights"] = self.day_types
        return {"": row.place()} | {
            key: row.place(days if each is None else each) for key, each in columns.items()
        }

    def notices(self) -> Iterator[Notice]:
        names = [
            each
            for each in self.unread()
            if not re.search("备注|说明|金额|notes?|remark|comment", each.lower())
        ]
        if names:
            message = _("These columns are not read: {names}.", names=headers.listed(names))
            yield Notice(code="columns_not_read", message=message)

    def _sheets_volume_units(self, column: int, is_power: bool) -> set[Unit | None]:
        """In the title or the notes. Of both energy and power, those that suit the heading."""
        text = f"{self.title} {self.notes_on(self.headings[column])}"
        if is_a_bare_multiplier(text):
            raise self._unknown_unit(column, text.strip())
        units = [each for each in units_stated(text) if each and each.quantity != "price"]
        return {each for each in units if (each.quantity == "power") == is_power} or {*units}

    def _unknown_unit(self, column: int, text: str) -> InvalidInput:
        detail = _("The unit in {header} is not known. Give MWh, kWh or MW.", header=quoted(text))
        return self.heading_row.invalid(column, detail)

    def _is_dated(self, row: Row) -> bool:
        return any(self.spans.of(row.at(each)) for each in (self.start, self.month, self.dates))

    def _holds_an_end_of_hours(self, column: int) -> bool:
        stamps = [read_stamp(row.at(column)) for row in self.rows if row.at(column) != ""]
        is_clock = bool(stamps) and all(each and not each.date for each in stamps)
        return is_clock and headers.labelling_named(self.headings[column]) is not None

    @cached_property
    def _largest_price(self) -> float | None:
        sizes = (abs(self.number(row.at(each.index))) for row in self.rows for each in self.prices)
        return max((size for size in sizes if size > 0), default=None)

    @cached_property
    def _namesakes(self) -> dict[str, tuple[set[str], set[tuple[str, ...]]]]:
        seen: dict[str, tuple[set[str], set[tuple[str, ...]]]] = {}
        for row in self.deals():
            hours, days = seen.setdefault(self.label(row, self.name), (set(), set()))
            hours.add(self.hours_of(row))
            days.add(tuple(row.text(each) for each in (self.start, self.end, self.month, self.dates)))
        return seen

    @cached_property
    def _periods(self) -> dict[str, str]:
        """Periods that are numbered, or labelled by one time, can be told only from a whole day of them."""
        texts = {row.text(self.hours) for row in self.rows}
        times = {each: stamp.minute for each in texts if (stamp := read_stamp(each)) and not stamp.interval}
        numbers = {
            each: n
            for each in texts
            if not re.search("[-~至到]", each) and (n := period_number(each)) is not None
        }
        if minutes := numbered_minutes({*numbers.values()}, max(numbers.values(), default=0)):
            times = {each: minutes[number] for each, number in numbers.items()}
        if len(labels := {*times.values()}) not in PERIODS_A_DAY:
            return {}
        step = DAY // len(labels)
        starts = {each: (minute or 0) - (0 if 0 in labels else step) for each, minute in times.items()}
        return {each: f"{clock_time(start)}-{clock_time(start + step)}" for each, start in starts.items()}
