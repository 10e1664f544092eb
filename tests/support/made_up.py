"""Random, made-up scenarios and tariffs, which between them use every field."""

import numpy as np

PACKAGES = ["fixed", "time_of_use", "split", "capped", "indexed"]


def random_scenario(seed, days=None, periods=None, contracts=None, classes=None):
    rng = np.random.default_rng(seed)
    days = days or int(rng.integers(1, 13))
    periods = periods or int(rng.choice([1, 2, 3, 4, 6]))
    contracts = int(rng.integers(0, 4)) if contracts is None else contracts
    customers = [_customer(rng, index, periods) for index in range(classes or rng.integers(1, 4))]
    load = np.sum([customer["base_load"] for customer in customers], axis=0)
    competitive = {
        "model": "competitive",
        "rival_price": rng.uniform(380, 450),
        "price_scale": rng.uniform(8, 40),
    }
    users = [
        {
            "energy": rng.uniform(1e4, 1e6),
            "renewable_energy": rng.uniform(0, 1e4),
            "correction": rng.uniform(0.5, 2),
        }
        for _ in range(3)
    ]
    subsidy = {"annual_fund": 1e6, "energy_weight": rng.random(), "own": users[0], "others": users[1:]}
    return {
        "name": f"Made up, seed {seed}",
        "market": _market(rng, days, load, contracts),
        **_some(rng, subsidy=subsidy),
        "retail": {
            "catalog_price": 450,
            "bands": [["valley", "flat", "peak"][band] for band in rng.integers(3, size=periods)],
            "packages": rng.permutation(PACKAGES)[: rng.integers(1, 6)].tolist(),
            "discount": {"min": 0, "max": 150},
            "split_ratio": {"min": 0.1, "max": 0.9},
            "fee": {"min": 0, "max": 80},
            "choice": competitive
            if rng.random() < 0.5
            else {"model": "relative", "scale": rng.uniform(0, 5)},
        },
        "customers": customers,
        "risk": {
            "confidence": [0, 0.5, 0.8, 0.95][rng.integers(4)],
            "aversion": [0, 0.3, 1, 4][rng.integers(4)],
            "measure": "profit" if rng.random() < 0.7 else "spot_cost",
        },
    }


def random_month(seed, days=None, periods=None, contracts=None, classes=None):
    """The same under `month`, where each of its rules may apply."""
    scenario, rng = random_scenario(seed, days, periods, contracts, classes), np.random.default_rng([seed, 1])
    market, retail = scenario["market"], scenario["retail"]
    days, periods = np.shape(market["intra_spot_price"])
    least = rng.uniform(0.3, 1)
    scenario["risk"]["measure"] = "profit"
    scenario["month"] = _some(
        rng,
        days=rng.integers(1, 8),
        expected_price=rng.normal(350, 60, periods),
        drift={"day_weight": rng.random(), "price_level": rng.uniform(0, 0.4), "load": rng.choice([0, 0.2])},
        fees=rng.uniform(-3, 15),
        price_cap=rng.uniform(350, 430),
        margin_refund={"threshold": rng.uniform(0, 60), "share": rng.uniform(0.3, 0.95)},
        cover={"contract_price": rng.uniform(300, 380), "min": least}
        | _some(rng, max=least + rng.uniform(0, 0.5), multiple=rng.uniform(1, 1.5)),
    )
    retail["packages"] = rng.permutation([*PACKAGES, "linked"])[: rng.integers(1, 6)].tolist()
    if (choice := retail["choice"])["model"] == "competitive":
        choice |= _some(rng, rival_fee=rng.uniform(20, 80), overlap=rng.uniform(0, 0.9))
        if "rival_fee" in choice and rng.random() < 0.5:
            del choice["rival_price"]
    if "inter_spot_price" not in market:
        market |= _some(rng, max_contract_share=rng.uniform(1, 2))
    for offer in market["contracts"]:
        offer |= _some(rng, fixed_shape=True)
    for customer in scenario["customers"]:
        customer |= _some(rng, load_history=customer["base_load"] * rng.uniform(0.7, 1.3, (days, periods)))
        if "load_history" in customer and rng.random() < 0.5:
            del customer["base_load"]
    return scenario


