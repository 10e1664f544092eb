"""How time and memory grow with ten times the days, the periods, the contracts or the classes.

python -m benchmarks.scaling [--cases FOLDER] [NAME ...]
"""

import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from copy import deepcopy
from multiprocessing import get_context

import numpy as np

import dualtier
from benchmarks.cases import chosen, parser
from benchmarks.measuring import header, row
from dualtier.optimization import glop

SEEDS = range(3)


def jittered(values, rng):
    return (np.array(values) * rng.uniform(0.95, 1.05, np.shape(values))).tolist()


def more_days(scenario, rng):
    market = scenario["market"]
    market.pop("dates", None)
    market.pop("probabilities", None)
    for owner in (market, *market["contracts"], *scenario["customers"]):
        for field, table in owner.items():
            if np.ndim(table) == 2 and field != "cross_elasticity":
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
            else (finer / 10 if "load" in field or field == "volume" else finer).tolist()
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
            field: (np.array(load) / 10).tolist() for field, load in customer.items() if "load" in field
        }
        customer |= {"name": str(number), "self_elasticity": jittered(customer["self_elasticity"], rng)}


def as_a_month(scenario, rng):
    """With every rule, each of which adds rows to the LP."""
    price = np.mean(scenario["market"]["intra_spot_price"])
    scenario["month"] = {
        "fees": 6,
        "price_cap": 1.35 * price,
        "margin_refund": {"threshold": 15, "share": 0.7},
        "cover": {"min": 0.8, "max": 1.05, "contract_price": price},
    }


GROWN = {"days": more_days, "periods": more_periods, "contracts": more_contracts, "classes": more_classes}


def measure(scenario: dict, change: Callable | None = None) -> tuple[float, float, float]:
    """Seconds outside GLOP and inside it, and the peak MB of the process, which must be a new one."""
    solved, in_glop = glop.solved, 0.0
    if change:
        change(scenario, np.random.default_rng(0))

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
    options = parser(__doc__)
    options.add_argument("--as-a-month", action="store_true", help="add the month's rules, and grow nothing")
    arguments = options.parse_args()
    arguments.names = arguments.names or ["desk"]
    changes = {f"ten times the {name}": change for name, change in GROWN.items()}
    header("scenario", "seconds outside GLOP", "in GLOP", "peak memory")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for case in chosen(arguments):
            base = pool.submit(measure, case.scenario).result()
            row(f"`{case.name}`", f"{base[0]:.2f}", f"{base[1]:.2f}", f"{base[2]:.0f} MB")
            for name, change in ({"under `month`": as_a_month} if arguments.as_a_month else changes).items():
                grown = pool.submit(measure, case.scenario, change).result()
                seconds = (
                    f"{new:.2f} ({new / old:.1f}×)" for new, old in zip(grown[:2], base[:2], strict=True)
                )
                row(name, *seconds, f"{grown[2]:.0f} MB")


if __name__ == "__main__":
    main()
