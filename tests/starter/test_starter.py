"""The first scenario: its days, its prices, and the money that it promises."""

from datetime import date, timedelta

import numpy as np
import pytest

import dualtier
from dualtier import InvalidInput
from dualtier.files.scenarios.day_ranges import between
from dualtier.files.starter.columns import import_load, import_prices
from dualtier.files.starter.first_scenario import draft_scenario
from dualtier.files.starter.schema import StarterOptions
from dualtier.files.tables.schema import ImportOptions, Limits
from dualtier.scenario.warnings import scenario_warnings
from tests.support.cases import market_file
from tests.support.exports import as_text, by_day, read, stamped, warned

DATES = [date(2026, 1, 1) + timedelta(days=day) for day in range(120)]
RNG = np.random.default_rng(0)
PRICES = RNG.uniform(100, 600, (120, 24)).round(2)
LOAD = RNG.uniform(5, 9, (120, 24)).round(2)
ALL = slice(None)


def prices_on(days=ALL, values=PRICES):
    return read(by_day(values[days].tolist(), DATES[days]))


def load_on(days=ALL, values=LOAD):
    return read(by_day(values[days].tolist(), DATES[days], "load (MWh)"))


def start(prices=None, load=None, **options):
    return draft_scenario(prices or prices_on(), load or load_on(), StarterOptions(**options)).starter


def test_a_month_is_planned_on_the_last_sixty_days_that_both_files_have():
    load = LOAD.copy()
    load[80] = 0
    starter = start(prices_on(slice(110)), load_on(slice(100), load))
    days = [day for day in range(39, 100) if day != 80]
    assert starter.scenario["market"]["dates"] == [str(DATES[day]) for day in days]
    assert starter.scenario["market"]["intra_spot_price"] == PRICES[days].tolist()
    assert starter.scenario["customers"][0]["load_history"] == LOAD[days].tolist()
    assert {"gap_assumed", "days_chosen"} <= warned(starter).keys()


def with_one_negative_hour():
    load = LOAD.copy()
    load[110, 12] = -1
    return load_on(values=load)


@pytest.mark.parametrize(
    ("price_days", "load", "reason", "mean_day"),
    [
        (ALL, lambda: read([["MWh"], *LOAD[0, :, None].tolist()]), "no dates", LOAD[0]),
        (slice(60, None), lambda: load_on(slice(30)), "in common (0)", LOAD[16:30].mean(axis=0)),
        (ALL, lambda: load_on(slice(115, None)), "in common (5)", LOAD[115:].mean(axis=0)),
        (ALL, lambda: load_on(slice(40)), "ends on 2026-02-09", LOAD[26:40].mean(axis=0)),
        (ALL, with_one_negative_hour, "negative", np.mean(with_one_negative_hour().values[-14:], axis=0)),
    ],
)
def test_a_load_that_gives_no_history_gives_its_mean_day_and_the_reason(price_days, load, reason, mean_day):
    starter = start(prices_on(price_days), load())
    [customers] = starter.scenario["customers"]
    assert "load_history" not in customers
    assert customers["base_load"] == pytest.approx(mean_day)
    assert starter.scenario["market"]["intra_spot_price"] == PRICES[-60:].tolist()
    assert reason in warned(starter)["no_load_history"]


def test_prices_with_no_dates_still_give_a_starter():
    starter = start(read([["price (CNY/MWh)"], *PRICES[0, :, None].tolist()]))
    assert "prices have no dates" in warned(starter)["no_load_history"]


@pytest.mark.parametrize("scale", [1e-3, 0.25, 1, 40])
def test_no_offer_is_below_the_mean_spot_price_of_its_hours(scale):
    prices = scale * (PRICES - 500 * (np.arange(24) == 12))  # noon is below zero
    flat, hourly = start(prices_on(values=prices)).scenario["market"]["contracts"]
    mean = prices[-60:].mean(axis=0)
    assert flat["fixed_shape"]
    assert mean.mean() < flat["base_price"] < 1.02 * mean.mean()
    assert np.all(hourly["base_price"] > mean)
    assert np.all(hourly["base_price"] < mean.clip(min=0) + 0.02 * mean.mean())


def test_a_fixed_price_is_hedged_in_the_shape_of_the_load_and_not_fitted_to_the_worst_days():
    scenario = start().scenario
    scenario["retail"]["packages"] = ["fixed"]
    scenario["market"]["contracts"].pop(0)
    [hourly] = dualtier.evaluate(scenario, {"fixed": {"discount": 5}}).contracts
    load = LOAD[-14:].mean(axis=0)
    assert hourly.total > 0
    assert hourly.volume == pytest.approx(hourly.total * load / load.sum(), rel=2e-3)


def test_fees_that_are_given_are_used_and_not_marked_as_assumed():
    guessed, given = start(), start(fee=14, market_fees=0)
    fees = {"/month/fees", "/retail/choice/rival_fee"}
    assert set(guessed.scenario["assumed"]) - set(given.scenario["assumed"]) == fees
    assert given.scenario["assumed"] == [each.pointer for each in given.assumed]
    assert (given.scenario["month"]["fees"], given.scenario["retail"]["choice"]["rival_fee"]) == (0, 14)


