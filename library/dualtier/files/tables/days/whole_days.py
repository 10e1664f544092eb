"""A grid to whole days: those that no meter has in full are set aside, and customers' gaps count as 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences, some_of
from dualtier.documents.shapes import DaysByPeriods, Floats
from dualtier.files.tables.days.grid import Grid
from dualtier.files.tables.schema import MissingReadings, SkippedDay, invalid

_NEAREST_DAYS = 14  # from which a customer's missing energy is estimated


@dataclass(frozen=True)
class Days:
    dates: list[date]
    values: Floats  # [meters][days][periods], NaN where a meter has no reading
    skipped: list[SkippedDay]
    notices: list[Notice]


def whole_days(grid: Grid) -> Days:
    count = len(grid.ordinals)
    sound = ~np.isnan(grid.values).any(axis=1)
    sound[list(grid.astray)] = False
    whole = sound.reshape(-1, count).any(axis=0)
    values = grid.values.reshape(-1, count, grid.periods)
    if not grid.dated and not sound.all():
        row = int(sound.argmin())
        raise invalid("file", _("On {day}: {flaw}", day=grid.name(row), flaw=grid.flaw(row)))
    if not grid.dated:
        return Days([], values, [], grid.notices)
    if not whole.any():
        first = _("On {day}: {flaw}", day=grid.name(0), flaw=grid.flaw(0))
        raise invalid("file", sentences(_("No day is complete."), first))
    absent = np.setdiff1d(np.arange(grid.ordinals[0], grid.ordinals[-1]), grid.ordinals)
    reasons = {date.fromordinal(ordinal): _("The file has no rows for it.") for ordinal in absent}
    for day in np.flatnonzero(~whole).tolist():
        reasons[grid.date(day)] = (
            grid.flaw(day) if len(values) == 1 else _("No customer has all its periods.")
        )
    skipped = [SkippedDay(date=day, reason=reasons[day]) for day in sorted(reasons)]
    notices = list(grid.notices)
    if astray := [cell for row, cell in grid.astray.items() if whole[row % count]]:
        message = _(
            "Readings whose time is not that of a period are left out, as on {places}.",
            places=some_of(map(grid.place, astray)),
        )
        notices.append(Notice(code="rows_left_out", message=message))
    return Days([*map(grid.date, np.flatnonzero(whole).tolist())], values[:, whole], skipped, notices)


def by_customer(
    customers: list[str], values: Floats, dates: list[date]
) -> tuple[dict[str, DaysByPeriods], list[MissingReadings]]:
    """The sum of each customer's meters, and the gaps between a meter's first day and its last."""
    series: dict[str, DaysByPeriods] = {}
    missing: list[MissingReadings] = []
    for label, days in zip(customers, values, strict=True):
        if label:  # rows with no label have no readings
            series[label] = series.get(label, 0) + np.where(np.isnan(days), 0, days)
            missing += (MissingReadings(label=label, date=dates[day], energy=mwh) for day, mwh in _gaps(days))
    return series, missing


def _gaps(days: DaysByPeriods) -> Iterator[tuple[int, float]]:
    unread = np.isnan(days)
    if not (active := np.flatnonzero(~unread.all(axis=1))).size:
        return
    whole = np.flatnonzero(~unread.any(axis=1))
    for day in active[0] + np.flatnonzero(unread[active[0] : active[-1] + 1].any(axis=1)):
        nearest = whole[np.argsort(abs(whole - day), kind="stable")[:_NEAREST_DAYS]]
        usual = days[nearest].mean(axis=0) if whole.size else np.full(days.shape[1], np.nanmean(days))
        yield int(day), float(usual[unread[day]].sum())
