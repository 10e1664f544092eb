"""Choosing the inter-provincial share for given tariffs, together with the purchases, by successive LPs.

Each LP sees the share's effects to first order, within a trust region that shrinks where that misleads.
"""

from collections.abc import Iterator
from itertools import chain
from math import inf

import numpy as np

from dualtier.documents.shapes import Floats, spread
from dualtier.planning.model import Model
from dualtier.planning.search.evaluator import Effort, Solution
from dualtier.planning.search.share_iterate import Iterate

_MAX_STEPS = 20
_MAX_BOUND_FLIPS = 4
_SMALLEST_RADIUS = 1e-6
_TOLERANCE = 1e-8  # of the objective's scale

# For a unit of shortfall, in multiples of the objective's scale. A mild penalty allows long steps along a
# floor on utility. The harsh one is needed only if they end beyond it.
_PENALTIES = (1, 100)

OTHER_STARTS = (0.5, 1)  # the share may have several optima


def multistart(model: Model, tariffs: Floats, effort: Effort) -> Iterator["ShareSearch"]:
    """Search from the model's share and from others. After each step, and at the end, yields the best run."""
    best = None
    for start in (model.supply.spot.inter_share, *OTHER_STARTS):
        run = ShareSearch(
            model.with_inter_share(spread(start, model.scenario.market.periods)), tariffs, effort
        )
        for _ in chain(run.constrained(), [None]):
            best = run if best is None or run.beats(best) else best
            yield best


class ShareSearch:
    """Each method pauses after each step."""

    def __init__(self, model: Model, tariffs: Floats, effort: Effort) -> None:
        self._effort, self.iterations = effort, 0
        self.latest = Iterate(model, tariffs, effort)
        self.incumbent: Solution | None = self.latest.solution if self.latest.feasible else None
        self._objective_scale = model.objective_scale(self.latest.solution.objective)

    def beats(self, other: "ShareSearch") -> bool:
        to_beat = other.incumbent.objective + _TOLERANCE * self._objective_scale if other.incumbent else -inf
        return bool(self.incumbent and self.incumbent.objective > to_beat)

    def constrained(self) -> Iterator[None]:
        for penalty in _PENALTIES:
            yield from self._ascend(_TOLERANCE, penalty * self._objective_scale)
            if self.latest.feasible:
                return

    def unconstrained(self, tolerance: float) -> Iterator[None]:
        """Ignoring the customers' rules, for a caller who then moves the tariffs back within them."""
        return self._ascend(tolerance, penalty=0)

    def _ascend(self, tolerance: float, penalty: float) -> Iterator[None]:
        for _ in range(_MAX_BOUND_FLIPS):
            yield from self._steps(tolerance, penalty)
            if not self._flip_bounds(tolerance, penalty):
                return

    def _steps(self, tolerance: float, penalty: float) -> Iterator[None]:
        radius, last_move = np.ones_like(self.latest.share), 0 * self.latest.share
        program = self.latest.linearised(penalty)
        for _ in range(_MAX_STEPS):
            current = self.latest
            self._effort.lp_solves += 1
            move, predicted = program.best_step(
                np.maximum(-current.share, -radius), np.minimum(1 - current.share, radius)
            )
            predicted_gain = predicted - current.merit(penalty)
            if (
                predicted_gain
                < (1e-10 if penalty and not current.feasible else tolerance) * self._objective_scale
            ):
                return
            candidate = self._iterate_at(current.share + move)
            yield
            gain = candidate.merit(penalty) - current.merit(penalty)
            if gain < predicted_gain / 10:
                radius = np.minimum(radius, np.abs(move).max()) / 3
            if gain > 0:
                radius[move * last_move < 0] /= 2  # its optimum lies between the two
                self.latest, last_move, program = candidate, move, candidate.linearised(penalty)
            if radius.max() < _SMALLEST_RADIUS:
                return

    def _flip_bounds(self, tolerance: float, penalty: float) -> bool:
        """Through `capped`, a share's far end can be better although the way there first leads down."""
        current = self.latest
        moves = np.where(current.share < 0.5, 1, 0) - current.share
        gains = np.where(np.abs(moves) == 1, current.estimated_gains(moves), 0)
        improving = np.argsort(-gains)[: np.count_nonzero(gains > tolerance * self._objective_scale)]
        for count in sorted({len(improving), 1}, reverse=True) if len(improving) else ():
            candidate = self._iterate_at(
                current.share + moves * np.isin(range(len(moves)), improving[:count])
            )
            if candidate.merit(penalty) > current.merit(penalty):
                self.latest = candidate
                return True
        return False

    def _iterate_at(self, share: Floats) -> Iterate:
        model = self.latest.model.with_inter_share(share.round(12).clip(0, 1) + 0.0)  # never −0
        self.iterations += 1
        iterate = Iterate(model, self.latest.solution.tariffs, self._effort)
        if iterate.feasible and iterate.solution.objective > (
            self.incumbent.objective if self.incumbent else -inf
        ):
            self.incumbent = iterate.solution
        return iterate
