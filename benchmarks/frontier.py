"""What a frontier of nine points costs in single solves, and how its points compare with nine of those.

python -m benchmarks.frontier [--cases FOLDER] [NAME ...]
"""

import time

import numpy as np

import dualtier
from benchmarks.cases import Case, chosen, parser
from benchmarks.measuring import header, row, solve_on
from tests.support.cases import changed

SEEDS = range(3)


def measure(case: Case) -> None:
    scenario, seconds, as_given, at_points, shortfalls = case.scenario, [], [], [], []
    for seed in SEEDS:
        as_given += list(solve_on(scenario, range(3 * seed, 3 * seed + 3)).seconds)
        began = time.process_time()
        points = dualtier.frontier(scenario, seed=seed).points
        seconds.append(time.process_time() - began)
        for point in points:
            alone = solve_on(changed(scenario, {"/risk/aversion": point.aversion}), [seed])
            at_points.append(alone.seconds[0])
            shortfalls.append(1 - point.plan.objective / alone.objectives[0])
    costs = (f"{np.mean(seconds) / np.mean(singles):.1f}" for singles in (as_given, at_points))
    row(f"`{case.name}`", f"{np.mean(seconds):.1f}", *costs, f"{max(0, *shortfalls):.3%}")


if __name__ == "__main__":
    header("case", "seconds", "in solves of the case", "in solves of a point", "worst shortfall of a point")
    for each in chosen(parser(__doc__).parse_args()):
        measure(each)
