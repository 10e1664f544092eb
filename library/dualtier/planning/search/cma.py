"""CMA-ES, for several runs at once.

The update and its constants are the standard ones, with negative weights. The runs lie along
the first axis, so that one evaluation serves them all.
"""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.shapes import Floats, Indices

_LEARNING_RATE_FACTOR = 1.5  # the runs are short, so they learn their shape faster than is usual


class CmaEs:
    def __init__(self, centres: Floats, covariance: Floats, members: int) -> None:
        runs, genes = centres.shape
        self.centre, self._covariance, self._members = centres, covariance, members
        self._step_size = np.ones(runs)
        self._path, self._step_size_path = np.zeros((2, runs, genes))
        weights = np.log((members + 1) / 2) - np.log(np.arange(1, members + 1))
        better, worse = weights[weights > 0], weights[weights <= 0]
        self._parents = parents = better.sum() ** 2 / (better**2).sum()
        self._path_rate = (4 + parents / genes) / (genes + 4 + 2 * parents / genes)
        self._step_size_rate = (parents + 2) / (genes + parents + 5)
        self._damping = 1 + 2 * max(0, sqrt((parents - 1) / (genes + 1)) - 1) + self._step_size_rate
        self._rank_one = 2 / ((genes + 1.3) ** 2 + parents)
        rank_mu = 2 * (parents - 1.75 + 1 / parents) / ((genes + 2) ** 2 + parents)
        self._rank_mu = min(1 - self._rank_one, _LEARNING_RATE_FACTOR * rank_mu)
        against = min(
            1 + self._rank_one / self._rank_mu,
            (1 - self._rank_one - self._rank_mu) / (genes * self._rank_mu),
        )
        self._weights = np.concatenate([better / better.sum(), -against * worse / worse.sum()])
        self._expected_norm = sqrt(genes) * (1 - 1 / (4 * genes) + 1 / (21 * genes**2))

    def ask(self, rng: np.random.Generator) -> Floats:
        """[runs, members, genes], which may be outside the limits."""
        variances, axes = np.linalg.eigh(self._covariance)
        root = (axes * np.sqrt(np.maximum(variances, 1e-14 * variances[:, -1:]))[:, None]) @ axes.mT
        self._draws = rng.standard_normal((len(root), self._members, root.shape[1]))
        self._steps = self._draws @ root
        return np.asarray(self.centre[:, None] + self._step_size[:, None, None] * self._steps)

    @property
    def deviations(self) -> Floats:
        """[runs, genes]: the standard deviation of a sample."""
        return self._step_size[:, None] * np.sqrt(
            np.maximum(self._covariance.diagonal(axis1=1, axis2=2), 1e-24)
        )

    def tell(self, ranking: Indices) -> None:
        """From the order of the last sample, best first."""
        genes, weights = self.centre.shape[1], self._weights[ranking.argsort()]
        towards = np.maximum(weights, 0)
        step, draw = np.vecmat(towards, self._steps), np.vecmat(towards, self._draws)
        self.centre = self.centre + self._step_size[:, None] * step
        self._step_size_path = self._cumulated(self._step_size_path, draw, self._step_size_rate)
        length = np.sqrt(np.vecdot(self._step_size_path, self._step_size_path)) / self._expected_norm
        steady = (length < 1.4 + 2 / (genes + 1))[:, None]
        self._path = self._cumulated(self._path, steady * step, self._path_rate)
        weights = np.where(weights > 0, weights, weights * genes / np.vecdot(self._draws, self._draws))
        self._covariance = (
            (1 - self._rank_one - self._rank_mu * self._weights.sum()) * self._covariance
            + self._rank_one * self._path[:, :, None] * self._path[:, None]
            + self._rank_mu * self._steps.mT @ (weights[:, :, None] * self._steps)
        )
        self._step_size = self._step_size * np.exp(
            np.minimum(self._step_size_rate / self._damping * (length - 1), 1)
        )

    def keep(self, runs: NDArray[np.bool_]) -> None:
        self.centre, self._covariance, self._step_size = (
            self.centre[runs],
            self._covariance[runs],
            self._step_size[runs],
        )
        self._path, self._step_size_path = self._path[runs], self._step_size_path[runs]

    def _cumulated(self, path: Floats, step: Floats, rate: float) -> Floats:
        return (1 - rate) * path + sqrt(rate * (2 - rate) * self._parents) * step
