"""What a report says of a month, of a package's price, and in Chinese."""

import json
import re
from dataclasses import replace

import pytest

import dualtier
from dualtier.documents.findings import Notice
from dualtier.reports.comparison import NamedPlan, comparison
from dualtier.reports.language import Speaker
from dualtier.reports.page import as_page
from dualtier.reports.terminal import as_text
from dualtier.reports.widths import width
from tests.support.cases import REMOVED, case, changed, some_tariffs
from tests.support.reports import Page, printed, report, texts

KINDS = ["optimize", "frontier", "backtest", "stress", "quote"]
MONTH = {
    "/name": "六月",
    "/month": {"days": 31, "fees": 7, "price_cap": 420},
    "/assumed": ["/month/fees"],
    "/retail/packages": ["time_of_use", "linked"],
    "/retail/choice": {"model": "competitive", "rival_price": 400, "price_scale": 20},
    "/market/contracts/0/name": "省内",
    "/market/contracts/1/name": "省间",
    "/customers/0/name": "工厂",
}


@pytest.fixture(scope="module")
def results():
    scenario = case("tiny", MONTH)
    plan = dualtier.solve(scenario)
    return {
        "optimize": plan,
        "frontier": dualtier.frontier(scenario, [0, 5]),
        "backtest": dualtier.backtest(scenario, 2, 1),
        "stress": dualtier.stress(scenario, plan),
        "quote": dualtier.quote(scenario, plan, [1, 2, 3, 4]),
    }


def price_rows(tariffs, changes=None, **fields):
    scenario = case("tiny", {"/retail/packages": [*tariffs], **(changes or {})})
    plan = dualtier.evaluate(scenario, tariffs).model_copy(update=fields)
    return [[str(cell) for cell in row] for row in report(plan, scenario)[0].sections[0].tables[0].rows]


@pytest.mark.parametrize("kind", KINDS)
def test_every_view_opens_with_what_is_assumed_and_then_the_margin_and_the_load_kept(results, kind):
    for text in texts(results[kind], case("tiny", MONTH), "en"):
        assert re.match(r".{0,40}These values are assumed.{0,260}Margin.{0,40}Load kept", text), text[:400]
        assert not re.search(r"[Bb]ad days?\b|typical day", text)


@pytest.mark.parametrize("kind", KINDS)
def test_no_english_shows_in_chinese(results, kind):
    for text in texts(results[kind], case("tiny", MONTH), "zh"):
        assert set(re.findall(r"[A-Za-z]{2,}", text)) <= {"MWh", "dualtier"}


@pytest.mark.parametrize("columns", [40, 80])
@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_terminal_of_any_width_is_not_overrun_and_shows_every_figure_whole(results, language, columns):
    for result in results.values():
        made, say = report(result, case("tiny", MONTH), language)
        text = as_text(made, say, columns)
        assert max(map(width, text.splitlines())) <= columns
        cells = [
            cell for each in made.sections for table in each.tables for row in table.rows for cell in row
        ]
        assert {str(cell) for cell in cells if not isinstance(cell, str)} <= set(text.split())


def test_chinese_columns_line_up_and_a_name_cannot_steer_the_terminal(results):
    made, say = report(results["stress"], case("tiny", MONTH), "zh")
    text = as_text(replace(made, title="a\x1b[2Jb"), say)
    assert "\x1b" not in text
    rows = text[text.index("\n冲击  ") :].strip().split("\n\n")[0].splitlines()
    # In GBK, as on a screen, a Chinese character takes the room of two others.
    ends = [
        len(re.match(r"\S+( \d+%)? +\S+", row)[0].encode("gbk")) for row in rows if not row.startswith(" ")
    ]
    assert ends == [ends[0]] * (1 + len(results["stress"].cases))


