"""What each ingredient of the search is worth: the search again, with that one taken out.

python -m benchmarks.ingredients [--cases FOLDER] [NAME ...]
"""

from contextlib import ExitStack
from unittest.mock import patch

import numpy as np

from benchmarks.cases import chosen, parser
from benchmarks.measuring import FAR_SHORT, header, row, solve_on
from benchmarks.relatives import relative
from dualtier.planning.search import genes, genetic, islands, operators
from dualtier.planning.search.genetic import GeneticSearch
from dualtier.planning.search.price_levels import PriceLevels

RELATIVES = range(1)
SEEDS = range(3)


def unpolished(search, centres, shape, settings):
    yield
    return search.evaluator.tighten(search.evaluator.evaluate(centres[:, None]), gap=0)


def unmoved(evaluator, elites, rng, tolerance):
    yield from ()
    return elites


def round_mutation(genes, rng):
    return rng.standard_normal(genes.shape) * genes.std(axis=1).mean(axis=1)[:, None, None]


def unconditioned(centres, covariance, evaluator):
    return np.broadcast_to(covariance, (len(centres), *covariance.shape[-2:]))


WITHOUT = {
    "nothing": [],
    "the sine rule (probabilities at their middle)": [
        (operators, "sine_rule", lambda each: np.full_like(each, 0.5))
    ],
    "line crossover": [(operators, "_LINE_CROSSOVER_SHARE", 0)],
    "blend crossover": [(operators, "_LINE_CROSSOVER_SHARE", 1)],
    "mutation shaped by the covariance": [(operators, "_mutation", round_mutation)],
    "breeding altogether": [(genetic, "_GLOBAL_GENERATIONS", 1), (genetic, "_ISLAND_GENERATIONS", 1)],
    "draws that land on the limits": [(genes, "_OVERSHOOT", 0)],
    "steps fitted to the ridge": [(each, "preconditioned", unconditioned) for each in (genetic, islands)],
    "levelling": [(PriceLevels, "like", lambda _, templates, genes: genes)],
    "ties": [(PriceLevels, "ties", lambda *_: lambda genes: genes)],
    "moving packages into the market": [(islands, "entered", lambda _, genes, *__: genes)],
    "best-neighbour steps on a grid": [(genetic, "neighbourhood_search", unmoved)],
    "islands": [(genetic, "_MAX_RESTARTS", 0)],
    "the CMA polish": [(GeneticSearch, "_polish", unpolished)],
}


def main() -> None:
    cases = chosen(parser(__doc__).parse_args())
    scenarios = [case.scenario for case in cases]
    scenarios += [relative(case.scenario, number) for case in cases for number in RELATIVES]
    results = {}
    for name, patches in WITHOUT.items():
        with ExitStack() as patched:
            for target in patches:
                patched.enter_context(patch.object(*target))
            results[name] = [solve_on(scenario, SEEDS) for scenario in scenarios]
    best = np.max([[runs.objectives.max() for runs in each] for each in results.values()], axis=0)
    header(
        "without", f"within 0.01%, of {len(scenarios) * len(SEEDS)}", "over 0.2% short", "candidates", "time"
    )
    for name, each in results.items():
        pairs = list(zip(each, best, strict=True))
        cost = [
            sum(np.nansum(getattr(runs, what)) for runs in each)
            / sum(np.nansum(getattr(runs, what)) for runs in results["nothing"])
            for what in ("evaluations", "seconds")
        ]
        row(
            name,
            sum(runs.hits(reference) for runs, reference in pairs),
            sum((runs.shortfalls(reference) > FAR_SHORT).sum() for runs, reference in pairs),
            *(f"{part:.2f}×" for part in cost),
        )


if __name__ == "__main__":
    main()
