"""The islands of a restart: each perturbs the incumbent in one way that may lead to another optimum.

Optima differ mostly in the part that one package plays: in its level, or in its shape, which is how its
prices differ among themselves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import Floats, Indices
from dualtier.planning.search.covariance import preconditioned
from dualtier.planning.search.evaluator import Evaluator
from dualtier.planning.search.market_entry import entered, has_narrow_bands
from dualtier.planning.search.price_levels import PriceLevels

_MEMBERS = 20
_JITTER = 0.02

# A new shape is flattened by a power of ten for its island, and a further one for each member. Flat shapes
# are often the best, and chance hardly draws them: a floor far below its cap shows no way to a narrow collar.
_FLATTENING = (-1.3, 0.9)
_AMONG_MEMBERS = 1


@dataclass(frozen=True)
class InitialPopulation:
    genes: Floats  # [islands, members, genes]
    repair: Callable[[Floats], Floats] = lambda children: children  # applied to each generation's offspring


def global_population(evaluator: Evaluator, members: int, rng: np.random.Generator) -> InitialPopulation:
    genes = evaluator.encoding.sample(rng, 1, members)
    if has_narrow_bands(evaluator):
        genes = entered(evaluator, genes, np.ones((1, evaluator.encoding.size), dtype=bool), rng)
    return InitialPopulation(genes)


def initial_islands(evaluator: Evaluator, rng: np.random.Generator) -> InitialPopulation:
    return (_entering_islands if has_narrow_bands(evaluator) else _reshaping_islands)(evaluator, rng)


def _entering_islands(evaluator: Evaluator, rng: np.random.Generator) -> InitialPopulation:
    """Each package in turn enters the market anew, then all do, and then each that has a shape, flattened."""
    incumbent, packages = evaluator.best_genes, evaluator.encoding.packages
    sampler = _IslandSampler(evaluator, rng)
    at_centre = sampler.near(incumbent)
    at_centre[0] = incumbent
    resampled = [*([package] for package in packages), packages]
    reshaped = [[package] for package in packages if sampler.has_a_shape(package)]
    genes = np.array(
        [sampler.resampled_at(each, incumbent) for each in resampled]
        + [sampler.reshaped(each, incumbent) for each in reshaped]
    )
    entering = np.array([np.isin(range(len(incumbent)), np.hstack(each)) for each in resampled + reshaped])
    return InitialPopulation(np.vstack([[at_centre], entered(evaluator, genes, entering, rng)]))


def _reshaping_islands(evaluator: Evaluator, rng: np.random.Generator) -> InitialPopulation:
    incumbent, packages = evaluator.best_genes, evaluator.encoding.packages
    sampler, levels = _IslandSampler(evaluator, rng), PriceLevels(evaluator, rng)
    shaped = [package for package in packages if len(package) > 1]
    reshapings = [*([package] for package in shaped), shaped]

    at_centre = sampler.near(incumbent)
    at_centre[0] = incumbent
    resampled = [sampler.resampled_at([package], incumbent) for package in packages]
    resampled.append(
        sampler.resampled_at([packages[index] for index in rng.permutation(len(packages))[:2]], incumbent)
    )

    # A better feasible region may lie beyond infeasible tariffs.
    towards_unconstrained = incumbent + (evaluator.unconstrained_best - incumbent) * rng.random((2, 1))
    templates = np.vstack([np.tile(incumbent, (len(reshapings), 1)), towards_unconstrained])
    reshaped = np.array(list(map(sampler.reshaped, [*reshapings, shaped, shaped], templates)))
    free = np.vstack([[at_centre, *resampled], levels.like(templates, reshaped)])
    if evaluator.model.scenario.retail.choice.model != "relative":
        return InitialPopulation(free)

    tied = [sampler.reshaped(each, incumbent) for each in reshapings]
    tied += [sampler.reshaped(shaped, evaluator.unconstrained_best), sampler.reshaped(shaped, incumbent)]
    tie = levels.ties(len(tied))

    def keep_tied(genes: Floats) -> Floats:
        return np.vstack([genes[: len(free)], tie(genes[len(free) :])])

    return InitialPopulation(keep_tied(np.vstack([free, tied])), keep_tied)


class _IslandSampler:
    """Each method gives one island's [members, genes]. A package is given as the indices of its genes."""

    def __init__(self, evaluator: Evaluator, rng: np.random.Generator) -> None:
        self._encoding, self._rng = evaluator.encoding, rng
        self._is_price = np.array([term.sign != 0 for term in evaluator.model.menu.terms])
        jitter = preconditioned(
            evaluator.best_genes[None], _JITTER**2 * np.eye(evaluator.encoding.size), evaluator
        )
        self._jitter = np.linalg.cholesky(jitter[0]).T

    def has_a_shape(self, package: Indices) -> bool:
        return bool(self._is_price[self._encoding.free[package]].sum() > 1)

    def near(self, centre: Floats) -> Floats:
        return centre + self._rng.standard_normal((_MEMBERS, len(centre))) @ self._jitter

    def resampled_at(self, packages: Sequence[Indices], centre: Floats) -> Floats:
        genes, fresh = self.near(centre), self._encoding.sample(self._rng, _MEMBERS)
        for package in packages:
            genes[:, package] = fresh[:, package]
        return genes

    def reshaped(self, packages: Sequence[Indices], centre: Floats) -> Floats:
        """Resampled, with each package's prices around the mean that they have at the centre."""
        encoding, rng = self._encoding, self._rng
        tariffs, at_centre = encoding.decode(self.resampled_at(packages, centre)), encoding.decode(centre)
        for terms in (encoding.free[package] for package in packages):
            if len(prices := terms[self._is_price[terms]]):
                shape = tariffs[:, prices] - tariffs[:, prices].mean(axis=1, keepdims=True)
                power = rng.uniform(*_FLATTENING) - _AMONG_MEMBERS * rng.random((_MEMBERS, 1))
                tariffs[:, prices] = at_centre[prices].mean() + shape * 10 ** np.minimum(power, 0)
        return encoding.encode(tariffs)
