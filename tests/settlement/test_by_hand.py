"""Each rule of money on two days of two periods, worked by hand. No price can stand in for another."""

import numpy as np
import pytest

import dualtier
from dualtier.planning.studies.held_plan import Holding
from dualtier.planning.studies.replay import delivered_profit
from tests.support.books import scenario_on

DATES = ["2026-04-10", "2026-04-11"]
INTRA = [[200, 400], [300, 500]]  # its means are 250 and 450 by period, and 350 in all
REAL_TIME = [[100, 300], [200, 400]]
DAY_AHEAD = [[150, 250], [250, 450]]
LOAD = [[1, 2], [3, 4]]
INDEXED = {"indexed": {"fee": 10}}


def scenarios_month(tariffs=INDEXED, rules=None, **options):
    scenario, account = (
        scenario_on(INTRA, DATES, month=rules or {}),
        {"name": "A", "load": LOAD, "tariffs": tariffs},
    )
    [month] = dualtier.settle(
        scenario, [account], real_time_price=REAL_TIME, day_ahead_price=DAY_AHEAD, **options
    ).months
    return month


def series(rows):
    return dict(zip(DATES, rows, strict=True))


def book_of(terms=None, load=LOAD, **fields):
    customer = {"meter": series(load), "terms": [terms or {"price": 300}]}
    prices = {"real_time_price": series(REAL_TIME), "day_ahead_price": series(DAY_AHEAD)}
    return {"name": "By hand", **prices, "customers": {"A": customer}} | fields


def books_month(*arguments, **fields):
    [month] = dualtier.book.settle(book_of(*arguments, **fields)).months
    return month


def flat_trade(energy):
    return {"flat": {"start": DATES[0], "end": DATES[1], "energy": energy, "price": 270}}


@pytest.mark.parametrize(
    ("tariffs", "bill"),
    [
        (INDEXED, 200 + 800 + 900 + 2000 + 100),
        ({"fixed": {"discount": 30}}, 370 * 10),
        ({"time_of_use": {"discounts": {"谷": 100, "峰": -50}}}, 300 * 4 + 450 * 6),
        ({"split": {"ratio": 0.2}}, 370 * 4 + 410 * 6),
        ({"capped": {"ratio": 0.2, "floor": 375, "cap": 405}}, 375 * 4 + 405 * 6),
        ({"linked": {"ratio": 0.2, "discount": 20}}, 354 * 4 + 394 * 6),
    ],
)
def test_a_scenarios_customers_are_billed_on_its_own_spot_price_and_not_the_real_time_one(tariffs, bill):
    assert scenarios_month(tariffs).revenue == pytest.approx(bill)


def test_the_cap_holds_the_months_bill_and_not_each_days():
    # The days come to 343 and 424 a MWh. Capped one by one they would make 1,030 + 2,730.
    assert scenarios_month(rules={"price_cap": 390}).revenue == pytest.approx(3900)
    assert scenarios_month(rules={"price_cap": 410}).revenue == pytest.approx(4000)


@pytest.mark.parametrize(
    ("volume", "contract_price", "recovery"),
    [
        (1, 400, 1.5 * (8 - 4) * 50),
        (1, 300, 0),
        (2.5, 400, 0),
        (2.5, 300, 0),
        (4, 330, 1.5 * (16 - 11) * 20),
        (4, 400, 0),
    ],
)
def test_cover_is_recovered_on_the_scenarios_spot_price_and_only_where_missing_the_band_gained(
    volume, contract_price, recovery
):
    rules = {"cover": {"contract_price": contract_price, "min": 0.8, "max": 1.1, "multiple": 1.5}}
    month = scenarios_month(rules=rules, contracts=[{"name": "K", "volume": volume, "price": 1}])
    assert month.cover_recovery == pytest.approx(recovery)


def test_every_line_leads_down_to_the_profit_and_recoveries_do_not_lower_the_refund():
    month = scenarios_month(
        rules={
            "fees": 7,
            "margin_refund": {"threshold": 3, "share": 0.8},
            "cover": {"contract_price": 360, "min": 0.5},
        },
        reference_price=[[110, 210], [310, 410]],
        contracts=[
            {"name": "K", "volume": [1, 0.5], "price": 300},
            {"name": "L", "volume": [0, 0.5], "price": 320},
        ],
        declared=[[0.5, 3], [3.3, 2]],
        declaration_band=0.2,
    )
    lines = {
        "day_ahead": 75 + 750 + 825 + 900,
        "real_time": 50 - 300 - 60 + 800,
        "contracts": (190 + 45 - 10 - 55) + (55 - 45),
        "fees": 70,
        "refund": 0.8 * (4000 - 2550 - 490 - 180 - 70 - 30),
        "cover_recovery": (5 - 4) * 10,
        "declaration_recovery": (0.3 + 0.6 + 1.2) * 50,
    }
    assert month.model_dump(include=set(lines)) == pytest.approx(lines)
    assert month.profit == month.accounts[0].profit == pytest.approx(710 - 544 - 10 - 105)


