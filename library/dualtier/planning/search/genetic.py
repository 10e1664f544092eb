"""The genetic algorithm: one global population, then restarts with islands around the incumbent."""

from collections.abc import Generator, Iterator
from math import exp

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.search.covariance import preconditioned
from dualtier.planning.search.evaluator import Evaluator
from dualtier.planning.search.islands import InitialPopulation, global_population, initial_islands
from dualtier.planning.search.local_search import CmaSettings, cma_search, neighbourhood_search
from dualtier.planning.search.market_entry import has_narrow_bands
from dualtier.planning.search.operators import offspring
from dualtier.planning.search.population import Population

_ISLAND_RUNS = CmaSettings(members=16, tolerance=5e-5)

# A run by itself has more members, as they cost next to nothing.
_SINGLE_RUN = CmaSettings(members=48, tolerance=2e-6, window=9, gain_multiple=10)
_FINISH = CmaSettings(members=48, tolerance=1e-6)

_GLOBAL_MEMBERS = 100
_GLOBAL_GENERATIONS = 20
_ISLAND_GENERATIONS = 8
_RIDGE_SIGMA = 0.1  # of a gene: the first steps along a ridge, before they are narrowed across it
_USUAL_EVALUATIONS = 3000  # for each gene

# Parts of the objective's scale.
_ISLAND_TOLERANCE = 1e-3
_IMPROVEMENT_TOLERANCE = 1e-4

# The search has converged when the product, over the restarts since the last improvement, of the share of
# islands that missed the incumbent is this small, or else when so many restarts have stalled.
_MISS_TOLERANCE = 0.15
_MAX_STALL = 7
_MAX_STALL_IF_INFEASIBLE = 30  # where only a sliver is feasible, about one restart in seven finds it
_MAX_RESTARTS = 45


class GeneticSearch:
    """Each method pauses after each generation."""

    def __init__(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        self.evaluator, self._encoding, self._rng = evaluator, evaluator.encoding, rng
        self.converged = True

    @property
    def done(self) -> float:
        """A guess at the part that is done."""
        return 1 - exp(
            -self.evaluator.effort.evaluations / (_USUAL_EVALUATIONS * max(self._encoding.size, 1) / 2)
        )

    def run(self, start: Floats | None = None) -> Iterator[None]:
        """From the genes `start`, or else from nothing."""
        if not self._encoding.size:
            yield from self.finish(np.empty(0))
            return
        if start is not None:
            self.evaluator.try_candidate(start)
            yield
        if not self.evaluator.incumbent:
            yield from self._evolve(
                global_population(self.evaluator, _GLOBAL_MEMBERS, self._rng), _GLOBAL_GENERATIONS
            )
        yield from self._restarts()
        if has_narrow_bands(self.evaluator):
            yield from self._improve(self.evaluator.best_genes, _RIDGE_SIGMA / 3, _FINISH)
        else:
            yield from self.finish(self.evaluator.best_genes)

    def polish(self, genes: Floats) -> Iterator[None]:
        """Find the local optimum near these genes."""
        return self._improve(genes, sigma=0.01, settings=_SINGLE_RUN)

    def finish(self, genes: Floats) -> Iterator[None]:
        """Look for better tariffs very near these, and nowhere else."""
        return self._improve(genes, sigma=0.001, settings=_FINISH)

    def _improve(self, genes: Floats, sigma: float, settings: CmaSettings) -> Iterator[None]:
        self.evaluator.try_candidate(genes)
        yield
        if self._encoding.size:
            yield from self._polish(genes[None], sigma**2 * np.eye(len(genes)), settings)

    def _restarts(self) -> Iterator[None]:
        evaluator, stalled, miss_rate = self.evaluator, 0, 1.0
        for _ in range(_MAX_RESTARTS):
            before = evaluator.best
            elites = yield from self._restart()
            tolerance = _IMPROVEMENT_TOLERANCE * evaluator.objective_scale
            if evaluator.best > before + tolerance:
                stalled, miss_rate = 0, 1
            else:
                stalled += 1
            at_incumbent = np.sum((elites.infeasibility == 0) & (elites.fitness > evaluator.best - tolerance))
            miss_rate *= 1 - max(at_incumbent - 1, 0) / len(elites.genes)  # the first island started there
            if miss_rate < _MISS_TOLERANCE or stalled == (
                _MAX_STALL if evaluator.incumbent else _MAX_STALL_IF_INFEASIBLE
            ):
                return
        self.converged = False

    def _restart(self) -> Generator[None, None, Population]:
        """Returns each island's polished elite."""
        islands = yield from self._evolve(initial_islands(self.evaluator, self._rng), _ISLAND_GENERATIONS)
        identity = np.eye(self._encoding.size)
        if has_narrow_bands(self.evaluator):
            shape = _RIDGE_SIGMA**2 * identity
        else:
            better_half = islands.genes[:, : islands.genes.shape[1] // 2]
            offsets = better_half - better_half.mean(axis=1, keepdims=True)
            shape = offsets.mT @ offsets / offsets.shape[1]
            # So few members span too few directions, so each gene gets some room of its own.
            shape += (0.2 * shape + 0.003**2) * identity
        return (yield from self._polish(islands.genes[:, 0], shape, _ISLAND_RUNS))

    def _evolve(self, initial: InitialPopulation, generations: int) -> Generator[None, None, Population]:
        """Parents and children compete for the places, so no island ever loses its best."""
        evaluator, members = self.evaluator, initial.genes.shape[1]
        population = evaluator.evaluate(initial.genes)
        for generation in range(generations):
            if generation:
                population += evaluator.evaluate(initial.repair(offspring(population, self._rng)))
            population = evaluator.tighten(population, _ISLAND_TOLERANCE)
            population = population.members(population.ranking()[:, :members])
            yield
            if (
                np.ptp(population.fitness[:, : members // 2], axis=1).max()
                < _ISLAND_TOLERANCE * evaluator.objective_scale
            ):
                break
        return population

    def _polish(
        self, centres: Floats, shape: Floats, settings: CmaSettings
    ) -> Generator[None, None, Population]:
        covariance = preconditioned(centres, shape, self.evaluator)
        elites = yield from cma_search(self.evaluator, centres, covariance, self._rng, settings)
        if self._encoding.step.any():
            elites = yield from neighbourhood_search(self.evaluator, elites, self._rng, settings.tolerance)
        return elites
