"""The trades that raise a book's objective most: first in any size, and then in whole lots."""

from itertools import product
from math import inf

import numpy as np

from dualtier.book.limits import Limits
from dualtier.book.payoff import Payoff
from dualtier.documents.shapes import Floats
from dualtier.optimization import glop
from dualtier.optimization.cutting_planes import CuttingPlanes
from dualtier.optimization.progress import Stopping

# A trade must gain this much on each MWh, so that none is advised for nothing.
LEAST_GAIN = 1e-4
_NOT_WORTH_AN_ORDER = 1e-4  # on each MWh of the book's load and contracts
_USUAL_GAIN = 10  # on each MWh traded


def best_sides(
    payoff: Payoff, limits: Limits, prices: Floats, tolerance: float, stop: Stopping
) -> CuttingPlanes:
    """Where the sides trade at these prices."""

    def oracle(sides: Floats) -> tuple[float, Floats]:
        by_side = payoff.products.volume_by_side
        outcome = payoff.at(by_side @ sides, by_side @ (prices * sides))
        return outcome.objective - LEAST_GAIN * sides.sum(), outcome.slope_by_side(prices) - LEAST_GAIN

    start, value_unit = limits.least_trades(), limits.unit * _USUAL_GAIN
    return CuttingPlanes(oracle, limits.polytope(), start, limits.unit, value_unit).maximise(tolerance, stop)


def in_lots(
    payoff: Payoff, limits: Limits, volumes: Floats, prices: Floats, lot: float, stop: Stopping
) -> Floats:
    """The nearest that keep the limits, and then a lot more or less of one offer while that gains.

    Orders that together gain next to nothing are left out.
    """
    products = payoff.products
    lots = np.round(volumes / lot)
    if limits.broken_by(lots * lot):
        lots = _nearest_within(limits, payoff, volumes / lot, lot)

    def value(lots: Floats) -> float:
        sides = products.sides_of(lots * lot)
        if limits.broken_by(lots * lot) or (products.volume_by_side @ sides != lots * lot).any():
            return -inf
        return float(
            payoff.at(lots * lot, products.volume_by_side @ (prices * sides)).objective
            - LEAST_GAIN * sides.sum()
        )

    best, lots = max(((value(each), each) for each in (lots, 0 * lots)), key=lambda pair: pair[0])
    for _sweep in range(3):
        before = best
        for offer, step in product(np.eye(len(lots)), (-1, 1)):
            if (tried := value(lots + step * offer)) > best:
                best, lots = tried, lots + step * offer
        if best == before or stop(1):
            break
    for index in sorted(np.flatnonzero(lots).tolist(), key=np.abs(lots).item):
        if (
            value(without := lots * (np.arange(len(lots)) != index))
            > best - _NOT_WORTH_AN_ORDER * limits.scale
        ):
            lots = without
    return lots * lot


def _nearest_within(limits: Limits, payoff: Payoff, wanted: Floats, lot: float) -> Floats:
    """An integer program, since rounding one offer down can take another beyond a limit."""
    products, program = payoff.products, glop.Program.with_whole_numbers()
    reach = products.volume_by_side * np.floor(limits.polytope().most / lot + 1e-9)
    lots = [
        program.whole_number(f"lots[{offer}]", each.min(initial=0), each.max(initial=0))
        for offer, each in enumerate(reach)
    ]
    rows = [
        program.row(f"limit[{index}]", zip(lots, row, strict=True), -inf, room / lot)
        for index, (row, room) in enumerate(zip(limits.rows, limits.room, strict=True))
    ]
    distances = [program.variable(f"distance[{offer}]", worth=-1) for offer in range(len(lots))]
    for (offer, target), sign in product(enumerate(wanted), (1, -1)):
        program.row(f"distance[{offer},{sign}]", [(distances[offer], 1), (lots[offer], sign)], sign * target)
    if program.find_whole_numbers():
        return np.round([each.solution_value() for each in lots])
    rows[-1].SetUb(inf)  # only the least cover can be out of reach
    program.reward([*((each, 0) for each in distances), *((each, 1) for each in lots)])
    raise limits.cover_out_of_reach(program.value * lot) if program.find_whole_numbers() else glop.failure()
