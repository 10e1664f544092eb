"""A grid to whole days: those that no meter has in full are set aside."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences, some_of
from dualtier.files.tables.days.grid import Grid
from dualtier.files.tables.schema import SkippedDay, invalid


@dataclass(frozen=True)
class Days:
    dates: list[date]
    kept: NDArray[np.bool_]  # of the grid's days
    skipped: list[SkippedDay]
    notices: list[Notice]


def whole_days(grid: Grid, with_gaps: bool) -> Days:
    """`with_gaps` keeps every day that has rows."""
    count = len(grid.ordinals)
    sound = ~np.isnan(grid.values).any(axis=1)
    sound[list(grid.astray)] = False
    whole = sound.reshape(-1, count).any(axis=0) | with_gaps
    if not (grid.dated or with_gaps or sound.all()):
        row = int(sound.argmin())
        raise invalid("file", _("On {day}: {flaw}", day=grid.name(row), flaw=grid.flaw(row)))
    if not grid.dated:
        return Days([], whole, [], grid.notices)
    if not whole.any():
        first = _("On {day}: {flaw}", day=grid.name(0), flaw=grid.flaw(0))
        raise invalid("file", sentences(_("No day is complete."), first))
    absent = np.setdiff1d(np.arange(grid.ordinals[0], grid.ordinals[-1]), grid.ordinals)
    reasons = {date.fromordinal(ordinal): _("The file has no rows for it.") for ordinal in absent}
    for day in np.flatnonzero(~whole).tolist():
        reasons[grid.date(day)] = (
            grid.flaw(day) if len(sound) == count else _("No customer has all its periods.")
        )
    skipped = [SkippedDay(date=day, reason=reasons[day]) for day in sorted(reasons)]
    notices = list(grid.notices)
    if astray := [cell for row, cell in grid.astray.items() if whole[row % count]]:
        message = _(
            "Readings whose time is not that of a period are left out, as on {places}.",
            places=some_of(map(grid.place, astray)),
        )
        notices.append(Notice(code="rows_left_out", message=message))
    return Days([*map(grid.date, np.flatnonzero(whole).tolist())], whole, skipped, notices)
