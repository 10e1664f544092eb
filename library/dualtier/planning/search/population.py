"""Candidates, side by side on islands that evolve apart and are evaluated together."""

from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import Floats, Indices


@dataclass(frozen=True)
class Population:
    """Every array starts [islands, members]."""

    genes: Floats  # as `Encoding` lays them out
    infeasibility: Floats  # 0 where every rule is met
    fitness: Floats  # an upper bound on the objective
    rhs: Floats  # kept so that the bound can be tightened as more LPs are solved

    def __add__(self, other: "Population") -> "Population":
        """Each island with the other's members after its own."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Population(*(np.concatenate(pair, axis=1) for pair in pairs))

    def members(self, chosen: Indices) -> "Population":
        """[islands, any number] of member indices."""
        islands = np.arange(len(chosen))[:, None]
        return Population(*(values[islands, chosen] for values in vars(self).values()))

    def islands(self, chosen: Indices) -> "Population":
        return Population(*(values[chosen] for values in vars(self).values()))

    def updated(self, islands: Indices, challengers: "Population") -> "Population":
        """Where each island has one member: these islands keep the better of it and its challenger."""
        fitness, infeasibility = self.fitness[islands, 0], self.infeasibility[islands, 0]
        wins = np.where(
            challengers.infeasibility[:, 0] == infeasibility,
            challengers.fitness[:, 0] > fitness,
            challengers.infeasibility[:, 0] < infeasibility,
        )
        updated = Population(*(values.copy() for values in vars(self).values()))
        for values, new in zip(vars(updated).values(), vars(challengers).values(), strict=True):
            values[islands[wins]] = new[wins]
        return updated

    def ranking(self) -> Indices:
        """Best first: the feasible by fitness, then the others by how nearly feasible they are."""
        return np.lexsort((-self.fitness, self.infeasibility))
