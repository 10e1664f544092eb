"""How time and memory grow with ten times the days, the periods, the contracts or the classes.

python -m benchmarks.scaling
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from copy import deepcopy
from multiprocessing import get_context

import numpy as np

import dualtier
from benchmarks.measuring import header, row
from dualtier.purchase import glop
from tests.support.cases import case

SEEDS = range(3)


def jittered(values, rng):
    return (np.array(values) * rng.uniform(0.95, 1.05, np.shape(values))).tolist()


def more_days(scenario, rng):
    market = scenario["market"]
    del market["dates"]
    for owner in (market, *market["contracts"]):
        for field, table in owner.items():
            if np.ndim(table) == 2:
                owner[field] = jittered(table * 10, rng) if field.endswith("price") else table * 10


def more_periods(value, rng, field=""):
    if isinstance(value, dict):
        value.update({name: more_periods(member, rng, name) for name, member in value.items()})
    elif isinstance(value, list) and isinstance(value[0], dict | list):
        return [more_periods(item, rng, field) for item in value]
    elif isinstance(value, list) and len(value) == 24:
        finer = np.repeat(value, 10)
        return (
            jittered(finer, rng)
            if field.endswith("price")
            else (finer / 10 if "load" in field else finer).tolist()
        )
    return value


def more_contracts(scenario, rng):
    offers = scenario["market"]["contracts"] = [
        deepcopy(each) for each in scenario["market"]["contracts"] * 10
    ]
    for number, offer in enumerate(offers):
        offer |= {"name": str(number), "base_price": jittered(offer["base_price"], rng)}
        if "max_volume" in offer:
            offer["max_volume"] /= 10


def more_classes(scenario, rng):
    scenario["customers"] = [deepcopy(each) for each in scenario["customers"] * 10]
    for number, customer in enumerate(scenario["customers"]):
        customer |= {
            field: [load / 10 for load in customer[field]] for field in ("base_load", "min_load", "max_load")
        }
        customer |= {"name": str(number), "self_elasticity": jittered(customer["self_elasticity"], rng)}


GROWN = {"days": more_days, "periods": more_periods, "contracts": more_contracts, "classes": more_classes}


def measure(name: str, tenfold: str | None = None) -> tuple[float, float, float]:
    """Seconds outside GLOP and inside it, and the peak MB of the process, which must be a new one."""
    scenario, solved, in_glop = case(name), glop.solved, 0.0
    if tenfold:
        GROWN[tenfold](scenario, np.random.default_rng(0))

    def timed(solver):
        nonlocal in_glop
        began, outcome = time.process_time(), solved(solver)
        in_glop += time.process_time() - began
        return outcome

    glop.solved, began = timed, time.process_time()
    for seed in SEEDS:
        dualtier.solve(scenario, seed=seed)
    outside = time.process_time() - began - in_glop
    return (
        outside / len(SEEDS),
        in_glop / len(SEEDS),
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )


def main() -> None:
    header("scenario", "seconds outside GLOP", "in GLOP", "peak memory")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        base = pool.submit(measure, "month-competitive").result()
        row("`month-competitive`", f"{base[0]:.2f}", f"{base[1]:.2f}", f"{base[2]:.0f} MB")
        for tenfold in GROWN:
            grown = pool.submit(measure, "month-competitive", tenfold).result()
            seconds = (f"{new:.2f} ({new / old:.1f}×)" for new, old in zip(grown[:2], base[:2], strict=True))
            row(f"ten times the {tenfold}", *seconds, f"{grown[2]:.0f} MB")
        outside, inside, memory = pool.submit(measure, "half-year").result()
        row("`half-year`", f"{outside:.2f}", f"{inside:.2f}", f"{memory:.0f} MB")


if __name__ == "__main__":
    main()
