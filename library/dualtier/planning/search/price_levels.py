"""Moving each package's prices up or down as a whole, until it costs a class what it should.

Few tariffs drawn at random are near the right level, so this lets a search try a package's shape apart from
its level. It also makes ties. The relative model scores a package against the spread among them, so good
plans, and sometimes all feasible ones, lie in slivers where that spread nearly vanishes.

A level is measured by one metric: one class's price for a MWh, either on average or on its bad days.
"""

from collections.abc import Callable

import numpy as np

from dualtier.documents.shapes import Floats, Indices
from dualtier.planning.search.evaluator import Evaluator

_PASSES = 3
_SLOPES = (0.4, 1.2)  # of a level against a move of the prices, which elasticity and clipping blunt
_AS_GOOD_AS_TIED = 1e-4  # of the catalog price
_UNIFORM_SHARE = 0.4  # the part of ties whose metric is drawn with no regard to the incumbent's


class PriceLevels:
    """Of [islands, members, genes], with one metric for each island."""

    def __init__(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        self._evaluator, self._rng, menu = evaluator, rng, evaluator.model.menu
        self._owner = np.array([[*map(str, menu.names)].index(term.path[0]) for term in menu.terms])
        self._sign = np.array([term.sign for term in menu.terms]) * (
            evaluator.encoding.high > evaluator.encoding.low
        )
        self._movable = np.isin(range(len(menu.names)), self._owner[self._sign != 0])
        levels = self._levels(evaluator.encoding.decode(evaluator.best_genes)[None, None])
        spread = np.ptp(levels, axis=3).ravel() / evaluator.model.retail.customers.catalog_price
        closeness = 1 / (spread + _AS_GOOD_AS_TIED)
        self._probabilities = (
            closeness / closeness.sum()
        )  # the metrics on which the incumbent nearly ties matter most

    def like(self, templates: Floats, genes: Floats) -> Floats:
        """Each package at the level that it has in its island's row of `templates`."""
        metrics = self._rng.choice(len(self._probabilities), len(genes), p=self._probabilities)
        levels = self._levels(self._evaluator.encoding.decode(templates)[:, None])[range(len(genes)), metrics]
        return self._moved(genes, metrics, lambda _: levels)

    def ties(self, islands: int) -> Callable[[Floats], Floats]:
        """A way to bring all packages to the level of one, for this many islands.

        That one is a package that cannot be moved, if there is any. The last island leaves such packages out.
        """
        rng, movable = self._rng, self._movable
        uniform = _UNIFORM_SHARE if self._evaluator.incumbent else 1
        metrics = rng.choice(
            len(self._probabilities),
            islands,
            p=(1 - uniform) * self._probabilities + uniform / len(self._probabilities),
        )
        anchors = rng.choice(np.flatnonzero(~movable | movable.all()), (islands, 1, 1))
        anchors[-1] = movable.argmax()
        return lambda genes: self._moved(
            genes, metrics, lambda levels: np.take_along_axis(levels, anchors, 2)
        )

    def _moved(self, genes: Floats, metrics: Indices, target: Callable[[Floats], Floats]) -> Floats:
        """By the secant method."""
        encoding, before, move = self._evaluator.encoding, np.zeros(1), np.zeros(1)
        for _ in range(_PASSES):
            tariffs = encoding.decode(genes)
            levels = self._levels(tariffs)[range(len(genes)), metrics]
            slope = np.divide(levels - before, move, out=np.ones_like(levels), where=np.abs(move) > 1e-9)
            before, move = levels, (target(levels) - levels) / slope.clip(*_SLOPES)
            genes = encoding.encode(tariffs + self._sign * move[..., self._owner])
        return genes

    def _levels(self, tariffs: Floats) -> Floats:
        """[islands, members, terms] → [islands, metrics, members, packages]."""
        energy = self._evaluator.model.retail.customers.base_energy
        batches = (
            uptake.response.indicators
            for uptake in self._evaluator.uptake(tariffs.reshape(-1, tariffs.shape[2]))
        )
        levels = np.hstack([np.dstack([seen.average_price, seen.bill_cvar / energy]) for seen in batches])
        return levels.reshape(len(levels), *tariffs.shape[:2], -1).transpose(1, 3, 2, 0)