@pytest.mark.parametrize(("days", "field"), [(ALL, "load_history"), (slice(5), "base_load")])
def test_of_a_load_with_no_unit_only_the_unit_is_called_assumed(days, field):
    meters = {"day": LOAD * (np.arange(24) < 12), "night": LOAD * (np.arange(24) >= 12)}
    rows = [[name, *row] for name, load in meters.items() for row in stamped(load[days], DATES[days])[1:]]
    scenario = start(load=read([["户号", "时间", "电量"], *rows], by="户号")).scenario
    assert [each for each in scenario["assumed"] if "load" in each] == [
        f"/customers/{n}/{field}" for n in (0, 1)
    ]
    guesses, units = scenario_warnings(dualtier.Scenario(**scenario))[0].message.split("Only the unit")
    assert (field in guesses, field in units) == (False, True)


def test_a_fee_that_does_not_cover_the_markets_fees_is_warned_of():
    assert "no_margin" in warned(start(fee=5, market_fees=8))
    assert "no_margin" not in warned(start(market_fees=30))


def test_a_thin_margin_does_not_make_the_starters_own_figures_look_per_kwh():
    scenario = start(fee=8, market_fees=7.9).scenario
    assert "price_unit" not in [each.code for each in scenario_warnings(dualtier.Scenario(**scenario))]


def columns(**values):
    rows = stamped(PRICES[:30].tolist(), DATES)
    cells = {name: np.ravel(each).tolist() + [""] * 720 for name, each in values.items()}
    lines = [[row[0], *(each[index] for each in cells.values())] for index, row in enumerate(rows[1:])]
    return as_text([["time", *values], *lines])


@pytest.mark.parametrize(
    ("others", "taken"),
    [
        ({"实时电价": PRICES[:30]}, "实时电价"),
        ({"RT price": PRICES[:30], "RT-DA price spread": PRICES[:30]}, "RT price"),
        ({"实时电价": []}, "日前电价"),
        ({"实时电价": 0 * PRICES[:30]}, "日前电价"),
        ({"实时电价": PRICES[:3]}, "日前电价"),
        ({"实时节点电价": PRICES[:30], "实时统一电价": PRICES[:30]}, "日前电价"),
    ],
)
def test_real_time_prices_are_taken_where_the_file_has_them_and_the_choice_is_told(others, taken):
    table = import_prices(columns(日前电价=PRICES[30:60], **others), ImportOptions(), Limits())
    assert table.understood.column == taken
    assert taken in warned(table)["column_assumed"]


def from_files(prices, load, last=None):
    price_table = between(import_prices(prices, ImportOptions(), Limits()), last=last)
    load_table = between(import_load(load, ImportOptions(), Limits()), last=last)
    return start(price_table, load_table)


def test_prices_are_refused_as_a_load_and_a_load_as_prices():
    prices, load, unnamed = (
        as_text(by_day(PRICES.tolist(), DATES, title)) for title in ("电价", "用电量(MWh)", "values")
    )
    for files, cause in (
        ((prices, prices), "a load is needed"),
        ((prices, columns(日前电价=PRICES[:30], 实时电价=PRICES[:30])), "a load is needed"),
        ((load, load), "prices are needed"),
        ((unnamed, unnamed), "same values as the prices"),
    ):
        with pytest.raises(InvalidInput, match=cause):
            from_files(*files)


SHANDONG, RETAILER = "shandong_2026h1_da_rt_hourly.json", "shandong_2026h1_retailer_portfolio_hourly.json"


@pytest.mark.parametrize(
    ("prices", "load", "last"),
    [
        (SHANDONG, RETAILER, None),
        (SHANDONG, RETAILER, date(2026, 2, 28)),
        (SHANDONG, RETAILER, date(2026, 4, 30)),
        ("jiangsu_2026h1_da_price_wide96.csv", "jiangsu_system_load_wide96.csv", None),
        ("unnamed_province_2025_05_06_da_rt_15min.xlsx", RETAILER, None),
        ("entsoe_day_ahead_2021_dst.csv", RETAILER, None),
    ],
)
def test_a_starter_from_real_files_promises_a_real_retailers_margin(prices, load, last):
    starter = from_files(market_file(prices).read_bytes(), market_file(load).read_bytes(), last)
    plan = dualtier.solve(starter.scenario)
    assert 0 < plan.margin < 15
    assert plan.load_kept > 0.8
    assert "contracts_below_spot" not in warned(plan)


def test_at_todays_fee_the_shandong_starter_keeps_nine_tenths_of_the_load():
    scenario = from_files(market_file(SHANDONG).read_bytes(), market_file(RETAILER).read_bytes()).scenario
    today = {"fixed": {"discount": -50}, "indexed": {"fee": scenario["retail"]["choice"]["rival_fee"]}}
    assert dualtier.evaluate(scenario, today).load_kept == pytest.approx(0.9)
