"""Fitness: an upper bound for every candidate, and an exact LP for those that might beat the incumbent."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.model import Model
from dualtier.planning.purchase.cuts import UpperBound
from dualtier.planning.purchase.program import Purchase
from dualtier.planning.retail.market import Uptake
from dualtier.planning.search.genes import Encoding
from dualtier.planning.search.population import Population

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


class Evaluator:
    """Evaluates candidates at the model's inter-provincial share, and keeps the incumbent."""

    def __init__(self, model: Model, effort: Effort) -> None:
        self.model, self.effort, self.encoding = (
            model,
            effort,
            Encoding(model.menu, model.supply.rules.price_cap),
        )
        self.program = model.purchase_program()
        self._upper_bound = UpperBound()
        days, periods = model.supply.spot.intra_price.shape
        offers_to_classes = len(model.menu.names) * len(model.retail.customers.names)
        self._batch = max(1, _BATCH_VALUES // max(days * periods, offers_to_classes * max(days, periods)))
        self.incumbent: Solution | None = None  # the best feasible candidate so far
        self._least_infeasible, self._least_infeasibility = np.zeros(self.encoding.size), inf
        self.unconstrained_best = np.zeros(self.encoding.size)  # with the highest bound, feasible or not
        self._unconstrained_bound = -inf
        # Once glibc has freed a block this large, it stops handing each batch's memory back to the system.
        np.empty(7 * _BATCH_VALUES)

    @property
    def objective_scale(self) -> float:
        return self.model.objective_scale(self.incumbent.objective if self.incumbent else 0)

    @property
    def best(self) -> float:
        return self.incumbent.objective if self.incumbent else -inf

    @property
    def best_genes(self) -> Floats:
        """The incumbent's genes, or failing one, those that came closest to feasible."""
        return self.encoding.encode(self.incumbent.tariffs) if self.incumbent else self._least_infeasible

    def uptake(self, tariffs: Floats) -> Iterator[Uptake]:
        """Of [candidates, terms], a batch at a time."""
        self.effort.evaluations += len(tariffs)
        for start in range(0, len(tariffs), self._batch):
            yield self.model.retail.sell(tariffs[start : start + self._batch])

    def evaluate(self, genes: Floats) -> Population:
        """Bring [islands, members, genes] within the tariffs' limits, and score them."""
        genes, shape = self.encoding.repaired(genes), genes.shape[:2]
        flat = genes.reshape(shape[0] * shape[1], -1)
        tariffs = self.encoding.decode(flat)
        batches = map(self._right_hand_sides, self.uptake(tariffs))
        infeasibility, rows = map(np.concatenate, zip(*batches, strict=True))
        nearest = infeasibility.argmin()
        if infeasibility[nearest] < self._least_infeasibility:
            self._least_infeasible, self._least_infeasibility = flat[nearest], infeasibility[nearest]
        if not self._upper_bound:
            self._solve(flat[nearest], rows[nearest], feasible=not infeasibility[nearest])
        fitness = self._upper_bound.at(rows)
        if fitness.max() > self._unconstrained_bound:
            self.unconstrained_best, self._unconstrained_bound = flat[fitness.argmax()], fitness.max()
        return Population(
            genes, infeasibility.reshape(shape), fitness.reshape(shape), rows.reshape(*shape, -1)
        )

    def tighten(self, population: Population, gap: float) -> Population:
        """Solve LPs until no feasible member's bound is above the incumbent by over the relative `gap`."""
        fitness, unsolved = population.fitness, population.infeasibility == 0
        while True:
            bounds = np.where(unsolved, fitness, -inf)
            elite = np.unravel_index(bounds.argmax(), bounds.shape)
            if bounds[elite] <= self.best + gap * self.objective_scale:
                return replace(population, fitness=fitness)
            self._solve(population.genes[elite], population.rhs[elite], feasible=True)
            fitness = self._upper_bound.at(population.rhs)
            unsolved[elite] = False

    def try_candidate(self, genes: Floats) -> None:
        """Make this one candidate the incumbent, if it is better."""
        self.tighten(self.evaluate(genes[None, None]), gap=0)

    def _solve(self, genes: Floats, rhs: Floats, *, feasible: bool) -> None:
        self.effort.lp_solves += 1
        purchase = self.program.solve(rhs)
        self._upper_bound.add_cut(rhs, purchase)
        if feasible and purchase.objective > self.best:
            self.incumbent = Solution(self.model, self.encoding.decode(genes), purchase)

    def _right_hand_sides(self, uptake: Uptake) -> tuple[Floats, Floats]:
        rhs, shortfall = self.model.purchase_problems(uptake.sales)
        return uptake.infeasibility() + shortfall, rhs
