import pickle

import pytest

import dualtier
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.warnings import scenario_warnings
from tests.library import test_frames as frames
from tests.support.cases import REAL, case, changed, some_tariffs


def warnings_of(scenario):
    return [(notice.code, notice.pointer) for notice in scenario_warnings(check_scenario(scenario))]


@pytest.mark.parametrize("name", REAL)
def test_real_prices_raise_no_warning(name):
    assert warnings_of(case(name)) == []


@pytest.mark.parametrize("name", ["desk", "paper", "month"])
def test_the_examples_raise_no_warning_and_say_that_they_are_made_up(name):
    assert warnings_of(dualtier.example(name)) == []
    assert "made-up" in dualtier.example(name)["name"]


@pytest.mark.parametrize(
    ("pointer", "value", "code"),
    [
        ("/retail/catalog_price", 0.45, "price_unit"),
        ("/market/contracts/0/base_price", 0.38, "price_unit"),
        ("/retail/discount", {"min": 0, "max": 0.15}, "price_unit"),
        (
            "/retail/bands",
            ["flat", "Flat ", "valley", "deep_valley", "peak", "sharp_peak"] * 4,
            "lookalike_bands",
        ),
        ("/risk/confidence", 0.99, "few_days"),
        ("/customers/1/self_elasticity", 0.2, "positive_self_elasticity"),
        ("/customers/1/self_elasticity", -20, "large_self_elasticity"),
        ("/retail/discount/max", 900, "negative_retail_price"),
    ],
)
def test_what_is_legal_but_suspicious_gets_a_warning(pointer, value, code):
    assert (code, pointer) in warnings_of(changed(dualtier.example("desk"), {pointer: value}))


@pytest.mark.parametrize(("prices", "code"), [([0] * 24, "zero_price_day"), ([0.35] * 24, "price_unit")])
def test_one_odd_day_in_the_history_gets_a_warning(prices, code):
    scenario = changed(dualtier.example("desk"), {"/market/intra_spot_price/3": prices})
    assert warnings_of(scenario) == [(code, "/market/intra_spot_price")]


def test_a_plan_warns_of_a_tariff_on_its_bound_and_carries_the_scenarios_warnings():
    plan = dualtier.evaluate(case("tiny-home"), changed(some_tariffs("tiny-home"), {"/indexed/fee": 60}))
    codes = [warning.code for warning in plan.warnings]
    assert codes == ["few_days", "contracts_below_spot", "not_worth_offering", "tariff_on_bound"]
    assert "indexed.fee is at 60" in plan.warnings[-1].message


@pytest.mark.parametrize("study", [dualtier.solve, dualtier.frontier])
def test_a_search_that_fails_says_what_looked_like_a_slip(study):
    document = frames.scenario(
        contracts=[{"name": "a", "tier": "intra", "base_price": 365, "min_volume": 9000}]
    )
    document["retail"] |= {"catalog_price": 0.45, "discount": {"min": 0, "max": 0}}
    with pytest.raises(dualtier.NoFeasiblePlan, match=r"catalog_price is about 0\.45") as raised:
        study(scenario=document, time_limit_seconds=0.2)

    assert ("price_unit", "/retail/catalog_price") in [
        (each.code, each.pointer) for each in raised.value.warnings
    ]
    assert "目录电价约为 0.45" in pickle.loads(pickle.dumps(raised.value)).translated("zh")


def test_a_field_that_is_assumed_for_several_classes_is_named_once():
    assumed = ["/risk", "/customers/0/weights", "/customers/1/weights", "/customers/1/self_elasticity"]
    plan = dualtier.evaluate(case("tiny", {"/assumed": assumed}), some_tariffs("tiny"))
    assert ": /risk, /customers/*/weights, /customers/1/self_elasticity. " in plan.warnings[0].message


@pytest.mark.parametrize(("times", "is_warned"), [(1.2, False), (24, True)])
def test_a_held_volume_of_many_times_the_load_warns_of_its_unit(times, is_warned):
    scenario = dualtier.example("desk")
    mean_load = sum(sum(each["base_load"]) for each in scenario["customers"]) / 24
    scenario["market"]["held_contracts"] = [{"name": "annual", "volume": times * mean_load, "price": 380}]
    assert warnings_of(scenario) == [("volume_unit", "/market/held_contracts/0/volume")] * is_warned


def test_a_history_is_not_called_assumed_when_only_its_unit_is():
    scenario = dualtier.example("month") | {"assumed": ["/customers/0/load_history", "/month/fees"]}
    guesses, histories = scenario_warnings(check_scenario(scenario))[0].message.split("Only the unit")
    assert "load_history" in histories
    assert "load_history" not in guesses
