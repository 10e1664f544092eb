"""Moving a package's prices up or down as a whole, until some class just finds it worth taking.

Against a rival, a package matters only within a few `price_scale` of the best offer. Dearer than that it is
priced out, and the objective is flat. A month's margins make that band so narrow that chance seldom hits it.
"""

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.shapes import Floats
from dualtier.planning.search.evaluator import Evaluator

_PASSES = 3
_SLOPES = (0.15, 1.2)  # of the felt price against a move of the tariffs, which a ratio or a cap blunts
_TARGET = (-2, 0.5)  # the range of utilities, against the class's best offer, at which a package enters


def has_narrow_bands(evaluator: Evaluator) -> bool:
    scenario = evaluator.model.scenario
    return scenario.month is not None and scenario.retail.choice.model == "competitive"


def entered(
    evaluator: Evaluator, genes: Floats, entering: NDArray[np.bool_], rng: np.random.Generator
) -> Floats:
    """[islands, members, genes], with the [islands, genes] that are `entering` moved by the secant method."""
    encoding, retail = evaluator.encoding, evaluator.model.retail
    assert retail.choice_model.model == "competitive"
    menu, price_weight = retail.menu, np.maximum(1 - retail.customers.weights[:, 2], 0.05)
    sign = np.array([term.sign for term in menu.terms])
    owner = np.array([[*map(str, menu.names)].index(term.path[0]) for term in menu.terms])
    best_offer = np.zeros(len(price_weight))
    if evaluator.incumbent:
        best_offer = _utilities(evaluator, evaluator.incumbent.tariffs[None]).max(axis=(0, 1), initial=-1)
    shape = *genes.shape[:2], len(menu.names)
    target = best_offer + rng.uniform(*_TARGET, (*shape, 1))
    before, move = np.zeros(1), np.zeros(1)
    for _ in range(_PASSES):
        tariffs = encoding.decode(genes)
        utility = _utilities(evaluator, tariffs.reshape(-1, len(sign))).reshape(*shape, -1)
        too_cheap = ((utility - target) * retail.choice_model.price_scale / price_weight).max(axis=-1)
        slope = np.divide(before - too_cheap, move, out=np.ones(shape), where=np.abs(move) > 1e-9)
        before, move = too_cheap, too_cheap / slope.clip(*_SLOPES)
        genes = np.where(entering[:, None], encoding.encode(tariffs + sign * move[..., owner]), genes)
    return genes


def _utilities(evaluator: Evaluator, tariffs: Floats) -> Floats:
    """[candidates, terms] → [candidates, packages, classes]."""
    return np.hstack([uptake.choice.utility for uptake in evaluator.uptake(tariffs)]).swapaxes(0, 1)
