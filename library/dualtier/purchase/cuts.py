"""An upper bound on the objective of any position, from the LPs solved so far."""

import numpy as np

from dualtier.purchase.program import Purchase
from dualtier.shapes import Floats


class Ceiling:
    """The LP's value is concave in its right-hand side, so the duals of each solve give a plane above it.

    The lowest plane is the bound. It is exact wherever a basis that has been seen is still optimal.
    """

    def __init__(self) -> None:
        self._slopes = np.empty((0, 0))
        self._heights = np.empty(0)

    def __bool__(self) -> bool:
        return bool(len(self._heights))

    def lower(self, position: Floats, purchase: Purchase) -> None:
        self._slopes = np.vstack([self._slopes.reshape(-1, len(position)), purchase.duals])
        self._heights = np.append(self._heights, purchase.objective - purchase.duals @ position)

    def over(self, positions: Floats) -> Floats:
        planes = self._slopes @ positions.reshape(-1, positions.shape[-1]).T + self._heights[:, None]
        return np.asarray(planes.min(axis=0).reshape(positions.shape[:-1]))
