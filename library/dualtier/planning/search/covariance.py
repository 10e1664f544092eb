"""The first covariance of a local search, fitted to the ridge on which it starts.

The tariffs that keep the customers' utilities as they are form a ridge, up to a thousand times as long as it
is wide. A search that starts isotropic leaves the ridge before it has learnt that shape.
"""

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.retail.market import Uptake
from dualtier.planning.search.evaluator import Evaluator
from dualtier.planning.search.market_entry import has_narrow_bands

_FINITE_DIFFERENCE = 1e-7  # of a gene
_USUAL_SHORTFALL = 0.05  # what one step changes a customers' rule by
_USUAL_UTILITY = 0.3  # the same for the utility of a class's best offer, against a rival


def preconditioned(centres: Floats, covariance: Floats, evaluator: Evaluator) -> Floats:
    """The covariance of steps from each of [runs, genes], narrowed where the customers' answer changes fast.

    On a grid it stays wide enough to reach the neighbours.
    """
    encoding, (runs, genes) = evaluator.encoding, centres.shape
    steps = encoding.moves(_FINITE_DIFFERENCE * np.eye(genes + 1, genes))
    batches = evaluator.uptake((encoding.decode(centres)[:, None] + steps).reshape(runs * (genes + 1), -1))
    observe, usual = (
        (_utilities, _USUAL_UTILITY) if has_narrow_bands(evaluator) else (Uptake.shortfalls, _USUAL_SHORTFALL)
    )
    observed = np.vstack([observe(uptake) for uptake in batches]).reshape(runs, genes + 1, -1)
    slopes = (observed[:, :-1] - observed[:, -1:]) / _FINITE_DIFFERENCE
    # Slopes are clipped, or the inverse would be lost to rounding.
    changes = (slopes / usual).clip(-1e6, 1e6)
    narrowed = np.linalg.inv(np.linalg.inv(covariance) + changes @ changes.mT)
    return np.asarray(narrowed + np.diag((encoding.step / 2) ** 2))


def _utilities(uptake: Uptake) -> Floats:
    """[candidates, offers to classes], compressed below each class's best offer, where they matter less."""
    utility = uptake.choice.utility
    best = np.maximum(utility.max(axis=0), 0)
    return np.hstack([*np.log1p(best - utility), best])
