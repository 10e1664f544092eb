"""The requests that /docs offers to try: made up, and short enough to read."""

from typing import Any

SCENARIO: dict[str, Any] = {
    "name": "Four days of four periods (made-up data)",
    "market": {
        "intra_spot_price": [
            [310, 120, 380, 520],
            [290, -20, 350, 480],
            [330, 260, 450, 910],
            [300, 90, 360, 500],
        ],
        "contracts": [{"name": "local coal", "tier": "intra", "base_price": 355, "curve_sensitivity": 0.3}],
    },
    "retail": {
        "catalog_price": 440,
        "bands": ["flat", "valley", "flat", "peak"],
        "packages": ["fixed", "time_of_use"],
        "discount": {"min": 0, "max": 150},
        "choice": {"model": "competitive", "rival_price": 410, "price_scale": 15},
    },
    "customers": [
        {
            "name": "factories",
            "base_load": [200, 320, 340, 260],
            "self_elasticity": -0.38,
            "weights": {"price": 0.7, "risk": 0.2, "comfort": 0.1},
        }
    ],
    "risk": {"confidence": 0.75, "aversion": 0.5},
}

_DATES = ["2026-03-01", "2026-03-02", "2026-03-03", "2026-03-04"]
_TARIFFS = {"fixed": {"discount": 35}, "time_of_use": {"discounts": {"flat": 30, "valley": 90, "peak": 0}}}

# The fields of a plan that `stress` and `quote` read. A whole one may be sent.
_PLAN = {
    "tariffs": _TARIFFS,
    "inter_spot_share": [0, 0, 0, 0],
    "contracts": [{"name": "local coal", "volume": [100, 100, 100, 100]}],
    "customers": [
        {
            "name": "factories",
            "packages": {
                "fixed": {"share": 0.2, "load": [206, 330, 350, 268]},
                "time_of_use": {"share": 0.5, "load": [205, 345, 349, 260]},
            },
        }
    ],
}

BOOK = {
    "name": "Two customers, four days of four periods (made-up data)",
    "real_time_price": dict(zip(_DATES, SCENARIO["market"]["intra_spot_price"], strict=True)),
    "customers": {
        "mill": {"meter": dict.fromkeys(_DATES, (5, 5, 10, 20)), "terms": [{"price": 405}]},
        "mall": {
            "meter": dict.fromkeys(_DATES, (1, 6, 8, 3)),
            "terms": [{"price": {"fixed": 15, "follows": {"real_time": 1}}}],
        },
    },
    "trades": {"March": {"start": "2026-03-01", "end": "2026-03-31", "energy": 1000, "price": 355}},
    "rules": {"fees": 8},
}

BOOK_PATCHES = {
    "Add a day": {
        "real_time_price": {"2026-03-05": [320, 110, 370, 540]},
        "customers": {"mill": {"meter": {"2026-03-05": [5, 6, 10, 19]}}},
    },
    "Correct a trade": {"trades": {"March": {"price": 352}}},
    "Remove a customer": {"customers": {"mall": None}},
}

JOBS = {
    "Find the best plan": {"kind": "optimize", "scenario": SCENARIO, "options": {"seed": 1}},
    "Score my tariffs": {"kind": "evaluate", "scenario": SCENARIO, "options": {"tariffs": _TARIFFS}},
    "Score my tariffs and volumes": {
        "kind": "evaluate",
        "scenario": SCENARIO,
        "options": {"tariffs": _TARIFFS, "volumes": {"local coal": [100, 100, 100, 100]}},
    },
    "What does safety cost?": {
        "kind": "frontier",
        "scenario": SCENARIO,
        "options": {"aversions": [0, 0.5, 2]},
    },
    "Would it have worked?": {
        "kind": "backtest",
        "scenario": SCENARIO,
        "options": {"train_days": 3, "test_days": 1},
    },
    "What breaks it?": {"kind": "stress", "scenario": SCENARIO, "options": {"plan": _PLAN}},
    "What can I offer?": {
        "kind": "quote",
        "scenario": SCENARIO,
        "options": {"plan": _PLAN, "load": [5, 5, 10, 20]},
    },
    "What can I offer each?": {
        "kind": "quote_many",
        "scenario": SCENARIO,
        "options": {
            "plan": _PLAN,
            "prospects": [{"name": "mill", "load": [5, 5, 10, 20]}, {"name": "mall", "load": [1, 6, 8, 3]}],
        },
    },
    "What did the month come to?": {
        "kind": "settle",
        "scenario": SCENARIO | {"market": SCENARIO["market"] | {"dates": _DATES}, "month": {"fees": 8}},
        "options": {
            "accounts": [
                {"name": "mill", "load": [[5, 5, 10, 20]] * 4, "tariffs": {"fixed": {"discount": 35}}},
                {"name": "mall", "load": [[1, 6, 8, 3]] * 4, "tariffs": {"indexed": {"fee": 15}}},
            ],
            "contracts": [{"name": "annual", "volume": 10, "price": 355}],
        },
    },
}
