"""A first scenario from a price file and a load file, with a list of all that had to be assumed."""

import math
from datetime import date
from typing import Annotated, Any

import numpy as np

from dualtier.documents.fields import Answer, about
from dualtier.documents.findings import Notice
from dualtier.documents.wording import quoted
from dualtier.files.tables.importing import import_table
from dualtier.files.tables.layouts.columns import SeveralColumns
from dualtier.files.tables.schema import ImportOptions, Limits, Table, refusal
from dualtier.files.tables.series import notices_of, on_dates, resampled, typical_day
from dualtier.files.tables.values.headers import names_day_ahead
from dualtier.scenario.consistency import check_scenario
from dualtier.shapes import Periods

PRICES, LOAD = "/market/intra_spot_price", "/customers/0/base_load"
_BANDS = ("valley", "flat", "peak")


class Assumption(Answer):
    """A value that neither file gives, for the user to replace."""

    pointer: Annotated[str, about("The scenario's field, as a JSON pointer.")]
    note: Annotated[str, about("Where the value comes from, and what to put in its place.")]


class Starter(Answer):
    """A scenario that solves as it stands."""

    scenario: Annotated[dict[str, Any], about("The scenario, ready for `POST /v1/jobs`.")]
    assumed: Annotated[list[Assumption], about("Each value in it that is a guess.")]
    warnings: Annotated[list[Notice], about("What was skipped, mended or noticed in the two files.")]


def import_prices(raw: bytes, options: ImportOptions, limits: Limits) -> Table:
    """As `import_table`, but of several columns the day-ahead one is taken, with a warning."""
    try:
        return import_table(raw, options, limits, "price")
    except SeveralColumns as several:
        if len(day_ahead := [*filter(names_day_ahead, several.names)]) != 1:
            raise
    table = import_table(raw, options.model_copy(update={"column": day_ahead[0]}), limits, "price")
    message = f"Of several columns, the day-ahead prices in {quoted(day_ahead[0])} are taken."
    return table.model_copy(
        update={"warnings": [Notice(code="column_assumed", message=message), *table.warnings]}
    )


def zero_days(table: Table) -> list[date]:
    """The days that a starter leaves out, as more likely missing than free or idle."""
    return [day for day, values in zip(table.dates, table.values, strict=False) if not any(values)]


def start_scenario(prices: Table, load: Table) -> Starter:
    """Raises `InvalidInput`, pointing at `/prices` or `/load`, if no scenario can be made of them."""
    periods = min(prices.periods, load.periods)
    prices, load = _usable(prices, "prices", periods), _usable(load, "load", periods)
    base_load, mean_price = np.array(typical_day(load)), np.array(typical_day(prices))
    if base_load.min() < 0:
        raise refusal("load", "Its typical day is negative in some periods. Give consumption, not net load.")
    if (cost := float(np.average(mean_price, weights=base_load))) <= 0:
        raise refusal(
            "prices", "The load's mean price is not above zero, so no tariff can be guessed from it."
        )

    def times_cost(factor: float) -> float:
        return round(factor * cost) if cost >= 100 else float(f"{factor * cost:.3g}")

    market = {
        "intra_spot_price": prices.values,
        **({"dates": [str(day) for day in prices.dates]} if prices.dates else {}),
        "contracts": [{"name": "annual contract", "tier": "intra", "base_price": times_cost(1.02)}],
    }
    retail = {
        "catalog_price": times_cost(1.25),
        "bands": _bands(mean_price),
        "packages": ["fixed", "time_of_use", "split", "capped"],
        "discount": {"min": times_cost(-0.4), "max": times_cost(0.6)},
        "split_ratio": {"min": 0.1, "max": 0.9},
        "steps": {"price": 0.1 if cost >= 10 else 0.0001, "ratio": 0.01},
        "band_order": [band for band in _BANDS if band in _bands(mean_price)],
        "choice": {"model": "competitive", "rival_price": times_cost(1.15), "price_scale": times_cost(0.04)},
    }
    customers = {
        "name": "all customers",
        "base_load": base_load.tolist(),
        "self_elasticity": -0.2,
        "weights": {"price": 0.6, "risk": 0.25, "comfort": 0.15},
    }
    scenario = {
        "name": "First scenario",
        "currency": prices.currency or "CNY",
        "market": market,
        "retail": retail,
        "customers": [customers],
        "risk": {"confidence": 0.95, "aversion": 0.5},
    }
    check_scenario(scenario)
    warnings = [*notices_of(prices, PRICES), *notices_of(load, LOAD)]
    notes = [(each.pointer or "", each.message) for each in warnings if each.code.endswith("_assumed")]
    if not prices.currency:
        notes.append(("/currency", "The price file names none."))
    assumed = [Assumption(pointer=field, note=note) for field, note in [*notes, *_notes(cost).items()]]
    return Starter(scenario=scenario, assumed=assumed, warnings=warnings)


def _usable(table: Table, name: str, periods: int) -> Table:
    if not np.any(table.values):
        raise refusal(name, "Every value is zero. Check the file and the column.")
    if zeros := zero_days(table):
        left_out = Notice(
            code="gap_assumed", message="Days of all zeros are taken to be missing, and left out."
        )
        table = on_dates(table, set(table.dates) - set(zeros))
        table = table.model_copy(update={"warnings": [*table.warnings, left_out]})
    return resampled(table, periods)


def _bands(mean_price: Periods) -> list[str]:
    """A third of the day each. Where periods are shorter, whole hours stay together."""
    spans = math.gcd(len(mean_price), 24)
    ranks = mean_price.reshape(spans, -1).mean(axis=1).argsort().argsort()
    names = [_BANDS[3 * rank // spans] for rank in ranks]
    return [name for name in names for _ in range(len(mean_price) // spans)]


def _notes(cost: float) -> dict[str, str]:
    return {
        "/market/contracts": f"An offer 2% above your load's mean spot price, {cost:,.2f}. List your own.",
        "/retail/catalog_price": "The grid company's tariff: 25% above that mean.",
        "/retail/bands": "The cheapest, middle and dearest thirds of the day. Use your province's.",
        "/retail/packages": "The packages that you may sell.",
        "/retail/discount": "The limits on discounts off the catalog price. A negative one is a surcharge.",
        "/retail/split_ratio": "The limits on the spot price's weight in a tariff.",
        "/retail/steps": "Every tariff is a whole multiple of its step, so that it can be published.",
        "/retail/band_order": "Time-of-use prices never fall along this order.",
        "/retail/choice/rival_price": "A rival's flat price: 15% above that mean.",
        "/retail/choice/price_scale": "A price this much higher cuts the odds of keeping a customer by 63%.",
        "/customers/0/self_elasticity": "Published: industrial -0.38, commercial -0.12, residential -0.20.",
        "/customers/0/weights": "What these customers care about. The three sum to 1.",
        "/risk": "The mean profit of the worst 5% of days counts half as much as that of all days.",
    }
