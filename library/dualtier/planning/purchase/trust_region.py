"""The subproblem of successive linear programming: the purchase LP, with more variables to first order."""

from dataclasses import dataclass
from math import inf

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.optimization import glop
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.purchase.program import LinearProgram
from dualtier.planning.purchase.supply import Supply
from dualtier.planning.purchase.variables import Units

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
        program, scale = self.program, self.rhs_units
        *bounds, self.constant = linearisation.rhs / scale
        *slopes_by_row, worths = _without_noise(linearisation.rhs_jacobian / scale).T
        self._steps = [program.variable(f"step[{index}]", worth=worth) for index, worth in enumerate(worths)]
        for (constraint, row), bound, slopes in zip(self.bounded, bounds, slopes_by_row, strict=True):
            if constraint.is_ceiling:  # a variable's own bound cannot move with the steps
                row = program.row(f"room of {row.name()}", [(row, 1)], -inf, bound)
            else:
                row.SetLb(bound)
            glop.set_terms(
                row, ((self._steps[step], -slopes[step]) for step in np.flatnonzero(slopes).tolist())
            )
        for rule, slopes in enumerate(_without_noise(linearisation.violation_jacobian.T)):
            if (shortfall := linearisation.shortfalls[rule]) + np.abs(slopes).sum() > 0:
                unmet = program.variable(f"unmet[{rule}]", worth=-linearisation.penalty / units.money)
                terms = [(unmet, -1), *zip(self._steps, slopes, strict=True)]
                program.row(f"rule[{rule}]", terms, -inf, -shortfall - _CONSTRAINT_MARGIN)

    def best_step(self, least: Floats, most: Floats) -> tuple[Floats, float]:
        """The best step within these bounds, and the merit that the linear model predicts for it."""
        for variable, low, high in zip(self._steps, least, most, strict=True):
            variable.SetBounds(low, high)
        self.program.solve()
        move = np.array([step.solution_value() for step in self._steps])
        return move, self.value


def _without_noise(slopes: Floats) -> Floats:
    """Finite differences leave specks where there should be zeros, and specks upset GLOP's scaling."""
    return np.where(np.abs(slopes) > 1e-7, slopes, 0)
