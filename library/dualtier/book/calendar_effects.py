"""What weekends, holidays and the Spring Festival do to each meter's energy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dualtier.book.calendar import HOLIDAY, SATURDAY, SUNDAY, WORKDAY, Calendar
from dualtier.documents.series import EMPTY, Series
from dualtier.documents.shapes import Dates, Days, Floats, total


class Prior(NamedTuple):
    """Of an effect on the logarithm of a day's energy."""

    mean: float
    deviation: float


_PRIORS = {
    "saturday": Prior(-0.03, 0.1),
    "sunday": Prior(-0.05, 0.1),
    "first_workday": Prior(0, 0.03),
    "last_workday": Prior(0, 0.03),
    "holiday": Prior(-0.1, 0.1),
    "festival_lull": Prior(-0.35, 0.15),
    "festival_week": Prior(-0.15, 0.15),
}
_MOST_READINGS = 800  # two Spring Festivals
_FLOOR = 0.02  # of a meter's mean energy, so that an idle day has a logarithm
_USUAL_VARIANCE = 0.003  # of a change in the logarithm
_REUSE = 2  # each day is in several differences
_DEGREES_OF_FREEDOM, _ROUNDS = 4, 5
_IDLE = 0.6  # of the mean effect, under which a day says less and less about the level


def festival_lull(calendar: Calendar, days: Dates) -> Days:
    """How far work has stopped for the Spring Festival, from 0 to 1."""
    return np.asarray(np.interp(calendar.since_new_year(days), [-14, -2, 4, 18], [0, 1, 1, 0]))


def _features(calendar: Calendar, days: Dates) -> Floats:
    """[days, effects]."""
    before, types, after = calendar.of(np.concatenate([days - 1, days, days + 1])).reshape(3, -1)
    lull = festival_lull(calendar, days)
    features = {
        "saturday": types == SATURDAY,
        "sunday": types == SUNDAY,
        "first_workday": (types == WORKDAY) & (before != WORKDAY),
        "last_workday": (types == WORKDAY) & (after != WORKDAY),
        "holiday": (types == HOLIDAY) * (1 - lull),
        "festival_lull": lull,
        "festival_week": np.interp(calendar.since_new_year(days), [-5, -1, 4, 9], [0, 1, 1, 0]),
    }
    return np.column_stack([features[name] for name in _PRIORS])


class CalendarEffects:
    """Fitted on changes over 1 and 7 days, which a drifting level hardly touches.

    Each effect is shrunk to its prior, the more so the noisier the meter. Both the noise and the priors have
    Student's tails: an odd day weighs little, and a large effect is believed.
    """

    def __init__(self, calendar: Calendar, meters: Sequence[Series]) -> None:
        self._calendar = calendar
        changes, steps, trust = _changes(calendar, [meter[-_MOST_READINGS:] for meter in meters])
        mean, deviation = np.array([*_PRIORS.values()]).T
        products = (steps[:, :, None] * steps[:, None]).reshape(len(steps), len(mean) ** 2)
        # From loose priors, or a factory that shuts on Sundays would pass for a noisy one that does not.
        self._sizes, leeway = np.tile(mean, (len(meters), 1)), np.ones((len(meters), len(mean)))
        for _round in range(_ROUNDS):
            squares = (changes - self._sizes @ steps.T) ** 2
            variance = (((trust * squares).sum(axis=1) + _USUAL_VARIANCE) / (trust.sum(axis=1) + 1))[:, None]
            weights = trust * (_DEGREES_OF_FREEDOM + 1) / (_DEGREES_OF_FREEDOM * variance + squares)
            precision = (weights @ products).reshape(-1, len(mean), len(mean)) + np.eye(len(mean)) / leeway[
                ..., None
            ]
            evidence = (weights * changes) @ steps + mean / leeway
            self._sizes = np.linalg.solve(precision, evidence[..., None])[..., 0]
            leeway = deviation**2 + (self._sizes - mean) ** 2 / _DEGREES_OF_FREEDOM

    def on(self, days: Dates, rows: Sequence[int]) -> Floats:
        """[rows, days]: each day's energy over that of a plain workday."""
        return np.asarray(np.exp(self._sizes[rows] @ _features(self._calendar, days).T))


def without_effects(days: Dates, readings: Floats, effects: Floats) -> Floats:
    """[meters, days, any] as on plain workdays. A day that the calendar idles takes its neighbours'."""
    effects = effects[..., None]
    near = np.exp(-np.abs(days[:, None] - days).astype(float) / 2)
    own = np.minimum(effects / (_IDLE * effects.mean(axis=1, keepdims=True)), 1) ** 2
    return np.asarray(own * readings / effects + (1 - own) * (near @ readings) / (near @ effects))


def _changes(calendar: Calendar, meters: list[Series]) -> tuple[Floats, Floats, Floats]:
    """Between pairs of days: in log energy [meters, pairs], in the features, and each one's weight."""
    days = np.unique(np.concatenate([EMPTY.dates, *(meter.dates for meter in meters)]))
    logs = np.full((len(meters), len(days)), np.nan)
    for row, meter in zip(logs, meters, strict=True):
        # Without its sign, since solar can net a busy day's load to nothing.
        if meter and (energy := total(np.abs(meter.values))).any():
            row[days.searchsorted(meter.dates)] = np.log(energy + _FLOOR * energy.mean())
    pairs = [np.intersect1d(days, days + apart, return_indices=True)[1:] for apart in (1, 7)]
    later, earlier = np.concatenate(pairs, axis=1)
    changes, features = logs[:, later] - logs[:, earlier], _features(calendar, days)
    trust = np.where(days[later] == days[earlier] + 1, 1, 0.5) / _REUSE * ~np.isnan(changes)
    return np.nan_to_num(changes), features[later] - features[earlier], trust
