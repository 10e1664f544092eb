"""CVaR, and the objective that weighs it against the mean."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from dualtier.documents.shapes import Days, Floats

Measure = Literal["profit", "spot_cost"]


def cvar(losses: Floats, probabilities: Days, confidence: float) -> Floats:
    """Mean of the worst (1 − confidence) of the probability mass, along the last axis.

    The day on the boundary counts in part.
    """
    gains = -losses
    parts = _parts_of_tail(probabilities.take(gains.argsort()), confidence)
    gains.sort()
    return np.asarray(-np.vecdot(gains, parts))


def _parts_of_tail(mass: Floats, confidence: float) -> Floats:
    """Each day's weight in CVaR, given the probabilities of the days from the worst to the best."""
    tail = 1 - confidence
    return np.asarray(np.minimum(np.maximum(tail - (mass.cumsum(axis=-1) - mass), 0), mass) / tail)


@dataclass(frozen=True)
class RiskAttitude:
    """How likely each price day is, and how much the retailer minds the bad ones."""

    probabilities: Days
    confidence: float
    aversion: float
    measure: Measure

    @property
    def tail_weights(self) -> Days:
        """What a day's loss beyond the threshold adds to CVaR in an LP.

        A weight above 1 leaves the optimum where 1 does, and only makes the LP harder to solve.
        """
        return np.minimum(self.probabilities / (1 - self.confidence), 1)

    @property
    def worth_of_sure_income(self) -> float:
        """What a unit that is earned on every day adds to the objective: it lifts the bad days too."""
        return 1 + self.aversion if self.measure == "profit" else 1

    def mean(self, by_day: Floats) -> Floats:
        return by_day @ self.probabilities

    def cvar(self, losses: Floats) -> Floats:
        if self._weights_by_rank is None:
            return cvar(losses, self.probabilities, self.confidence)
        return np.sort(losses) @ self._weights_by_rank

    @cached_property
    def _weights_by_rank(self) -> Days | None:
        """Where days are equally likely, a day's weight in CVaR depends only on its rank."""
        if np.ptp(self.probabilities):
            return None
        return _parts_of_tail(self.probabilities, self.confidence)[::-1].copy()

    def bad_case(self, profit: Floats) -> float:
        """The mean of the worst (1 − confidence)."""
        return -float(self.cvar(-profit))

    def of_profit(self, profit: Floats) -> float:
        """The objective, where risk is measured on profit."""
        return float(self.mean(profit)) + self.aversion * self.bad_case(profit)

    def slopes(self, profit: Floats) -> Floats:
        """What a unit more of each profit adds to that objective."""
        order, in_tail = profit.argsort(), np.empty_like(profit)
        in_tail[order] = _parts_of_tail(self.probabilities[order], self.confidence)
        return self.probabilities + self.aversion * in_tail

    def loss(self, profit: Floats, spot_cost: Floats) -> Floats:
        """The daily figure whose tail is feared."""
        return -profit if self.measure == "profit" else spot_cost

    def objective(self, profit: Floats, spot_cost: Floats) -> Floats:
        """E[profit] − aversion · CVaR(loss)."""
        return self.mean(profit) - self.aversion * self.cvar(self.loss(profit, spot_cost))
