"""Local search from each island's elite: CMA-ES, and then best-neighbour steps on any grid."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.shapes import Floats, Indices
from dualtier.planning.search.cma import CmaEs
from dualtier.planning.search.evaluator import Evaluator
from dualtier.planning.search.population import Population

_MAX_GENERATIONS = 150
_RANDOM_NEIGHBOURS = 200
_NEIGHBOURHOOD_GAP = 0.01  # of the objective's scale: an elite further behind stays where it is


@dataclass(frozen=True)
class CmaSettings:
    """How a polish is run, and when each of its runs ends."""

    members: int  # of each run
    tolerance: float  # of the objective's scale: smaller gains end a run
    window: int = 7  # generations over which a run's gains are judged
    gain_multiple: float = 4  # a run is given up if this many times its recent gains would not be enough


def cma_search(
    evaluator: Evaluator, centres: Floats, covariance: Floats, rng: np.random.Generator, settings: CmaSettings
) -> Generator[None, None, Population]:
    """Pauses after each generation. Returns each run's best member, as an island of one."""
    strategy, tolerance = CmaEs(centres, covariance, settings.members), settings.tolerance
    best = evaluator.tighten(evaluator.evaluate(strategy.centre[:, None]), tolerance)
    running = np.arange(len(best.genes))
    recent = np.empty((settings.window, 2, len(running)))  # each elite's fitness and infeasibility
    for generation in range(_MAX_GENERATIONS):
        sample = strategy.ask(rng)
        population = evaluator.tighten(evaluator.evaluate(sample), 2 * tolerance)
        yield
        quartiles = np.sort(population.fitness)[:, [sample.shape[1] // 4, 3 * sample.shape[1] // 4]]
        spread = quartiles[:, 1] - quartiles[:, 0] + 1e-12 * evaluator.objective_scale
        strategy.tell(_ranking(population, sample, strategy.deviations, spread))
        elites = population.members(population.ranking()[:, :1])
        best = best.updated(running, elites)
        recent[generation % settings.window] = elites.fitness[:, 0], elites.infeasibility[:, 0]
        if generation + 1 >= settings.window:
            ended = _have_stalled(evaluator, recent[:, 0], recent[:, 1], spread, settings)
            ended |= (strategy.deviations <= np.maximum(evaluator.encoding.step / 4, 1e-9)).all(axis=1)
            if ended.all():
                break
            strategy.keep(~ended)
            running, recent = running[~ended], recent[..., ~ended]
    return evaluator.tighten(evaluator.evaluate(best.genes), tolerance / 100)


def _have_stalled(
    evaluator: Evaluator, fitness: Floats, infeasibility: Floats, spread: Floats, settings: CmaSettings
) -> NDArray[np.bool_]:
    """Whether each run has little left to gain, or no prospect of becoming feasible and the incumbent."""
    gain = np.maximum(np.ptp(fitness, axis=0), spread)
    converged = (gain < settings.tolerance * evaluator.objective_scale) | (
        fitness.max(axis=0) + settings.gain_multiple * gain < evaluator.best
    )
    never_feasible = infeasibility.min(axis=0) > settings.gain_multiple * np.ptp(infeasibility, axis=0)
    return np.asarray(np.where(infeasibility.any(axis=0), never_feasible, converged))


def _ranking(population: Population, sample: Floats, sigma: Floats, spread: Floats) -> Indices:
    """What lay outside the limits was scored as repaired. A penalty keeps runs from drifting off."""
    outside = (((sample - population.genes) / sigma[:, None]) ** 2).mean(axis=2)
    fitness = population.fitness - spread[:, None] * outside
    return np.lexsort((-fitness, population.infeasibility * (1 + outside / 100)))


def neighbourhood_search(
    evaluator: Evaluator, elites: Population, rng: np.random.Generator, tolerance: float
) -> Generator[None, None, Population]:
    """Move each elite to its best neighbour for as long as that gains `tolerance` of the objective's scale.

    Neighbours are a step away in one tariff or two, or in many at random, since a tie moves only as a whole.
    """
    encoding = evaluator.encoding
    single = np.vstack([sign * np.diag(encoding.step) for sign in (-1, 1)])
    active = np.flatnonzero(
        elites.fitness[:, 0] > evaluator.best - _NEIGHBOURHOOD_GAP * evaluator.objective_scale
    )
    for _ in range(_MAX_GENERATIONS):
        if not len(active):
            break
        double = single[rng.integers(len(single), size=(2, _RANDOM_NEIGHBOURS))].sum(axis=0)
        many = rng.integers(-1, 2, (_RANDOM_NEIGHBOURS // 2, encoding.size)) * encoding.step
        here = encoding.encode(encoding.decode(elites.genes[active]))
        _, distinct, twin = np.unique(here, axis=0, return_index=True, return_inverse=True)
        neighbours = evaluator.tighten(
            evaluator.evaluate(here[distinct] + np.vstack([single, double, many])), tolerance / 100
        )
        yield
        before = elites.fitness[active, 0]
        elites = elites.updated(active, neighbours.members(neighbours.ranking()[:, :1]).islands(twin.ravel()))
        active = active[np.abs(elites.fitness[active, 0] - before) > tolerance * evaluator.objective_scale]
    return elites
