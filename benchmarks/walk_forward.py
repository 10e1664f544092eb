"""Plan each month on the days before it, as `dualtier init` would have, and settle it on the meters.

python -m benchmarks.walk_forward                  the made-up sample files
python -m benchmarks.walk_forward --real FOLDER    one Shandong retailer's files, which are not shipped
"""

import argparse
import json
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path

import numpy as np

import dualtier
from benchmarks.measuring import header, row
from dualtier.files.scenarios.day_ranges import between
from dualtier.files.scenarios.members import sum_of
from dualtier.files.starter.columns import import_load, import_prices
from dualtier.files.starter.days import FEWEST_DAYS
from dualtier.files.starter.first_scenario import draft_scenario
from dualtier.files.starter.schema import StarterOptions
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions, Table
from dualtier.files.tables.series import on_dates

STRATEGIES = ("the month's plan", "the typical day's plan", "`full_cover`")


@dataclass(frozen=True)
class Outcome:
    """Money for the whole month."""

    promised: float
    promised_tail: float
    delivered: float


@dataclass(frozen=True)
class Window:
    month: str
    energy: float  # of the whole book, kept or not
    price_move: float  # the month's mean spot price less that of the days planned on
    load_move: float  # its load a day, against that of their last 14
    outcomes: dict[str, Outcome]


def read(folder: Path | None) -> tuple[Table, Table]:
    """Real-time prices, and the meters by customer."""
    if folder:
        prices, by = (folder / "shandong_2026h1_da_rt_hourly.json").read_bytes(), "customer"
        rows = json.loads((folder / "shandong_2026h1_customer_load_hourly.json").read_bytes())["rows"]
        lines = [["load (MWh)"], [by, "date", *(f"{hour:02}:00" for hour in range(1, 25))]]
        lines += [[customer, day, *hours] for customer, day, _total, hours in rows]
        meters = "\n".join(",".join(map(str, line)) for line in lines).encode()
    else:
        samples, by = files("dualtier_cli") / "samples", "户号"
        prices, meters = ((samples / f"made-up-{name}.csv").read_bytes() for name in ("prices", "meters"))
    return (
        import_prices(prices, ImportOptions(), LOCAL_LIMITS),
        import_load(meters, ImportOptions(by=by), LOCAL_LIMITS),
    )


def months(prices: Table, meters: Table) -> Iterator[tuple[dict, list[date]]]:
    """Each calendar month's days, with the starter that is made of the files as they stood the day before."""
    shared = sorted(set(prices.dates) & set(meters.dates))
    for first in sorted({day.replace(day=1) for day in shared}):
        if sum(day < first for day in shared) >= FEWEST_DAYS:
            known = (between(table, last=first - timedelta(days=1)) for table in (prices, meters))
            scenario = draft_scenario(*known, StarterOptions()).starter.scenario
            yield scenario, [day for day in shared if day.replace(day=1) == first]


def usual_loads(scenario: dict) -> np.ndarray:
    """[classes, periods]: what a plan takes each class to use."""
    return np.array([each.usual_load for each in dualtier.Scenario.model_validate(scenario).customers])


def sold_at_a_fixed_price(scenario: dict) -> dict:
    """The whole book has signed at its expected spot cost plus today's fee, so only the purchase is left."""
    retail, load = scenario["retail"], usual_loads(scenario).sum(axis=0)
    cost = np.average(np.mean(scenario["market"]["intra_spot_price"], axis=0), weights=load)
    pinned = {
        "catalog_price": float(cost) + retail["choice"]["rival_fee"],
        "bands": retail["bands"],
        "packages": ["fixed"],
        "discount": {"min": 0, "max": 0},
    }
    return scenario | {"retail": pinned, "assumed": []}


def typical_day(scenario: dict) -> dict:
    """The same days and offers with no `month`. That has no market fees, so prices are net of them."""
    day = deepcopy(scenario) | {"assumed": []}
    fees, retail = day.pop("month")["fees"], day["retail"]
    for customers, load in zip(day["customers"], usual_loads(scenario), strict=True):
        del customers["load_history"]
        customers["base_load"] = load.tolist()
    retail["catalog_price"] -= fees
    if "choice" in retail:
        retail["choice"]["rival_fee"] -= fees
        retail["fee"] = {limit: fee - fees for limit, fee in retail["fee"].items()}
    return day


