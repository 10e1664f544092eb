"""Fitness: a bound for everyone, and an exact LP for whoever might beat the champion."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from dualtier.model import Model
from dualtier.purchase.cuts import Ceiling
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.program import Purchase, positions
from dualtier.retail.sales import Sales
from dualtier.search.encoding import Genome
from dualtier.search.population import Population
from dualtier.shapes import Floats

# Candidates are evaluated in batches whose largest array has about this many values. That bounds memory
# on a long price history, and is twice as quick there, as the batch stays in the processor's cache.
_BATCH_VALUES = 2**19


@dataclass
class Effort:
    evaluations: int = 0
    lp_solves: int = 0


@dataclass(frozen=True)
class Solution:
    """Tariffs, with the best purchases for them."""

    model: Model  # with the inter-provincial share that goes with it
    tariffs: Floats
    purchase: Purchase

    @property
    def objective(self) -> float:
        return self.purchase.objective


class Judge:
    """Of candidates that share one inter-provincial share, which is that of the model."""

    def __init__(self, model: Model, effort: Effort) -> None:
        self.model, self.effort, self.genome = model, effort, Genome(model.menu)
        self.program = model.purchase_program()
        self._ceiling = Ceiling()
        days, periods = model.supply.spot.intra_price.shape
        offers_to_classes = len(model.menu.names) * len(model.retail.customers.names)
        self._batch = max(1, _BATCH_VALUES // max(days * periods, offers_to_classes * max(days, periods)))
        self.champion: Solution | None = None  # the best feasible candidate so far
        self._closest, self._least_infeasibility = np.zeros(self.genome.size), inf
        self.boldest = np.zeros(self.genome.size)  # the genes that promised most, feasible or not
        self._highest_hope = -inf
        # Once glibc has freed a block this large, it stops handing each batch's memory back to the system.
        np.empty(7 * _BATCH_VALUES)

    @property
    def stake(self) -> float:
        return self.model.stake(self.champion.objective if self.champion else 0)

    @property
    def best(self) -> float:
        return self.champion.objective if self.champion else -inf

    @property
    def favourite(self) -> Floats:
        """The champion's genes, or failing one, those that came closest to feasible."""
        return self.genome.genes(self.champion.tariffs) if self.champion else self._closest

    def sales(self, tariffs: Floats) -> Iterator[Sales]:
        """Of [candidates, terms], a batch at a time."""
        self.effort.evaluations += len(tariffs)
        for start in range(0, len(tariffs), self._batch):
            yield self.model.retail.sell(tariffs[start : start + self._batch])

    def assess(self, genes: Floats) -> Population:
        """Bring [islands, members, genes] within the tariffs' limits, and score them."""
        genes, shape = self.genome.repaired(genes), genes.shape[:2]
        flat = genes.reshape(shape[0] * shape[1], -1)
        tariffs = self.genome.tariffs(flat)
        batches = map(self._positions, self.sales(tariffs))
        infeasibility, rows = map(np.concatenate, zip(*batches, strict=True))
        nearest = infeasibility.argmin()
        if infeasibility[nearest] < self._least_infeasibility:
            self._closest, self._least_infeasibility = flat[nearest], infeasibility[nearest]
        if not self._ceiling:
            self._solve(flat[nearest], rows[nearest], feasible=not infeasibility[nearest])
        fitness = self._ceiling.over(rows)
        if fitness.max() > self._highest_hope:
            self.boldest, self._highest_hope = flat[fitness.argmax()], fitness.max()
        return Population(
            genes, infeasibility.reshape(shape), fitness.reshape(shape), rows.reshape(*shape, -1)
        )

    def challenge(self, population: Population, margin: float) -> Population:
        """Solve LPs until no feasible member could beat the champion by more than `margin` of the stake."""
        fitness, unsolved = population.fitness, population.infeasibility == 0
        while True:
            hopes = np.where(unsolved, fitness, -inf)
            leader = np.unravel_index(hopes.argmax(), hopes.shape)
            if hopes[leader] <= self.best + margin * self.stake:
                return replace(population, fitness=fitness)
            self._solve(population.genes[leader], population.positions[leader], feasible=True)
            fitness = self._ceiling.over(population.positions)
            unsolved[leader] = False

    def consider(self, genes: Floats) -> None:
        """Make this one candidate the champion, if it is better."""
        self.challenge(self.assess(genes[None, None]), margin=0)

    def _solve(self, genes: Floats, position: Floats, *, feasible: bool) -> None:
        self.effort.lp_solves += 1
        purchase = self.program.solve(position)
        self._ceiling.lower(position, purchase)
        if feasible and purchase.objective > self.best:
            self.champion = Solution(self.model, self.genome.tariffs(genes), purchase)

    def _positions(self, sales: Sales) -> tuple[Floats, Floats]:
        model = self.model
        limits = ContractLimits.of(model.supply, sales.demand)
        infeasibility = sales.infeasibility() + limits.shortfall() / model.base_energy
        return infeasibility, positions(model.supply, model.risk, limits, sales.demand, sales.revenue)
