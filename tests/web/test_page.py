import json

import openpyxl
import pytest
from playwright.sync_api import expect

import dualtier
from tests.support.cases import answers, case
from tests.support.exports import as_text, as_xlsx, made_up_values, stamped

MARKUP = "<img src=x onerror=alert(1)><script>alert(1)</script>"
ALL_CHARTS_ARE_DRAWN = (
    "[...document.querySelectorAll('canvas')].map((each) => Chart.getChart(each).width > 100)"
)


def attach(box, content, name="file"):
    box.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def upload_scenario(page, scenario):
    page.get_by_label("Start from").select_option("file")
    attach(page.get_by_label("Scenario file", exact=True), json.dumps(scenario).encode())


def ask(page, kind, expected):
    page.locator("#kind").select_option(kind)
    before = page.url
    page.locator("#run").click()
    expect(page).not_to_have_url(before)
    expect(page.locator(".report .kind")).to_have_text(expected)
    assert set(page.evaluate(ALL_CHARTS_ARE_DRAWN)) == {True}


def test_from_the_empty_page_to_a_report_that_opens_by_itself(embedded, visit, tmp_path):
    page = visit(embedded.url)
    expect(page.locator("#scenario-size")).to_contain_text("Price days: 60")
    page.get_by_label("Risk aversion", exact=True).fill("2")
    page.get_by_label("Contract cap").fill("85%")
    ask(page, "optimize", "Plan")

    job = embedded.job(page.url.partition("#")[2])
    sent = embedded.http.get(f"/v1/scenarios/{job['scenario_id']}").json()["scenario"]
    assert (sent["risk"], sent["market"]["max_contract_share"]) == ({"confidence": 0.9, "aversion": 2}, 0.85)
    profit = embedded.result(job["id"])["expected_profit"]
    expect(page.locator(".headlines")).to_contain_text(f"{profit:,.0f}")
    for button, name in (("Download the report", "r.html"), ("Download the workbook", "r.xlsx")):
        with page.expect_download() as download:
            page.get_by_text(button).click()
        download.value.save_as(tmp_path / name)
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"]["B2"].value == pytest.approx(profit)
    assert visit((tmp_path / "r.html").as_uri()).evaluate(ALL_CHARTS_ARE_DRAWN) == [True] * 10


def test_every_kind_runs_two_plans_compare_and_names_stay_text(embedded, visit):
    page = visit(embedded.url)
    names = dict.fromkeys(
        ("/name", "/customers/0/name", "/market/contracts/0/name", "/retail/bands/0"), MARKUP
    )
    upload_scenario(page, case("tiny", names))
    expect(page.locator("#scenario-notes")).to_contain_text("the tail holds less than one")
    ask(page, "optimize", "Plan")
    expect(page.locator(".report h1")).to_have_text(MARKUP)
    page.locator("#kind").select_option("evaluate")
    expect(page.get_by_label("Fixed price · Discount")).to_have_value("5")
    page.get_by_label("Fixed price · Discount").fill("40")
    ask(page, "evaluate", "Your own tariffs")

    for box in page.get_by_label("Compare").all()[:2]:
        box.check()
    expect(page.locator(".report tr", has_text="Fixed price, Discount").locator("td")).to_have_text(
        ["Fixed price, Discount", "5.00", "40.00", "35.00"]
    )
    ask(page, "frontier", "What does safety cost?")
    ask(page, "stress", "What breaks it?")
    page.locator("#kind").select_option("backtest")
    page.get_by_label("Days to plan on").fill("2")
    ask(page, "backtest", "Would it have worked?")
    page.locator("#kind").select_option("quote")
    attach(page.get_by_label("meter readings"), as_text(stamped([[1000] * 24], header="kW")))
    expect(page.get_by_label("The prospect's load")).to_have_value("6, 6, 6, 6")
    ask(page, "quote", "What can I offer this customer?")

    page.get_by_text("中文").click()
    expect(page.locator(".headlines")).to_contain_text("保本报价")
    page.reload()
    page.locator("#jobs a", has_text="求解最优方案").first.click()
    expect(page.locator(".report")).to_contain_text("保底封顶")


