"""More cases of the same kinds: each on another month's real prices, with its assumptions redrawn."""

import numpy as np

from tests.support.cases import case

KINDS = ["month", "month-tight", "month-spot-cost", "month-competitive", "desk"]


def relative(number: int) -> dict:
    rng, kind = np.random.default_rng(number), KINDS[number % len(KINDS)]
    scenario, history = case(kind), case("half-year")["market"]
    market, choice = scenario["market"], scenario["retail"]["choice"]
    first = rng.integers(len(history["dates"]) - 30)
    scenario["name"], market["dates"] = f"{kind}, relative {number}", history["dates"][first : first + 30]
    for field in ("intra_spot_price", "inter_spot_price"):
        market[field] = np.reshape(history[field][first : first + 30], (30, 24, 4)).mean(axis=2).tolist()
    for offer in market["contracts"]:
        offer["base_price"] *= rng.uniform(0.9, 1.1)
    for customer in scenario["customers"]:
        weights = rng.dirichlet(40 * np.array(list(customer["weights"].values())))
        customer["weights"] = dict(zip(customer["weights"], weights.tolist(), strict=True))
        customer["self_elasticity"] *= rng.uniform(0.6, 1.4)
        customer["cross_elasticity"] *= rng.uniform(0.6, 1.4)
    scenario["risk"]["aversion"] *= rng.uniform(0.4, 2)
    if choice["model"] == "competitive":
        choice["rival_price"] += rng.uniform(-10, 25)
        choice["price_scale"] *= rng.uniform(0.7, 1.5)
    else:
        choice["min_utility"] *= rng.uniform(0.7, 1.1)
    return scenario
