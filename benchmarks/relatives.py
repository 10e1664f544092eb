"""More cases of the same kind as a given one: on fewer of its days, and with its assumptions redrawn."""

from copy import deepcopy

import numpy as np


def relative(original: dict, number: int) -> dict:
    rng, scenario = np.random.default_rng(number), deepcopy(original)
    market, choice = scenario["market"], scenario["retail"].get("choice", {})
    scenario["name"] += f", relative {number}"
    level = 1 if "probabilities" in market else _on_fewer_days(scenario, rng)
    for offer in market.get("contracts", ()):
        offer["base_price"] = (np.array(offer["base_price"]) * level * rng.uniform(0.97, 1.05)).tolist()
    for customer in scenario["customers"]:
        weights = rng.dirichlet(50 * np.array(list(customer["weights"].values())) + 0.01)
        customer["weights"] = dict(zip(customer["weights"], weights.tolist(), strict=True))
        customer["self_elasticity"] *= rng.uniform(0.6, 1.4)
    scenario.setdefault("risk", {})["aversion"] = rng.uniform(0.2, 1)
    if choice.get("model") == "competitive":
        choice["rival_fee" if "rival_fee" in choice else "rival_price"] += rng.uniform(-2, 10)
        choice["price_scale"] *= rng.uniform(0.7, 1.5)
    elif "min_utility" in choice:
        choice["min_utility"] *= rng.uniform(0.7, 1.1)
    if "month" in scenario:
        _with_other_rules(scenario, rng)
    return scenario


def _on_fewer_days(scenario: dict, rng: np.random.Generator) -> float:
    """Returns the new expected price against the old."""
    market = scenario["market"]
    count, before = len(market["intra_spot_price"]), np.mean(market["intra_spot_price"])
    days = slice(first := rng.integers(count // 3 + 1), first + 2 * count // 3)
    by_day = (
        "intra_spot_price",
        "inter_spot_price",
        "inter_fill_ratio",
        "dates",
        "congestion_price",
        "load_history",
    )
    for owner in (market, *market.get("contracts", ()), *scenario["customers"]):
        owner |= {field: owner[field][days] for field in by_day if isinstance(owner.get(field), list)}
    return (
        1 if "expected_price" in scenario.get("month", ()) else np.mean(market["intra_spot_price"]) / before
    )


def _with_other_rules(scenario: dict, rng: np.random.Generator) -> None:
    retail, month = scenario["retail"], scenario["month"]
    if retail.get("choice", {}).get("model") == "competitive":
        retail["choice"]["overlap"] = rng.uniform(0, 0.7)
    absent = [name for name in ("capped", "fixed") if name not in retail.get("packages", [name])]
    if rng.random() < 0.3 and absent and "bounds" not in retail:
        retail["packages"][rng.integers(len(retail["packages"]))] = absent[0]
    if rng.random() < 0.4:
        month["margin_refund"] = {"threshold": rng.uniform(10, 15), "share": rng.uniform(0.7, 0.9)}
    if rng.random() < 0.4:
        month["price_cap"] = np.mean(scenario["market"]["intra_spot_price"]) * rng.uniform(1.2, 1.5)
