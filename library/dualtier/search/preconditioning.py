"""Fitting random steps to the ridge on which they start.

Where packages nearly tie, the tariffs that keep their utilities form a ridge a thousand times as long as it
is wide. A search that starts round falls off it before it has learnt that shape.
"""

import numpy as np

from dualtier.search.evaluator import Judge
from dualtier.shapes import Floats

_NUDGE = 1e-7  # of a gene
_USUAL_CHANGE = 0.05  # in a utility, from one step


def along_the_ridge(centres: Floats, covariance: Floats, judge: Judge) -> Floats:
    """The covariance of steps from each of [runs, genes], narrowed where the customers' rules change fast.

    On a grid it stays wide enough to reach the neighbours.
    """
    genome, (runs, genes) = judge.genome, centres.shape
    nudged = genome.tariffs(centres)[:, None] + genome.moves(_NUDGE * np.eye(genes + 1, genes))
    batches = judge.sales(nudged.reshape(runs * (genes + 1), -1))
    shortfalls = np.vstack([sales.shortfalls() for sales in batches]).reshape(runs, genes + 1, -1)
    slopes = (shortfalls[:, :-1] - shortfalls[:, -1:]) / _NUDGE
    # No slope is let count for so much that the inverse would be lost to rounding.
    changes = (slopes / _USUAL_CHANGE).clip(-1e6, 1e6)
    narrowed = np.linalg.inv(np.linalg.inv(covariance) + changes @ changes.mT)
    return np.asarray(narrowed + np.diag((genome.step / 2) ** 2))
