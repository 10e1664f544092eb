"""How often the search reaches the best known plan, and at what cost.

python -m benchmarks.dependability [--cases FOLDER] [--relatives N | --options] [NAME ...]
"""

import numpy as np

import dualtier
from benchmarks.cases import Case, chosen, parser
from benchmarks.measuring import CLOSE_ENOUGH, FAR_SHORT, header, row, solve_on
from benchmarks.relatives import relative
from tests.support.cases import changed

SEEDS, SEEDS_ON_RELATIVES = range(20), range(5)
FIRST_RELATIVE = 2000  # none from here on was used to tune the search


def on_the_cases(cases: list[Case]) -> None:
    header("case", "within 0.01%", "worst shortfall", "seconds", "candidates", "LPs")
    for case in cases:
        runs = solve_on(case.scenario, SEEDS)
        best = max(runs.objectives.max(), case.known or -np.inf)
        row(
            f"`{case.name}`",
            f"{runs.hits(best)} of {len(SEEDS)}",
            f"{runs.shortfalls(best).max():.4%}",
            f"{np.median(runs.seconds):.2f}",
            *(f"{np.median(counts):,.0f}" for counts in (runs.evaluations, runs.lp_solves)),
        )


def on_relatives(cases: list[Case], count: int) -> None:
    """With no known answer, each run is held to the best that any seed found."""
    header("relatives of", "within 0.01%", "over 0.2% short", "worst shortfall", "seconds")
    for case in cases:
        numbers = range(FIRST_RELATIVE, FIRST_RELATIVE + count)
        every = [solve_on(relative(case.scenario, number), SEEDS_ON_RELATIVES) for number in numbers]
        shortfalls = np.concatenate(
            [runs.shortfalls(runs.objectives.max()) for runs in every if runs.objectives.any()]
        )
        row(
            f"`{case.name}`",
            f"{(shortfalls <= CLOSE_ENOUGH).sum()} of {len(shortfalls)}",
            (shortfalls > FAR_SHORT).sum(),
            f"{shortfalls.max():.3%}",
            f"{np.median([runs.seconds for runs in every]):.2f}",
        )


def with_options(cases: list[Case]) -> None:
    header("case", "plain, seconds", "`joint`", "its gain", "on a grid", "its loss", "`start_from`, a day on")
    for case in cases:
        scenario, seeds = changed(case.scenario, {"/retail/steps": None}), range(5)
        plain = solve_on(scenario, seeds)
        joint = solve_on(changed(scenario, {"/market/inter_spot_strategy": "joint"}), seeds)
        grid = solve_on(changed(scenario, {"/retail/steps": {"price": 0.5, "ratio": 0.01}}), seeds)
        prices = scenario["market"]["intra_spot_price"]
        yesterday = dualtier.solve(changed(scenario, {"/market/intra_spot_price": [prices[0], *prices[:-1]]}))
        onward = solve_on(scenario, seeds, start_from=yesterday.tariffs)
        cost = [f"{runs.seconds.sum() / plain.seconds.sum():.1f}×" for runs in (joint, grid, onward)]
        gain, loss = (np.median(runs.objectives) / np.median(plain.objectives) - 1 for runs in (joint, grid))
        row(
            f"`{case.name}`",
            f"{plain.seconds.mean():.2f}",
            cost[0],
            f"{gain:.1%}",
            cost[1],
            f"{max(-loss, 0) + 0.0:.3%}",
            cost[2],
        )


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("--relatives", type=int, metavar="N", help="solve this many relatives of each case")
    options.add_argument("--options", action="store_true", help="time joint, a grid and start_from")
    arguments = options.parse_args()
    if arguments.relatives:
        on_relatives(chosen(arguments), arguments.relatives)
    else:
        (with_options if arguments.options else on_the_cases)(chosen(arguments))
