"""What looks odd in a table that could be read."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences, some_of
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


def about_registers(names: list[str], values: DaysByPeriods) -> Iterator[Notice]:
    """`names` are the header and the labels of a load."""
    steps = np.diff(values.ravel())
    if len(values) > 1 and (steps >= 0).all() and steps.any():
        sign = _("The values never fall.")
    elif (
        np.mean(steps > 0) > 0.5 and np.mean(steps < 0) < 0.05
    ):  # it rolls over, is reset, or misses a reading
        sign = _("The values hardly ever fall.")
    elif any(map(headers.names_register, names)):
        sign = _("The values are called a register's readings.")
    else:
        return
    advice = _("If they are a meter's running total, give their differences.")
    yield Notice(code="running_total", message=sentences(sign, advice))


def about_totals(series: dict[str, DaysByPeriods]) -> Iterator[Notice]:
    """A total under a name that does not say so would double the book."""
    energy = {label: values.sum() for label, values in series.items()}
    largest = max(energy, key=energy.__getitem__)
    if np.count_nonzero([*energy.values()]) < 3 or not np.isclose(
        2 * energy[largest], sum(energy.values()), 0.01
    ):
        return
    others = np.sum([values for label, values in series.items() if label != largest], axis=0)
    if np.allclose(series[largest], others, rtol=0.01):
        message = _(
            "{name} equals the sum of all the other customers. If it is their total, remove it.",
            name=quoted(largest),
        )
        yield Notice(code="total_as_customer", message=message)


def about_times(timeline: Timeline) -> Iterator[Notice]:
    if timeline.notices:
        yield from timeline.notices
    elif timeline.utc or any("utc" in headers.words(name).replace("utc+", "") for name in timeline.names):
        message = _(
            "The times are in UTC, so days start at midnight UTC. For local days, export local times."
        )
        yield Notice(code="utc_times", message=message)
