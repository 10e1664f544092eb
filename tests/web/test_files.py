"""Files that are in doubt or at fault. As in every test of the page, a console error fails the test."""

import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support.cases import case
from tests.support.exports import DATES, as_text, column_per_customer, made_up_values, stamped
from tests.web.acting import attach, cell, download, draft, open_scenario, type_in, upload

PRICES = as_text(stamped(made_up_values()))
PRICE = "/market/contracts/0/base_price"


def with_meters(page, rows):
    attach(page.locator("[name=load]"), as_text(rows))
    attach(page.locator("[name=prices]"), PRICES)
    return page.locator(".file").last


def edited_workbook(page, edit):
    workbook = openpyxl.load_workbook(io.BytesIO(download(page.get_by_text("Download as a workbook"))))
    edit({each.value: each for sheet in workbook for row in sheet.iter_rows() for each in row})
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def test_a_doubt_names_its_choices_as_the_list_beside_it_does(embedded, visit):
    page = visit(embedded.url, locale="zh-CN")
    rows = column_per_customer({name: {day: [2] * 24 for day in DATES[:3]} for name in ("start（甲）", "乙")})
    meters = with_meters(page, [*rows, [rows[1][0], 5, 5]])
    expect(meters).to_contain_text("设为 “无：每个用户各占一列”")
    expect(meters.locator(".grave").last).to_contain_text("start（甲）")
    page.locator("select[name=load_by]").select_option(label="无：每个用户各占一列")
    expect(meters.locator(".grave")).to_contain_text("请指定保留哪个：“")
    expect(meters).not_to_contain_text("first")
    page.locator("select[name=load_repeats]").select_option("first")
    expect(page.locator("#status")).to_contain_text("没有错误")


def test_a_run_that_is_refused_says_why_and_logs_no_error(embedded, visit):
    page = open_scenario(visit(embedded.url), case("tiny"))
    page.get_by_role("link", name="Plan and study").click()
    page.locator("#kind").select_option("backtest")
    page.get_by_label("Days to hold").fill("0")
    page.locator("#run").click()
    expect(page.get_by_label("Days to hold")).to_have_attribute("aria-invalid", "true")


def test_the_public_route_refuses_what_the_pages_route_answers(embedded):
    public, own = (embedded.http.post(f"{prefix}/v1/jobs", json={}) for prefix in ("", "/page"))
    assert (public.status_code, own.status_code) == (422, 200)
    assert own.json() == public.json()


def test_the_pages_routes_need_the_key_too(deploy):
    service = deploy("embedded", DUALTIER_REQUIRE_KEY="true").up()
    paths = ["check", "prospects", "scenario-file", "v1/jobs", "v1/scenario-files/xlsx"]
    for path in (*paths, "v1/tables/scenario", "v1/books/files", "books/made-up"):
        assert service.http.post(f"/page/{path}", json={}).status_code == 401
    for method in ("GET", "PATCH"):
        assert service.http.request(method, "/page/books/any/words").status_code == 401


def test_a_scenario_file_with_faults_opens_and_is_mended_in_its_cells(embedded, visit):
    page, sound = visit(embedded.url), case("tiny", {PRICE: 400, "/risk/confidence": 0.5})
    faulty = case("tiny", {PRICE: "four hundred", "/risk/confidence": 50})
    upload(page, b"# YAML\n" + json.dumps(faulty).encode(), "desk.yaml")
    for pointer, text in ((PRICE, "400"), ("/risk/confidence", "50%")):
        expect(cell(page, pointer)).to_have_attribute("aria-invalid", "true")
        type_in(cell(page, pointer), text)
    expect(page.locator("#status")).to_contain_text("No faults")
    assert draft(page) == sound


@pytest.mark.parametrize(
    "change",
    [
        {"/risk/aversoin": 1},
        {"/customers": "all"},
        {"/market/contracts": [None]},
        {"/name": {"a": 1}},
        {"/retail/choice": {"model": "other"}},
        {"/retail/packages": 7},
    ],
    ids=str,
)
def test_a_file_with_a_fault_that_has_no_cell_leaves_the_open_scenario_as_it_is(embedded, visit, change):
    page = open_scenario(visit(embedded.url), case("tiny"))
    upload(page, json.dumps(case("tiny", change)).encode(), "odd.json")
    expect(page.locator("#sources")).to_contain_text("“odd.json” was not opened")
    expect(page.locator("#sources .grave").first).to_be_visible()
    assert draft(page) == case("tiny")


def test_what_was_typed_in_a_workbook_and_is_not_read_is_told(embedded, visit):
    def overtype_a_default(cells):
        aversion = cells[1.625]
        aversion.parent.cell(aversion.row, cells["If blank"].column, 7)
        aversion.value = None

    page = open_scenario(visit(embedded.url), case("tiny", {"/risk/aversion": 1.625}))
    upload(page, edited_workbook(page, overtype_a_default), "desk.xlsx")
    expect(page.locator("#sources")).to_contain_text("is not read")
