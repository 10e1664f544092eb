"""Taking leaders to the tops of their own hills: by CMA-ES, and then step by step on any grid."""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from dualtier.search.cma import Climbers
from dualtier.search.evaluator import Judge
from dualtier.search.population import Population
from dualtier.shapes import Floats, Indices

_MOST_GENERATIONS = 150
_RANDOM_NEIGHBOURS = 200
_WITHIN_WALKING = 0.01  # of the stake: a leader further behind the champion stays where it is


@dataclass(frozen=True)
class Care:
    """How a polish is run, and when each of its runs ends."""

    members: int  # of each run
    precision: float  # of the stake: smaller gains end a run
    window: int = 7  # generations over which a run's gains are judged
    hope: float = 4  # a run is given up if this many times its recent gains would not be enough


def climb(
    judge: Judge, centres: Floats, covariance: Floats, rng: np.random.Generator, care: Care
) -> Generator[None, None, Population]:
    """Pauses after each generation. Returns each run's best member, as an island of one."""
    climbers, precision = Climbers(centres, covariance, care.members), care.precision
    best = judge.challenge(judge.assess(climbers.centre[:, None]), precision)
    running = np.arange(len(best.genes))
    recent = np.empty(
        (care.window, 2, len(running))
    )  # each generation's leader: its fitness and infeasibility
    for generation in range(_MOST_GENERATIONS):
        sample = climbers.sample(rng)
        population = judge.challenge(judge.assess(sample), 2 * precision)
        yield
        quartiles = np.sort(population.fitness)[:, [sample.shape[1] // 4, 3 * sample.shape[1] // 4]]
        spread = quartiles[:, 1] - quartiles[:, 0] + 1e-12 * judge.stake
        climbers.learn(_ranking(population, sample, climbers.reach, spread))
        leaders = population.members(population.ranking()[:, :1])
        best = best.bettered(running, leaders)
        recent[generation % care.window] = leaders.fitness[:, 0], leaders.infeasibility[:, 0]
        if generation + 1 >= care.window:
            ended = _have_stalled(judge, recent[:, 0], recent[:, 1], spread, care)
            ended |= (climbers.reach <= np.maximum(judge.genome.step / 4, 1e-9)).all(axis=1)
            if ended.all():
                break
            climbers.keep(~ended)
            running, recent = running[~ended], recent[..., ~ended]
    return judge.challenge(judge.assess(best.genes), precision / 100)


def _have_stalled(
    judge: Judge, fitness: Floats, infeasibility: Floats, spread: Floats, care: Care
) -> NDArray[np.bool_]:
    """Whether each run has little left to gain, or no hope of becoming feasible and the champion."""
    gain = np.maximum(np.ptp(fitness, axis=0), spread)
    topped_out = (gain < care.precision * judge.stake) | (fitness.max(axis=0) + care.hope * gain < judge.best)
    never_feasible = infeasibility.min(axis=0) > care.hope * np.ptp(infeasibility, axis=0)
    return np.asarray(np.where(infeasibility.any(axis=0), never_feasible, topped_out))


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
