"""Each meter's energy by day, as a level that drifts times the effects of the calendar."""

import numpy as np

from dualtier.book.calendar import HOLIDAY, SATURDAY, SUNDAY, WORKDAY, Calendar, spring_festival
from dualtier.documents.shapes import Dates, Floats

_USUAL_EFFECTS = np.array([-0.02, -0.04, 0, -0.08, -0.45])


def calendar_features(calendar: Calendar, days: Dates) -> Floats:
    """[days, features]: Saturday, Sunday, the first day back at work, holiday, and the Spring Festival."""
    types, lull = calendar.of(days), spring_festival(days)
    back = (types == WORKDAY) & (calendar.of(days - 1) != WORKDAY)
    return np.column_stack([types == SATURDAY, types == SUNDAY, back, types == HOLIDAY, lull])


class DailyEnergy:
    def __init__(self, calendar: Calendar, days: Dates, energy: Floats) -> None:
        """`energy` is [meters, days], at least 0, and NaN where there is no reading."""
        self._calendar, self._days, self._has = calendar, days, ~np.isnan(energy)
        self._energy, self._usual = np.nan_to_num(energy), self.effects(days)

    def effects(self, days: Dates) -> Floats:
        return np.asarray(np.exp(calendar_features(self._calendar, days) @ _USUAL_EFFECTS))

    def on(self, days: Dates) -> Floats:
        apart = np.abs((self._days[:, None] - days).astype(float))
        weights = 0.5 ** (apart / 7)
        level = self._energy @ weights / np.maximum((self._has * self._usual) @ weights, 1e-300)
        return np.asarray(level * self.effects(days))
