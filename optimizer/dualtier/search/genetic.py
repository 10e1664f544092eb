"""The search: one broad population, then rounds that try to unseat its champion.

Optima differ mostly in the part that one package plays. So each round founds small islands on the champion
with one package's genes drawn anew, and then polishes the best of their leaders.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from dualtier.desk import Desk
from dualtier.search.breeding import offspring
from dualtier.search.judge import Judge
from dualtier.search.population import Population
from dualtier.shapes import Floats


@dataclass(frozen=True)
class _Stage:
    islands: int
    members: int
    generations: int  # at most
    lenient_for: int  # generations over which the tolerance for infeasibility shrinks to nothing
    precision: float  # of the stake: the stage ends when each island's better half is this close together


_BROAD = _Stage(islands=1, members=200, generations=160, lenient_for=40, precision=1e-5)
_ISLANDS = _Stage(islands=8, members=30, generations=60, lenient_for=30, precision=1e-4)
_POLISH = _Stage(islands=3, members=60, generations=60, lenient_for=0, precision=1e-6)

_WORTHWHILE = 1e-4  # of the stake
_PATIENCE = 3  # rounds without a worthwhile gain
_MOST_ROUNDS = 12


class GeneticSearch:
    def __init__(self, desk: Desk, seed: int) -> None:
        self.judge = Judge(desk)
        self.converged = False
        self._menu = desk.menu
        self._rng = np.random.default_rng(seed)

    def generations(self) -> Iterator[float]:
        """Run the search, pausing after each generation to give a guess at the part of it that is done."""
        genes = self._rng.random((_BROAD.islands, _BROAD.members, len(self._menu.terms)))
        yield from self._evolve(genes, _BROAD, (0, 0.25))
        done, idle_rounds = 0.25, 0
        for _ in range(_MOST_ROUNDS):
            before = self.judge.champion
            step = (1 - done) / (_PATIENCE - idle_rounds + 0.5) / 2
            islands = yield from self._evolve(self._settlers(), _ISLANDS, (done, done + step))
            yield from self._evolve(self._around_leaders(islands), _POLISH, (done + step, done + 2 * step))
            done += 2 * step
            idle_rounds = 0 if self.judge.gain_over(before) > _WORTHWHILE else idle_rounds + 1
            if idle_rounds == _PATIENCE:
                self.converged = True
                return

    def _evolve(
        self, genes: Floats, stage: _Stage, done: tuple[float, float]
    ) -> Generator[float, None, Population]:
        """Parents and children compete for the places, so no island ever loses its best."""
        judge = self.judge
        population = judge.assess(genes)
        leniency = np.quantile(population.infeasibility, 0.3, axis=1, keepdims=True)
        for generation in range(stage.generations):
            lenient = max(1 - generation / stage.lenient_for, 0) ** 3 if stage.lenient_for else 0
            population = judge.challenge(population, _WORTHWHILE)
            population = population.members(population.ranking(lenient * leniency)[:, : stage.members])
            yield float(np.interp(generation, (0, stage.generations), done))
            if not (lenient * leniency).any() and self._settled(population, stage):
                break
            population += judge.assess(offspring(population, self._rng))
        population = judge.challenge(population, 1e-9)
        return population.members(population.ranking())

    def _settled(self, population: Population, stage: _Stage) -> bool:
        better_half = population.fitness[:, : stage.members // 2]
        return bool(np.ptp(better_half, axis=1).max() < stage.precision * self.judge.stake)

    def _settlers(self) -> Floats:
        rng, packages = self._rng, self._menu.columns
        shape = (_ISLANDS.islands, _ISLANDS.members, len(self._menu.terms))
        genes = self.judge.favourite + rng.normal(scale=0.02, size=shape)
        for index, island in enumerate(genes):
            redrawn = [packages[index % len(packages)]]
            if index >= len(packages):
                redrawn.append(packages[rng.integers(len(packages))])
            for columns in redrawn:
                island[:, columns] = rng.random(island[:, columns].shape)
        return genes

    def _around_leaders(self, islands: Population) -> Floats:
        leaders = islands.leaders()
        centres = leaders.genes[0, leaders.ranking()[0, : _POLISH.islands], None]
        shape = (_POLISH.islands, _POLISH.members, len(self._menu.terms))
        scatter = self._rng.normal(scale=0.01, size=shape)
        scatter[:, 0] = 0
        return np.asarray(centres + scatter)
