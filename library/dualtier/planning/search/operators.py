"""The genetic operators. Each works on all islands at once, whose members are in order of rank."""

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.search.population import Population

_CROSSOVER = (0.6, 0.95)
_MUTATION = (0.2, 0.5)
_LINE_CROSSOVER_SHARE = (
    0.7  # the part of crossovers that move every gene alike; the others blend gene by gene
)


def offspring(parents: Population, rng: np.random.Generator) -> Floats:
    """The genes of one child for each member."""
    islands, members, _ = parents.genes.shape
    shape = (islands, members)
    winner = rng.integers(members, size=(2, *shape)).min(axis=0)  # a tournament of two
    mate = rng.integers(members, size=shape)
    better, worse = np.minimum(winner, mate), np.maximum(winner, mate)
    island = np.arange(islands)[:, None]
    adaptation = sine_rule(parents.fitness)[island, better]
    crossed = (rng.random(shape) < np.interp(adaptation, (0, 1), _CROSSOVER)) & (better != worse)
    mutated = (
        rng.random(shape) < np.interp(adaptation, (0, 1), _MUTATION)
    ) | ~crossed  # a copy teaches nothing
    genes, others = parents.genes[island, better], parents.genes[island, worse]
    return np.asarray(
        genes
        + crossed[..., None] * _crossover(others - genes, rng)
        + mutated[..., None] * _mutation(parents.genes, rng)
    )


def sine_rule(fitness: Floats) -> Floats:
    """Where each member's probabilities lie between their floor (0) and their top (1).

    sin(π/2 · (f_best − f) / (f_best − f_mean)): 0 for the elite, and 1 at or below the island's mean.
    """
    best = fitness[:, :1]
    lead = best - fitness.mean(axis=1, keepdims=True)
    behind = np.divide(best - fitness, lead, out=np.ones_like(fitness), where=lead > 0)
    return np.asarray(np.sin(np.pi / 2 * np.clip(behind, 0, 1)))


def _crossover(towards_worse: Floats, rng: np.random.Generator) -> Floats:
    """A step from the better parent. Along the line it more often leads away from the worse one."""
    per_child = (*towards_worse.shape[:2], 1)
    line, blend = rng.uniform(-1, 0.75, per_child), rng.uniform(-0.5, 1.5, towards_worse.shape)
    return np.where(rng.random(per_child) < _LINE_CROSSOVER_SHARE, line, blend) * towards_worse


def _mutation(genes: Floats, rng: np.random.Generator) -> Floats:
    """A Gaussian step shaped like the island, so that it follows the ridge on which the island lies."""
    islands, members, terms = genes.shape
    centred = genes - genes.mean(axis=1, keepdims=True)
    covariance = centred.mT @ centred / members + 1e-12 * np.eye(terms)
    steps = rng.standard_normal(genes.shape) @ np.linalg.cholesky(covariance).mT
    return np.asarray(steps * rng.lognormal(sigma=0.5, size=(islands, members, 1)))