def test_a_months_totals_are_for_all_its_days(results):
    plan = results["optimize"]
    text = printed(plan, case("tiny", MONTH))
    assert f"Expected profit {31 * plan.expected_profit:,.0f} CNY a month" in text
    assert f"of months {31 * plan.bad_day_profit:,.0f} CNY a month" in text
    assert f"Demand {31 * sum(plan.demand):,.2f} MWh a month" in text
    assert f"Margin {plan.margin:,.2f} CNY/MWh Load kept {plan.load_kept:.1%}" in text


def test_a_study_has_the_margin_and_the_load_kept_of_its_plan(results):
    plan, backtest = results["optimize"], results["backtest"]
    for study in (results["stress"], results["quote"]):
        assert (study.margin, study.load_kept) == pytest.approx((plan.margin, plan.load_kept))
    past = dualtier.Scenario.model_validate(case("tiny", MONTH)).on_days(slice(2))
    market = past.market.model_copy(
        update={
            "probabilities": past.market.probabilities
            and [each / sum(past.market.probabilities) for each in past.market.probabilities]
        }
    )
    held = dualtier.evaluate(past.with_market(market), backtest.windows[0].tariffs)
    delivered = backtest.strategies["plan"].total_profit / sum(held.demand)
    assert (backtest.margin, backtest.load_kept) == pytest.approx((delivered, held.load_kept))


def test_a_linked_package_shows_its_expected_price_and_then_its_formula():
    ((name, price, terms),) = price_rows({"linked": {"ratio": 0.9, "discount": 50}})
    assert (name, terms) == ("Fixed and spot, linked", "10.00% × 400.00 + 90.00% × spot price")
    scenario = case("tiny", {"/retail/packages": ["linked"]})
    plan = dualtier.evaluate(scenario, {"linked": {"ratio": 0.9, "discount": 50}})
    assert price == f"{plan.breakdown.revenue / sum(plan.demand):.2f}"


def test_a_floor_that_equals_its_cap_is_shown_as_a_fixed_price():
    ((_, price, terms),) = price_rows({"capped": {"ratio": 0.5, "floor": 380, "cap": 380}})
    assert (price, terms.startswith("A fixed price")) == ("380.00", True)


def test_a_crumb_of_a_contract_is_not_advised():
    scenario = case("tiny", {"/market/min_contract_share": 0})
    crumbs = {offer["name"]: [1e-8] * 4 for offer in scenario["market"]["contracts"]}
    plan = dualtier.evaluate(scenario, some_tariffs("tiny"), crumbs)
    assert "Sign no new contract." in " ".join(as_text(*report(plan, scenario)).split())


def test_no_fixed_price_above_the_months_cap_is_listed():
    tariffs = {"fixed": {"discount": 10}, "capped": {"ratio": 0.5, "floor": 430, "cap": 445}}
    rows = price_rows(tariffs, {"/month": {"price_cap": 400}})
    assert [row[1:] for row in rows] == [["400.00", "A fixed price, at the month's price cap"]] * 2


def test_a_package_that_nobody_takes_is_marked_and_only_ones_own_tariffs_for_it_are_listed(results):
    tariffs, unwanted = {"fixed": {"discount": 10}}, {"not_worth_offering": ["fixed"]}
    assert price_rows(tariffs, **unwanted) == [
        ["Fixed price (not worth offering)", "440.00", "Discount 10.00"]
    ]
    assert price_rows(tariffs, search=results["optimize"].search, **unwanted) == [
        ["Fixed price", "–", "Not worth offering: almost nobody would take it"]
    ]


@pytest.mark.parametrize(
    ("mean", "bad", "verdict"),
    [(10, 10, "beat the plan, with risk"), (10, -1000, "beat the plan on average"), (-10, -10, "did worse")],
)
def test_a_backtest_says_so_when_the_simple_rule_wins(results, mean, bad, verdict):
    backtest = results["backtest"]
    plan = backtest.strategies["plan"].model_copy(update={"months_below_promise": 1})
    rule = plan.model_copy(
        update={"mean_profit": plan.mean_profit + mean, "bad_day_profit": plan.bad_day_profit + bad}
    )
    strategies = {"plan": plan, "full_cover": rule, "all_spot": rule}
    text = printed(backtest.model_copy(update={"strategies": strategies}), case("tiny", MONTH))
    assert re.search(rf"Months that fell below .*?: 1 of 1\. .*“Full cover”\. That rule {verdict}", text)