def random_tariffs(scenario, seed):
    rng, retail = np.random.default_rng(seed), scenario["retail"]

    def within(field):
        return rng.uniform(retail[field]["min"], retail[field]["max"])

    def capped():
        floor, cap = sorted(retail["catalog_price"] - within("discount") for _ in range(2))
        return {"ratio": within("split_ratio"), "floor": floor, "cap": cap}

    draw = {
        "fixed": lambda: {"discount": within("discount")},
        "time_of_use": lambda: {"discounts": {band: within("discount") for band in retail["bands"]}},
        "split": lambda: {"ratio": within("split_ratio")},
        "capped": capped,
        "linked": lambda: {"ratio": within("split_ratio"), "discount": within("discount")},
        "indexed": lambda: {"fee": within("fee")},
    }
    return {package: draw[package]() for package in retail.get("packages", PACKAGES[:4])}


def _some(rng, **fields):
    """Each field or none of it, by the toss of a coin."""
    return {name: np.asarray(value).tolist() for name, value in fields.items() if rng.random() < 0.5}


def _market(rng, days, load, contracts):
    periods = len(load)

    def prices():
        return (
            rng.normal(340, 80, periods) + rng.normal(0, 60, (days, 1)) + rng.normal(0, 130, (days, periods))
        )

    held = {"name": "held", "volume": (load * rng.uniform(0, 1.1, periods)).tolist(), "price": 345}
    return {
        "intra_spot_price": prices().tolist(),
        "contracts": [_offer(rng, index, days, load) for index in range(contracts)],
        **_some(
            rng,
            inter_spot_price=prices(),
            probabilities=rng.dirichlet(np.ones(days)),
            inter_fill_ratio=rng.random((days, periods)),
            max_contract_share=rng.uniform(0.6, 1),
            held_contracts=[held],
            **({"min_contract_share": rng.uniform(0, 0.55)} if contracts else {}),
        ),
    }


def _offer(rng, index, days, load):
    periods, across = len(load), rng.random() < 0.5
    charges = _some(
        rng,
        transmission_price=rng.uniform(0, 50),
        transmission_share=rng.random(),
        congestion_price=rng.normal(10, 20, (days, periods)),
        congestion_share=rng.random(),
    )
    return {
        "name": f"offer {index}",
        "tier": "inter" if across else "intra",
        "base_price": rng.uniform(280, 380, periods if rng.random() < 0.3 else ()).tolist(),
        **(charges if across else {}),
        **_some(
            rng,
            preference_curve=rng.random(periods),
            curve_sensitivity=rng.uniform(0, 0.5),
            min_volume=load.sum() * rng.uniform(0, 0.05),
            max_volume=load.sum() * rng.uniform(0.1, 0.6),
        ),
    }


def _customer(rng, index, periods):
    load = rng.uniform(20, 100, periods) * 24 / periods
    cross = rng.uniform(0, 0.2 / periods, (periods, periods)) if rng.random() < 0.3 else rng.uniform(0, 0.01)
    return {
        "name": f"class {index}",
        "base_load": load.tolist(),
        "self_elasticity": -rng.uniform(0, 0.5),
        "weights": dict(zip(("price", "risk", "comfort"), rng.dirichlet([5, 2, 1]).tolist(), strict=True)),
        **_some(rng, min_load=0.97 * load, max_load=1.05 * load, cross_elasticity=cross),
    }


def largest_scenario():
    """With every table in full, and every number at full precision."""
    days, periods, rng = 731, 96, np.random.default_rng(0)
    scenario = random_scenario(0, days, periods, contracts=20, classes=100)
    scenario["retail"]["packages"] = PACKAGES
    market = scenario["market"]
    market |= {
        field: rng.random((days, periods)).tolist() for field in ("inter_spot_price", "inter_fill_ratio")
    }
    for offer in market["contracts"]:
        offer |= {"tier": "inter", "congestion_price": rng.normal(10, 20, (days, periods)).tolist()}
    for customer in scenario["customers"]:
        customer["cross_elasticity"] = rng.uniform(0, 0.002, (periods, periods)).tolist()
    return scenario
