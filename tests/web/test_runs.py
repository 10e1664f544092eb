import pytest
from playwright.sync_api import expect

from tests.support.cases import case
from tests.support.exports import DATES
from tests.web.acting import ask, find_plan, open_scenario, turn_to, type_in


def test_ones_own_shock_is_typed_with_clock_times_and_comes_back_when_reopened(embedded, visit):
    page = open_scenario(visit(embedded.url), case("tiny"))
    find_plan(page)
    page.locator("#kind").select_option("stress")
    page.get_by_role("button", name="Add a shock").click()
    hours, load = page.get_by_label("Shock 1: Hours"), page.get_by_label("Shock 1: Load times")
    type_in(page.get_by_label("Shock 1: Spot price set to"), "1,500")
    type_in(load, "-1")
    type_in(hours, "17-21")  # the day has four periods
    for box, mended in ((hours, "18-6"), (load, "1.1")):
        page.locator("#run").click()
        expect(box).to_have_attribute("aria-invalid", "true")
        type_in(box, mended)
    _, shocked = embedded.result(ask(page, "stress"))["cases"]
    shock = shocked["shock"]
    assert (sorted(shock["periods"]), shock["price"], shock["load_factor"]) == ([0, 3], 1500, 1.1)

    page.get_by_label("Shock 1: Delete").click()
    page.get_by_text("Reopen and change").click()
    expect(hours).to_have_value("00:00-06:00, 18:00-24:00")
    assert embedded.result(ask(page, "stress"))["cases"][1]["change"] == pytest.approx(shocked["change"])
    page.get_by_label("Shock 1: Delete").click()
    assert len(embedded.result(ask(page, "stress"))["cases"]) > 5


def test_a_settlement_of_a_scenario_opens_from_the_history(embedded, visit):
    scenario = case("tiny-home", {"/name": "Last May"})
    scenario["market"] = {"intra_spot_price": [[300] * 4] * 2, "dates": [*map(str, DATES[:2])]}
    discount = scenario["retail"]["catalog_price"] - 400
    mill = {"name": "mill", "tariffs": {"fixed": {"discount": discount}}, "load": [[1] * 4] * 2}
    embedded.ended(embedded.submit(scenario, "settle", accounts=[mill]))
    page = visit(embedded.url)
    turn_to(page, "history")
    page.get_by_role("link", name="Last May").click()
    expect(page.locator(".report .headlines")).to_contain_text(f"{8 * (400 - 300)}")


def test_two_plans_that_were_given_no_names_can_be_told_apart(embedded, visit):
    page = open_scenario(visit(embedded.url), case("tiny", {"/name": "May"}))
    find_plan(page)
    ask(page, "evaluate")
    turn_to(page, "history")
    for name in ("May", "May (2)"):
        page.get_by_label(f"Compare: {name}", exact=True).check()
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".report h1")).to_have_text("A: May · B: May (2)")


def test_on_a_phone_the_next_question_is_one_press_from_the_top_of_a_report(embedded, visit):
    page = open_scenario(visit(embedded.url), case("tiny"))
    page.set_viewport_size({"width": 390, "height": 800})
    find_plan(page)
    expect(page.locator("#run")).not_to_be_in_viewport()
    page.get_by_role("button", name="Ask another question").click()
    expect(page.locator("#run")).to_be_in_viewport()