def with_days(scenario: dict, prices: Table, meters: Table, days: list[date], keep_past: bool) -> dict:
    """With the prices and load of these days, after its own or in their place. Offers and classes stay."""
    later, past = deepcopy(scenario), slice(None if keep_past else 0)
    market, metered = later["market"], on_dates(meters, days)
    market["dates"] = market["dates"][past] + [str(day) for day in days]
    market["intra_spot_price"] = market["intra_spot_price"][past] + on_dates(prices, days).values
    for customers in later["customers"]:
        customers["load_history"] = (
            customers["load_history"][past] + sum_of(metered, customers["members"]).values
        )
    return later


def settled(plan: dualtier.Plan, known: dict, month: dict, added_fee: float = 0) -> float:
    """A plan's profit on the metered load, with its shares, response and volumes held as in a backtest."""
    tariffs, accounts = plan.tariffs.model_dump(), []
    if "indexed" in tariffs:
        tariffs["indexed"]["fee"] += added_fee
    for planned, base, metered in zip(plan.customers, usual_loads(known), month["customers"], strict=True):
        for name, package in planned.packages.items():
            response = np.divide(package.load, base, out=np.ones(len(base)), where=base > 0)
            load = (package.share * response * metered["load_history"]).tolist()
            accounts.append(
                {"name": f"{planned.name} {name}", "load": load, "tariffs": {name: tariffs[name]}}
            )
    contracts = []
    for offer, bought in zip(known["market"]["contracts"], plan.contracts, strict=True):
        off_shape = bought.cost - np.multiply(offer["base_price"], bought.volume).sum()
        price = np.add(offer["base_price"], off_shape / (bought.total or 1))
        contracts.append({"name": bought.name, "volume": bought.volume, "price": price.tolist()})
    [statement] = dualtier.settle(month, accounts, contracts=contracts).months
    return statement.profit


def walk(known: dict, prices: Table, meters: Table, days: list[date]) -> Window:
    known = known | {"month": known["month"] | {"days": len(days)}}
    month, whole = (with_days(known, prices, meters, days, keep_past) for keep_past in (False, True))
    tested = dualtier.backtest(whole, len(known["market"]["dates"]), len(days)).strategies
    day_plan = dualtier.solve(typical_day(known))

    def outcome(strategy: str) -> Outcome:
        each = tested[strategy]
        return Outcome(
            len(days) * each.promised_profit, len(days) * each.promised_bad_day_profit, each.total_profit
        )

    # The typical day's plan is settled apart from the backtest, so the two ways must agree where both apply.
    np.testing.assert_allclose(
        settled(dualtier.solve(known), known, month), tested["plan"].total_profit, atol=1
    )
    day_outcome = Outcome(
        len(days) * day_plan.expected_profit,
        len(days) * day_plan.bad_day_profit,
        settled(day_plan, known, month, added_fee=known["month"]["fees"]),
    )
    energy = np.sum([each["load_history"] for each in month["customers"]])
    return Window(
        month=f"{days[0]:%Y-%m}",
        energy=energy,
        load_move=energy / len(days) / usual_loads(known).sum() - 1,
        price_move=np.mean(month["market"]["intra_spot_price"])
        - np.mean(known["market"]["intra_spot_price"]),
        outcomes=dict(zip(STRATEGIES, (outcome("plan"), day_outcome, outcome("full_cover")), strict=True)),
    )


def report(title: str, windows: list[Window]) -> None:
    print(f"\n{title}. Per MWh of the whole book's metered load:")
    energy = sum(each.energy for each in windows)
    header("", *(each.month for each in windows), "all", "promised", "months below the promised tail")
    row("spot price against its past", *(f"{each.price_move:+.0f}" for each in windows), "", "", "")
    row("load against its past", *(f"{each.load_move:+.0%}" for each in windows), "", "", "")
    for name in STRATEGIES:
        outcomes = [each.outcomes[name] for each in windows]
        row(
            name,
            *(f"{each.outcomes[name].delivered / each.energy:.1f}" for each in windows),
            f"{sum(each.delivered for each in outcomes) / energy:.1f}",
            f"{sum(each.promised for each in outcomes) / energy:.1f}",
            f"{sum(each.delivered < each.promised_tail for each in outcomes)} of {len(outcomes)}",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--real", type=Path, metavar="FOLDER", help="The folder of the Shandong files.")
    prices, meters = read(parser.parse_args().real)
    starters = list(months(prices, meters))
    report("The starter as it is written", [walk(known, prices, meters, days) for known, days in starters])
    report(
        "The whole book at a fixed price",
        [walk(sold_at_a_fixed_price(known), prices, meters, days) for known, days in starters],
    )


if __name__ == "__main__":
    main()
