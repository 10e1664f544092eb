"""What looks odd in a table that could be read."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import DaysByPeriods
from dualtier.files.tables.layouts.timelines import Timeline
from dualtier.files.tables.values import headers


def about_zeros(dates: list[date], values: DaysByPeriods) -> Iterator[Notice]:
    if (zeros := np.flatnonzero(~values.any(axis=1))).size:
        days = some_of((dates[day] if dates else _("day {number}", number=day + 1) for day in zeros), 30)
        message = _(
            "Every value is zero on {days}, which is how some exports write a missing day.", days=days
        )
        yield Notice(code="zero_day", message=message)


def about_times(timeline: Timeline) -> Iterator[Notice]:
    if timeline.notices:
        yield from timeline.notices
    elif timeline.utc or any("utc" in headers.words(name).replace("utc+", "") for name in timeline.names):
        message = _(
            "The times are in UTC, so days start at midnight UTC. For local days, export local times."
        )
        yield Notice(code="utc_times", message=message)
