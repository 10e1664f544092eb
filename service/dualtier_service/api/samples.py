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

_TARIFFS = {"fixed": {"discount": 35}, "time_of_use": {"discounts": {"flat": 30, "valley": 90, "peak": 0}}}

JOBS = {
    "Find the best plan": {"kind": "optimize", "scenario": SCENARIO, "options": {"seed": 1}},
    "Score my tariffs": {"kind": "evaluate", "scenario": SCENARIO, "options": {"tariffs": _TARIFFS}},
    "Score my tariffs and volumes": {
        "kind": "evaluate",
        "scenario": SCENARIO,
        "options": {"tariffs": _TARIFFS, "volumes": {"local coal": [100, 100, 100, 100]}},
    },
}
