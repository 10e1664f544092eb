"""A series varies in two ways: each day departs from those around it, and together they drift."""

import numpy as np

from dualtier.documents.series import Series
from dualtier.documents.shapes import Dates, Days, DaysByPeriods, Floats

RECENT_DAYS = 60  # whose departures are drawn
DRIFT_DAYS = 365  # over which drift is measured
KEPT = 0.5 ** (1 / 45)  # of a drift, from one day to the next

_WIDTH = 7  # days
_NEAR, _FAR = (4, 10), (21, 63)  # days apart, in whole weeks
_PRIOR_DAYS = 120  # how much history it takes to weigh as much as a prior


def neighbours(days: Dates) -> Floats:
    """[days, days]: the weights of a moving mean. As in a forecast, a day has none in its own."""
    weights = np.exp(-0.5 * ((days[:, None] - days).astype(float) / _WIDTH) ** 2) + 1e-9
    np.fill_diagonal(weights, 1e-18)
    return np.asarray(weights)


def moving_mean(weights: Floats, values: DaysByPeriods) -> DaysByPeriods:
    return np.asarray(weights @ values / weights.sum(axis=1, keepdims=True))


def drift_size(series: Series, prior: float) -> float:
    """The standard deviation of a change over a long time, in a typical column.

    Days that are a month or two apart differ by more than those a week apart, and the excess is drift.
    """
    values = series.values - series.values.mean(axis=0)
    products = values @ values.T / series.periods
    squares = products.diagonal()[:, None] + products.diagonal() - 2 * products
    apart = (series.dates[:, None] - series.dates).astype(float)
    near, far = ((least <= apart) & (apart <= most) for least, most in (_NEAR, _FAR))
    if not (near.any() and far.any()):
        return prior
    grown = (KEPT ** apart[near]).mean() - (KEPT ** apart[far]).mean()
    measured, evidence = max(squares[far].mean() - squares[near].mean(), 0) / grown, far.sum() / np.ptp(_FAR)
    return float(np.sqrt((evidence * measured + _PRIOR_DAYS * prior**2) / (evidence + _PRIOR_DAYS)))


def drift_so_far(days: Dates, last_known: np.datetime64, start: float) -> Days:
    """The part of its full size that a drift has on each day. `start` is what is unknown even today."""
    ahead = np.maximum((days - last_known).astype(float), 0)
    return np.asarray(np.sqrt(1 - (1 - start**2) * KEPT**ahead))
