"""Array types, named for their axes. Where a whole population is evaluated, its candidates come first."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

Days: TypeAlias = Floats
Periods: TypeAlias = Floats
Contracts: TypeAlias = Floats
DaysByPeriods: TypeAlias = Floats
ContractsByPeriods: TypeAlias = Floats
ClassesByPeriods: TypeAlias = Floats


def spread(values: object, *shape: int) -> Floats:
    """A field that may be one number or a full series, as the full series."""
    return np.broadcast_to(np.asarray(values, dtype=np.float64), shape)
