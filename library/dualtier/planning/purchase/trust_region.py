"""The subproblem of successive linear programming: the purchase LP, with more variables to first order."""

from dataclasses import dataclass
from math import inf

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.optimization import glop
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.program import LinearProgram, Units
from dualtier.planning.purchase.supply import Supply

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
        scale = self._rhs_units
        rhs, rhs_jacobian = linearisation.rhs / scale, _without_noise(linearisation.rhs_jacobian / scale)
        self._steps = [self._variable(worth=worth) for worth in rhs_jacobian[:, -1]]
        room = [glop.add_row(solver, -inf, inf, [(bought, 1)]) for bought in self._bought]
        for index, row in enumerate([*room, *self._rows]):
            row.SetBounds(*((-inf, rhs[index]) if index < periods else (rhs[index], inf)))
            for step in np.flatnonzero(rhs_jacobian[:, index]).tolist():
                row.SetCoefficient(self._steps[step], -rhs_jacobian[step, index])
        for shortfall, slopes in zip(
            linearisation.shortfalls, _without_noise(linearisation.violation_jacobian.T), strict=True
        ):
            if shortfall + np.abs(slopes).sum() > 0:
                unmet = self._variable(worth=-linearisation.penalty / units.money)
                glop.add_row(
                    solver,
                    -inf,
                    -shortfall - _CONSTRAINT_MARGIN,
                    [(unmet, -1), *zip(self._steps, slopes, strict=True)],
                )
        self._constant = linearisation.rhs[-1]

    def best_step(self, least: Floats, most: Floats) -> tuple[Floats, float]:
        """The best step within these bounds, and the merit that the linear model predicts for it."""
        for variable, low, high in zip(self._steps, least, most, strict=True):
            variable.SetBounds(low, high)
        glop.solve_or_fail(self._solver)
        move = np.array([step.solution_value() for step in self._steps])
        return move, self._objective.Value() * self._units.money + self._constant


def _without_noise(slopes: Floats) -> Floats:
    """Finite differences leave specks where there should be zeros, and specks upset GLOP's scaling."""
    return np.where(np.abs(slopes) > 1e-7, slopes, 0)
