"""The price at which an objective reaches a target."""

from collections.abc import Callable

from dualtier.optimization import glop

_MAX_STEPS = 100
_TOLERANCE = 1e-9  # of the usual size


def concave_root(
    gap_and_slope: Callable[[float], tuple[float, float]], start: float, size: float, noise: float
) -> float | None:
    """Newton's method on a concave function that never falls. None if it stays below its target.

    The callable gives the target less the function, and the function's slope, which is 0 where it is flat.
    Each step ends at or below the root, so a flat stretch below the target shows that there is none.
    `size` is the usual size of the argument, and `noise` what rounding leaves of a gap of 0.
    """
    point = start
    for step in range(_MAX_STEPS):
        gap, slope = gap_and_slope(point)
        if not slope:
            if gap > noise:
                return None
            point -= size * 2.0 ** (step - 4)
        elif abs(gap) < _TOLERANCE * size * slope + noise:
            return point
        else:
            point += gap / slope
    raise glop.failure()
