import json
from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

import dualtier
from dualtier_cli.main import cli
from dualtier_client import Client
from tests.support.books import meters_csv, real_meters, tiny_scenario
from tests.support.cases import case, some_tariffs

SCENARIO = tiny_scenario()
PLAN = dualtier.evaluate(SCENARIO, some_tariffs("tiny-month"))
PROSPECTS = [
    {"name": "evening", "load": [1, 1, 9, 2], "load_history": [[1, 1, 3, 2], [1, 1, 9, 2], [1, 1, 15, 2]]},
    {"name": "night", "load": [9, 3, 1, 2]},
    {"name": "flat", "load": [2, 2, 2, 2]},
]
FIGURES = {"break_even_price", "break_even_fee", "expected_cost", "risk_premium"}


def codes(result):
    return {notice.code: notice.message for notice in result.warnings}


def test_each_prospect_gets_the_quote_that_it_would_get_alone_and_the_cheapest_comes_first():
    result = dualtier.quote_many(SCENARIO, PLAN, PROSPECTS)
    assert [each.name for each in result.quotes] == ["night", "flat", "evening"]
    for prospect in PROSPECTS:
        alone = dualtier.quote(SCENARIO, PLAN, prospect["load"], load_history=prospect.get("load_history"))
        [listed] = [each for each in result.quotes if each.name == prospect["name"]]
        assert listed.model_dump(include=FIGURES) == pytest.approx(
            alone.model_dump(include=FIGURES), abs=1e-5
        )
    assert codes(result)["above_price_cap"].endswith('"evening".')


def test_a_prospect_that_cannot_be_served_is_named_and_the_others_are_still_priced():
    scenario = case("tiny-home", {"/market/min_contract_share": 0.3, "/market/contracts/0/max_volume": 500})
    plan = dualtier.evaluate(scenario, some_tariffs("tiny-home"))
    result = dualtier.quote_many(scenario, plan, [{"name": "smelter", "load": [1e4] * 4}, PROSPECTS[1]])
    assert [(each.name, each.break_even_price is None) for each in result.quotes] == [
        ("night", False),
        ("smelter", True),
    ]
    assert codes(result)["not_priced"].startswith('"smelter": With the prospect, no purchase')


def test_a_cancelled_list_keeps_the_quotes_so_far():
    told = []
    result = dualtier.quote_many(
        SCENARIO, PLAN, PROSPECTS, on_progress=told.append, cancelled=lambda: len(told) > 2
    )
    assert len(result.quotes) == 2
    assert "2 of 3" in codes(result)["study_cut_short"]


def test_each_bad_prospect_has_its_pointer():
    prospects = [{"name": "a", "load": [0] * 4}, {"name": "a", "load": [1], "load_history": [[1] * 4]}]
    with pytest.raises(dualtier.InvalidInput) as refused:
        dualtier.quote_many(SCENARIO, PLAN, prospects)
    places = {fault.pointer.removeprefix("/prospects/") for fault in refused.value.faults}
    assert places == {"0/load", "1/name", "1/load", "1/load_history"}


def test_the_server_gives_the_same_quotes_and_does_not_repeat_the_list_in_polls(embedded):
    with Client(embedded.url) as client:
        job_id = client.submit(SCENARIO, "quote_many", plan=PLAN, prospects=PROSPECTS)
        assert client.result(job_id).prices == pytest.approx(
            dualtier.quote_many(SCENARIO, PLAN, PROSPECTS).prices
        )
    assert embedded.job(job_id)["options"].keys() == {"seed", "time_limit_seconds"}


@pytest.fixture
def quote(tmp_path, monkeypatch):
    def command(scenario, plan, meters, *flags):
        for name, text in (
            ("scenario", json.dumps(scenario)),
            ("plan", plan.model_dump_json()),
            ("load", meters),
        ):
            (tmp_path / name).write_text(text, encoding="utf-8")
        arguments = ["quote", "scenario", "--plan", "plan", "--load", "load", "--json", *flags]
        done = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout)

    monkeypatch.chdir(tmp_path)
    return command


def test_under_a_month_a_meter_file_brings_its_history(quote):
    evening = PROSPECTS[0]
    meters = meters_csv(SCENARIO["market"]["dates"], {"evening": evening["load_history"]})
    with_history, without = (
        dualtier.quote(SCENARIO, PLAN, evening["load"], load_history=history).break_even_price
        for history in (evening["load_history"], None)
    )
    assert with_history > without + 1
    assert quote(SCENARIO, PLAN, meters)["break_even_price"] == pytest.approx(with_history)
    assert quote(SCENARIO, PLAN, meters, "--by", "用户")["quotes"][0]["break_even_price"] == pytest.approx(
        with_history
    )


def test_a_customer_that_joined_late_is_priced_on_its_own_days_and_one_without_load_is_named(quote):
    steady, idle = [2, 2, 6, 2], [0] * 4
    loads = {"always": [steady] * 3, "late": [idle, idle, steady], "shut": [idle] * 3}
    result = quote(SCENARIO, PLAN, meters_csv(SCENARIO["market"]["dates"], loads), "--by", "用户")
    first, second = ({name: each[name] for name in (*FIGURES, "energy")} for each in result["quotes"])
    assert first == pytest.approx(second, abs=1e-5)
    named = {each["code"]: each["message"].rpartition(": ")[2] for each in result["warnings"]}
    assert (named["partial_history"], named["no_load"]) == ('"late".', '"shut".')


def test_under_a_month_a_prospect_is_priced_on_the_season_of_the_prices(quote):
    dates = [str(date(2026, 6, day)) for day in range(1, 10)]
    customers = [each | {"load_history": None, "base_load": [5] * 4} for each in SCENARIO["customers"]]
    market = {"dates": dates, "intra_spot_price": SCENARIO["market"]["intra_spot_price"] * 3}
    scenario = SCENARIO | {"market": market, "customers": customers}
    winter, summer = [9, 1, 1, 1], [1, 1, 9, 1]
    meters = meters_csv(["2026-05-30", "2026-05-31", *dates], {"shop": [winter] * 2 + [summer] * 9})
    assert quote(scenario, dualtier.evaluate(scenario, PLAN.tariffs), meters)["load"] == pytest.approx(summer)


def test_real_customers_break_even_prices_follow_what_their_shape_cost_on_spot(quote):
    scenario = case("shandong-month")
    dates, prices = scenario["market"]["dates"], np.array(scenario["market"]["intra_spot_price"])
    loads = {
        name: [days[day] for day in dates]
        for name, days in real_meters().items()
        if set(dates) <= days.keys() and any(any(days[day]) for day in dates)
    }
    plan = dualtier.evaluate(scenario, some_tariffs("shandong-month"))
    quotes = quote(scenario, plan, meters_csv(dates, loads), "--by", "用户")["quotes"]
    asked = [each["break_even_price"] for each in quotes]
    cost = [np.vdot(loads[each["name"]], prices) / np.sum(loads[each["name"]]) for each in quotes]
    print(f"{len(asked)} customers: σ {np.std(asked):.1f} quoted, and {np.std(cost):.1f} on spot")
    assert np.corrcoef(asked, cost)[0, 1] > 0.95
    assert np.std(asked) == pytest.approx(np.std(cost), rel=0.25)
