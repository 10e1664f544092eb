import json
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import dualtier
from tests.support.books import (
    figures_of,
    real_meters,
    real_prices,
    scenario_on,
    tiny_options,
    tiny_scenario,
    tiny_statement,
)
from tests.support.cases import REMOVED, market_file

FIXED = {"fixed": {"discount": 0}}


def codes(statement):
    return [notice.code for notice in statement.warnings]


def test_the_tiny_months_come_to_what_a_separate_implementation_says():
    months = dualtier.settle(tiny_scenario(), **tiny_options()).model_dump()["months"]
    assert figures_of(months) == pytest.approx(figures_of(tiny_statement()["months"]), rel=1e-9, abs=1e-8)


@pytest.mark.parametrize(
    ("volume", "price", "reference", "cost"), [(100, 350, 355, 42_800), (150, 300, 365, 33_550)]
)
def test_the_purchases_cost_what_the_traders_exam_says(volume, price, reference, cost):
    [month] = dualtier.settle(
        scenario_on([[370]], ["2026-01-01"]),
        [{"name": "A", "load": [[120]], "tariffs": FIXED}],
        day_ahead_price=[[360]],
        reference_price=[[reference]],
        declared=[[110]],
        contracts=[{"name": "annual", "volume": [volume], "price": price}],
    ).months
    assert month.day_ahead + month.real_time + month.contracts == pytest.approx(cost)


@pytest.mark.parametrize(
    ("tariffs", "bill"),
    [
        ({"fixed": {"discount": 120}}, 10 * 280),
        ({"time_of_use": {"discounts": {"谷": 200, "峰": -100}}}, 4 * 200 + 6 * 500),
        ({"indexed": {"fee": 10}}, 110 + 2 * 510 + 3 * 310 + 4 * 710),
        ({"split": {"ratio": 0.5}}, 4 * 300 + 6 * 500),
        ({"capped": {"ratio": 0.5, "floor": 320, "cap": 450}}, 4 * 320 + 6 * 450),
        ({"linked": {"ratio": 0.25, "discount": 40}}, 4 * 320 + 6 * 420),
    ],
)
def test_a_package_is_billed_as_signed_though_it_is_off_the_menu_or_beyond_its_limits(tariffs, bill):
    scenario = scenario_on([[100, 500], [300, 700]], ["2026-01-01", "2026-01-02"])
    statement = dualtier.settle(scenario, [{"name": "A", "load": [[1, 2], [3, 4]], "tariffs": tariffs}])
    assert statement.months[0].revenue == pytest.approx(bill)
    assert statement.packages == {"A": next(iter(tariffs))}


def random_book(seed):
    rng = np.random.default_rng(seed)
    days, periods = 40, 4
    dates = [str(date(2026, 1, 20) + timedelta(int(day))) for day in rng.permutation(days)]
    prices = rng.uniform(-80, 900, (4, days, periods)).tolist()
    rules = {
        "fees": rng.uniform(-5, 15),
        "price_cap": rng.uniform(380, 450),
        "margin_refund": {"threshold": rng.uniform(-80, 10), "share": 0.8},
        "cover": {"contract_price": rng.uniform(300, 500), "min": 0.7, "max": 0.8},
    }
    tariffs = [
        FIXED,
        {"indexed": {"fee": 9}},
        {"linked": {"ratio": 0.3, "discount": 5}},
        {"fixed": {"discount": -70}},
    ]
    loads = rng.exponential(1, (9, days, periods)) * (rng.random((9, days, 1)) < 0.8)
    return scenario_on(prices[0], dates, month=rules), {
        "accounts": [
            {"name": f"{index:03}", "load": load, "tariffs": tariffs[index % 4]}
            for index, load in enumerate(loads)
        ],
        **dict(zip(("real_time_price", "day_ahead_price", "reference_price"), prices[1:], strict=True)),
        "declared": rng.uniform(0, 14, (days, periods)),
        "declaration_band": 0.1,
        "contracts": [
            {"name": "monthly", "volume": rng.uniform(0, 11, (days, periods)), "price": prices[0][0]}
        ],
    }


