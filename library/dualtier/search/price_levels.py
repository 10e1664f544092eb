"""Moving each package's prices up or down as a whole, until it costs a class what it should.

Few tariffs drawn at random are near the right level, so this lets a search try a package's shape apart from
its level. It also makes ties. The relative model scores a package against the spread among them, so good
plans, and sometimes all feasible ones, lie in slivers where that spread nearly vanishes.

A level is read on a gauge: one class's price for a MWh, either on average or on its bad days.
"""

from collections.abc import Callable

import numpy as np

from dualtier.search.evaluator import Judge
from dualtier.shapes import Floats, Indices

_PASSES = 3
_SLOPES = (0.4, 1.2)  # of a level against a move of the prices, which elasticity and clipping blunt
_AS_GOOD_AS_TIED = 1e-4  # of the catalog price
_BY_LOT = 0.4  # the part of ties whose gauge is drawn with no regard to the champion's


class Leveller:
    """Of [islands, members, genes], with one gauge for each island."""

    def __init__(self, judge: Judge, rng: np.random.Generator) -> None:
        self._judge, self._rng, menu = judge, rng, judge.model.menu
        self._owner = np.array([[*map(str, menu.names)].index(term.path[0]) for term in menu.terms])
        self._sign = np.array([term.sign for term in menu.terms]) * (judge.genome.high > judge.genome.low)
        self._movable = np.isin(range(len(menu.names)), self._owner[self._sign != 0])
        levels = self._levels(judge.genome.tariffs(judge.favourite)[None, None])
        spread = np.ptp(levels, axis=3).ravel() / judge.model.retail.customers.catalog_price
        closeness = 1 / (spread + _AS_GOOD_AS_TIED)
        self._odds = closeness / closeness.sum()  # the gauges on which the champion nearly ties matter most

    def like(self, models: Floats, genes: Floats) -> Floats:
        """Each package at the level that it has in its island's model. `models` are [islands, genes]."""
        gauges = self._rng.choice(len(self._odds), len(genes), p=self._odds)
        levels = self._levels(self._judge.genome.tariffs(models)[:, None])[range(len(genes)), gauges]
        return self._moved(genes, gauges, lambda _: levels)

    def ties(self, islands: int) -> Callable[[Floats], Floats]:
        """A way to bring all packages to the level of one, for this many islands.

        That one is a package that cannot be moved, if there is any. The last island leaves such packages out.
        """
        rng, movable = self._rng, self._movable
        by_lot = _BY_LOT if self._judge.champion else 1
        gauges = rng.choice(len(self._odds), islands, p=(1 - by_lot) * self._odds + by_lot / len(self._odds))
        anchors = rng.choice(np.flatnonzero(~movable | movable.all()), (islands, 1, 1))
        anchors[-1] = movable.argmax()
        return lambda genes: self._moved(genes, gauges, lambda levels: np.take_along_axis(levels, anchors, 2))

    def _moved(self, genes: Floats, gauges: Indices, aim: Callable[[Floats], Floats]) -> Floats:
        """By the secant method."""
        genome, before, move = self._judge.genome, np.zeros(1), np.zeros(1)
        for _ in range(_PASSES):
            tariffs = genome.tariffs(genes)
            levels = self._levels(tariffs)[range(len(genes)), gauges]
            slope = np.divide(levels - before, move, out=np.ones_like(levels), where=np.abs(move) > 1e-9)
            before, move = levels, (aim(levels) - levels) / slope.clip(*_SLOPES)
            genes = genome.genes(tariffs + self._sign * move[..., self._owner])
        return genes

    def _levels(self, tariffs: Floats) -> Floats:
        """[islands, members, terms] → [islands, gauges, members, packages]."""
        energy = self._judge.model.retail.customers.base_energy
        batches = (sales.indicators for sales in self._judge.sales(tariffs.reshape(-1, tariffs.shape[2])))
        levels = np.hstack([np.dstack([seen.average_price, seen.bill_cvar / energy]) for seen in batches])
        return levels.reshape(len(levels), *tariffs.shape[:2], -1).transpose(1, 3, 2, 0)
