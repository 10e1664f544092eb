"""The subproblem of successive linear programming: the purchase LP, with more variables to first order."""

from dataclasses import dataclass
from math import inf

import numpy as np

from dualtier.documents.errors import SolverFailure
from dualtier.purchase import glop
from dualtier.purchase.program import LinearProgram, Units
from dualtier.purchase.supply import Supply
from dualtier.risk import RiskAttitude
from dualtier.shapes import Floats

_CONSTRAINT_MARGIN = 1e-8  # the linear model misses curvature, so steps stay this far inside


@dataclass(frozen=True)
class Linearisation:
    rhs: Floats
    rhs_jacobian: Floats  # [variables, rhs]: its derivative by each added variable
    shortfalls: Floats  # [rules]: how far each is from being met; negative if it has slack
    violation_jacobian: Floats  # [variables, rules]
    penalty: float  # money for a unit of shortfall


class TrustRegionProgram(LinearProgram):
    def __init__(
        self, supply: Supply, risk: RiskAttitude, units: Units, linearisation: Linearisation
    ) -> None:
        super().__init__(supply, risk, units, glop.WARM)
        solver, periods = self._solver, len(self._bought)
        scale = np.repeat([units.volume, units.money], [periods + 1, len(self._days) + 1])
        rhs, rhs_jacobian = linearisation.rhs / scale, _without_noise(linearisation.rhs_jacobian / scale)
        self._steps = [self._variable(worth=worth) for worth in rhs_jacobian[:, -1]]
        room = [glop.add_row(solver, -inf, inf, [(bought, 1)]) for bought in self._bought]
        for index, row in enumerate([*room, self._cover, *self._days]):
            row.SetBounds(*((-inf, rhs[index]) if index < periods else (rhs[index], inf)))
            for step in np.flatnonzero(rhs_jacobian[:, index]).tolist():
                row.SetCoefficient(self._steps[step], -rhs_jacobian[step, index])
        for shortfall, violation_jacobian in zip(
            linearisation.shortfalls, _without_noise(linearisation.violation_jacobian.T), strict=True
        ):
            if shortfall + np.abs(violation_jacobian).sum() > 0:
                unmet = self._variable(worth=-linearisation.penalty / units.money)
                glop.add_row(
                    solver,
                    -inf,
                    -shortfall - _CONSTRAINT_MARGIN,
                    [(unmet, -1), *zip(self._steps, violation_jacobian, strict=True)],
                )
        self._constant = linearisation.rhs[-1]

    def best_step(self, least: Floats, most: Floats) -> tuple[Floats, float]:
        """The best step within these bounds, and the merit that the linear model predicts for it."""
        for variable, low, high in zip(self._steps, least, most, strict=True):
            variable.SetBounds(low, high)
        if not glop.solved(self._solver):
            self._solver.SetSolverSpecificParametersAsString(glop.COLD)
            if not glop.solved(self._solver):
                raise SolverFailure(f"GLOP could not choose the inter-provincial share. {glop.ADVICE}")
        move = np.array([step.solution_value() for step in self._steps])
        return move, self._objective.Value() * self._units.money + self._constant


def _without_noise(slopes: Floats) -> Floats:
    """Finite differences leave specks where there should be zeros, and specks upset GLOP's scaling."""
    return np.where(np.abs(slopes) > 1e-7, slopes, 0)