def test_faults_are_shown_in_words_beside_their_cause(embedded, visit):
    page = visit(embedded.url, refusals=[422])
    upload_scenario(page, case("tiny-home", {"/customers/0/base_load": [1] * 16}))
    expect(page.locator("#scenario-notes")).to_contain_text("/customers/0/base_load: 16 values")
    expect(page.locator("#run")).to_be_disabled()

    upload_scenario(page, case("tiny-home", {"/market/contracts/0/min_volume": 1000}))
    expect(page.locator("#scenario-size")).to_contain_text("Price days: 3")
    page.get_by_label("Risk aversion", exact=True).fill("-1")
    page.locator("#run").click()
    expect(page.locator("label", has_text="Risk aversion").first).to_contain_text("-1 is negative")

    page.locator("[data-pointer='/scenario/risk/aversion']").fill("1")
    page.locator("#run").click()
    expect(page.locator("#outcome-notes")).to_contain_text('min_volume of "home"')


def test_a_doubt_about_a_price_file_gets_a_box_that_settles_it(embedded, visit):
    page = visit(embedded.url, refusals=[422])
    page.get_by_label("Start from").select_option("tables")
    attach(page.get_by_label("Load history"), as_text(stamped([[20.5] * 24], header="MWh")))
    attach(page.get_by_label("Spot price history"), b"PK\x03\x04 not a workbook")
    expect(page.locator("label", has_text="Spot price history")).to_contain_text("damaged")

    heading, *rows = stamped(made_up_values(24), header="north (CNY/MWh)")
    attach(
        page.get_by_label("Spot price history"),
        as_xlsx([[*heading, "south (CNY/MWh)"], *([*row, 300] for row in rows)]),
    )
    page.locator("[name=prices_column]").fill("north")
    page.locator("[name=prices_column]").blur()
    expect(page.locator("#assumed")).to_contain_text("/retail/catalog_price")
    ask(page, "optimize", "Plan")


def test_a_job_shows_its_progress_and_a_cancel_keeps_its_best_plan(embedded, visit):
    page = visit(embedded.url)
    upload_scenario(page, case("tiny", {"/name": "endless"}))
    expect(page.locator("#scenario-size")).to_contain_text("Price days: 3")
    page.locator("#run").click()
    expect(page.locator("#standing")).to_contain_text("Running")
    expect(page.locator("progress")).not_to_have_attribute("value", "0")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".report .cautions")).to_contain_text("stopped before its end")
    expect(page.locator("#jobs a").first).to_contain_text("Cancelled")


def test_signing_in_with_a_key(deploy, visit):
    deployment = deploy("embedded")
    key = deployment.keys("create", "--tenant", "desk")["key"]
    page = visit(deployment.up().url, refusals=[401])
    page.get_by_label("API key").fill("wrong")
    page.get_by_role("button", name="Sign in").click()
    expect(page.locator("#key-notes")).to_contain_text("not known")

    page.get_by_label("API key").fill(key)
    page.get_by_role("button", name="Sign in").click()
    upload_scenario(page, case("tiny-home"))
    expect(page.locator("#scenario-size")).to_contain_text("Price days: 3")
    ask(page, "optimize", "Plan")
    best = dualtier.evaluate(case("tiny-home"), answers("tiny-home")["evaluations"][-1]["tariffs"])
    expect(page.locator(".headlines")).to_contain_text(f"{best.expected_profit:,.0f}"[:-2])

    page.get_by_text("Sign out").click()
    expect(page.get_by_label("API key")).to_be_visible()


def test_the_apis_docs_open_with_no_internet(embedded, visit):
    page = visit(embedded.url)
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("/v1/jobs/{id}/result").first).to_be_visible()
