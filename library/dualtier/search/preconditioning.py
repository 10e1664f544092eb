"""The first covariance of a local search, fitted to the constraints.

Where packages nearly tie, the tariffs that keep their utilities form a ridge a thousand times as long as it
is wide. A search that starts isotropic leaves the ridge before it has learnt that shape.
"""

import numpy as np

from dualtier.search.evaluator import Evaluator
from dualtier.shapes import Floats

_FINITE_DIFFERENCE = 1e-7  # of a gene
_USUAL_CHANGE = 0.05  # in a utility, from one step


def preconditioned(centres: Floats, covariance: Floats, evaluator: Evaluator) -> Floats:
    """The covariance of steps from each of [runs, genes], narrowed where the customers' rules change fast.

    On a grid it stays wide enough to reach the neighbours.
    """
    encoding, (runs, genes) = evaluator.encoding, centres.shape
    perturbed = encoding.decode(centres)[:, None] + encoding.moves(
        _FINITE_DIFFERENCE * np.eye(genes + 1, genes)
    )
    batches = evaluator.sales(perturbed.reshape(runs * (genes + 1), -1))
    shortfalls = np.vstack([sales.shortfalls() for sales in batches]).reshape(runs, genes + 1, -1)
    slopes = (shortfalls[:, :-1] - shortfalls[:, -1:]) / _FINITE_DIFFERENCE
    # Slopes are clipped, or the inverse would be lost to rounding.
    changes = (slopes / _USUAL_CHANGE).clip(-1e6, 1e6)
    narrowed = np.linalg.inv(np.linalg.inv(covariance) + changes @ changes.mT)
    return np.asarray(narrowed + np.diag((encoding.step / 2) ** 2))
