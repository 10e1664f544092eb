"""A month of a book, as a scenario."""

import numpy as np
import pytest

import dualtier
from dualtier import InvalidInput
from dualtier.book.consistency import check_book
from dualtier.files.starter.from_book import scenario_from_book
from tests.support.book_cases import NAMES, book_case
from tests.support.cases import changed

JUNE = [f"2026-06-{day:02}" for day in range(1, 31)]
JULY = {"start": "2026-07-01", "end": "2026-07-31"}


def daily(values):
    return dict.fromkeys(JUNE, values)


def on_spot(load, fee, **dates):
    return {"meter": daily(load), "terms": [{"price": {"fixed": fee, "follows": {"real_time": 1}}, **dates}]}


BOOK = {
    "name": "made up",
    "real_time_price": daily([200, 400]),
    "customers": {
        "day": on_spot([1, 5], 10),
        "night": on_spot([10, 2], 16, end="2026-06-30"),
        "gone": on_spot([50, 50], 99, end="2026-06-10"),
    },
    "trades": {
        "bought": {**JULY, "energy": 310, "price": 300},
        "sold": {**JULY, "energy": -62, "price": 350},
    },
    "rules": {"fees": 8},
}


def start(changes=None, month="2026-07", **fees):
    return scenario_from_book(changed(BOOK, changes or {}), month, **fees)


def not_carried(starter):
    return " ".join(each.message for each in starter.warnings if each.code == "not_carried")


def test_those_signed_and_those_up_for_renewal_become_classes_with_their_forecast_load():
    starter = start()
    loads = {tuple(each["members"]): each["base_load"] for each in starter.scenario["customers"]}
    assert loads == {("night",): pytest.approx([10, 2], rel=0.05), ("day",): pytest.approx([1, 5], rel=0.05)}
    assert starter.scenario["customers"][0]["load_history"] == [[10, 2]] * 30
    assert "all 2 choose afresh for 2026-07, though 1 are signed" in not_carried(starter)


def test_trades_are_held_net_of_sales_at_what_they_cost():
    [held] = start().scenario["market"]["held_contracts"]
    assert held["volume"] == pytest.approx([4, 4])
    assert held["price"] == pytest.approx([(310 * 300 - 62 * 350) / 248] * 2)


def test_a_net_sale_is_said_to_be_left_out():
    starter = start({"/trades/sold": {**JULY, "energy": -186, "shape": [1, 0], "price": 350}})
    assert starter.scenario["market"]["held_contracts"][0]["volume"] == pytest.approx([0, 5])
    assert f"net sales of 31.0 MWh, and net receipts of {186 * 350 - 155 * 300:,}" in not_carried(starter)


def test_todays_fee_is_the_mean_by_energy_and_keeps_nine_tenths_of_the_load():
    scenario = start({"/trades": {}}).scenario
    assert scenario["retail"]["current_fee"] == pytest.approx((6 * 10 + 12 * 16) / 18, abs=0.02)
    assert not {"/retail/choice/rival_fee", "/month/fees", "/risk"} & set(scenario["assumed"])
    current, energy = (
        dualtier.solve(scenario).current,
        sum(sum(c["base_load"]) for c in scenario["customers"]),
    )
    assert current.load_kept == pytest.approx(0.9)
    assert current.expected_profit == pytest.approx(0.9 * energy * (14 - 8), rel=0.01)


def test_a_fixed_price_is_todays_price_and_no_fee():
    retail = start({"/customers/day/terms/0/price": [300, 420]}).scenario["retail"]
    assert (retail["current_price"], retail["current_fee"]) == (400, 16)


def test_offers_are_priced_on_the_books_view_of_the_month():
    scenario = start({"/expected_price": {"2026-07": 400}}).scenario
    night, day = scenario["month"]["expected_price"]
    assert (night + day) / 2 == pytest.approx(400)
    assert day - night == pytest.approx(200, rel=0.02)  # July has its own share of days off
    assert 400 < scenario["market"]["contracts"][0]["base_price"] < 408


def test_a_fee_that_is_given_is_not_assumed_though_the_books_was():
    guesses, fees = (
        {"/assumed": ["/rules/fees", "/packages/a/price"]},
        {"/month/fees", "/retail/choice/rival_fee"},
    )
    assert fees <= set(start(guesses).scenario["assumed"])
    assert not fees & set(start(guesses, fee=14, market_fees=8).scenario["assumed"])


def test_rules_are_carried_and_what_is_lost_of_them_is_said():
    plain = {"contract_price": 350, "min": 0.8, "max": 1.1, "multiple": 1.5}
    rules = {"fees": 8, "price_cap": 450, "margin_refund": {"threshold": 10, "share": 0.8}}
    whole = start({"/rules": rules | {"cover": [plain]}, "/assumed": ["/rules/fees"]})
    assert whole.scenario["month"] == {"days": 31, **rules, "cover": plain}
    assert "/month/fees" in whole.scenario["assumed"]
    assert "rule" not in not_carried(whole)
    lossy = start({"/rules": {"cover": [plain | {"over": "day"}], "reference": "day_ahead"}})
    assert "one rule on cover" in not_carried(lossy)
    assert "no day-ahead market" in not_carried(lossy)


@pytest.mark.parametrize("month", ["July", "2062-07", "2026-01"])
def test_a_month_that_cannot_be_planned_is_a_fault_of_the_month(month):
    with pytest.raises(InvalidInput) as error:
        start(month=month)
    assert error.value.faults[0].pointer == "/month"


@pytest.mark.parametrize("name", NAMES)
def test_every_made_up_book_gives_a_scenario_that_can_be_scored(name):
    book = book_case(name)[0]
    month = str(np.datetime64(max(book["real_time_price"])[:7]) + 1)
    tariffs = {"fixed": {"discount": 0}, "indexed": {"fee": 10}}
    assert dualtier.evaluate(scenario_from_book(book, month, "zh").scenario, tariffs).contracts


def test_the_books_own_bands_are_carried_and_not_called_assumed():
    scenario = scenario_from_book(check_book(BOOK).with_bands(["夜", "日"]), "2026-07").scenario
    assert scenario["retail"]["bands"] == ["夜", "日"]
    assert {*start().scenario["assumed"]} - {*scenario["assumed"]} == {"/retail/bands"}
