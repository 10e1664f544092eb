"""How often the search reaches the best known plan, and at what cost.

python -m benchmarks.dependability
"""

import numpy as np

import dualtier
from benchmarks.measuring import CLOSE_ENOUGH, FAR_SHORT, header, row, solve_on
from benchmarks.relatives import relative
from tests.support.cases import REAL, TINY, answers, case, changed

SEEDS = range(20)
RELATIVES, SEEDS_ON_RELATIVES = range(330, 360), range(10)  # none of these was used to tune the search


def known_cases() -> None:
    header("case", "within 0.01%", "worst shortfall", "at the record", "seconds", "candidates", "LPs")
    for name in TINY + REAL:
        known, runs = answers(name), solve_on(case(name), SEEDS)
        row(
            f"`{name}`",
            f"{runs.hits(known['reference'])} of {len(SEEDS)}",
            f"{runs.shortfalls(known['reference']).max():.4%}",
            runs.hits(known["record"]),
            f"{np.median(runs.seconds):.2f}",
            *(f"{np.median(counts):,.0f}" for counts in (runs.evaluations, runs.lp_solves)),
        )


def relatives() -> None:
    """With no known answer, each run is held to the best that any seed found."""
    every = [solve_on(relative(number), SEEDS_ON_RELATIVES) for number in RELATIVES]
    solved = [runs for runs in every if runs.objectives.any()]
    shortfalls = np.concatenate([runs.shortfalls(runs.objectives.max()) for runs in solved])
    print(
        f"\n{len(solved)} of {len(every)} relatives are feasible. Of their {len(shortfalls)} runs, "
        f"{(shortfalls <= CLOSE_ENOUGH).sum()} are within 0.01% of the best, and "
        f"{(shortfalls > FAR_SHORT).sum()} over 0.2% short. {(shortfalls == 1).sum()} of those found "
        f"no plan, and the worst of the rest is {shortfalls[shortfalls < 1].max():.3%} short."
    )


def options() -> None:
    header("case", "plain, seconds", "`joint`", "its gain", "on a grid", "its loss", "`start_from`, a day on")
    for name in ("month", "month-tight", "month-competitive", "desk", "half-year"):
        scenario, seeds = case(name), range(5)
        plain = solve_on(scenario, seeds)
        joint = solve_on(changed(scenario, {"/market/inter_spot_strategy": "joint"}), seeds)
        grid = solve_on(changed(scenario, {"/retail/steps": {"price": 0.5, "ratio": 0.01}}), seeds)
        prices = scenario["market"]["intra_spot_price"]
        yesterday = dualtier.solve(changed(scenario, {"/market/intra_spot_price": [prices[0], *prices[:-1]]}))
        onward = solve_on(scenario, seeds, start_from=yesterday.tariffs)
        cost = [f"{runs.seconds.sum() / plain.seconds.sum():.1f}×" for runs in (joint, grid, onward)]
        gain, loss = (np.median(runs.objectives) / np.median(plain.objectives) - 1 for runs in (joint, grid))
        row(
            f"`{name}`",
            f"{plain.seconds.mean():.2f}",
            cost[0],
            f"{gain:.1%}",
            cost[1],
            f"{max(-loss, 0) + 0.0:.3%}",
            cost[2],
        )


if __name__ == "__main__":
    known_cases()
    relatives()
    options()
