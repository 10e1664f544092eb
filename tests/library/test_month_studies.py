"""The four studies under `month`, against the second implementation."""

import numpy as np
import pytest

import dualtier
from tests.support.cases import answers, case, changed
from tests.support.made_up import random_month, random_tariffs
from tests.support.textbook_month import TextbookMonth, month_that_happened

TARIFFS = answers("tiny-month")["evaluations"][1]["tariffs"]


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-4)


def walkable(seed):
    """Ten days, with the tariffs pinned so that there is nothing to search."""
    scenario = random_month(seed, days=10, contracts=2)
    scenario["market"] |= {"min_contract_share": 0, "probabilities": [0.1] * 10}
    for offer in scenario["market"]["contracts"]:
        offer["min_volume"] = 0

    def pinned(tariff):
        return (
            {key: pinned(each) for key, each in tariff.items()}
            if isinstance(tariff, dict)
            else {"min": tariff, "max": tariff}
        )

    scenario["retail"]["bounds"] = pinned(random_tariffs(scenario, seed))
    return scenario


def on_days(scenario, days):
    scenario = changed(scenario, {})
    market = scenario["market"]
    del market["probabilities"]
    for owner in (market, *market["contracts"], *scenario["customers"]):
        for field in (
            "intra_spot_price",
            "inter_spot_price",
            "inter_fill_ratio",
            "congestion_price",
            "load_history",
        ):
            if field in owner:
                owner[field] = owner[field][days]
    return scenario


def as_known(scenario, days):
    known = on_days(scenario, days)
    known["month"].pop("expected_price", None)
    for each in known["customers"]:
        if "load_history" in each and (given := each.pop("base_load", None)):
            for limit in {"min_load", "max_load"} & each.keys():
                each[limit] = each[limit] * np.mean(each["load_history"], axis=0) / given
    return known


@pytest.mark.parametrize("seed", range(16))
def test_each_window_promises_and_delivers_what_the_textbook_does(seed):
    result = dualtier.backtest(scenario := walkable(seed), 4, 3)
    below = 0
    for window in result.windows:
        first, tariffs, volumes = window.first_day, window.tariffs.model_dump(), [*window.volumes.values()]
        known, held = as_known(scenario, slice(first - 4, first)), on_days(scenario, slice(first, first + 3))
        book = TextbookMonth(known, window.inter_spot_share)
        promised = book.settle(*book.sales(tariffs), volumes)
        made = month_that_happened(known, held, tariffs, window.inter_spot_share, volumes)
        assert promised.objective == close(book.best_objective(*book.sales(tariffs)))
        assert (window.promised_profit, window.mean_profit) == close(
            (book.probabilities @ promised.profit, made)
        )
        below += made < -book.cvar(-promised.profit)
    assert result.strategies["plan"].months_below_promise == below
    assert result.strategies["plan"].profit_by_month == close([each.mean_profit for each in result.windows])


@pytest.mark.parametrize("seed", range(8))
def test_no_decision_sees_a_later_price_or_load(seed):
    scenario = walkable(seed)
    other = changed(scenario, {"/month/expected_price": scenario["market"]["intra_spot_price"][-1]})
    for owner in (other["market"], *other["customers"]):
        for field in {"intra_spot_price", "inter_spot_price", "load_history"} & owner.keys():
            owner[field][6:] = (1.7 * np.array(owner[field][6:])).tolist()
    [one], [another] = (dualtier.backtest(each, 6, 4).windows for each in (scenario, other))
    assert one.model_dump(exclude={"mean_profit"}) == another.model_dump(exclude={"mean_profit"})
    assert one.mean_profit != another.mean_profit


def desk(offers, cap):
    return {
        "name": "By hand",
        "month": {"days": 1, "fees": 5},
        "market": {
            "intra_spot_price": [[300, 400], [200, 700]],
            "contracts": offers,
            "max_contract_share": cap,
        },
        "retail": {
            "catalog_price": 450,
            "bands": ["a", "a"],
            "packages": ["fixed"],
            "discount": {"min": 0, "max": 0},
        },
        "customers": [
            {
                "name": "all",
                "load_history": [[10, 30], [12, 33]],
                "self_elasticity": 0,
                "weights": {"price": 1, "risk": 0, "comfort": 0},
            }
        ],
    }


FLAT = {"name": "flat", "tier": "intra", "base_price": 420, "fixed_shape": True}
HOURLY = {"name": "hourly", "tier": "intra", "base_price": [350, 500]}


