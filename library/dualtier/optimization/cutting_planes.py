"""The maximum of a concave function of a few variables, within linear limits, by cutting planes on GLOP."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf, log
from typing import Self

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.optimization import glop
from dualtier.optimization.progress import Stopping

# A value, and a slope that is nowhere below the function.
Oracle = Callable[[Floats], tuple[float, Floats]]

# Kelley's method swings between corners. Cutting nearer the best point calms it (in-out separation).
_TOWARDS_BEST = 0.9
_MOST_CUTS = 20_000
_FINEST = 1e-6  # of the value's usual size; GLOP can tell no less


@dataclass(frozen=True)
class Polytope:
    """0 ≤ x ≤ most,   low ≤ rows · x ≤ high."""

    most: Floats
    rows: Floats
    low: Floats
    high: Floats

    def add_to(self, program: glop.Program, unit: float) -> list[glop.Variable]:
        """The variables count in `unit`."""
        variables = [program.variable(f"x[{index}]", 0, most / unit) for index, most in enumerate(self.most)]
        for index, (row, low, high) in enumerate(
            zip(self.rows, self.low / unit, self.high / unit, strict=True)
        ):
            program.row(
                f"limit[{index}]", ((variables[each], row[each]) for each in np.flatnonzero(row)), low, high
            )
        return variables

    def best(self, worth: Floats, unit: float) -> Floats | None:
        """The point that is worth most. None if there is no point."""
        program = glop.Program()
        variables = self.add_to(program, unit)
        program.reward(zip(variables, worth, strict=True))
        return _values(variables) * unit if program.try_twice() else None


class CuttingPlanes:
    """From a feasible start. GLOP's tolerances are absolute, so it counts in the usual sizes given."""

    def __init__(
        self, oracle: Oracle, limits: Polytope, start: Floats, unit: float, value_unit: float
    ) -> None:
        self._oracle, self._limits, self._unit, self._value_unit = oracle, limits, unit, value_unit
        self._program = glop.Program()
        self._variables = limits.add_to(self._program, unit)
        self._ceiling = self._program.variable("ceiling", -inf, inf, worth=1)
        self._origin, slope = oracle(start)
        self.point, self.value, self.cuts = start, self._origin, 0
        self._cut(start, self.value, slope)

    def maximise(self, tolerance: float, stop: Stopping, radius: Floats | float = inf) -> Self:
        """Until no point within `radius` of the present one can be better by `tolerance`."""
        low, high = (
            np.clip(self.point + side * radius, 0, self._limits.most) / self._unit for side in (-1, 1)
        )
        for variable, least, most in zip(self._variables, low.tolist(), high.tolist(), strict=True):
            variable.SetBounds(least, most)
        tolerance = max(tolerance, _FINEST * self._value_unit)
        ceiling, first_gap, has_gained = inf, None, False
        while self.cuts < _MOST_CUTS:
            self._program.solve()
            earlier, ceiling = ceiling, self._origin + self._program.value * self._value_unit
            gap = ceiling - self.value
            first_gap = first_gap or gap
            if gap <= tolerance or stop(log(first_gap / gap) / log(first_gap / tolerance)):
                return self
            # A gain that left the ceiling where it was suggests that the corner is as good as it looks.
            calm = 0 if has_gained and earlier - ceiling < 1e-6 * gap else _TOWARDS_BEST
            point = calm * self.point + (1 - calm) * _values(self._variables) * self._unit
            value, slope = self._oracle(point)
            self._cut(point, value, slope)
            if has_gained := value > self.value:
                self.point, self.value = point, value
        raise glop.failure()

    def maximise_nearby(self, radius: Floats | float, tolerance: float, stop: Stopping) -> Self:
        """Within a trust region, which moves and grows until the best point is well inside it."""
        while True:
            centre = self.point
            self.maximise(tolerance, stop, radius)
            if (np.abs(self.point - centre) <= 0.9 * radius).all():
                return self
            radius = 2 * radius

    def _cut(self, point: Floats, value: float, slope: Floats) -> None:
        terms = zip(self._variables, (-slope * self._unit / self._value_unit).tolist(), strict=True)
        intercept = float(value - self._origin - slope @ point) / self._value_unit
        self._program.row(f"cut[{self.cuts}]", [(self._ceiling, 1), *terms], -inf, intercept)
        self.cuts += 1


def _values(variables: list[glop.Variable]) -> Floats:
    return np.array([each.solution_value() for each in variables])