def test_a_frontier_says_when_safety_comes_from_losing_customers(results):
    frontier, scenario = results["frontier"], case("tiny", MONTH)
    plans = [
        dualtier.evaluate(
            scenario,
            {
                "time_of_use": {"discounts": dict.fromkeys(scenario["retail"]["bands"], off)},
                "linked": {"ratio": 0.1, "discount": off},
            },
        )
        for off in (90, 35)
    ]
    points = [
        each.model_copy(update={"plan": plan}) for each, plan in zip(frontier.points, plans, strict=True)
    ]
    text = printed(frontier.model_copy(update={"points": points}), scenario)
    assert (
        "the load falls from {:,.2f} to {:,.2f} MWh".format(*(31 * sum(each.demand) for each in plans))
        in text
    )
    assert all(f"{each.load_kept:.1%}" in text.split("The frontier")[1] for each in plans)


def test_stress_calls_no_made_up_price_a_cap(results):
    for text in texts(results["stress"], case("tiny", MONTH), "en"):
        assert "Evening price spike" in text
        assert not re.search(r"\bcap\b", text)


def test_a_quote_above_the_cap_advises_no_fixed_price():
    scenario = case("tiny", {"/month": {"price_cap": 300}})
    quote = dualtier.quote(scenario, dualtier.evaluate(scenario, some_tariffs("tiny")), [0, 0, 9, 0])
    text = printed(quote, scenario)
    assert ("offer no fixed price" in text, "ask a fixed price" in text) == (True, False)


def test_a_comparison_names_the_inputs_that_differ_and_draws_both_plans_on_one_axis():
    first = case("tiny")
    second = changed(
        first, {"/risk/aversion": 4, "/market/intra_spot_price/0/2": 2500, "/market/contracts/0": REMOVED}
    )
    pair = [
        NamedPlan(name, dualtier.evaluate(each, some_tariffs("tiny")), dualtier.Scenario.model_validate(each))
        for name, each in (("June", first), ("Spike", second))
    ]
    made = comparison(*pair, say := Speaker("en"))
    offer = first["market"]["contracts"][0]["name"]

    assert [row[0] for row in made.sections[0].tables[0].rows] == [
        f"Offer “{offer}”",
        "Intra-provincial spot price, CNY/MWh",
        "Risk aversion",
    ]
    (prices, its_prices), (bought, its_bought) = (each.charts for each in made.sections[2:])
    assert (prices.title, its_prices.title) == ("A: June", "B: Spike")
    assert prices.span == its_prices.span
    assert prices.span[1] >= 2500
    assert bought.span == its_bought.span
    assert bought.span[1] >= max(pair[0].plan.demand)
    assert "A: June · B: Spike" in Page(as_page(made, say)).text


def test_a_warning_gives_its_particulars_in_chinese_and_one_stored_as_plain_english_its_gist():
    plan = dualtier.evaluate(case("tiny"), some_tariffs("tiny") | {"fixed": {"discount": 160}})
    assert re.search(
        r"违反约束.*160",
        printed(dualtier.Plan.model_validate_json(plan.model_dump_json()), case("tiny"), "zh"),
    )

    stored = json.loads(plan.model_dump_json(exclude={"margin", "load_kept", "not_worth_offering"}))
    stored["warnings"] = [dict(Notice(code="few_days", message="Too few, said the release."))]
    del stored["violations"][0]["wording"]
    old = dualtier.Plan.model_validate(stored)
    assert re.search(rf"Margin {plan.margin:.2f} .*Too few, said the release", printed(old, case("tiny")))
    chinese = printed(old, case("tiny"), "zh")
    assert ("价格日太少" in chinese, "违反约束" in chinese, "release" in chinese, "fixed" in chinese) == (
        True,
        True,
        False,
        False,
    )
