"""The search: one broad population, then rounds of islands that try to unseat its champion."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from math import exp

import numpy as np

from dualtier.search.evaluator import Judge
from dualtier.search.islands import Settlers, settlers
from dualtier.search.local_search import Care, climb, walk_the_grid
from dualtier.search.operators import offspring
from dualtier.search.population import Population
from dualtier.search.preconditioning import along_the_ridge
from dualtier.shapes import Floats


@dataclass(frozen=True)
class _Round:
    generations: int  # at most
    polish: Care


# Rounds are short until one neither unseats the champion nor mostly comes back to it.
_SHORT = _Round(generations=8, polish=Care(members=16, precision=5e-5))
_LONG = _Round(generations=24, polish=Care(members=16, precision=2e-5, window=9, hope=10))

# A run by itself has more members, as they cost next to nothing.
_LONE_POLISH = Care(members=48, precision=2e-6, window=9, hope=10)
_FINISH = Care(members=48, precision=1e-6)

_BROAD_MEMBERS = 100
_BROAD_GENERATIONS = 20
_USUAL_EVALUATIONS = 3000  # for each gene

# Parts of the stake.
_SETTLED = 1e-3
_WORTHWHILE = 1e-4

# Each round leaves as much doubt about the champion as the part of its islands that ended elsewhere. The
# search has converged when little is left, or else when so many rounds have brought no worthwhile gain.
_DOUBT = 0.15
_PATIENCE = 7
_PATIENCE_WITH_NO_PLAN = 30  # where only a sliver is feasible, about one round in seven finds it
_MOST_ROUNDS = 45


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
            yield from self._evolve(
                Settlers(self._genome.drawn(self._rng, 1, _BROAD_MEMBERS)), _BROAD_GENERATIONS
            )
        yield from self._rounds()
        yield from self.finish(self.judge.favourite)

    def polish(self, genes: Floats) -> Iterator[None]:
        """Climb to the top of the hill that these are on."""
        return self._improve(genes, reach=0.01, care=_LONE_POLISH)

    def finish(self, genes: Floats) -> Iterator[None]:
        """Look for better tariffs very near these, and nowhere else."""
        return self._improve(genes, reach=0.001, care=_FINISH)

    def _improve(self, genes: Floats, reach: float, care: Care) -> Iterator[None]:
        self.judge.consider(genes)
        yield
        if self._genome.size:
            yield from self._polish(genes[None], reach**2 * np.eye(len(genes)), care)

    def _rounds(self) -> Iterator[None]:
        judge, idle_rounds, doubt, hard = self.judge, 0, 1.0, False
        for _ in range(_MOST_ROUNDS):
            before = judge.best
            leaders = yield from self._round(_LONG if hard else _SHORT)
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

    def _round(self, kind: _Round) -> Generator[None, None, Population]:
        """Returns each island's polished leader."""
        islands = yield from self._evolve(settlers(self.judge, self._rng), kind.generations)
        better_half = islands.genes[:, : islands.genes.shape[1] // 2]
        offsets = better_half - better_half.mean(axis=1, keepdims=True)
        shape = offsets.mT @ offsets / offsets.shape[1]
        # So few members span too few directions, so each gene gets some room of its own.
        shape += (0.2 * shape + 0.003**2) * np.eye(self._genome.size)
        return (yield from self._polish(islands.genes[:, 0], shape, kind.polish))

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

    def _polish(self, centres: Floats, shape: Floats, care: Care) -> Generator[None, None, Population]:
        covariance = along_the_ridge(centres, shape, self.judge)
        leaders = yield from climb(self.judge, centres, covariance, self._rng, care)
        if self._genome.step.any():
            leaders = yield from walk_the_grid(self.judge, leaders, self._rng, care.precision)
        return leaders
