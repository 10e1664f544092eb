"""An upper bound on the objective at any right-hand side, from the LPs solved so far."""

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.purchase.program import Purchase


class UpperBound:
    """The LP's value is concave in its right-hand side, so the duals of each solve give a cut above it.

    The lowest cut is the bound. It is exact wherever a basis that has been seen is still optimal.
    """

    def __init__(self) -> None:
        self._slopes = np.empty((0, 0))
        self._intercepts = np.empty(0)

    def __bool__(self) -> bool:
        return bool(len(self._intercepts))

    def add_cut(self, rhs: Floats, purchase: Purchase) -> None:
        self._slopes = np.vstack([self._slopes.reshape(-1, len(rhs)), purchase.duals])
        self._intercepts = np.append(self._intercepts, purchase.objective - purchase.duals @ rhs)

    def at(self, rhs: Floats) -> Floats:
        cuts = self._slopes @ rhs.reshape(-1, rhs.shape[-1]).T + self._intercepts[:, None]
        return np.asarray(cuts.min(axis=0).reshape(rhs.shape[:-1]))