@pytest.mark.parametrize("seed", range(10))
def test_accounts_add_up_to_the_month_in_whatever_order_they_come(seed):
    scenario, options = random_book(seed)
    statement = dualtier.settle(scenario, **options)
    assert [month.month for month in statement.months] == ["2026-01", "2026-02"]
    for month in statement.months:
        for line in ("energy", "revenue", "profit"):
            assert sum(getattr(each, line) for each in month.accounts) == pytest.approx(getattr(month, line))
    reversed_ = dualtier.settle(scenario, **options | {"accounts": options["accounts"][::-1]})
    assert figures_of(reversed_.model_dump()["months"]) == pytest.approx(
        figures_of(statement.model_dump()["months"])
    )


def test_an_empty_list_of_contracts_means_none_and_not_the_held_ones():
    statement = dualtier.settle(tiny_scenario(), **tiny_options(), contracts=[])
    assert [month.contracts for month in statement.months] == [0, 0]


def test_a_month_says_which_of_its_days_are_missing():
    dates = [f"2026-02-{day:02}" for day in range(1, 29)] + ["2026-03-01", "2026-03-03"]
    accounts = [{"name": "A", "load": [[1]] * 30, "tariffs": FIXED}]
    [notice] = dualtier.settle(scenario_on([[300]] * 30, dates), accounts).warnings
    assert notice.code == "days_missing"
    assert "2026-03 is settled on 2 of its 31 days" in notice.message
    assert notice.message.endswith("Missing: 2026-03-02, 2026-03-04 to 2026-03-31.")


def test_a_month_without_load_still_pays_for_its_contracts_and_says_so():
    statement = dualtier.settle(
        scenario_on([[300]], ["2026-01-01"]),
        [{"name": "A", "load": [[0]], "tariffs": FIXED}],
        contracts=[{"name": "annual", "volume": 2, "price": 350}],
    )
    assert (statement.months[0].profit, statement.months[0].accounts[0].profit) == (-100, 0)
    assert "no_load" in codes(statement)


def test_a_statement_warns_only_of_the_assumed_values_that_it_uses():
    def warned(*assumed):
        return "assumed_values" in codes(
            dualtier.settle(tiny_scenario({"/assumed": assumed}), **tiny_options())
        )

    assert warned("/retail/catalog_price")
    assert warned("/month")
    assert not warned("/customers/0/weights")


def test_a_price_per_kwh_among_prices_per_mwh_is_pointed_out():
    contracts = [{"name": "annual", "volume": 10, "price": 0.38}]
    assert "price_unit" in codes(dualtier.settle(tiny_scenario(), **tiny_options(), contracts=contracts))


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"/accounts": []}, "/accounts"),
        ({"/accounts/1/name": "A"}, "/accounts/1/name"),
        ({"/accounts/1/load/2": REMOVED}, "/accounts/1/load"),
        ({"/accounts/1/load/2": [1, 2]}, "/accounts/1/load/2"),
        ({"/accounts/1/load/2/3": -1}, "/accounts/1/load/2/3"),
        ({"/accounts/1/load": [["1"] * 4] * 3}, "/accounts/1/load/0/0"),
        ({"/accounts/0/tariffs": {}}, "/accounts/0/tariffs"),
        ({"/accounts/0/tariffs/indexed": {"fee": 1}}, "/accounts/0/tariffs"),
        (
            {"/accounts/0/tariffs": {"time_of_use": {"discounts": {"flat": 1, "peak": 1}}}},
            "/accounts/0/tariffs/time_of_use/discounts/valley",
        ),
        ({"/accounts/3/tariffs/capped/floor": 600}, "/accounts/3/tariffs/capped/floor"),
        ({"/day_ahead_price": []}, "/day_ahead_price"),
        ({"/declared/0": [1]}, "/declared/0"),
        ({"/declared": REMOVED}, "/declaration_band"),
        ({"/declaration_band": 20}, "/declaration_band"),
        ({"/contracts": [{"name": "a", "volume": [1, 2], "price": 1}]}, "/contracts/0/volume"),
        ({"/contracts": [{"name": "a", "volume": 1, "price": [[1] * 4]}]}, "/contracts/0/price"),
        (
            {"/contracts": [{"name": "a", "volume": [[1] * 4, [1] * 4, 1], "price": 1}]},
            "/contracts/0/volume/2",
        ),
        ({"/contracts": [{"name": "a", "volume": 1, "price": 1}] * 2}, "/contracts/1/name"),
    ],
)
def test_bad_options_are_refused_with_their_pointer(changes, place):
    with pytest.raises(dualtier.InvalidInput) as refused:
        dualtier.settle(tiny_scenario(), **tiny_options(changes))
    assert [fault.pointer for fault in refused.value.faults] == [place]


