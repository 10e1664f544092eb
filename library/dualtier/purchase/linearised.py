"""The purchase LP, with other decisions added to first order, so that they move together with the volumes."""

from dataclasses import dataclass
from math import inf

import numpy as np

from dualtier.documents.errors import SolverFailure
from dualtier.purchase import glop
from dualtier.purchase.program import LinearProgram, Units
from dualtier.purchase.supply import Supply
from dualtier.risk import RiskAttitude
from dualtier.shapes import Floats

_CLEARANCE = 1e-8  # rules are aimed at from this far inside, since their curvature is not seen


@dataclass(frozen=True)
class Levers:
    position: Floats
    effects: Floats  # [levers, position]: what a unit of each lever adds to it
    shortfalls: Floats  # [rules]: how far each is from being met; negative if it has slack
    strains: Floats  # [levers, rules]: what a unit of each lever adds to those
    penalty: float  # money for a unit of shortfall


class LeverProgram(LinearProgram):
    def __init__(self, supply: Supply, risk: RiskAttitude, units: Units, levers: Levers) -> None:
        super().__init__(supply, risk, units, glop.WARM)
        solver, periods = self._solver, len(self._bought)
        scale = np.repeat([units.volume, units.money], [periods + 1, len(self._days) + 1])
        position, effects = levers.position / scale, _without_noise(levers.effects / scale)
        self._levers = [self._variable(worth=worth) for worth in effects[:, -1]]
        room = [glop.add_row(solver, -inf, inf, [(bought, 1)]) for bought in self._bought]
        for index, row in enumerate([*room, self._cover, *self._days]):
            row.SetBounds(*((-inf, position[index]) if index < periods else (position[index], inf)))
            for lever in np.flatnonzero(effects[:, index]).tolist():
                row.SetCoefficient(self._levers[lever], -effects[lever, index])
        for shortfall, strains in zip(levers.shortfalls, _without_noise(levers.strains.T), strict=True):
            if shortfall + np.abs(strains).sum() > 0:
                unmet = self._variable(worth=-levers.penalty / units.money)
                glop.add_row(
                    solver,
                    -inf,
                    -shortfall - _CLEARANCE,
                    [(unmet, -1), *zip(self._levers, strains, strict=True)],
                )
        self._constant = levers.position[-1]

    def best_move(self, least: Floats, most: Floats) -> tuple[Floats, float]:
        """The levers' values, and the objective less penalties that they promise."""
        for lever, low, high in zip(self._levers, least, most, strict=True):
            lever.SetBounds(low, high)
        if not glop.solved(self._solver):
            self._solver.SetSolverSpecificParametersAsString(glop.COLD)
            if not glop.solved(self._solver):
                raise SolverFailure(f"GLOP could not choose the inter-provincial share. {glop.ADVICE}")
        move = np.array([lever.solution_value() for lever in self._levers])
        return move, self._objective.Value() * self._units.money + self._constant


def _without_noise(slopes: Floats) -> Floats:
    """Finite differences leave specks where there should be zeros, and specks upset GLOP's scaling."""
    return np.where(np.abs(slopes) > 1e-7, slopes, 0)
