"""The search: one broad population, then rounds of islands that try to unseat its champion."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from math import exp

import numpy as np

from dualtier.search.breeding import offspring
from dualtier.search.cma import Climbers
from dualtier.search.islands import settlers
from dualtier.search.judge import Judge
from dualtier.search.levelling import levelled
from dualtier.search.polish import climb, walk_the_grid
from dualtier.search.population import Population
from dualtier.shapes import Floats


@dataclass(frozen=True)
class _Stage:
    generations: int  # at most
    lenient_for: int  # generations over which the tolerance for infeasibility shrinks to nothing
    climbers: int  # members of each run of the polish that follows


_BROAD = _Stage(generations=40, lenient_for=30, climbers=32)
_ISLANDS = _Stage(generations=20, lenient_for=12, climbers=16)
_BROAD_MEMBERS = 150
_LENIENT_QUANTILE = 0.3  # this part of a new population counts as feasible at first
_USUAL_EVALUATIONS = 3000  # for each gene

# Parts of the stake.
_SETTLED = 1e-3
_WORTHWHILE = 1e-4
_POLISHED = 2e-5
_FINISHED = 1e-7

# The search has converged when, with no worthwhile gain, islands have come back to the champion's value
# this many rounds' worth of times, or else this many rounds have passed.
_CONFIRMATIONS = 1.5
_PATIENCE = 7
_MOST_ROUNDS = 30

# To say that no plan is feasible takes this many, each with draws of levelled candidates.
_ROUNDS_FOR_FEASIBILITY = 12
_SLIVER_DRAWS = 10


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
            yield from self.polish(start)
        if not self.judge.champion:
            yield from self._explore(self._genome.drawn(self._rng, 1, _BROAD_MEMBERS), _BROAD)
        for _ in range(_ROUNDS_FOR_FEASIBILITY):
            if self.judge.champion:
                break
            yield from self._explore(settlers(self.judge.favourite, self.judge, self._rng), _ISLANDS)
            yield from self._in_the_slivers()
        if self.judge.champion:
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
            shape = np.diag(np.maximum(reach, self._genome.step) ** 2)
            yield from self._polish(Climbers(genes[None], shape[None], _BROAD.climbers), precision)

    def _rounds(self) -> Iterator[None]:
        judge, idle_rounds, confirmations = self.judge, 0, 0.0
        for _ in range(_MOST_ROUNDS):
            before = judge.best
            leaders = yield from self._explore(settlers(judge.favourite, judge, self._rng), _ISLANDS)
            worthwhile = _WORTHWHILE * judge.stake
            if judge.best > before + worthwhile:
                idle_rounds, confirmations = 0, 0
                continue
            idle_rounds += 1
            confirmations += np.mean(
                (leaders.infeasibility == 0) & (leaders.fitness > judge.best - worthwhile)
            )
            if idle_rounds == _PATIENCE or confirmations >= _CONFIRMATIONS:
                return
        self.converged = False

    def _in_the_slivers(self) -> Iterator[None]:
        judge, rng = self.judge, self._rng
        for _ in range(_SLIVER_DRAWS):
            towards = rng.random((_BROAD_MEMBERS, self._genome.size)) ** 2
            genes = judge.favourite + (self._genome.drawn(rng, _BROAD_MEMBERS) - judge.favourite) * towards
            judge.challenge(judge.assess(levelled(genes, judge, rng)[None]), _SETTLED)
            yield

    def _explore(self, genes: Floats, stage: _Stage) -> Generator[None, None, Population]:
        islands = yield from self._evolve(genes, stage)
        better_half = islands.genes[:, : genes.shape[1] // 2]
        offsets = better_half - better_half.mean(axis=1, keepdims=True)
        shape = offsets.mT @ offsets / offsets.shape[1]
        # So few members span too few directions, so each gene gets some room of its own.
        shape += 0.2 * shape * np.eye(self._genome.size) + np.diag(
            np.maximum(0.003, self._genome.step / 2) ** 2
        )
        return (yield from self._polish(Climbers(islands.genes[:, 0], shape, stage.climbers), _POLISHED))

    def _evolve(self, genes: Floats, stage: _Stage) -> Generator[None, None, Population]:
        """Parents and children compete for the places, so no island ever loses its best."""
        judge, members = self.judge, genes.shape[1]
        population = judge.assess(genes)
        leniency = np.quantile(population.infeasibility, _LENIENT_QUANTILE, axis=1, keepdims=True)
        for generation in range(stage.generations):
            if generation:
                population += judge.assess(offspring(population, self._rng))
            tolerance = leniency * max(1 - generation / stage.lenient_for, 0) ** 3
            population = judge.challenge(population, _SETTLED)
            population = population.members(population.ranking(tolerance)[:, :members])
            yield
            spread = np.ptp(population.fitness[:, : members // 2], axis=1).max()
            if not tolerance.any() and spread < _SETTLED * judge.stake:
                break
        return population

    def _polish(self, climbers: Climbers, precision: float) -> Generator[None, None, Population]:
        leaders = yield from climb(self.judge, climbers, self._rng, precision)
        if self._genome.step.any():
            leaders = yield from walk_the_grid(self.judge, leaders, self._rng, precision)
        return leaders
