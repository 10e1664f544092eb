"""Made-up scenarios that use the fields, names and numbers which a file is most likely to lose."""

import random
from datetime import date, timedelta

from dualtier.documents.findings import pointer
from tests.support.made_up import random_scenario

NAMES = [
    *(
        "=1+1",
        "007",
        " x ",
        "x",
        "X",
        "<script>",
        "<r>&</r>",
        "1e3",
        "true",
        "null",
        "no",
        "80%",
        "2026-03-01",
    ),
    *(
        "08:00",
        "１２３",
        "甲，乙",
        "“峰”",
        "a/b~c",
        "_x0041_",
        "'quoted'",
        'say "hi"',
        "#1 机组",
        "In detail",
        "是",
    ),
    *("{name}", "*", "@SUM(A1)", "-", "a:  b, c", "\u3000宽\u00a0", "⚡😀", "Name", "Format version", "9"),
    "long  name, " * 16,
]


def full_scenario(seed, periods=None):
    rng = random.Random(seed)
    scenario = random_scenario(seed, periods=periods or rng.choice([1, 2, 4, 7, 24]))
    market, retail, customers = scenario["market"], scenario["retail"], scenario["customers"]
    days, periods = len(market["intra_spot_price"]), len(retail["bands"])
    names = rng.sample(NAMES, len(NAMES))

    def series(low, high):
        return [rng.uniform(low, high) for _ in range(periods)]

    def some(**fields):
        return {key: value for key, value in fields.items() if rng.random() < 0.6}

    def limits(most=100):
        return {"min": rng.uniform(0, most / 3), "max": rng.uniform(most / 2, most)}

    scenario |= {"name": names.pop(), **some(currency=names.pop())}
    for item in (*market["contracts"], *market.get("held_contracts", ()), *customers):
        item["name"] = names.pop()
    for offer in market["contracts"]:
        offer |= some(fixed_shape=rng.random() < 0.5)
        if rng.random() < 0.2:
            offer["max_volume"] = None
            offer["hours"] = "00:00-24:00"
    for held in market.get("held_contracts", ()):
        held |= some(volume=0.1 + 0.2, price=series(-1e-7, 1e9))
    start = rng.choice([date(2026, 3, 1), date(1899, 12, 25)])
    dates = [str(start + timedelta(rng.randrange(2 * days))) for _ in range(days)]
    market |= some(dates=dates, inter_spot_strategy="joint")
    if "inter_spot_price" in market:
        market |= some(inter_spot_share=series(0, 1))

    bands = dict(zip(("valley", "flat", "peak"), rng.sample(NAMES, 3), strict=True))
    retail["bands"] = [bands[band] for band in retail["bands"]]
    used = list(dict.fromkeys(retail["bands"]))
    retail["packages"] += ["linked"] * rng.randrange(2)
    bounds = {
        "fixed": some(discount=limits()),
        "time_of_use": some(discounts={band: limits() for band in used if rng.random() < 0.7}),
        "split": some(ratio=limits(1)),
        "capped": some(ratio=limits(1), floor=limits(300), cap={"min": 400, "max": 450}),
        "indexed": some(fee=limits()),
        "linked": some(ratio=limits(1), discount=limits()),
    }
    retail |= some(
        steps=some(price=0.1, ratio=0.01),
        band_order=rng.sample(used, rng.randint(0, len(used))),
        bounds=some(**{package: bounds[package] for package in retail["packages"]}),
    )
    if retail["choice"]["model"] == "competitive":
        retail["choice"] |= some(rival_fee=rng.choice([None, 5.5]), overlap=rng.random()) | {"retention": 0.9}
    else:
        retail["choice"] |= some(indifference=1e-5, min_utility=0.01, min_best_utility=0.2)
    if seed % 2:
        retail |= {"current_fee": 5.5, "current_price": 380}
    for customer in customers:
        customer |= some(members=rng.sample(NAMES, rng.randrange(3)))
    if "subsidy" in scenario:
        scenario["subsidy"] |= some(days_in_year=366, annual_fund=1e15)
    if rng.random() < 0.6:
        scenario["risk"]["measure"] = "profit"
        scenario["month"] = some(
            days=31,
            expected_price=series(200, 500),
            drift=some(day_weight=0.4, price_level=0.15, load=0.07),
            fees=-3.2,
            price_cap=480,
            margin_refund={"threshold": 12, "share": 0.8},
            cover={"contract_price": 360, **some(min=0.7, max=1.05, multiple=1.5)},
        )
        dates.sort()
        for customer in customers:
            customer |= some(load_history=[series(10, 90) for _ in range(days)])
            if "load_history" in customer and rng.random() < 0.5:
                del customer["base_load"]
    places = [*pointers_in(scenario), "/month/drift", "/no such field"]
    return scenario | some(assumed=rng.sample(places, rng.randrange(6)))


def pointers_in(value, place=""):
    """Of everything in it, but of a list of numbers only the first."""
    if isinstance(value, dict | list):
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(member, dict) or not isinstance(key, int) or key == 0:
                yield place + pointer(key)
                yield from pointers_in(member, place + pointer(key))
