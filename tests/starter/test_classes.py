"""Many customers in one file: grouped by the starter, and shared out by a scenario's `members`."""

import json
import random
from datetime import date, timedelta

import numpy as np
import pytest

import dualtier
from dualtier import InvalidInput
from dualtier.files.scenarios.references import resolve_references
from dualtier.files.starter.first_scenario import draft_scenario
from dualtier.files.starter.schema import StarterOptions
from dualtier.files.tables import importer
from tests.support.cases import market_file
from tests.support.exports import as_text, by_day, clock, read

DATES = [date(2026, 1, 1) + timedelta(days=day) for day in range(30)]
HOURS = np.arange(24)
SHAPES = {
    "steady": np.ones(24),
    "daytime": 0.2 + ((HOURS >= 8) & (HOURS < 17)),
    "night": 0.2 + ((HOURS < 7) | (HOURS >= 22)),
}
PRICES = np.random.default_rng(0).uniform(100, 600, (30, 24)).round(2).tolist()


def rows_of(loads):
    """A day of NaN has no row."""
    return [
        [label, str(day), *hours.round(3).tolist()]
        for label, days in loads.items()
        for day, hours in zip(DATES, days, strict=False)
        if not np.isnan(hours).any()
    ]


def export(rows):
    return as_text([["load (MWh)"], ["customer", "date", *map(clock, range(60, 1441, 60))], *rows])


def classes_of(rows, prices=None):
    tables = prices or read(by_day(PRICES, DATES)), read(export(rows), by="customer")
    return draft_scenario(*tables, StarterOptions()).starter.scenario


def planted(kinds, seed=0):
    rng = np.random.default_rng(seed)
    return {
        f"{kind}-{index}": rng.uniform(0.5, 5) * SHAPES[kind] * rng.uniform(0.9, 1.1, (30, 24))
        for kind in kinds
        for index in range(5)
    }


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kinds", [["steady"], ["daytime", "night"], list(SHAPES)])
def test_customers_of_one_shape_share_a_class_whatever_their_size(kinds, seed):
    customers = classes_of(rows_of(planted(kinds, seed)))["customers"]
    assert {each["name"]: each["members"] for each in customers} == {
        kind: [f"{kind}-{index}" for index in range(5)] for kind in kinds
    }


def test_the_order_of_rows_changes_nothing():
    rng = np.random.default_rng(1)
    rows = rows_of({f"{index:03}": rng.uniform(size=24) * rng.uniform(size=(30, 24)) for index in range(20)})
    assert classes_of(random.Random(1).sample(rows, len(rows))) == classes_of(rows)


@pytest.mark.parametrize(
    "odd",
    [
        np.tile(9.0 * (HOURS == 19), (10, 1)),
        np.zeros((30, 24)),
        np.tile(np.where(HOURS == 12, -0.5, 3.0 * (HOURS == 19)), (30, 1)),
    ],
    ids=["has left", "uses nothing", "exports at noon"],
)
def test_a_customer_who_could_not_be_a_class_alone_joins_another(odd):
    loads = planted(["steady", "daytime"]) | {"odd": odd}
    customers = classes_of(rows_of(loads))["customers"]
    assert sorted(member for each in customers for member in each["members"]) == sorted(loads)
    assert ["odd"] not in [each["members"] for each in customers]
    assert sum(np.sum(each["load_history"]) for each in customers) == pytest.approx(
        sum(map(np.sum, loads.values())), rel=1e-5
    )


def test_a_label_that_cannot_be_a_members_name_is_blamed_on_the_load_file():
    with pytest.raises(InvalidInput, match=r"^/load: The customer .* too long a name"):
        classes_of(rows_of(planted(["steady"]) | {"North" * 50: np.ones((30, 24))}))