def test_nothing_is_recovered_of_a_declaration_that_lost_nor_refunded_of_a_low_margin():
    rules = {"margin_refund": {"threshold": 200, "share": 0.8}}
    month = scenarios_month(rules=rules, declared=[[2, 1], [3, 6]], declaration_band=0.2)
    assert (month.declaration_recovery, month.refund) == (0, 0)


@pytest.mark.parametrize(
    ("formula", "bill"),
    [
        ({"follows": {"real_time": 1}}, 2900),
        ({"follows": {"day_ahead": 1}}, 3200),
        ({"follows": {"real_time_by_period": 1}}, 150 * 4 + 350 * 6),
        ({"follows": {"day_ahead_by_period": 1}}, 200 * 4 + 350 * 6),
        ({"fixed": [5, 8], "follows": {"real_time_monthly": 2, "day_ahead_monthly": -1}}, 225 * 10 + 20 + 48),
        ({"fixed": 10, "follows": {"real_time": 0.5}, "min": 80, "max": 200}, 80 + 320 + 330 + 800),
        ({"fixed": 10, "follows": {"real_time": 0.5}, "min": 80}, 80 + 320 + 330 + 840),
        ({"fixed": 10, "follows": {"real_time": 0.5}, "max": 200}, 60 + 320 + 330 + 800),
        ({"follows": {"late": 1}}, 7 * 10),
        (0, 0),
        ({"follows": {"published": 2, "estimated": 1}}, (2 * 4 + 4 * 6) + 25 * 10),
    ],
)
def test_a_formula_follows_what_it_names(formula, bill):
    indices = {
        "late": {"months": {"2026-02": 99, "2026-03": 7, "2026-05": 99}},
        "published": {"months": {"2026-03": 99, "2026-04": [1, 2]}, "otherwise": 99},
        "estimated": {"months": {"2026-03": 99}, "otherwise": {"follows": {"real_time_monthly": 0.1}}},
    }
    assert books_month({"price": formula}, indices=indices).revenue == pytest.approx(bill)


@pytest.mark.parametrize(
    ("cap", "load", "bill"),
    [
        ({}, LOAD, 2800),
        ({"cap": 290}, LOAD, 2900),
        ({"cap": False}, LOAD, 3000),
        ({"cap": [900, 0]}, [[-1, 1], [0, 0]], 0),
        ({}, [[0.5, 0], [0, 0]], 140),
    ],
)
def test_a_cap_is_the_terms_own_or_the_rules_and_needs_some_load(cap, load, bill):
    assert books_month({"price": 300} | cap, load, rules={"price_cap": 280}).revenue == pytest.approx(bill)


@pytest.mark.parametrize(
    ("rule", "recovery"),
    [
        ({}, (10 - 8) * (300 - 250)),
        ({"by_period": True}, (6 - 4) * 0),
        ({"by_period": True, "short_factor": 1.2}, (6 - 4) * (360 - 350)),
        ({"over": "day"}, (7 - 4) * (300 - 250)),
        ({"over": "ten_days"}, (7 - 4) * (300 - 250)),
        (
            {"over": "day", "by_period": True, "spot_price": {"follows": {"real_time": 1}}},
            (3 - 2) * (300 - 200),
        ),
        ({"over": "day", "max": 1, "long_factor": 0.5, "min": 0}, (4 - 3) * (250 - 150)),
    ],
)
def test_cover_is_tested_in_each_window_and_period(rule, recovery):
    month = books_month(trades=flat_trade(8), rules={"cover": [{"contract_price": 300, "min": 1} | rule]})
    assert month.cover_recovery == pytest.approx(recovery)


@pytest.mark.parametrize(("first", "windows"), [(9, 1), (10, 2), (11, 1), (19, 1), (20, 2), (21, 1), (30, 1)])
def test_the_ten_days_end_on_the_10th_the_20th_and_the_last(first, windows):
    one, other = (f"2026-05-{day:02}" for day in (first, first + 1))
    customer = {"meter": {one: [5], other: [0]}, "terms": [{"price": 0}]}
    month = books_month(
        real_time_price={one: [0], other: [0]},
        day_ahead_price={},
        customers={"A": customer},
        trades={"late": {"volume": {other: [5]}, "price": 0}},
        rules={"cover": [{"contract_price": 1, "min": 1, "over": "ten_days"}]},
    )
    assert month.cover_recovery == 5 * (windows - 1)


