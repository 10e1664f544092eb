"""The search: one broad population, then rounds of islands that try to unseat its champion."""

from collections.abc import Generator, Iterator
from math import exp

import numpy as np

from dualtier.search.breeding import offspring
from dualtier.search.cma import Climbers
from dualtier.search.islands import Settlers, settlers
from dualtier.search.judge import Judge
from dualtier.search.polish import climb, walk_the_grid
from dualtier.search.population import Population
from dualtier.search.ridges import along_the_ridge
from dualtier.shapes import Floats

_BROAD_MEMBERS = 150
_USUAL_EVALUATIONS = 3000  # for each gene

# Generations, at most. Most scenarios need only the first round of islands, so it is the shortest.
_BROAD = 25
_FIRST_ROUND = 8
_LATER_ROUNDS = 24

# Members of a run of the polish: of one among many, and of one by itself, whose members cost next to nothing.
_CLIMBERS = 16
_LONE_CLIMBERS = 32

# Parts of the stake.
_SETTLED = 1e-3
_WORTHWHILE = 1e-4
_POLISHED = 2e-5
_FINISHED = 1e-7

# Each round leaves as much doubt about the champion as the part of its islands that ended elsewhere. The
# search has converged when little is left, or else when so many rounds have brought no worthwhile gain.
_DOUBT = 0.15
_PATIENCE = 7
_PATIENCE_WITH_NO_PLAN = 12
_MOST_ROUNDS = 30


class GeneticSearch:
    """Each method pauses after each generation."""

    def __init__(self, judge: Judge, rng: np.random.Generator) -> None:
        self.judge, self._genome, self._rng = judge, judge.genome, rng
        self.converged = True

    @property
    def done(self) -> float:
        """A guess at the part that is done."""
        return 1 - exp(-self.judge.effort.evaluations / (_USUAL_EVALUATIONS * max(self._genome.size, 1) / 2))

    def run(self, start: Floats | None = None) -> Iterator[None]:
        """From the genes `start`, or else from nothing."""
        if not self._genome.size:
            yield from self.finish(np.empty(0))
            return
        if start is not None:
            self.judge.consider(start)
            yield
        if not self.judge.champion:
            yield from self._evolve(Settlers(self._genome.drawn(self._rng, 1, _BROAD_MEMBERS)), _BROAD)
        yield from self._rounds()
        yield from self.finish(self.judge.favourite)

    def polish(self, genes: Floats) -> Iterator[None]:
        """Climb to the top of the hill that these are on."""
        return self._improve(genes, reach=0.01, precision=_POLISHED / 10)

    def finish(self, genes: Floats) -> Iterator[None]:
        """Look for better tariffs very near these, and nowhere else."""
        return self._improve(genes, reach=0.001, precision=_FINISHED)

    def _improve(self, genes: Floats, reach: float, precision: float) -> Iterator[None]:
        self.judge.consider(genes)
        yield
        if self._genome.size:
            yield from self._polish(genes[None], reach**2 * np.eye(len(genes)), _LONE_CLIMBERS, precision)

    def _rounds(self) -> Iterator[None]:
        judge, idle_rounds, doubt, hard = self.judge, 0, 1.0, False
        for _ in range(_MOST_ROUNDS):
            before = judge.best
            leaders = yield from self._round(_LATER_ROUNDS if hard else _FIRST_ROUND)
            worthwhile = _WORTHWHILE * judge.stake
            if judge.best > before + worthwhile:
                idle_rounds, doubt = 0, 1
            else:
                idle_rounds += 1
            at_the_top = np.sum((leaders.infeasibility == 0) & (leaders.fitness > judge.best - worthwhile))
            doubt *= 1 - max(at_the_top - 1, 0) / len(leaders.genes)  # the first only holds the title
            hard |= idle_rounds > 0 and doubt > 0.5
            if doubt < _DOUBT or idle_rounds == (_PATIENCE if judge.champion else _PATIENCE_WITH_NO_PLAN):
                return
        self.converged = False

    def _round(self, generations: int) -> Generator[None, None, Population]:
        """Returns each island's polished leader."""
        islands = yield from self._evolve(settlers(self.judge, self._rng), generations)
        better_half = islands.genes[:, : islands.genes.shape[1] // 2]
        offsets = better_half - better_half.mean(axis=1, keepdims=True)
        shape = offsets.mT @ offsets / offsets.shape[1]
        # So few members span too few directions, so each gene gets some room of its own.
        shape += (0.2 * shape + 0.003**2) * np.eye(self._genome.size)
        return (yield from self._polish(islands.genes[:, 0], shape, _CLIMBERS, _POLISHED))

    def _evolve(self, founders: Settlers, generations: int) -> Generator[None, None, Population]:
        """Parents and children compete for the places, so no island ever loses its best."""
        judge, members = self.judge, founders.genes.shape[1]
        population = judge.assess(founders.genes)
        for generation in range(generations):
            if generation:
                population += judge.assess(founders.custom(offspring(population, self._rng)))
            population = judge.challenge(population, _SETTLED)
            population = population.members(population.ranking()[:, :members])
            yield
            if np.ptp(population.fitness[:, : members // 2], axis=1).max() < _SETTLED * judge.stake:
                break
        return population

    def _polish(
        self, centres: Floats, shape: Floats, members: int, precision: float
    ) -> Generator[None, None, Population]:
        climbers = Climbers(centres, along_the_ridge(centres, shape, self.judge), members)
        leaders = yield from climb(self.judge, climbers, self._rng, precision)
        if self._genome.step.any():
            leaders = yield from walk_the_grid(self.judge, leaders, self._rng, precision)
        return leaders
