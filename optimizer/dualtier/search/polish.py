"""Taking leaders to the tops of their own hills: by CMA-ES, and then step by step on any grid."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from dualtier.search.cma import Climbers
from dualtier.search.judge import Judge
from dualtier.search.population import Population
from dualtier.shapes import Floats, Indices

_MOST_GENERATIONS = 150
_WINDOW = 9  # generations over which a run's gains are judged
_HOPE = 10  # a run is given up if this many times its recent gains would leave it behind the champion
_GRACE = 40  # generations in which a run may look for a feasible candidate
_RANDOM_NEIGHBOURS = 200
_WITHIN_WALKING = 0.01  # of the stake: a leader further behind the champion stays where it is


def climb(
    judge: Judge, climbers: Climbers, rng: np.random.Generator, precision: float
) -> Generator[None, None, Population]:
    """Pauses after each generation. Returns each run's best member, as an island of one.

    A run ends when its gains are below `precision` of the stake.
    """
    best = judge.challenge(judge.assess(climbers.centre[:, None]), precision)
    running = np.arange(len(best.genes))
    recent = np.full((_WINDOW, len(running)), np.nan)  # the best feasible fitness of each generation
    for generation in range(_MOST_GENERATIONS):
        sample = climbers.sample(rng)
        population = judge.challenge(judge.assess(sample), 2 * precision)
        yield
        spread = np.ptp(
            np.sort(population.fitness)[:, [sample.shape[1] // 4, 3 * sample.shape[1] // 4]], axis=1
        )
        climbers.learn(_ranking(population, sample, climbers.reach, spread + 1e-12 * judge.stake))
        leaders = population.members(population.ranking()[:, :1])
        best = best.bettered(running, leaders)
        recent[generation % _WINDOW] = np.where(leaders.infeasibility, np.nan, leaders.fitness)[:, 0]
        if generation + 1 < _WINDOW:
            continue
        height = np.fmax.reduce(recent)
        gain = np.where(np.isnan(recent).any(axis=0), np.inf, np.maximum(np.ptp(recent, axis=0), spread))
        ended = (gain < precision * judge.stake) | (height + _HOPE * gain < judge.best)
        ended |= (climbers.reach <= np.maximum(judge.genome.step / 4, 1e-9)).all(axis=1)
        ended |= np.isnan(height) & (generation > _GRACE) & bool(judge.champion)
        if ended.all():
            break
        climbers.keep(~ended)
        running, recent = running[~ended], recent[:, ~ended]
    return judge.challenge(judge.assess(best.genes), precision / 100)


def _ranking(population: Population, sample: Floats, reach: Floats, spread: Floats) -> Indices:
    """What lay outside the limits was scored as repaired. A charge keeps runs from drifting off."""
    outside = (((sample - population.genes) / reach[:, None]) ** 2).mean(axis=2)
    fitness = population.fitness - spread[:, None] * outside
    return replace(
        population, fitness=fitness, infeasibility=population.infeasibility * (1 + outside / 100)
    ).ranking()


def walk_the_grid(
    judge: Judge, leaders: Population, rng: np.random.Generator, precision: float
) -> Generator[None, None, Population]:
    """Move each leader to its best neighbour for as long as that gains `precision` of the stake.

    Neighbours are a step away in one tariff or two, or in many at random, since a tie moves only as a whole.
    """
    genome = judge.genome
    single = np.vstack([sign * np.diag(genome.step) for sign in (-1, 1)])
    walking = np.flatnonzero(leaders.fitness[:, 0] > judge.best - _WITHIN_WALKING * judge.stake)
    for _ in range(_MOST_GENERATIONS):
        if not len(walking):
            break
        double = single[rng.integers(len(single), size=(2, _RANDOM_NEIGHBOURS))].sum(axis=0)
        many = rng.integers(-1, 2, (_RANDOM_NEIGHBOURS // 2, genome.size)) * genome.step
        here = genome.genes(genome.tariffs(leaders.genes[walking]))
        _, distinct, twin = np.unique(here, axis=0, return_index=True, return_inverse=True)
        neighbours = judge.challenge(
            judge.assess(here[distinct] + np.vstack([single, double, many])), precision / 100
        )
        yield
        before = leaders.fitness[walking, 0]
        leaders = leaders.bettered(
            walking, neighbours.members(neighbours.ranking()[:, :1]).islands(twin.ravel())
        )
        walking = walking[np.abs(leaders.fitness[walking, 0] - before) > precision * judge.stake]
    return leaders