def test_the_real_customers_give_a_plan_of_the_whole_books_size():
    book = json.loads(market_file("shandong_2026h1_customer_load_hourly.json").read_bytes())["rows"]
    prices = read(market_file("shandong_2026h1_da_rt_hourly.json").read_bytes(), column="realtime")
    portfolio = read(
        market_file("shandong_2026h1_retailer_portfolio_hourly.json").read_bytes(), column="total"
    )
    scenario = classes_of([[customer, day, *hours] for customer, day, _, hours in book], prices)
    assert 1 < len(scenario["customers"]) < 6
    assert sum(len(each["members"]) for each in scenario["customers"]) == 127
    plan = dualtier.solve(scenario)
    assert sum(plan.demand) / plan.load_kept == pytest.approx(np.sum(portfolio.values[-14:]) / 14, rel=0.03)
    assert plan.load_kept > 0.5
    assert 0 < plan.margin < 15


@pytest.fixture
def resolve(tmp_path):
    """Customers 01, 02 and 03 use 1, 2 and 4 MWh an hour, on the first 20 of the 30 price days."""
    loads = {label: np.full((20, 24), size) for label, size in (("01", 1.0), ("02", 2.0), ("03", 4.0))}
    (tmp_path / "meters.csv").write_bytes(export(rows_of(loads)))
    (tmp_path / "prices.csv").write_bytes(as_text(by_day(PRICES, DATES)))

    def resolved(*memberships, field="load_history", **more):
        scenario = {
            "market": {"intra_spot_price": {"file": "prices.csv"}},
            "customers": [
                {field: {"file": "meters.csv", "by": "customer"}, **({"members": members} if members else {})}
                for members in memberships
            ],
            **more,
        }
        notices = list(resolve_references(scenario, tmp_path))
        return scenario, {each.code: each.message for each in notices}

    return resolved


def test_each_class_gets_the_sum_of_its_members_on_the_dates_shared_with_the_prices(resolve):
    scenario, notices = resolve(["03", "01"], ["02"])
    assert [each["load_history"] for each in scenario["customers"]] == [[[5] * 24] * 20, [[2] * 24] * 20]
    assert scenario["market"] == {"intra_spot_price": PRICES[:20], "dates": [*map(str, DATES[:20])]}
    assert notices.keys() == {"file_read", "days_dropped"}


def test_the_only_class_needs_no_members_to_take_the_whole_file(resolve):
    assert resolve([], field="base_load")[0]["customers"][0]["base_load"] == [7] * 24


def test_a_file_is_read_once_however_many_classes_name_it(resolve, monkeypatch):
    calls, real = [], importer.import_table
    monkeypatch.setattr(importer, "import_table", lambda *given: calls.append(given) or real(*given))
    resolve(["01"], ["02"], ["03"])
    assert len(calls) == 2  # the prices and the meters


@pytest.mark.parametrize(
    ("memberships", "place", "cause"),
    [
        ([["01", "04"], ["02", "03"]], "/customers/0/members/1", '"04" is not in meters.csv'),
        ([["01", "02"], ["03", "02"]], "/customers/1/members/1", '"02" is already at /customers/0/members/1'),
        ([["01", "02", "03", "01"]], "/customers/0/members/3", "count twice"),
        ([["01"], []], "/customers/1/members", "every customer"),
        ([[1, "02", "03"]], "/customers/0/members/0", "in quotes"),
        ([[["01"], "02", "03"]], "/customers/0/members/0", "not text"),
    ],
)
def test_a_member_that_would_be_lost_or_counted_twice_is_refused_by_name(resolve, memberships, place, cause):
    with pytest.raises(InvalidInput) as error:
        resolve(*memberships)
    [fault] = error.value.faults
    assert fault.pointer == place
    assert cause in fault.detail


def test_a_customer_in_no_class_is_named_with_its_energy(resolve):
    message = resolve(["01"], ["02"])[1]["customers_left_out"]
    assert '"03"' in message
    assert f"{4 * 24 * 20:,.1f} MWh" in message


def test_the_expected_price_may_name_a_file_and_is_its_mean_day(resolve):
    scenario, _ = resolve([], month={"expected_price": {"file": "prices.csv", "from": "2026-01-24"}})
    assert scenario["month"]["expected_price"] == pytest.approx(np.mean(PRICES[23:], axis=0))