@pytest.mark.parametrize("dates", [REMOVED, ["2026-01-30", "2026-01-31", "2026-01-30"]])
def test_each_price_day_needs_a_date_of_its_own(dates):
    with pytest.raises(dualtier.InvalidInput, match="/market/dates"):
        dualtier.settle(tiny_scenario({"/market/dates": dates}), **tiny_options())


def test_a_whole_book_with_the_same_fault_gets_a_short_answer():
    accounts = [{"name": str(index), "load": [[1] * 4], "tariffs": FIXED} for index in range(500)]
    with pytest.raises(dualtier.InvalidInput, match="490 more") as refused:
        dualtier.settle(tiny_scenario(), accounts)
    assert len(refused.value.faults) == 11


def test_a_cancelled_settlement_keeps_its_whole_months():
    told = []
    statement = dualtier.settle(
        tiny_scenario(), **tiny_options(), on_progress=told.append, cancelled=lambda: len(told) > 1
    )
    assert [each.fraction for each in told] == [0, 0.5]
    assert [month.month for month in statement.months] == ["2026-01"]
    assert "study_cut_short" in codes(statement)


@pytest.mark.parametrize("month", ["2026-04", "2026-05", "2026-06"])
def test_real_customers_spot_costs_agree_with_their_retailers_own_accounts(month):
    prices = {day: each for day, each in real_prices("realtimePriceYuanMwh").items() if day.startswith(month)}
    accounts = [
        {"name": name, "load": [days.get(day, [0] * 24) for day in prices], "tariffs": FIXED}
        for name, days in real_meters().items()
    ]
    [settled] = dualtier.settle(scenario_on([*prices.values()], [*prices]), accounts).months
    ours = {each.name: each for each in settled.accounts}
    gaps = [
        account.spot_cost / account.energy - theirs["energyCost1Yuan"] / billed
        for theirs in json.loads(market_file("shandong_2026h1_customer_statements.json").read_bytes())
        if theirs["settlementMonth"] == month
        and (billed := theirs["settledEnergyMwh"])
        and (account := ours.get(theirs["customerAlias"]))
        and abs(account.energy / billed - 1) <= 0.01
    ]
    print(f"{month}: {len(gaps)} customers, standard deviation {np.std(gaps, ddof=1):.2f} CNY/MWh")
    assert len(gaps) > 80
    assert np.std(gaps, ddof=1) <= 1.5


def test_a_statement_gives_its_months_and_customers_as_tables():
    statement = dualtier.settle(tiny_scenario(), **tiny_options())
    months, accounts, customers = map(pd.DataFrame, statement.tables().values())
    assert list(months["profit"]) == pytest.approx([4161.8, -21220])
    assert list(accounts.groupby("month")["profit"].sum()) == pytest.approx([4161.8, -21220])
    assert list(customers["name"]) == ["C", "B", "D", "A"]
    assert "profit -17,058 CNY" in repr(statement)
