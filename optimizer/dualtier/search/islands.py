"""Founding small islands on the champion, each changed in one way that may lead to another optimum.

Optima differ mostly in the part that one package plays, so most islands draw a package's genes anew.
"""

import numpy as np

from dualtier.search.genome import Genome
from dualtier.search.judge import Judge
from dualtier.search.levelling import levelled
from dualtier.shapes import Floats

_MEMBERS = 20
_WITH_TWO_PACKAGES = 2
_JITTER = 0.02
_PINCH = 0.1  # of the usual gap between two terms of an order, at most


def settlers(champion: Floats, judge: Judge, rng: np.random.Generator) -> Floats:
    """[islands, members, genes]."""
    genome = judge.genome

    def island(*packages: int) -> Floats:
        genes, fresh = champion + rng.normal(0, _JITTER, (_MEMBERS, genome.size)), genome.drawn(rng, _MEMBERS)
        for package in packages:
            genes[:, genome.packages[package]] = fresh[:, genome.packages[package]]
        return genes

    packages = len(genome.packages)
    islands = [island(package) for package in range(packages)]
    islands += [island(*rng.permutation(packages)[:2]) for _ in range(_WITH_TWO_PACKAGES)]
    for order in genome.orders:
        for package, genes in enumerate(genome.packages):
            if np.isin(order, genome.free[genes]).any():
                for level in (champion, genome.drawn(rng, _MEMBERS)):
                    islands.append(pinched(island(package), order, genome.tariffs(level), genome, rng))
    if judge.desk.scenario.retail.choice.model == "relative":
        near = champion + (genome.drawn(rng, _MEMBERS) - champion) * rng.random((_MEMBERS, genome.size)) ** 3
        islands[packages] = levelled(islands[rng.integers(len(islands))], judge, rng)
        islands.append(levelled(near, judge, rng))
    return np.array(islands)


def pinched(
    genes: Floats, order: list[int], like: Floats, genome: Genome, rng: np.random.Generator
) -> Floats:
    """With the order's terms nearly tied, at the level of its last term in the tariffs `like`.

    A floor far below its cap changes no price, so nothing leads from there to a narrow collar.
    """
    tariffs = genome.tariffs(genes)
    gaps = tariffs[:, order] - tariffs[:, order].mean(axis=1, keepdims=True)
    tariffs[:, order] = like[..., order[-1:]] + gaps * _PINCH * rng.random((len(genes), 1)) ** 2
    return genome.genes(tariffs)
