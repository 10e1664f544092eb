"""CVaR, and the objective that weighs it against the mean."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dualtier.shapes import Days, Floats

Measure = Literal["profit", "spot_cost"]


def cvar(losses: Floats, probabilities: Days, confidence: float) -> Floats:
    """Mean of the worst (1 − confidence) of the probability mass, along the last axis.

    The day on the boundary counts in part.
    """
    if (probabilities == probabilities[0]).all():  # then the order of the days does not move their weights
        worst_first, mass = np.sort(losses)[..., ::-1], probabilities
    else:
        order = np.argsort(-losses)
        worst_first, mass = np.take_along_axis(losses, order, axis=-1), probabilities[order]
    tail = 1 - confidence
    mass_in_tail = np.clip(tail - (mass.cumsum(axis=-1) - mass), 0, mass)
    return np.asarray(np.vecdot(worst_first, mass_in_tail) / tail)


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

    def mean(self, by_day: Floats) -> Floats:
        return by_day @ self.probabilities

    def cvar(self, losses: Floats) -> Floats:
        return cvar(losses, self.probabilities, self.confidence)

    def loss(self, profit: Floats, spot_cost: Floats) -> Floats:
        """The daily figure whose tail is feared."""
        return -profit if self.measure == "profit" else spot_cost

    def objective(self, profit: Floats, spot_cost: Floats) -> Floats:
        """E[profit] − aversion · CVaR(loss)."""
        return self.mean(profit) - self.aversion * self.cvar(self.loss(profit, spot_cost))
