"""What the benchmarks of the search share. Times are processor seconds on one thread."""

import time
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

import dualtier

CLOSE_ENOUGH = 1e-4
FAR_SHORT = 2e-3


@dataclass(frozen=True)
class Runs:
    objectives: np.ndarray
    seconds: np.ndarray
    evaluations: np.ndarray
    lp_solves: np.ndarray

    def shortfalls(self, reference: float) -> np.ndarray:
        return np.maximum(reference - self.objectives, 0) / abs(reference)

    def hits(self, reference: float) -> int:
        return int((self.shortfalls(reference) <= CLOSE_ENOUGH).sum())


def solve_on(scenario: dict, seeds: Iterable[int], **options: object) -> Runs:
    """A run that finds no feasible plan counts as an objective of 0."""
    rows = []
    for seed in seeds:
        began = time.process_time()
        try:
            plan = dualtier.solve(scenario, seed=seed, **options)
            rows.append(
                (plan.objective, time.process_time() - began, plan.search.evaluations, plan.search.lp_solves)
            )
        except dualtier.NoFeasiblePlan:
            rows.append((0, time.process_time() - began, np.nan, np.nan))
    return Runs(*np.array(rows).T)


def header(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
