"""The purchase LP: built once, then solved for one right-hand side after another from GLOP's last basis.

Each MWh of new contracts replaces one at the blended spot price β, whatever the demand: either contracts
never add to a surplus, or there is one spot market, which buys and sells at one price. The tariffs therefore
reach the LP only through its right-hand side. The LP finds what contracts add to the objective:

    max  E[gain − refund − recovery] − aversion · (v + E[excess] / (1 − confidence))
    gain[s]   = Σ β[s]·Q − cost(Q)[s]
    excess[s] ≥ unhedged loss[s] − gain[s] + refund[s] + recovery[s] − v

Where risk is measured on spot cost, the last line leaves out cost(Q).
"""

from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import Contracts, ContractsByPeriods, Floats
from dualtier.optimization import glop
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.constraints import Constraint, constraints_of
from dualtier.planning.purchase.supply import Supply
from dualtier.planning.purchase.variables import Units, Variables


@dataclass(frozen=True)
class Purchase:
    volumes: ContractsByPeriods
    objective: float
    duals: Floats  # the objective's slope along each number of the right-hand side
    constraints: list[type[Constraint]]  # whose each of those numbers is
    volume_duals: Contracts  # the slope along each contract's max_volume if positive, else its min_volume

    def duals_of(self, constraint: type[Constraint]) -> Floats:
        return self.duals[[index for index, each in enumerate(self.constraints) if each is constraint]]


class PurchaseProgram:
    def __init__(self, supply: Supply, risk: RiskAttitude, typical_volume: float) -> None:
        self._supply, self._risk = supply, risk
        prices = np.vstack([np.abs(supply.spot.blended_price).mean(axis=0), supply.offers.base_price])
        self.units = Units(typical_volume, float(prices.mean()) or 1.0)
        self._lp = LinearProgram(supply, risk, self.units, glop.WARM)

    def solve(self, rhs: Floats) -> Purchase:
        if purchase := self._lp.solve(rhs):
            return purchase
        # Now and then GLOP fails on a sound LP. Its basis is then suspect too, so both start afresh.
        self._lp = LinearProgram(self._supply, self._risk, self.units, glop.WARM)
        if purchase := LinearProgram(self._supply, self._risk, self.units, glop.COLD).solve(rhs):
            return purchase
        raise glop.failure()


class LinearProgram:
    def __init__(self, supply: Supply, risk: RiskAttitude, units: Units, parameters: str) -> None:
        self.program, self.units, self._shapes = (
            glop.Program(parameters),
            units,
            supply.offers.preferred_shape,
        )
        self._variables = Variables(self.program, supply, risk, units)
        # What each number of a right-hand side bounds. The objective's constant follows the last.
        self.bounded = [(each, row) for each in constraints_of(supply) for row in each.add(self._variables)]
        self._kinds = [type(each) for each, _row in self.bounded]
        self._setters = [row.SetUb if each.is_ceiling else row.SetLb for each, row in self.bounded]
        in_energy = np.array([*(each.in_energy for each in self._kinds), False])
        self.rhs_units = np.where(in_energy, units.volume, units.money)

    def move_to(self, rhs: Floats) -> None:
        *bounds, self.constant = (rhs / self.rhs_units).tolist()
        for set_bound, bound in zip(self._setters, bounds, strict=True):
            set_bound(bound)

    @property
    def value(self) -> float:
        return float((self.program.value + self.constant) * self.units.money)

    def solve(self, rhs: Floats) -> Purchase | None:
        units, totals = self.units, self._variables.totals
        self.move_to(rhs)
        if not glop.solved(self.program.solver):
            return None
        volumes = np.array(
            [
                [each.solution_value() for each in by_period] if by_period else total.solution_value() * shape
                for total, by_period, shape in zip(totals, self._variables.volumes, self._shapes, strict=True)
            ]
        )
        duals = [
            max(row.reduced_cost(), 0) if each.is_ceiling else row.dual_value() for each, row in self.bounded
        ]
        return Purchase(
            volumes=np.where(volumes > 1e-12, volumes, 0).reshape(self._shapes.shape) * units.volume,
            objective=self.value,
            duals=np.array([*duals, 1]) * (units.money / self.rhs_units),
            constraints=self._kinds,
            volume_duals=np.array([total.reduced_cost() for total in totals]) * units.price,
        )
