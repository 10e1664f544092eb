"""An upper bound on the objective of any position, from the LPs solved so far."""

import numpy as np

from dualtier.purchase.program import Purchase
from dualtier.shapes import Floats


class Ceiling:
    """The LP's value is concave in its right-hand side, so the duals of each solve give a plane above it.

    The lowest plane is the bound. It is exact wherever a basis that has been seen is still optimal.
    """

    def __init__(self, position: Floats, purchase: Purchase) -> None:
        self._slopes = np.empty((0, len(position)))
        self._heights = np.empty(0)
        self.lower(position, purchase)

    def lower(self, position: Floats, purchase: Purchase) -> None:
        self._slopes = np.vstack([self._slopes, purchase.duals])
        self._heights = np.append(self._heights, purchase.objective - purchase.duals @ position)

    def over(self, positions: Floats) -> Floats:
        return np.asarray((positions @ self._slopes.T + self._heights).min(axis=-1))
