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


def month_relative(
    number: int, kinds: tuple[str, ...] = ("shandong-month", "shandong-month", "month-rules")
) -> dict:
    """On fewer of the days, with the menu, the rival, the classes and the month's rules redrawn."""
    rng, kind = np.random.default_rng(number), kinds[number % len(kinds)]
    scenario = case(kind)
    market, retail, month = scenario["market"], scenario["retail"], scenario["month"]
    scenario["name"], count = f"{kind}, relative {number}", len(market["intra_spot_price"])
    days = slice(first := rng.integers(count // 3), first + 2 * count // 3)
    before = np.mean(market["intra_spot_price"])
    for owner in (market, *market["contracts"], *scenario["customers"]):
        owner |= {
            field: table[days] for field, table in owner.items() if np.ndim(table) == 2 or field == "dates"
        }
    level = np.mean(market["intra_spot_price"]) / before if "expected_price" not in month else 1
    for offer in market["contracts"]:
        offer["base_price"] = (np.array(offer["base_price"]) * level * rng.uniform(0.98, 1.04)).tolist()
    for customer in scenario["customers"]:
        weights = rng.dirichlet(60 * np.array(list(customer["weights"].values())))
        customer["weights"] = dict(zip(customer["weights"], weights.tolist(), strict=True))
        customer["self_elasticity"] *= rng.uniform(0.6, 1.4)
    scenario["risk"]["aversion"] *= rng.uniform(0.4, 2)
    choice = retail["choice"]
    choice["rival_fee" if "rival_fee" in choice else "rival_price"] += rng.uniform(-2, 10)
    choice |= {"price_scale": choice["price_scale"] * rng.uniform(0.7, 1.5), "overlap": rng.uniform(0, 0.7)}
    if rng.random() < 0.3:
        retail["packages"][rng.integers(4)] = "capped" if "fixed" in retail["packages"] else "fixed"
    if rng.random() < 0.4:
        month["margin_refund"] = {"threshold": rng.uniform(10, 15), "share": rng.uniform(0.7, 0.9)}
    if rng.random() < 0.4:
        month["price_cap"] = np.mean(market["intra_spot_price"]) * rng.uniform(1.2, 1.5)
    return scenario
