"""Array types, named for their axes. Where a whole population is evaluated, its candidates come first."""

from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Dates: TypeAlias = NDArray[np.datetime64]  # whole days, rising

Days: TypeAlias = Floats
Periods: TypeAlias = Floats
Contracts: TypeAlias = Floats
DaysByPeriods: TypeAlias = Floats
ContractsByPeriods: TypeAlias = Floats
ClassesByPeriods: TypeAlias = Floats


def total(values: Floats) -> Floats:
    """The sum along the last axis. Where that axis is short, this is several times as quick as `sum`."""
    return (values.reshape(-1, values.shape[-1]) @ _ones(values.shape[-1])).reshape(values.shape[:-1])


@cache
def _ones(length: int) -> Floats:
    return np.ones(length)


def spread(values: object, *shape: int) -> Floats:
    """A field that may be one number or a full series, as the full series."""
    return np.broadcast_to(np.asarray(values, dtype=np.float64), shape)


def as_dates(days: Iterable[date | str]) -> Dates:
    return np.array([*days], dtype="datetime64[D]")