def test_negative_load_needs_no_cover_and_has_a_band_around_it():
    rules = {"declaration_band": 0.25, "cover": [{"contract_price": 0, "max": 1}]}
    month = books_month(
        load=[[-4, -4], [0, 0]], declared={DATES[0]: [-6, -1]}, trades=flat_trade(2), rules=rules
    )
    assert (month.cover_recovery, month.declaration_recovery) == pytest.approx((2 * 250, 1 * 50 + 2 * 50))


@pytest.mark.parametrize(
    ("reference", "lines"),
    [("real_time", (400, 300 + 2200, 4 * 270 - 1000)), ("day_ahead", (400 + 2550, 300, 4 * 270 - 1100))],
)
def test_a_day_with_no_declaration_is_bought_whole_at_the_reference_price(reference, lines):
    rules = {"reference": reference, "declaration_band": 0.5}
    month = books_month(declared={DATES[0]: [1, 1]}, trades=flat_trade(4), rules=rules)
    assert (month.day_ahead, month.real_time, month.contracts, month.declaration_recovery) == pytest.approx(
        (*lines, 0)
    )


def test_a_trade_is_spread_by_its_weights_over_all_its_days():
    weights = {"saturday": 0.5, "sunday": 0.25}  # the 10th is a Friday
    trade = {
        "start": DATES[0],
        "end": "2026-04-12",
        "energy": -70,
        "shape": [1, 3],
        "day_weights": weights,
        "price": [90, 310],
    }
    [sale] = books_month(trades={"sale": trade}).trades
    assert (sale.energy, sale.price, sale.gain) == pytest.approx((-60, 255, -100 + 300 - 550 - 1350))


def test_accounts_and_days_share_the_other_lines_by_energy():
    book = book_of(
        trades=flat_trade(4),
        rules={
            "fees": 2,
            "price_cap": 280,
            "margin_refund": {"threshold": 0, "share": 0.5},
            "cover": [{"contract_price": 260, "min": 0.5}],
        },
    )
    book["customers"]["B"] = {"meter": series([[10, 0], [0, 0]]), "terms": [{"price": 150}]}
    [month] = dualtier.book.settle(book).months
    # Contracts cost 80 and fees 40, half the margin of 280 is refunded, and 60 is recovered: 16 a MWh in all.
    assert [each.profit for each in month.accounts] == pytest.approx([2800 - 2900 - 160, 1500 - 1000 - 160])
    assert [each.profit for each in month.by_day] == pytest.approx(
        [2340 - 1700 - 140 - 26 - 130, 1960 - 2200 + 60 - 14 - 70]
    )


def test_a_month_with_no_load_still_pays_for_its_trades_and_shares_its_rules_evenly_by_day():
    last_day = {"start": DATES[0], "end": DATES[0], "energy": 2, "price": 270, "day_weights": {"sunday": 3}}
    trades = {"one day": last_day, "nothing": last_day | {"energy": 0}}
    month = books_month(
        load=[[0, 0], [0, 0]], trades=trades, rules={"cover": [{"contract_price": 240, "max": 1}]}
    )
    assert [each.profit for each in month.by_day] == pytest.approx([-140 - 10, -10])
    assert (month.accounts[0].profit, month.accounts[0].margin) == (0, None)


def test_a_small_bill_under_a_cap_is_shared_among_the_days_and_margins_are_per_mwh():
    statement = dualtier.book.settle(book_of({"price": 300, "cap": 200}, [[0.2, 0], [0.3, 0]]))
    assert [each.profit for each in statement.months[0].by_day] == pytest.approx([40 - 20, 60 - 60])
    assert statement.margin == statement.customers()[0].margin == pytest.approx(40)


def test_with_no_declaration_a_scenario_buys_all_in_real_time():
    month = scenarios_month()
    assert (month.day_ahead, month.real_time, month.profit) == pytest.approx((0, 2900, 1100))


