"""What each ingredient of the search is worth: the search again, with that one taken out.

python -m benchmarks.ingredients
"""

from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import header, row, solve_on
from benchmarks.relatives import relative
from dualtier.search import breeding, genetic, genome, islands
from dualtier.search.genetic import GeneticSearch
from tests.support.cases import answers, case

CASES = ("month", "month-tight", "desk")
HARD_RELATIVES = (0, 3, 13, 120)
SEEDS = range(6)


def unpolished(search, climbers, precision):
    yield
    return search.judge.challenge(search.judge.assess(climbers.centre[:, None]), margin=0)


def round_mutation(genes, rng):
    return rng.standard_normal(genes.shape) * genes.std(axis=1).mean(axis=1)[:, None, None]


def stages(**changes):
    return [(genetic, name, replace(getattr(genetic, name), **changes)) for name in ("_BROAD", "_ISLANDS")]


WITHOUT = {
    "nothing": [],
    "the sine rule (probabilities at their middle)": [
        (breeding, "sine_rule", lambda each: np.full_like(each, 0.5))
    ],
    "line crossover": [(breeding, "_ALONG_THE_LINE", 0)],
    "mutation shaped by the covariance": [(breeding, "_mutation", round_mutation)],
    "early leniency": [*stages(lenient_for=1e-9), (genetic, "_LENIENT_QUANTILE", 0)],
    "breeding altogether": stages(generations=1),
    "draws that land on the limits": [(genome, "_BEYOND", 0)],
    "pinching": [(islands, "pinched", lambda genes, *_: genes)],
    "levelling": [(islands, "levelled", lambda genes, *_: genes)],
    "islands": [(genetic, "_MOST_ROUNDS", 0)],
    "the CMA polish": [(GeneticSearch, "_polish", unpolished)],
}


def main() -> None:
    scenarios = [*map(case, CASES), *map(relative, HARD_RELATIVES)]
    results = {}
    for name, patches in WITHOUT.items():
        with ExitStack() as patched:
            for target in patches:
                patched.enter_context(patch.object(*target))
            results[name] = [solve_on(scenario, SEEDS) for scenario in scenarios]
    best = np.max([[runs.objectives.max() for runs in each] for each in results.values()], axis=0)
    references = [*(answers(name)["reference"] for name in CASES), *best[len(CASES) :]]
    header(
        "without", f"within 0.01%, of {len(scenarios) * len(SEEDS)}", "worst shortfall", "candidates", "time"
    )
    for name, each in results.items():
        pairs = list(zip(each, references, strict=True))
        cost = [
            sum(np.nansum(getattr(runs, what)) for runs in each)
            / sum(getattr(runs, what).sum() for runs in results["nothing"])
            for what in ("evaluations", "seconds")
        ]
        worst = max(runs.shortfalls(reference).max() for runs, reference in pairs)
        row(
            name,
            sum(runs.hits(reference) for runs, reference in pairs),
            f"{worst:.2%}",
            *(f"{part:.2f}×" for part in cost),
        )


if __name__ == "__main__":
    main()
