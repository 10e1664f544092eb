"""Fitness: a bound for everyone, and an exact LP for whoever might beat the champion."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from dualtier.desk import Desk
from dualtier.purchase.ceiling import Ceiling
from dualtier.purchase.limits import ContractLimits
from dualtier.purchase.program import Purchase
from dualtier.search.population import Population
from dualtier.shapes import Floats

# Candidates are evaluated in batches whose largest array has about this many values. That bounds memory
# on a long price history, and is twice as quick there, as the batch stays in the processor's cache.
_BATCH_VALUES = 2**19


@dataclass(frozen=True)
class Champion:
    """The best feasible candidate so far, solved exactly."""

    genes: Floats
    tariffs: Floats
    purchase: Purchase


class Judge:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self.program = desk.purchase_program()
        self._ceiling: Ceiling | None = None
        days, periods = desk.supply.spot.intra_price.shape
        offers_to_classes = len(desk.menu.names) * len(desk.retail.customers.names)
        self._batch = max(1, _BATCH_VALUES // max(days * periods, offers_to_classes * max(days, periods)))
        self.evaluations = 0
        self.champion: Champion | None = None
        self._closest, self._least_infeasibility = np.zeros(len(desk.menu.terms)), inf

    @property
    def stake(self) -> float:
        """The sum of money against which gains are called large or small."""
        turnover = self._desk.base_energy * self._desk.scenario.retail.catalog_price
        return max(abs(self.champion.purchase.objective) if self.champion else 0, turnover / 100)

    @property
    def favourite(self) -> Floats:
        """The champion's genes, or failing one, those that came closest to feasible."""
        return self.champion.genes if self.champion else self._closest

    def gain_over(self, earlier: Champion | None) -> float:
        """How much better the champion is now, as a part of the stake."""
        if self.champion and earlier:
            return (self.champion.purchase.objective - earlier.purchase.objective) / self.stake
        return inf if self.champion else 0

    def tariffs(self, genes: Floats) -> Floats:
        menu = self._desk.menu
        return np.where(genes < 1, menu.low + genes * (menu.high - menu.low), menu.high)

    def assess(self, genes: Floats) -> Population:
        """Bring [islands, members, terms] of genes within the tariffs' limits, and score them."""
        genes = np.clip(genes, 0, 1)
        for pair in self._desk.menu.ordered:
            genes[..., pair] = np.sort(genes[..., pair])
        flat = genes.reshape(-1, genes.shape[2])
        batches = [self._positions(flat[at : at + self._batch]) for at in range(0, len(flat), self._batch)]
        infeasibility, positions = map(np.concatenate, zip(*batches, strict=True))
        self.evaluations += len(flat)
        nearest = infeasibility.argmin()
        if infeasibility[nearest] < self._least_infeasibility:
            self._closest, self._least_infeasibility = flat[nearest], infeasibility[nearest]
        if self._ceiling is None:
            self._ceiling = Ceiling(positions[nearest], self.program.solve(positions[nearest]))
        shape = genes.shape[:2]
        positions = positions.reshape(*shape, -1)
        return Population(genes, infeasibility.reshape(shape), self._ceiling.over(positions), positions)

    def challenge(self, population: Population, margin: float) -> Population:
        """Solve LPs until no feasible member could beat the champion by more than `margin` of the stake."""
        assert self._ceiling
        fitness = self._ceiling.over(population.positions)
        unsolved = population.infeasibility == 0
        while unsolved.any():
            leader = np.unravel_index(np.where(unsolved, fitness, -np.inf).argmax(), fitness.shape)
            if self.champion and fitness[leader] <= self.champion.purchase.objective + margin * self.stake:
                break
            genes, position = population.genes[leader], population.positions[leader]
            purchase = self.program.solve(position)
            if not self.champion or purchase.objective > self.champion.purchase.objective:
                self.champion = Champion(genes, self.tariffs(genes), purchase)
            self._ceiling.lower(position, purchase)
            fitness = self._ceiling.over(population.positions)
            unsolved[leader] = False
        return replace(population, fitness=fitness)

    def _positions(self, genes: Floats) -> tuple[Floats, Floats]:
        desk = self._desk
        sales = desk.retail.sell(self.tariffs(genes))
        limits = ContractLimits.of(desk.supply, sales.demand)
        infeasibility = sales.infeasibility() + limits.shortfall() / desk.base_energy
        return infeasibility, self.program.positions(limits, sales.demand, sales.revenue)
