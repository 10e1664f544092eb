"""DataFrames, Series and arrays mean what the same lists do, or are refused."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import dualtier
from dualtier.scenario.consistency import check_scenario

PRICES = [[200, 300, 500, 320], [260, 420, 900, 380], [210, 330, 610, 300]]
DATES = [date(2026, 3, 1), date(2026, 3, 2), date(2026, 3, 3)]
DAYS = pd.DatetimeIndex(DATES)
TIMES = ["00:00", "06:00", "12:00", "18:00"]
STAMPS = pd.date_range("2026-03-01", periods=12, freq="6h")
LOAD = [60, 100, 140, 90]
FIXED = {"fixed": {"discount": 20}}


def scenario(prices=PRICES, load=LOAD, **market):
    offer = {"name": "annual", "tier": "intra", "base_price": 365}
    weights = {"price": 0.5, "risk": 0.3, "comfort": 0.2}
    return {
        "name": "Made up",
        "market": {"intra_spot_price": prices, "contracts": [offer]} | market,
        "retail": {
            "catalog_price": 450,
            "packages": ["fixed"],
            "bands": ["flat"] * 4,
            "discount": {"min": 0, "max": 50},
        },
        "customers": [{"name": "Works", "base_load": load, "self_elasticity": 0, "weights": weights}],
    }


def fault_of(call, *arguments, **options):
    with pytest.raises(dualtier.InvalidInput) as raised:
        call(*arguments, **options)
    [fault] = raised.value.faults
    return str(fault)


@pytest.mark.parametrize(
    "prices",
    [
        pd.DataFrame(PRICES, DAYS),
        pd.DataFrame(PRICES, DAYS, TIMES, dtype="Int64"),
        pd.DataFrame(PRICES, DATES, ["06:00", "12:00", "18:00", "24:00"], dtype="float32"),
        pd.DataFrame(PRICES, ["2026/3/1", "2026/3/2", "2026/3/3"], ["h1", "h2", "h3", "h4"]),
        pd.DataFrame(PRICES, [20260301, 20260302, 20260303]),
        pd.DataFrame(PRICES, DAYS.to_period("D")),
        pd.DataFrame(PRICES, DAYS).stack(),
        pd.Series(np.ravel(PRICES), STAMPS),
        pd.Series(np.ravel(PRICES), STAMPS + pd.Timedelta("6h")),
        pd.Series(np.ravel(PRICES), STAMPS.tz_localize("Asia/Shanghai")).to_frame("price"),
    ],
)
def test_prices_that_are_indexed_by_date_give_the_scenario_its_dates(prices):
    expected = check_scenario(scenario(dates=DATES))
    assert check_scenario(scenario(prices)) == expected
    assert dualtier.Scenario.model_validate(scenario(prices)) == expected


@pytest.mark.parametrize(
    "prices", [pd.DataFrame(PRICES), np.array(PRICES), [pd.Series(day) for day in PRICES]]
)
@pytest.mark.parametrize(
    "load",
    [
        np.array(LOAD, np.int32),
        pd.Series(LOAD, TIMES),
        pd.Series(LOAD, STAMPS[:4]),
        pd.DataFrame({"MWh": LOAD}),
    ],
)
def test_values_with_no_dates_are_taken_in_their_order(prices, load):
    given = scenario(prices, load)
    assert check_scenario(given) == check_scenario(scenario())
    assert given["market"]["intra_spot_price"] is prices


@pytest.mark.parametrize("dates", [DAYS, DAYS.to_numpy(), pd.Series(DAYS), list(DAYS)])
def test_dates_may_be_pandas_or_numpy_dates(dates):
    weights = pd.Series([0.5, 0.25, 0.25], DAYS)
    market = check_scenario(scenario(dates=dates, probabilities=weights)).market
    assert (market.dates, market.probabilities) == (DATES, [0.5, 0.25, 0.25])


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        (pd.DataFrame(PRICES, DAYS).T, "transpose"),
        (pd.DataFrame(PRICES, DAYS, [0, 2, 1, 3]), "not a day's periods in order"),
        (pd.DataFrame(PRICES, DAYS, ["1", "10", "11", "2"]), "not a day's periods in order"),
        (pd.DataFrame(PRICES, DAYS, ["00:00", "00:15", "00:30", "00:45"]), "not a day's periods in order"),
        (pd.DataFrame(PRICES, DAYS, ["Unnamed: 0", "1", "2", "3"]), "not a day's periods in order"),
        (pd.DataFrame(PRICES, DAYS, TIMES).reset_index(), "move dates into the index"),
        (pd.Series(np.ravel(PRICES), STAMPS).drop(STAMPS[5]), "read_table"),
        (pd.Series(np.ravel(PRICES), STAMPS)[::-1], "read_table"),
        (pd.Series(np.ravel(PRICES), STAMPS)[2:10], "read_table"),
        (pd.Series([1, 2, 3], DAYS), "one value for each date"),
        (pd.DataFrame(PRICES).replace(900, np.nan), "/1/2: is NaN"),
        (pd.DataFrame(PRICES, dtype="Int64").replace(900, pd.NA), "/1/2: is NaN"),
        (np.ma.masked_equal(PRICES, 900), "/1/2: is null"),
    ],
)
def test_prices_that_would_be_misread_are_refused(prices, words):
    fault = fault_of(check_scenario, scenario(prices))
    assert fault.startswith("/market/intra_spot_price")
    assert words in fault


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (pd.Series(LOAD).sort_values(), "not a day's periods in order"),
        (pd.Series(np.ravel(PRICES), STAMPS), "covers 3 days"),
        (pd.Series(LOAD, pd.date_range("2026-03-01", periods=4)), "one value for each date"),
        (pd.DataFrame(PRICES), "3 rows and 4 columns"),
    ],
)
def test_a_load_that_is_not_one_day_in_order_is_refused(load, words):
    assert words in fault_of(check_scenario, scenario(load=load))


def test_tables_of_different_days_are_never_paired():
    frame = pd.DataFrame(PRICES, DAYS)
    later = frame.shift(1, freq="D")

    assert fault_of(check_scenario, scenario(frame, inter_spot_price=frame[::-1])).startswith(
        "/market/inter_spot_price: has 2026-03-03 in row 1, where the scenario has 2026-03-01."
    )
    assert "has 2026-03-02 in row 1" in fault_of(check_scenario, scenario(later, dates=DATES))
    accounts = [{"name": "Works", "load": later, "tariffs": FIXED}]
    assert fault_of(dualtier.settle, scenario(frame), accounts).startswith("/accounts/0/load: has 2026-03-02")


def test_a_frame_of_offers_has_an_offer_in_each_row_and_an_empty_cell_is_left_out():
    offers = pd.DataFrame(
        {"name": ["a", "b"], "tier": "intra", "base_price": [365, 370], "max_volume": [np.nan, 50]}
    )
    first, second = check_scenario(scenario(contracts=offers.set_index("name"))).market.contracts
    assert (first.name, first.base_price, first.max_volume) == ("a", 365, None)
    assert (second.name, second.base_price, second.max_volume) == ("b", 370, 50)


def test_options_take_frames_and_numpy_numbers():
    volumes = pd.DataFrame({"annual": [10, 20, 30, 40]}, TIMES)
    plan = dualtier.evaluate(scenario(), FIXED, volumes)

    assert plan.contracts[0].volume == [10, 20, 30, 40]
    assert dualtier.evaluate(scenario(), FIXED, volumes.T) == plan
    assert dualtier.quote(scenario(), plan, pd.Series(LOAD, TIMES)).load == LOAD
    assert dualtier.solve(scenario(), seed=np.int64(3)).search.seed == 3


HOURS = pd.date_range("2026-03-01", periods=48, freq="h")
HOURLY = np.arange(48) % 7 * 1.125 + 300


@pytest.mark.parametrize(
    ("source", "dates"),
    [
        (pd.Series(HOURLY, HOURS), DATES[:2]),
        (pd.Series(HOURLY, HOURS.tz_localize("Asia/Shanghai"), name="price"), DATES[:2]),
        (pd.DataFrame({"时间": HOURS, "电价": HOURLY}), DATES[:2]),
        (pd.DataFrame(HOURLY.reshape(2, 24), DAYS[:2]), DATES[:2]),
        (pd.DataFrame(HOURLY.reshape(2, 24), DAYS[:2], range(1, 25)), DATES[:2]),
        (
            pd.Series(HOURLY, pd.MultiIndex.from_product([DAYS[:2], range(24)], names=["date", "hour"])),
            DATES[:2],
        ),
        (pd.DataFrame(HOURLY.reshape(2, 24)), []),
        (pd.DataFrame(HOURLY.reshape(2, 24), columns=range(1, 25)), []),
        (HOURLY.reshape(2, 24), []),
    ],
)
def test_read_table_reads_a_frame_as_it_would_a_file(source, dates):
    table = dualtier.read_table(source, unit="CNY/MWh")
    assert (table.dates, table.values) == (dates, HOURLY.reshape(2, 24).tolist())


def test_read_table_leaves_out_a_day_with_a_gap_and_says_so():
    series = pd.Series(np.tile(HOURLY, 2), pd.date_range("2026-03-01", periods=96, freq="h"))
    series.iloc[30] = np.nan
    table = dualtier.read_table(series, unit="kWh")

    assert [day.date for day in table.skipped] == [DATES[1]]
    assert table.values[0][0] == 0.3
