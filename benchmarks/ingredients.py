"""What each ingredient of the search is worth: the search again, with that one taken out.

python -m benchmarks.ingredients [--cases FOLDER] [NAME ...]
python -m benchmarks.ingredients --tight
"""

from collections.abc import Callable
from contextlib import ExitStack
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.cases import chosen, parser
from benchmarks.measuring import FAR_SHORT, Runs, header, row, solve_on
from benchmarks.relatives import relative
from dualtier.planning.search import genes, genetic, islands, operators
from dualtier.planning.search.evaluator import Evaluator
from dualtier.planning.search.genetic import GeneticSearch
from dualtier.planning.search.price_levels import PriceLevels
from tests.support import relatives
from tests.support.cases import changed

SEEDS = range(20)
TIGHT = (1, 6, 11)  # relatives of `month-tight`, on other months' prices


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


def has_narrow_bands(scenario: dict) -> bool:
    return "month" in scenario and not is_relative(scenario)


def is_relative(scenario: dict) -> bool:
    return scenario["retail"].get("choice", {}).get("model", "relative") == "relative"


class Without(NamedTuple):
    patches: list[tuple]
    acts_on: Callable[[dict], bool] = lambda _scenario: True


AT_THE_INCUMBENT = property(lambda evaluator: evaluator.best_genes, lambda *_: None)

# Easy cases hide what these do.
ON_ALL = {
    "the sine rule": Without([(operators, "sine_rule", lambda each: np.full_like(each, 0.5))]),
    "line crossover": Without([(operators, "_LINE_CROSSOVER_SHARE", 0)]),
    "blend crossover": Without([(operators, "_LINE_CROSSOVER_SHARE", 1)]),
    "mutation shaped by the covariance": Without([(operators, "_mutation", round_mutation)]),
    "breeding altogether": Without(
        [(genetic, "_GLOBAL_GENERATIONS", 1), (genetic, "_ISLAND_GENERATIONS", 1)]
    ),
    "draws that land on the limits": Without([(genes, "_OVERSHOOT", 0)]),
    "levelling": Without(
        [(PriceLevels, "like", lambda _, templates, genes: genes)], lambda each: not has_narrow_bands(each)
    ),
}
ON_TIGHT = {
    "islands towards the best infeasible tariffs": Without(
        [(Evaluator, "unconstrained_best", AT_THE_INCUMBENT)]
    ),
    "ties": Without([(PriceLevels, "ties", lambda *_: lambda genes: genes)]),
}
ON_OTHERS = {
    "steps fitted to the ridge": Without(
        [(each, "preconditioned", unconditioned) for each in (genetic, islands)]
    ),
    "moving packages into the market": Without(
        [(islands, "entered", lambda _, genes, *__: genes)], has_narrow_bands
    ),
    "best-neighbour steps on a grid": Without(
        [(genetic, "neighbourhood_search", unmoved)], lambda each: bool(each["retail"].get("steps"))
    ),
    "islands": Without([(genetic, "_MAX_RESTARTS", 0)]),
    "the CMA polish": Without([(GeneticSearch, "_polish", unpolished)]),
}


def compare(name: str, whole: list[Runs], without: list[Runs]) -> None:
    """Each run is held to the best that either search found on its case."""
    best = np.max([[runs.objectives.max() for runs in side] for side in (whole, without)], axis=0)
    sides = [list(zip(side, best, strict=True)) for side in (whole, without)]
    before, after = (sum(np.nansum(runs.evaluations) for runs in side) for side in (whole, without))
    row(
        name,
        len(whole) * len(SEEDS),
        " → ".join(str(sum(runs.hits(best) for runs, best in side)) for side in sides),
        " → ".join(
            str(sum((runs.shortfalls(best) > FAR_SHORT).sum() for runs, best in side)) for side in sides
        ),
        f"{after / before:.2f}×",
    )


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--tight", action="store_true", help="on hard cases, from the folder of the tests")
    arguments = options.parse_args()
    if arguments.tight:
        scenarios, ingredients = [*map(relatives.relative, TIGHT)], ON_ALL | ON_TIGHT
    else:
        originals = [case.scenario for case in chosen(arguments)]
        on_a_grid = changed(originals[0], {"/retail/steps": {"price": 1, "ratio": 0.01}})
        scenarios = [*originals, *(relative(each, 0) for each in originals), on_a_grid]
        ingredients = ON_ALL | ON_OTHERS
    whole = [solve_on(scenario, SEEDS) for scenario in scenarios]
    header("without", "runs", "within 0.01%", "over 0.2% short", "candidates")
    for name, (patches, acts_on) in ingredients.items():
        if where := [index for index, scenario in enumerate(scenarios) if acts_on(scenario)]:
            with ExitStack() as patched:
                for target in patches:
                    patched.enter_context(patch.object(*target, create=True))
                without = [solve_on(scenarios[index], SEEDS) for index in where]
            compare(name, [whole[index] for index in where], without)


if __name__ == "__main__":
    main()