@pytest.mark.parametrize(
    ("offers", "cap", "cost", "is_short"),
    [
        ([HOURLY], 1.5, 10 * 350 + 30 * 500 + 2 * 200 + 3 * 700, False),
        ([HOURLY, FLAT], 1.5, 20 * 420 + 20 * 500 + 2 * 200 + 3 * 700, False),
        ([FLAT], 2, 40 * 420 - 8 * 200 + 13 * 700, False),
        ([FLAT], 1, 20 * 420 + 2 * 200 + 23 * 700, True),
    ],
    ids=["by period", "the cheaper mix", "the day's total", "as far as the cap allows"],
)
def test_full_cover_buys_the_expected_demand_at_the_least_cost(offers, cap, cost, is_short):
    result = dualtier.backtest(desk(offers, cap), 1, 1)
    assert result.strategies["full_cover"].mean_profit == close(45 * (450 - 5) - cost)
    assert [each.code for each in result.warnings if each.pointer == "/market/contracts"] == [
        "cover_out_of_reach"
    ] * is_short


def test_a_backtest_says_when_its_windows_are_no_months_or_a_class_has_no_past():
    assert "window_unlike_month" in [
        each.code for each in dualtier.backtest(changed(desk([], 1), {"/month/days": 30}), 1, 1).warnings
    ]
    with pytest.raises(
        dualtier.InvalidInput, match='/train_days: leaves the class "all" with no recent load'
    ):
        dualtier.backtest(changed(desk([], 1), {"/customers/0/load_history/0": [0, 0]}), 1, 1)


def test_shocks_hit_the_months_so_an_expected_price_does_not_cancel_them():
    plan = dualtier.evaluate(scenario := case("tiny-month"), TARIFFS)
    _, shocked = dualtier.stress(
        scenario, plan, [{"name": "up", "price_shift": 80, "load_factor": 1.1}]
    ).cases
    book = TextbookMonth(scenario, plan.inter_spot_share)
    book.intra, book.blended = book.intra + 80, book.blended + 80
    premium, revenue = book.premium(scenario["customers"][0]["load_history"]), 0
    for name, package in plan.customers[0].packages.items():
        load = 1.1 * package.share * np.array(package.load)
        bill = book.prices(name, TARIFFS[name]) @ load + (name == "indexed") * premium @ load
        revenue += book.factor * np.minimum(bill, 470 * load.sum())
    demand, volumes = 1.1 * np.array(plan.demand), [each.volume for each in plan.contracts]
    assert shocked.profit_by_day == close(book.settle(demand, revenue, premium @ demand, volumes).profit)


@pytest.mark.parametrize("seed", range(16))
def test_a_prospect_at_the_break_even_price_or_fee_leaves_the_objective_as_it_is(seed):
    scenario = walkable(seed)
    plan = dualtier.evaluate(scenario, tariffs := random_tariffs(scenario, seed))
    history = np.random.default_rng(seed).uniform(5, 40, (10, len(plan.demand)))
    quote = dualtier.quote(
        scenario, plan, (load := history.mean(axis=0)).tolist(), load_history=history.tolist()
    )
    book = TextbookMonth(scenario, plan.inter_spot_share)
    (demand, revenue, premium), own_premium = book.sales(tariffs), book.premium(history) @ load
    cap = scenario["month"].get("price_cap", 1e4) * load.sum()

    def objective_with(bill):
        return book.best_objective(demand + load, revenue + book.factor * bill, premium + own_premium)

    assert objective_with(quote.break_even_price * load.sum()) == close(plan.objective)
    if quote.break_even_fee is None:
        assert objective_with(cap) < plan.objective
    else:
        bill = np.minimum((book.intra + quote.break_even_fee) @ load + own_premium, cap)
        assert objective_with(bill) == close(plan.objective)
    forbidden = "above_price_cap" in [each.code for each in quote.warnings]
    assert forbidden == (objective_with(cap) < plan.objective)


def test_the_frontier_of_a_month_trades_expected_profit_for_a_better_bad_month():
    bold, middle, safe = (each.plan for each in dualtier.frontier(case("tiny-month"), [0, 0.5, 4]).points)
    assert middle.objective >= answers("tiny-month")["reference"] * (1 - 1e-4)
    assert bold.expected_profit > safe.expected_profit
    assert bold.bad_day_profit < safe.bad_day_profit
