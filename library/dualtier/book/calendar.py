"""China's working days and holidays, and the days of months."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import groupby
from typing import Any, Literal, get_args

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, listed
from dualtier.documents.shapes import Dates, Floats, Indices

DayType = Literal["workday", "saturday", "sunday", "holiday"]
DAY_TYPES: tuple[DayType, ...] = get_args(DayType)
WORKDAY, SATURDAY, SUNDAY, HOLIDAY = range(len(DAY_TYPES))

Day = date | np.datetime64 | str


def days_between(first: Day, last: Day) -> Dates:
    """Both included."""
    return np.arange(np.datetime64(str(first)), np.datetime64(str(last)) + 1, dtype="datetime64[D]")


def days_of_months(first: str, last: str | None = None) -> Dates:
    return np.arange(np.datetime64(first, "D"), np.datetime64(months_on(last or first, 1), "D"))


def month_of(day: Day) -> str:
    return str(day)[:7]


def months_on(month: str, count: int) -> str:
    return str(np.datetime64(month, "M") + count)


def months_between(first: str, last: str) -> list[str]:
    return [str(month) for month in np.arange(np.datetime64(first, "M"), np.datetime64(last, "M") + 1)]


@dataclass(frozen=True)
class Calendar:
    corrections: Mapping[date, DayType]

    def of(self, days: Dates) -> Indices:
        """Each day's type, as its place in `DAY_TYPES`."""
        types = np.empty(len(days), dtype=np.intp)
        years = days.astype("datetime64[Y]")
        for year in np.unique(years):
            types[years == year] = _types_in(year.item().year)[(days[years == year] - year).astype(int)]
        for day, name in self.corrections.items():
            types[days == np.datetime64(day)] = DAY_TYPES.index(name)
        return types

    def since_new_year(self, days: Dates) -> Floats:
        """Days since that year's lunar New Year's Day. Infinite if it is corrected to be no holiday."""
        since, years = np.full(len(days), np.inf), days.astype("datetime64[Y]")
        for year in np.unique(years):
            if (day := _lunar_new_year(year.item().year)) and self.corrections.get(
                day, "holiday"
            ) == "holiday":
                since[years == year] = (days[years == year] - np.datetime64(day)).astype(float)
        return since

    def warnings(self, days: Dates) -> Iterator[Notice]:
        corrected = {day.year for day in self.corrections}
        years = [year.year for year in np.unique(days.astype("datetime64[Y]")).tolist()]
        if unknown := [year for year in years if year not in corrected and not _has_swapped_days(year)]:
            message = _(
                "The swapped working days of {years} are not known yet, so only its statutory holidays "
                "count. Once they are announced, enter them in the book's calendar, or upgrade holidays.",
                years=listed(unknown),
            )
            yield Notice(code="calendar_unknown", message=message, pointer="/calendar")


@cache
def official_holidays(year: int) -> Any:
    """Of that year and those beside it, since New Year's days off may start in December."""
    import holidays  # here, as it takes long to load

    return holidays.country_holidays("CN", years=range(year - 1, year + 2), language="en_US")


@cache
def _lunar_new_year(year: int) -> date | None:
    named = official_holidays(year).get_named("Chinese New Year (Spring Festival)", lookup="exact")
    return min((day for day in named if day.year == year), default=None)


def _has_swapped_days(year: int) -> bool:
    return any(day.year == year for day in official_holidays(year).weekend_workdays)


@cache
def _types_in(year: int) -> Indices:
    """A run of days off that holds a listed holiday is all holiday, though its weekend is not listed."""
    official, margin, types = official_holidays(year), 10, []
    days = days_between(
        np.datetime64(f"{year:04}-01-01") - margin, np.datetime64(f"{year:04}-12-31") + margin
    )
    for is_working, group in groupby(days.tolist(), official.is_working_day):
        run = list(group)
        if is_working or any(day in official for day in run):
            types += [WORKDAY if is_working else HOLIDAY] * len(run)
        else:
            types += [SUNDAY if day.isoweekday() == 7 else SATURDAY for day in run]
    return np.array(types[margin:-margin])
