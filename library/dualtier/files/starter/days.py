"""The days of the two files on which a starter plans."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences
from dualtier.files.scenarios.day_ranges import between
from dualtier.files.tables.schema import Table, invalid
from dualtier.scenario.schema import RECENT_DAYS

PRICE_DAYS = 60
FEWEST_DAYS = 20  # with fewer days of load, a longer history of prices alone is worth more
_STALE = timedelta(days=31)


class PlanningDays(NamedTuple):
    prices: Table
    load: Table
    with_history: bool  # the two have the same dates. If not, the load gives only its mean day
    notice: Notice


def planning_days(prices: Table, load: Table) -> PlanningDays:
    """Raises `InvalidInput`, pointing at `/prices` or `/load`, for a table that is of no use."""
    price_dates, load_dates = _dates_with_values(prices, "prices"), _dates_with_values(load, "load")
    shared = sorted(set(price_dates) & set(load_dates))[-PRICE_DAYS:]
    if not (reason := _why_no_history(price_dates, load_dates, shared, load)):
        message = _(
            "The month is planned on the last days that both files have: {count} days, {first} to {last}.",
            count=len(shared),
            first=shared[0],
            last=shared[-1],
        )
        notice = Notice(code="days_chosen", message=message)
        return PlanningDays(_on(prices, shared), _on(load, shared), True, notice)

    recent = _on(load, load_dates[-RECENT_DAYS:])
    load = recent if _lowest_mean(recent) >= 0 else _on(load, load_dates)
    if _lowest_mean(load) < 0:
        raise invalid(
            "load", _("Its typical day is negative in some periods. Give consumption, not net load.")
        )
    effect = _(
        "So the scenario has the load's mean day and no history, and misses the cost of load that rises when "
        "prices do."
    )
    notice = Notice(code="no_load_history", message=sentences(reason, effect))
    return PlanningDays(_on(prices, price_dates[-PRICE_DAYS:]), load, False, notice)


def _dates_with_values(table: Table, name: str) -> list[date]:
    """A day of all zeros is more likely missing than free or idle."""
    if not np.any(table.values):
        raise invalid(name, _("Every value is zero. Check the file and the column."))
    return [day for day, values in zip(table.dates, table.values, strict=False) if any(values)]


def _why_no_history(prices: list[date], load: list[date], shared: list[date], table: Table) -> str | None:
    if not load:
        return _("The load has no dates.")
    if not prices:
        return _("The prices have no dates.")
    if len(shared) < min(FEWEST_DAYS, len(prices)):
        return _("The two files have too few dates in common ({count}).", count=len(shared))
    if prices[-1] - shared[-1] > _STALE:
        return _("The load ends on {date}, long before the prices do.", date=shared[-1])
    if np.min(_on(table, shared).values) < 0:
        return _("The load is negative at times.")
    return None


def _lowest_mean(table: Table) -> float:
    return float(np.mean(table.values, axis=0).min())


def _on(table: Table, dates: list[date]) -> Table:
    """A table with no dates stays whole."""
    if not dates:
        return table
    span = between(table, dates[0], dates[-1])
    if not all(map(any, span.values)):
        message = _("Days of all zeros are taken to be missing, and left out.")
        warnings = [*span.warnings, Notice(code="gap_assumed", message=message)]
        span = span.model_copy(update={"warnings": warnings})
    return between(span, skip=set(span.dates) - set(dates))