def test_a_backtests_month_is_billed_on_its_meters_and_keeps_the_subsidy():
    rules = {
        "fees": 7,
        "margin_refund": {"threshold": 3, "share": 0.5},
        "cover": {"contract_price": 400, "min": 1},
    }
    own = {"energy": 1, "renewable_energy": 0}
    held = scenario_on(
        INTRA,
        DATES,
        month=rules,
        subsidy={"annual_fund": 365 * 9, "energy_weight": 1, "own": own, "others": []},
    )
    held["market"] |= {
        "inter_spot_price": [[100, 400], [200, 500]],
        "held_contracts": [{"name": "K", "volume": [0, 1], "price": 420}],
    }
    held["retail"] |= {
        "packages": ["split", "indexed"],
        "split_ratio": {"min": 0, "max": 1},
        "fee": {"min": 0, "max": 20},
    }
    held["customers"][0] |= {"base_load": [0.5, 0], "load_history": LOAD}
    scenario = dualtier.Scenario.model_validate(held)
    # Half take each package and double their first period: 2, 2, 6 and 4 MWh are metered, of 1 and 0 planned.
    plan = Holding(
        np.array([0.5, 10]), np.ones(2), np.empty((0, 2)), np.full((2, 1), 0.5), np.full((2, 1, 2), [1.0, 0])
    )
    split, indexed = np.array([275 + 425, 825 + 850]), np.array([210 + 410, 930 + 1020])
    planned, beyond = np.array([100 - 400 + 420, 200 - 500 + 420]), np.array([200 + 800, 1500 + 2000])
    margin = split + indexed - planned - beyond - [28, 70]
    refund, recovery = 0.5 * (margin.mean() - 3 * 7), (7 - 1) * (400 - 350)
    assert delivered_profit(plan, scenario, scenario) == pytest.approx(margin - refund - recovery + 9)
    no_rules = dualtier.Scenario.model_validate(held | {"month": {"fees": 7}})
    assert delivered_profit(plan, no_rules, no_rules) == pytest.approx(margin + 9)


def april_on_two_paths(terms, rules, **options):
    """One day has happened. 2 and 4 MWh are forecast, and the paths take 0.5 and 2.5 times that."""
    days = [f"2026-04-{day:02}" for day in range(1, 31)]
    book = {
        "name": "By hand",
        "real_time_price": {days[0]: [100, 300]},
        "day_ahead_price": {day: [150, 250] for day in days[:2]},
        "customers": {"A": {"meter": {days[0]: [1, 2]}, "terms": [terms]}},
        "trades": {"flat": {"start": days[0], "end": days[-1], "energy": 60, "price": 270}},
        "rules": rules,
    }
    paths = {
        "dates": days[1:],
        "real_time_price": [[[price, 400]] * 29 for price in (100, 200)],
        "day_ahead_price": [[[50, 60]] * 29] * 2,
        "load_factor": [[[factor, factor]] * 29 for factor in (0.5, 2.5)],
    }
    load = {"A": dict.fromkeys(days, (2, 4))}
    return dualtier.book.position(book, last_month="2026-04", paths=paths, load=load, **options).months[0]


def test_a_position_takes_what_the_book_knows_and_the_mean_of_the_paths_for_the_rest():
    rules = {"cover": [{"contract_price": 900, "min": 1}]}
    month = april_on_two_paths({"price": {"follows": {"day_ahead": 1}}}, rules, cover_until="2026-03")
    assert month.revenue == pytest.approx(650 + 1.5 * (1300 + 28 * 340))
    assert month.real_time == pytest.approx(700 + 29 * (0.5 * 1800 + 2.5 * 2000) / 2)
    assert month.cover_recovery == 0


@pytest.mark.parametrize(
    ("terms", "rules", "exposure"),
    [
        ({"price": 300}, {}, [29 * 2 * 1.5 - 29, 29 * 4 * 1.5 - 29]),
        ({"price": {"follows": {"real_time": 0.5}}}, {}, [29 * 1.5 - 29, 29 * 3 - 29]),
        ({"price": {"follows": {"day_ahead_by_period": 1}}}, {}, [58 - 28 / 30 * 88, 145 - 28 / 30 * 176]),
        ({"price": {"follows": {"real_time_monthly": 1}}}, {}, [58 - 29 / 60 * 264, 145 - 29 / 60 * 264]),
        ({"price": 300}, {"reference": "day_ahead"}, [28 * 3 - 28, 28 * 6 - 28]),
        ({"price": 900, "cap": {"follows": {"real_time": 1}}}, {}, [-29, -29]),
        (
            {"price": 300},
            {"fees": {"follows": {"real_time_monthly": 0.5}}},
            [58 + 29 / 120 * 264, 145 + 29 / 120 * 264],
        ),
    ],
)
def test_exposure_is_the_open_load_less_contracts_and_what_customers_bear(terms, rules, exposure):
    assert april_on_two_paths(terms, rules).exposure == pytest.approx(exposure)
