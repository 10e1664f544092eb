"""What a frontier of nine points costs in single solves, and how its points compare with nine of those.

python -m benchmarks.frontier
"""

import time

import numpy as np

import dualtier
from benchmarks.measuring import header, row, solve_on
from tests.support.cases import case, changed

SEEDS = range(3)

if __name__ == "__main__":
    header("case", "seconds", "in single solves", "worst shortfall of a point")
    for name in ("month", "month-tight", "month-competitive", "month-joint", "desk", "half-year"):
        scenario, seconds, singles = case(name), [], []
        for seed in SEEDS:
            singles += list(solve_on(scenario, [seed]).seconds)
            began = time.process_time()
            points = dualtier.frontier(scenario, seed=seed).points
            seconds.append(time.process_time() - began)
        alone = [
            solve_on(changed(scenario, {"/risk/aversion": each.aversion}), [seed]).objectives[0]
            for each in points
        ]
        shortfall = max(
            0, *(1 - each.plan.objective / best for each, best in zip(points, alone, strict=True))
        )
        row(f"`{name}`", f"{np.mean(seconds):.1f}", f"{sum(seconds) / sum(singles):.1f}", f"{shortfall:.3%}")
