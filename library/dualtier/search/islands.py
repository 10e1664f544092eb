"""Founding small islands on the champion, each changed in one way that may lead to another optimum.

Optima differ mostly in the part that one package plays: in its level, or in its shape, which is how its
prices differ among themselves.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dualtier.search.evaluator import Judge
from dualtier.search.preconditioning import along_the_ridge
from dualtier.search.price_levels import Leveller
from dualtier.shapes import Floats, Indices

_MEMBERS = 20
_JITTER = 0.02

# A new shape is flattened by a power of ten for its island, and a further one for each member. Flat shapes
# are often the best, and chance hardly draws them: a floor far below its cap shows no way to a narrow collar.
_FLATTENING = (-1.3, 0.9)
_AMONG_MEMBERS = 1


@dataclass(frozen=True)
class Settlers:
    genes: Floats  # [islands, members, genes]
    custom: Callable[[Floats], Floats] = lambda children: children  # what their children are held to


def settlers(judge: Judge, rng: np.random.Generator) -> Settlers:
    champion, packages = judge.favourite, judge.genome.packages
    found, leveller = _Founder(judge, rng), Leveller(judge, rng)
    shaped = [package for package in packages if len(package) > 1]
    reshapings = [*([package] for package in shaped), shaped]

    at_home = found.near(champion)
    at_home[0] = champion
    anywhere = [found.redrawn([package], champion) for package in packages]
    anywhere.append(
        found.redrawn([packages[index] for index in rng.permutation(len(packages))[:2]], champion)
    )

    # Beyond tariffs that break the rules there may be better ones that keep them.
    bolder = champion + (judge.boldest - champion) * rng.random((2, 1))
    models = np.vstack([np.tile(champion, (len(reshapings), 1)), bolder])
    reshaped = np.array(list(map(found.reshaped, [*reshapings, shaped, shaped], models)))
    free = np.vstack([[at_home, *anywhere], leveller.like(models, reshaped)])
    if judge.model.scenario.retail.choice.model != "relative":
        return Settlers(free)

    tied = [found.reshaped(each, champion) for each in reshapings]
    tied += [found.reshaped(shaped, judge.boldest), found.reshaped(shaped, champion)]
    tie = leveller.ties(len(tied))

    def keep_tied(genes: Floats) -> Floats:
        return np.vstack([genes[: len(free)], tie(genes[len(free) :])])

    return Settlers(keep_tied(np.vstack([free, tied])), keep_tied)


class _Founder:
    """Each method gives one island's [members, genes]. A package is given as the indices of its genes."""

    def __init__(self, judge: Judge, rng: np.random.Generator) -> None:
        self._genome, self._rng = judge.genome, rng
        self._is_price = np.array([term.sign != 0 for term in judge.model.menu.terms])
        jitter = along_the_ridge(judge.favourite[None], _JITTER**2 * np.eye(judge.genome.size), judge)
        self._jitter = np.linalg.cholesky(jitter[0]).T

    def near(self, home: Floats) -> Floats:
        return home + self._rng.standard_normal((_MEMBERS, len(home))) @ self._jitter

    def redrawn(self, packages: Sequence[Indices], home: Floats) -> Floats:
        genes, fresh = self.near(home), self._genome.drawn(self._rng, _MEMBERS)
        for package in packages:
            genes[:, package] = fresh[:, package]
        return genes

    def reshaped(self, packages: Sequence[Indices], home: Floats) -> Floats:
        """Redrawn, with each package's prices around the mean that they have at home."""
        genome, rng = self._genome, self._rng
        tariffs, at_home = genome.tariffs(self.redrawn(packages, home)), genome.tariffs(home)
        for terms in (genome.free[package] for package in packages):
            if len(prices := terms[self._is_price[terms]]):
                shape = tariffs[:, prices] - tariffs[:, prices].mean(axis=1, keepdims=True)
                power = rng.uniform(*_FLATTENING) - _AMONG_MEMBERS * rng.random((_MEMBERS, 1))
                tariffs[:, prices] = at_home[prices].mean() + shape * 10 ** np.minimum(power, 0)
        return genome.genes(tariffs)
