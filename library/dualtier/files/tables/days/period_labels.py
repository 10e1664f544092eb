"""How long the periods are, and whether each is labelled by its start or by its end."""

from typing import get_args

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.display import clock_time
from dualtier.documents.errors import InvalidInput
from dualtier.documents.messages import _, sentences
from dualtier.documents.shapes import Indices
from dualtier.files.tables.layouts.timelines import distinct_moments, usual_step
from dualtier.files.tables.schema import DAY, PERIOD_MINUTES, Labelling, invalid


def period_length(moments: Indices) -> int:
    """In minutes. If it changes, the shortest that some day has throughout."""
    if (step := usual_step(distinct := distinct_moments(moments))) not in PERIOD_MINUTES:
        found = (
            _("Its times are mostly {minutes:,} minutes apart.", minutes=step)
            if step
            else _("It has fewer than two times.")
        )
        raise invalid(
            "file", sentences(found, _("Give a value for every 5, 15, 30 or 60 minutes of whole days."))
        )
    gaps = np.diff(distinct)
    for shorter in (minutes for minutes in PERIOD_MINUTES if minutes < step):
        days = distinct[:-1][gaps == shorter] // DAY
        if days.size and np.bincount(days - days[0]).max() >= 0.9 * DAY / shorter:
            return shorter
    return step


def with_late_midnights(days: Indices, minutes: Indices, known: Labelling | None) -> Indices:
    """A 00:00 that comes after the other times of its own date is that date's 24:00."""
    if minutes.all():
        return minutes
    open_ended = ~np.isin(days, days[minutes == DAY])
    late, early = _midnights_late_and_early(days[open_ended], minutes[open_ended])
    if late and early and not known:
        cause = _(
            "00:00 is the last time on {late:,} of its days and the first on {early:,}",
            late=late,
            early=early,
        )
        raise _start_or_end(cause)
    if not late or (early and (known == "start" or early > late)):
        return minutes
    return np.where(open_ended & (minutes == 0), DAY, minutes)


def _midnights_late_and_early(days: Indices, minutes: Indices) -> tuple[int, int]:
    """How many days close with 00:00 and how many open with it, whichever way the rows run."""
    _, firsts = np.unique(days * (2 * DAY) + minutes, return_index=True)  # a repeated row counts once
    by_day = firsts[np.lexsort((firsts, days[firsts]))]
    day, minute = days[by_day], minutes[by_day]
    rises = np.diff(minute)[np.diff(day) == 0] > 0
    if not rises.size or 0.25 < rises.mean() < 0.75:  # in shuffled rows, its place is chance
        return 0, 0
    midnights = np.flatnonzero(minute == 0)
    before = midnights - np.searchsorted(day, day[midnights])
    after = np.searchsorted(day, day[midnights], "right") - 1 - midnights
    if rises.mean() < 0.5:
        before, after = after, before
    return int(np.sum(before > after)), int(np.sum(before < after))


def settle_labelling(
    days: Indices, minutes: Indices, filled: NDArray[np.bool_], step: int, shown: Labelling | None
) -> Labelling:
    """`shown` is what a header says, and `filled` marks the times that have a value."""
    if shown:
        return shown
    if (filled & (minutes == DAY)).any() or ((minutes == DAY).any() and minutes.all()):
        if not (filled & (minutes == 0) & (days == days.min())).any():
            return "end"
        cause = _("Its days have values at both 00:00 and 24:00, which is one too many")
    else:
        # Whole days run from 00:00 if they are labelled by start, and up to 00:00 if by end.
        moments = distinct_moments((days * DAY + minutes)[minutes < DAY])
        breaks = np.flatnonzero(np.diff(moments) > DAY)
        firsts, lasts = moments[np.r_[0, breaks + 1]] % DAY, moments[np.r_[breaks, -1]] % DAY
        for_start = np.sum(firsts == 0) + np.sum(lasts == DAY - step)
        for_end = np.sum(firsts == step) + np.sum(lasts == 0)
        if for_start != for_end:
            return "start" if for_start > for_end else "end"
        cause = _(
            "Its times run from {first} on the first day to {last}",
            first=clock_time(firsts[0]),
            last=clock_time(lasts[-1]),
        )
    raise _start_or_end(cause)


def _start_or_end(cause: str) -> InvalidInput:
    detail = _("{cause}, so a time may be its period's start or its end. Give start or end.", cause=cause)
    return invalid("stamps", detail, get_args(Labelling))
