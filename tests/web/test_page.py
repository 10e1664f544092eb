import io

import openpyxl
import pytest
from playwright.sync_api import expect

import dualtier
from tests.support.cases import answers, case
from tests.support.exports import as_text, as_xlsx, made_up_values, stamped
from tests.web.acting import (
    ALL_CHARTS_ARE_DRAWN,
    MARKUP,
    ask,
    attach,
    cell,
    download,
    draft,
    find_plan,
    open_scenario,
    run,
    sent,
    turn_to,
    type_in,
    upload,
)


def test_from_the_empty_page_to_a_report_that_opens_by_itself(embedded, visit, tmp_path):
    page = visit(embedded.url)
    page.get_by_role("button", name="An example").click()
    page.get_by_role("button", name="a retail desk").click()
    expect(page.locator("#scenario-size")).to_contain_text("Price days: 60")
    assert page.evaluate(ALL_CHARTS_ARE_DRAWN) == [True] * 4
    page.get_by_label("Risk aversion", exact=True).fill("2")
    page.get_by_label("Contract cap").fill("85%")
    job = find_plan(page)

    scenario = sent(embedded, job)
    assert scenario["risk"] == {"confidence": 0.9, "aversion": 2}
    assert scenario["market"]["max_contract_share"] == 0.85
    profit = embedded.result(job)["expected_profit"]
    expect(page.locator(".headlines")).to_contain_text(f"{profit:,.0f}")
    workbook = openpyxl.load_workbook(
        io.BytesIO(download(page.get_by_text("Download the workbook"))), data_only=True
    )
    assert pytest.approx(profit) in [row[1].value for row in workbook["Summary"]]
    (tmp_path / "r.html").write_bytes(download(page.get_by_text("Download the report")))
    drawn = visit((tmp_path / "r.html").as_uri()).evaluate(ALL_CHARTS_ARE_DRAWN)
    assert drawn == [True] * page.locator("canvas").count() != []


def test_every_study_runs_and_names_stay_text(embedded, visit):
    names = ("/name", "/customers/0/name", "/market/contracts/0/name", "/retail/bands/0")
    page = open_scenario(visit(embedded.url), case("tiny", dict.fromkeys(names, MARKUP)))
    expect(page.get_by_role("region", name="Risk and subsidy")).to_contain_text(
        "the tail holds less than one"
    )
    find_plan(page)
    expect(page.locator(".report h1")).to_have_text(MARKUP)
    ask(page, "stress")
    expect(page.locator(".report .kind")).to_have_text("What breaks it?")
    page.locator("#kind").select_option("backtest")
    page.get_by_label("Days to plan on").fill("2")
    ask(page, "backtest")
    expect(page.locator(".report .kind")).to_have_text("Would it have worked?")
    page.locator("#kind").select_option("quote")
    attach(page.locator("[name=load]"), as_text(stamped([[1000] * 24], header="kW")))
    expect(page.locator("#prospects-size")).to_contain_text("24.0 MWh a day")
    assert embedded.job(ask(page, "quote"))["options"]["load"] == [6, 6, 6, 6]

    page.get_by_text("中文").click()
    expect(page.locator(".headlines")).to_contain_text("保本报价")


def test_own_tariffs_are_typed_as_prices_and_start_filled_in(embedded, visit):
    page, catalog = open_scenario(visit(embedded.url), case("tiny")), case("tiny")["retail"]["catalog_price"]
    turn_to(page, "question")
    ask(page, "evaluate")
    best = embedded.result(ask(page, "optimize"))["tariffs"]
    page.locator("#kind").select_option("evaluate")
    price = page.get_by_label("Fixed price: Price")
    assert float(price.input_value()) == pytest.approx(catalog - best["fixed"]["discount"])
    price.fill(str(catalog - 40.1))
    job = ask(page, "evaluate")
    scored = embedded.result(job)["tariffs"]
    assert scored["fixed"] == {"discount": 40.1}
    assert scored["capped"] == pytest.approx(best["capped"])

    type_in(price, "1")
    page.get_by_text("Reopen and change").click()
    expect(price).to_have_value(str(catalog - 40.1))


def test_a_run_is_named_listed_reopened_compared_and_deleted(deploy, visit):
    service = deploy("embedded").up()
    page = open_scenario(visit(service.url), case("tiny"))
    turn_to(page, "question")
    page.get_by_label("Name of this run").fill(MARKUP)
    first = ask(page, "optimize")
    turn_to(page, "scenario")
    open_scenario(page, case("tiny-home"))

    turn_to(page, "history")
    plan, row = service.result(first), page.locator("#history tr", has_text=MARKUP)
    expect(row.locator(".figure")).to_have_text(
        [f"{plan['margin']:,.2f}", f"{plan['load_kept']:.1%}", f"{plan['bad_day_profit']:,.0f} a day"]
    )
    row.get_by_text("Reopen and change").click()
    type_in(cell(page, "/risk/aversion"), "3")
    turn_to(page, "question")
    page.get_by_label("Name of this run").fill("safer")
    assert sent(service, ask(page, "optimize")) == case("tiny", {"/risk/aversion": 3})

    turn_to(page, "history")
    for name in (MARKUP, "safer"):
        page.get_by_label(f"Compare: {name}").check()
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".report")).to_contain_text("Two plans compared")
    turn_to(page, "history")
    row.get_by_text("Delete").click()
    row.get_by_text("Delete for good").click()
    expect(row).to_have_count(0)
    assert service.http.get(f"/v1/jobs/{first}").status_code == 404


