"""Prospects' meter readings as what a quote takes: a typical day, and under `month`, a history."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import DaysByPeriods
from dualtier.files.customers.meters import refuse_negative_readings
from dualtier.files.tables.schema import Table, invalid
from dualtier.files.tables.values.headers import listed
from dualtier.scenario.schema import Scenario

_FEWEST_DAYS = 7


class Prospects(NamedTuple):
    loads: dict[str, dict[str, Any]]  # `load`, and perhaps `load_history`, by name
    notices: list[Notice]


def prospects_of(meters: Table, scenario: Scenario, name: str) -> Prospects:
    """`name` is that of the only prospect, if the table has no `series`."""
    refuse_negative_readings(meters.series or {}, meters.dates)
    series = meters.series or {name: meters.values}
    loads, short = {}, defaultdict(list)
    for label, days in _own_days(meters, series):
        readings = np.array(series[label])
        loads[label] = {"load": readings[_in_season(days, meters, scenario)].mean(axis=0).tolist()}
        if scenario.month:
            history, known = _history(
                {meters.dates[day]: readings[day] for day in days if meters.dates}, scenario
            )
            loads[label] |= {"load_history": history.tolist()} if known else {}
            if known < scenario.market.days:
                short["partial_history" if known else "no_history"].append(label)
    if not loads:
        raise invalid("file", _("is zero all day, so there is nothing to price. Give a load."))
    short["no_load"] = [label for label in series if label not in loads]
    messages = {
        "no_load": _("These have no load, and are not priced: {names}.", names=listed(short["no_load"], 20)),
        "no_history": _(
            "These have no readings on the scenario's dates, so their price leaves out how their load moves "
            "with the spot price: {names}.",
            names=listed(short["no_history"], 20),
        ),
        "partial_history": _(
            "These lack readings on some of the scenario's dates, so their mean day stands in: {names}.",
            names=listed(short["partial_history"], 20),
        ),
    }
    return Prospects(
        loads, [Notice(code=code, message=text) for code, text in messages.items() if short[code]]
    )


def _own_days(meters: Table, series: dict[str, list[list[float]]]) -> Iterator[tuple[str, list[int]]]:
    """Among many meters, the zeros before one joins, after it leaves and in its gaps are not its load."""
    gaps = {(each.label, each.date) for each in meters.missing or ()}
    for label, readings in series.items():
        if used := [day for day, load in enumerate(readings) if any(load)]:
            days = range(used[0], used[-1] + 1) if meters.series else range(len(readings))
            whole = [day for day in days if not (gaps and (label, meters.dates[day]) in gaps)]
            yield label, whole or used


def _in_season(days: list[int], meters: Table, scenario: Scenario) -> list[int]:
    """A load's shape changes with the season, so a month prices it on the days that its prices are of."""
    if not (scenario.month and meters.dates):
        return days
    dates = set(scenario.market.dates or ())
    on_price_days = [day for day in days if meters.dates[day] in dates]
    return on_price_days if len(on_price_days) >= _FEWEST_DAYS else days


def _history(by_date: dict[Any, Any], scenario: Scenario) -> tuple[DaysByPeriods, int]:
    """On the price days, and how many of them are known.

    The mean of the known days stands in for the others. Zeros would pass for a load that moves with prices.
    """
    dates = scenario.market.dates or []
    known = [by_date[day] for day in dates if day in by_date]
    usual = np.mean(known, axis=0) if known else None
    return np.array([by_date.get(day, usual) for day in dates]), len(known)
