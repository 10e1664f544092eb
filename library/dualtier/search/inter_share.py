"""Choosing the inter-provincial share for given tariffs, together with the purchases, by successive LPs.

Each LP sees the share's effects to first order, within a radius that shrinks where that misleads.
"""

from collections.abc import Iterator
from itertools import chain
from math import inf

import numpy as np

from dualtier.model import Model
from dualtier.search.evaluator import Effort, Solution
from dualtier.search.share_iterate import Trial
from dualtier.shapes import Floats, spread

_MOST_STEPS = 20
_MOST_LEAPS = 4
_SMALLEST_RADIUS = 1e-6
_PRECISION = 1e-8  # of the stake

# In stakes for a unit of shortfall. A mild penalty allows long steps along a floor on utility; a harsh one
# is needed only if they end beyond it.
_PENALTIES = (1, 100)

OTHER_STARTS = (0.5, 1)  # the share may have several optima


def best_within_the_rules(model: Model, tariffs: Floats, effort: Effort) -> Iterator["ShareSearch"]:
    """Climb from the model's share and from others. After each step, and at the end, gives the best climb."""
    best = None
    for start in (model.supply.spot.inter_share, *OTHER_STARTS):
        climb = ShareSearch(
            model.with_inter_share(spread(start, model.scenario.market.periods)), tariffs, effort
        )
        for _ in chain(climb.within_the_rules(), [None]):
            best = climb if best is None or climb.beats(best) else best
            yield best


class ShareSearch:
    """Each method pauses after each step."""

    def __init__(self, model: Model, tariffs: Floats, effort: Effort) -> None:
        self._effort, self.trials = effort, 0
        self.latest = Trial(model, tariffs, effort)
        self.champion: Solution | None = self.latest.solution if self.latest.feasible else None
        self._stake = model.stake(self.latest.solution.objective)

    def beats(self, other: "ShareSearch") -> bool:
        to_beat = other.champion.objective + _PRECISION * self._stake if other.champion else -inf
        return bool(self.champion and self.champion.objective > to_beat)

    def within_the_rules(self) -> Iterator[None]:
        for penalty in _PENALTIES:
            yield from self._climb(_PRECISION, penalty * self._stake)
            if self.latest.feasible:
                return

    def heedless_of_rules(self, precision: float) -> Iterator[None]:
        """For a caller who then moves the tariffs back within them. `precision` is a part of the stake."""
        return self._climb(precision, penalty=0)

    def _climb(self, precision: float, penalty: float) -> Iterator[None]:
        for _ in range(_MOST_LEAPS):
            yield from self._steps(precision, penalty)
            if not self._leap(precision, penalty):
                return

    def _steps(self, precision: float, penalty: float) -> Iterator[None]:
        radius, last_move = np.ones_like(self.latest.share), 0 * self.latest.share
        program = self.latest.first_order_program(penalty)
        for _ in range(_MOST_STEPS):
            here = self.latest
            self._effort.lp_solves += 1
            move, promised = program.best_move(
                np.maximum(-here.share, -radius), np.minimum(1 - here.share, radius)
            )
            promise = promised - here.merit(penalty)
            if promise < (1e-10 if penalty and not here.feasible else precision) * self._stake:
                return
            there = self._trial(here.share + move)
            yield
            gain = there.merit(penalty) - here.merit(penalty)
            if gain < promise / 10:
                radius = np.minimum(radius, np.abs(move).max()) / 3
            if gain > 0:
                radius[move * last_move < 0] /= 2  # its optimum lies between the two
                self.latest, last_move, program = there, move, there.first_order_program(penalty)
            if radius.max() < _SMALLEST_RADIUS:
                return

    def _leap(self, precision: float, penalty: float) -> bool:
        """Through `capped`, a share's far end can be better although the way there first leads down."""
        here = self.latest
        moves = np.where(here.share < 0.5, 1, 0) - here.share
        worth = np.where(np.abs(moves) == 1, here.worth_of_moves(moves), 0)
        hopeful = np.argsort(-worth)[: np.count_nonzero(worth > precision * self._stake)]
        for count in sorted({len(hopeful), 1}, reverse=True) if len(hopeful) else ():
            there = self._trial(here.share + moves * np.isin(range(len(moves)), hopeful[:count]))
            if there.merit(penalty) > here.merit(penalty):
                self.latest = there
                return True
        return False

    def _trial(self, share: Floats) -> Trial:
        model = self.latest.model.with_inter_share(share.round(12).clip(0, 1) + 0.0)  # never −0
        self.trials += 1
        trial = Trial(model, self.latest.solution.tariffs, self._effort)
        if trial.feasible and trial.solution.objective > (self.champion.objective if self.champion else -inf):
            self.champion = trial.solution
        return trial