def test_a_frontiers_point_opens_as_a_plan(embedded, visit):
    page = open_scenario(visit(embedded.url), case("tiny"))
    turn_to(page, "question")
    page.locator("#kind").select_option("frontier")
    page.get_by_label("Risk aversions").fill("0, 4")
    _, safest = embedded.result(ask(page, "frontier"))["points"]
    page.locator(".points").get_by_role("link", name="4").click()
    expect(page.locator(".report")).to_contain_text("What to charge")
    expect(page.locator(".headlines")).to_contain_text(f"{safest['plan']['expected_profit']:,.0f}")
    page.get_by_text("Reopen and change").click()
    assert draft(page)["risk"]["aversion"] == 4


def test_a_file_with_a_fault_and_a_plan_that_cannot_be_are_explained(embedded, visit):
    page = visit(embedded.url)
    upload(page, b'{"name": ', "broken.json")
    expect(page.locator("#sources .grave")).to_contain_text("line 1")

    open_scenario(page, case("tiny-home", {"/market/contracts/0/min_volume": 1000}))
    page.locator(".status-bar .main").click()
    expect(page.locator("#outcome .grave").first).to_be_visible()
    expect(page.locator("#outcome")).to_contain_text('min_volume of "home"')


def test_a_doubt_about_a_file_gets_choices_that_settle_it_and_outlast_a_reload(embedded, visit):
    page = visit(embedded.url)
    attach(page.locator("[name=load]"), as_text(stamped([[20.5] * 24], header="load")))
    attach(page.locator("[name=prices]"), b"PK\x03\x04 not a workbook")
    expect(page.locator(".file", has_text="Spot price history")).to_contain_text("damaged")

    heading, *rows = stamped(made_up_values(24), header="north (CNY/MWh)")
    attach(
        page.locator("[name=prices]"),
        as_xlsx([[*heading, "south (CNY/MWh)"], *([*row, 300] for row in rows)]),
    )
    page.locator("select[name=prices_column]").select_option("south (CNY/MWh)")
    expect(page.locator("#scenario-size")).to_be_visible()
    page.reload()
    page.locator("select[name=load_unit]").select_option("kWh")
    page.get_by_text("This took the place of the scenario").wait_for()

    scenario = draft(page)
    assert scenario["market"]["intra_spot_price"] == [[300] * 24] * 3
    assert dualtier.Scenario(**scenario).customers[0].usual_load == pytest.approx([0.0205] * 24)


def test_a_job_shows_its_progress_and_a_cancel_keeps_its_best_plan(embedded, visit):
    page = open_scenario(visit(embedded.url), case("tiny", {"/name": "endless"}))
    page.locator(".status-bar .main").click()
    expect(page.locator("#standing")).to_contain_text("Running")
    embedded.under_way(page.url.partition("#")[2])
    expect(page.locator("progress")).not_to_have_js_property("value", 0)
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".report .cautions")).to_contain_text("stopped before its end")
    turn_to(page, "history")
    expect(page.locator("#history tbody tr").first).to_contain_text("Cancelled")


def test_signing_in_with_a_key_whose_work_no_other_key_sees(deploy, visit):
    deployment = deploy("embedded")
    key, other = (deployment.keys("create", "--tenant", tenant)["key"] for tenant in ("desk", "other"))
    page = visit(deployment.up().url, refusals=[401])

    def sign_in(given):
        page.get_by_label("API key").fill(given)
        page.get_by_role("button", name="Sign in").click()

    sign_in("wrong")
    expect(page.locator("#sign-in")).to_contain_text("not known")
    sign_in(key)
    run(open_scenario(page, case("tiny-home")).locator(".status-bar .main"))
    best = dualtier.evaluate(case("tiny-home"), answers("tiny-home")["evaluations"][-1]["tariffs"])
    expect(page.locator(".headlines")).to_contain_text(f"{best.expected_profit:,.0f}"[:-2])

    for given, scenarios in ((other, 0), (key, 1)):
        page.evaluate("sessionStorage.clear()")  # as when the tab is closed
        page.goto(deployment.url)
        sign_in(given)
        expect(page.locator("#sources")).to_be_visible()
        expect(page.locator("#scenario-size")).to_have_count(scenarios)

    page.get_by_text("Sign out").click()
    sign_in(key)
    expect(page.locator("#sources")).to_be_visible()
    expect(page.locator("#scenario-size")).to_have_count(0)


def test_the_apis_docs_open_with_no_internet(embedded, visit):
    page = visit(embedded.url)
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("/v1/jobs/{id}/result").first).to_be_visible()
