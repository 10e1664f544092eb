"""The maximum of a concave function of a few variables, within linear limits, by cutting planes on GLOP."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from math import inf

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.optimization import glop

# A value, and a slope that is nowhere below the function.
Oracle = Callable[[Floats], tuple[float, Floats]]

# Kelley's method swings between corners. Cutting nearer the best point calms it (in-out separation).
_TOWARDS_BEST = 0.85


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


@dataclass(frozen=True)
class Incumbent:
    point: Floats
    value: float
    gap: float  # the most that any other point could be better by


def incumbents(
    oracle: Oracle, limits: Polytope, start: Floats, unit: float, value_unit: float
) -> Iterator[Incumbent]:
    """The best point after each cut, from a feasible start, for as long as the caller asks.

    GLOP's tolerances are absolute, so it counts in the usual sizes of a variable and of the value.
    """
    program = glop.Program()
    variables = limits.add_to(program, unit)
    bound = program.variable("bound", -inf, inf, worth=1)
    origin, slope = oracle(start)
    best, best_value, point, value = start, origin, start, origin
    ceiling = inf
    for cut in count():
        terms = zip(variables, (-slope * unit / value_unit).tolist(), strict=True)
        program.row(
            f"cut[{cut}]", [(bound, 1), *terms], -inf, float(value - origin - slope @ point) / value_unit
        )
        program.solve()
        earlier, ceiling = ceiling, origin + program.value * value_unit
        yield Incumbent(best, best_value, ceiling - best_value)
        # A cut that left the ceiling where it was suggests that the corner is as good as it looks.
        calm = _TOWARDS_BEST if point is not best or earlier - ceiling > 1e-6 * (ceiling - best_value) else 0
        point = calm * best + (1 - calm) * _values(variables) * unit
        value, slope = oracle(point)
        if value > best_value:
            best, best_value = point, value


def _values(variables: list[glop.Variable]) -> Floats:
    return np.array([each.solution_value() for each in variables])
