"""Candidates, side by side on islands that evolve apart and are evaluated together."""

from dataclasses import dataclass

import numpy as np

from dualtier.shapes import Floats, Indices


@dataclass(frozen=True)
class Population:
    """Every array starts [islands, members]."""

    genes: Floats  # one for each term of the menu, from 0 at its lowest to 1 at its highest
    infeasibility: Floats  # 0 where every rule is met
    fitness: Floats  # an upper bound on the objective
    positions: Floats  # kept so that the bound can be lowered as more LPs are solved

    def __add__(self, other: "Population") -> "Population":
        """Each island with the other's members after its own."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Population(*(np.concatenate(pair, axis=1) for pair in pairs))

    def members(self, chosen: Indices) -> "Population":
        """[islands, any number] of member indices."""
        islands = np.arange(len(chosen))[:, None]
        return Population(*(values[islands, chosen] for values in vars(self).values()))

    def leaders(self) -> "Population":
        """The first member of each island, together on one."""
        return Population(*(values[None, :, 0] for values in vars(self).values()))

    def ranking(self, tolerance: Floats | float = 0) -> Indices:
        """Best first: the feasible by fitness, then the others by how nearly feasible they are.

        Infeasibility up to `tolerance` is overlooked.
        """
        return np.lexsort((-self.fitness, np.where(self.infeasibility > tolerance, self.infeasibility, 0)))
