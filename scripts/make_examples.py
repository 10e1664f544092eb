"""Write the bundled examples, in which every figure is made up: python -m scripts.make_examples"""

from pathlib import Path
from typing import Any

import numpy as np

from dualtier.documents.display import readable_json
from dualtier.documents.shapes import DaysByPeriods, Periods
from scripts.made_up import CUSTOMERS, DATES, EVENING, MORNING, NIGHT, OFFICE_HOURS, SUN, meters, spot_market

FOLDER = Path(__file__).parents[1] / "library/dualtier/scenario/examples"


def spot_prices(rng: np.random.Generator, days: int) -> tuple[DaysByPeriods, DaysByPeriods, DaysByPeriods]:
    """Prices at home and across provinces, and how tight each hour is, from 0 to 1."""
    sunshine, fuel = rng.beta(3, 2, (days, 1)), rng.normal(0, 25, (days, 1))
    scarcity = rng.uniform(0, 0.15, (days, 1))
    scarcity[rng.choice(days, days // 10, replace=False)] = rng.uniform(0.5, 1, (days // 10, 1))
    tight = scarcity * EVENING
    home = 345 + fuel + 60 * MORNING + 130 * EVENING - 500 * sunshine * SUN + 950 * tight
    # The selling provinces have more wind than sun, and spikes of their own.
    wind, own_scarcity = rng.normal(0, 40, (days, 1)), rng.exponential(0.16, (days, 1))
    away = 335 + fuel / 2 - wind + EVENING * (110 + 700 * own_scarcity) - 130 * SUN + 200 * tight
    noise = rng.normal(0, 16, (2, days, 24))
    return np.clip(home + noise[0], -80, 1500), np.clip(away + noise[1], 0, 1500), tight


def offers(tight: DaysByPeriods) -> list[dict[str, Any]]:
    def across(
        name: str, price: float, curve: Periods, line: float, most: float, jam: float
    ) -> dict[str, Any]:
        return {
            "name": name,
            "tier": "inter",
            "base_price": price,
            "preference_curve": curve.round(2),
            "curve_sensitivity": 0.25 if curve.min() > 0.01 else 1.5,  # no solar farm can serve the night
            "max_volume": most,
            "transmission_price": line,
            "transmission_share": 0.8,
            "congestion_price": (jam * tight).round().astype(int),
            "congestion_share": 0.5,
        }

    return [
        {"name": "local coal", "tier": "intra", "base_price": 352, "curve_sensitivity": 0.12},
        across("south-west hydro", 276, 1 + 0.5 * EVENING, line=62, most=420, jam=160),
        across("north wind", 268, 0.5 + NIGHT, line=55, most=380, jam=260),
        across("north-west solar", 165, SUN, line=70, most=200, jam=0),
        across("north-west coal", 300, np.ones(24), line=66, most=500, jam=320),
        across("coastal nuclear", 352, np.ones(24), line=24, most=300, jam=60),
    ]


def customer(name: str, load: Periods, own: float, cross: float, weights: list[float]) -> dict[str, Any]:
    return {
        "name": name,
        "base_load": load.round(1),
        "min_load": (0.8 * load).round(1),
        "max_load": (1.2 * load).round(1),
        "self_elasticity": own,
        "cross_elasticity": cross,
        "weights": dict(zip(("price", "risk", "comfort"), weights, strict=True)),
    }


def customers() -> list[dict[str, Any]]:
    return [
        customer("industrial", 44 + 14 * OFFICE_HOURS, -0.38, 0.015, [0.75, 0.15, 0.1]),
        customer("commercial", 10 + 26 * OFFICE_HOURS, -0.12, 0.008, [0.45, 0.4, 0.15]),
        customer("residential", 11 + 7 * MORNING + 19 * EVENING, -0.2, 0.01, [0.45, 0.25, 0.3]),
    ]


def market(seed: int, days: int) -> dict[str, Any]:
    home, away, tight = spot_prices(np.random.default_rng(seed), days)
    return {
        "max_contract_share": 0.9,
        "contracts": offers(tight),
        "intra_spot_price": home.round().astype(int),
        "inter_spot_price": away.round().astype(int),
        "inter_fill_ratio": (0.85 - 0.55 * tight).round(2),
    }


def bands(*spans: tuple[str, int]) -> list[str]:
    return [band for band, hours in spans for _ in range(hours)]


SUBSIDY = {
    "annual_fund": 30_000_000,
    "energy_weight": 0.6,
    "own": {"energy": 800_000, "renewable_energy": 260_000},
    "others": [
        {"energy": 4_500_000, "renewable_energy": 700_000},
        {"energy": 7_000_000, "renewable_energy": 950_000},
    ],
}


def paper() -> dict[str, Any]:
    return {
        "name": "The paper's setting (made-up data)",
        "risk": {"confidence": 0.9, "aversion": 0.5},
        "retail": {
            "catalog_price": 430,
            "bands": bands(("flat", 7), ("peak", 2), ("flat", 1), ("valley", 6), ("peak", 6), ("flat", 2)),
            "discount": {"min": 5, "max": 140},
            "split_ratio": {"min": 0.1, "max": 0.9},
            "steps": {"price": 0.1, "ratio": 0.01},
            "band_order": ["valley", "flat", "peak"],
            "choice": {"model": "relative", "min_utility": 0.25, "min_best_utility": 0.65},
        },
        "customers": customers(),
        "subsidy": SUBSIDY,
        "market": market(seed=11, days=30),
    }


def desk() -> dict[str, Any]:
    day = [("flat", 7), ("peak", 2), ("valley", 2), ("deep_valley", 3), ("valley", 2), ("peak", 2)]
    held = [
        {"name": "annual baseload", "volume": [30] * 24, "price": 348},
        {"name": "solar park", "volume": (26 * SUN).round(1), "price": 235},
    ]
    return {
        "name": "A retail desk with a rival (made-up data)",
        "risk": {"confidence": 0.9, "aversion": 0.5},
        "retail": {
            "catalog_price": 430,
            "bands": bands(*day, ("sharp_peak", 2), ("peak", 2), ("flat", 2)),
            "packages": ["fixed", "time_of_use", "capped", "indexed"],
            "discount": {"min": -120, "max": 220},
            "split_ratio": {"min": 0.1, "max": 0.9},
            "fee": {"min": 0, "max": 150},
            "steps": {"price": 0.5, "ratio": 0.01},
            "band_order": ["deep_valley", "valley", "flat", "peak", "sharp_peak"],
            "choice": {"model": "competitive", "rival_price": 390, "price_scale": 14},
        },
        "customers": customers(),
        "subsidy": SUBSIDY,
        "market": {
            "inter_spot_strategy": "joint",
            "min_contract_share": 0.6,
            "held_contracts": held,
            **market(seed=5, days=60),
        },
    }


def month() -> dict[str, Any]:
    """June, planned on April and May of the sample files. No offer is below the spot price of its hours."""
    days = slice(-61, None)
    prices, loads = spot_market()[1][days].round().astype(int), meters()[:, days]
    mean_price = prices.mean(axis=0)
    evening, wind = (EVENING > 0.25).astype(int), (1 + 0.5 * NIGHT).round(2)

    def block(name: str, curve: Periods, premium: float, **terms: object) -> dict[str, Any]:
        price = round(np.average(mean_price, weights=curve) + premium)
        shape = {"preference_curve": curve} if np.ptp(curve) else {}
        return {"name": name, "tier": "intra", "base_price": price, **shape, "fixed_shape": True, **terms}

    def metered(kind: str, risk: float) -> dict[str, Any]:
        chosen = [each.kind == kind for each in CUSTOMERS]
        return {
            "name": kind,
            "self_elasticity": 0,
            "weights": {"price": round(1 - risk, 2), "risk": risk, "comfort": 0},
            "load_history": loads[chosen].sum(axis=0).round(1),
        }

    line = 58
    return {
        "name": "A retail desk's June (made-up data)",
        "risk": {"confidence": 0.9, "aversion": 0.5},
        "month": {
            "days": 30,
            "fees": 8,
            "price_cap": 490,
            "margin_refund": {"threshold": 12, "share": 0.8},
            "cover": {"contract_price": round(mean_price.mean() + 2), "min": 0.6, "max": 1.1},
        },
        "retail": {
            "catalog_price": 350,
            "bands": bands(("flat", 10), ("valley", 5), ("flat", 2), ("peak", 5), ("flat", 2)),
            "packages": ["time_of_use", "linked"],
            "discount": {"min": -200, "max": 280},
            "split_ratio": {"min": 0.15, "max": 0.15},  # as a province may fix it
            "fee": {"min": 0, "max": 40},
            "steps": {"price": 0.1, "ratio": 0.01},
            "band_order": ["valley", "flat", "peak"],
            "choice": {"model": "competitive", "rival_fee": 14, "price_scale": 1.5, "overlap": 0.3},
        },
        "customers": [
            metered("continuous plants", risk=0.06),
            metered("daytime trade", risk=0.1),
            metered("night shifts", risk=0.07),
        ],
        "market": {
            "max_contract_share": 1.2,
            "held_contracts": [
                {"name": "annual baseload", "volume": 8, "price": round(mean_price.mean() + 4)}
            ],
            "contracts": [
                block("monthly baseload", np.ones(24), 2),
                block("evening block", evening, 3, max_volume=40),
                block("northern wind", wind, 1 - line, tier="inter", transmission_price=line, max_volume=80),
                {
                    "name": "hourly auction",
                    "tier": "intra",
                    "base_price": (mean_price + 4).round().astype(int),
                },
            ],
            "dates": [str(day) for day in DATES[days]],
            "intra_spot_price": prices,
        },
    }


def as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


if __name__ == "__main__":
    for scenario in (paper, desk, month):
        text = readable_json(as_json(scenario())) + "\n"
        (FOLDER / f"{scenario.__name__}.json").write_text(text, encoding="utf-8")
