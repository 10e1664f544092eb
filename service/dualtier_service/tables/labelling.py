"""How long the periods are, and whether each is labelled by its start or by its end."""

import numpy as np
from numpy.typing import NDArray

from dualtier.shapes import Indices
from dualtier_service.tables.schema import DAY, PERIOD_MINUTES, Labelling, refusal
from dualtier_service.tables.stamps import clock_time
from dualtier_service.tables.timelines import distinct_moments, usual_step


def period_length(moments: Indices) -> int:
    if (step := usual_step(moments)) not in PERIOD_MINUTES:
        found = f"Its times are mostly {step:,} minutes apart" if step else "It has fewer than two times"
        raise refusal("file", f"{found}. Give a value for every 5, 15, 30 or 60 minutes of whole days.")
    return step


def with_late_midnights(days: Indices, minutes: Indices) -> Indices:
    """A 00:00 that follows the last hour of its own date is that date's 24:00."""
    by_day = np.argsort(days, kind="stable")
    day, minute = days[by_day], minutes[by_day]
    follows_evening = (day[1:] == day[:-1]) & (minute[:-1] >= DAY - 60) & (minute[:-1] < DAY)
    late = by_day[1:][follows_evening & (minute[1:] == 0)]
    # It does so by chance in shuffled rows, and where a day that opens with 00:00 is repeated.
    shuffled = np.mean(np.diff(minute) > 0) < 0.75
    opens_day = (minute == 0) & (np.diff(day, prepend=-1) > 0)
    if shuffled or opens_day.any() or 2 * late.size < len(np.unique(days)):
        return minutes
    minutes = minutes.copy()
    minutes[late] = DAY
    return minutes


def settle_labelling(
    days: Indices, minutes: Indices, filled: NDArray[np.bool_], step: int, shown: Labelling | None
) -> Labelling:
    """`shown` is what a header says, and `filled` marks the times that have a value."""
    if shown:
        return shown
    if (filled & (minutes == DAY)).any() or ((minutes == DAY).any() and minutes.all()):
        if not (filled & (minutes == 0) & (days == days.min())).any():
            return "end"
        cause = "Its days have values at both 00:00 and 24:00, which is one too many"
    else:
        # Whole days run from 00:00 if they are labelled by start, and up to 00:00 if by end.
        moments = distinct_moments((days * DAY + minutes)[minutes < DAY])
        breaks = np.flatnonzero(np.diff(moments) > DAY)
        firsts, lasts = moments[np.r_[0, breaks + 1]] % DAY, moments[np.r_[breaks, -1]] % DAY
        for_start = np.sum(firsts == 0) + np.sum(lasts == DAY - step)
        for_end = np.sum(firsts == step) + np.sum(lasts == 0)
        if for_start != for_end:
            return "start" if for_start > for_end else "end"
        cause = f"Its times run from {clock_time(firsts[0])} on the first day to {clock_time(lasts[-1])}"
    raise refusal("stamps", f"{cause}, so a time may be its period's start or its end. Give start or end.")
