"""A desk's month on the made-up sample files, by a trader who reads only Chinese."""

import io
import json
import re
from importlib.resources import files

import openpyxl
from playwright.sync_api import expect

from tests.web.acting import (
    ask,
    attach,
    cell,
    download,
    draft,
    find_plan,
    paste,
    sent,
    turn_to,
    type_in,
    upload,
)

SAMPLES = files("dualtier_cli") / "samples"
FORMULA, SCRIPT = "=1+1", "<script>alert(1)</script>"
NOT_ENGLISH = {"dualtier", "English", "API", "Excel", "CSV", "YAML", "JSON", "CNY", "MWh", "kWh", "CVaR"}
ALL_THAT_IS_SHOWN = """() => [
    document.body.textContent,
    ...[...document.querySelectorAll("input, [title], [aria-label]")].flatMap(
        (each) => [each.type === "text" ? each.value : "", each.placeholder, each.title, each.ariaLabel]),
    ...[...document.querySelectorAll("canvas")].map((each) => Chart.getChart(each)).flatMap(
        ({ data, options }) => [
            ...data.labels, ...data.datasets.map((set) => set.label), options.scales.y.title.text]),
].join(" ")"""


def english_on(page):
    shown = re.sub(
        r"made-up-\w+\.\w+|`dualtier [a-z ]+`", "", page.evaluate(ALL_THAT_IS_SHOWN).replace(SCRIPT, "")
    )
    for name in sorted(NOT_ENGLISH, key=len, reverse=True):
        shown = shown.replace(name, "")
    return re.findall(r".{0,20}[A-Za-z]{3,}.{0,40}", shown)


def as_a_spreadsheet_keeps_it(scenario):
    return json.loads(json.dumps(scenario), parse_float=lambda number: float(f"{float(number):.14g}"))


def give(page, field, sample):
    attach(page.locator(f"[name={field}]"), (SAMPLES / sample).read_bytes(), sample)


def start_from_the_samples(page):
    give(page, "prices", "made-up-prices.csv")
    give(page, "load", "made-up-meters.csv")
    page.locator("select[name=load_by]").select_option(index=1)
    expect(page.locator("#status")).to_contain_text("没有错误")
    return page


def test_from_two_files_to_ones_own_plan_through_the_workbook_to_a_comparison(embedded, visit):
    page = visit(embedded.url, locale="zh-CN")
    expect(page.locator("#sources")).to_be_visible()
    assert english_on(page) == []
    start_from_the_samples(page)
    assert english_on(page) == []

    hourly = [300 + 5 * hour for hour in range(24)]
    while page.locator("[data-pointer='/market/contracts'] .remove").count():
        page.locator("[data-pointer='/market/contracts'] .remove").first.click()
    paste(
        cell(page, "/market/contracts/0/name"),
        [[FORMULA, "省内", 333.25, "是", "", 200], [SCRIPT, "省内", *hourly, "否", "", 100]],
    )
    paste(
        page.locator(".bands input").first,
        [
            ["时段", "起止时间"],
            ["谷", "10:00-15:00"],
            [FORMULA, "17:00～22:00"],
            ["平", "15-17，22:00-10:00"],
        ],
    )
    type_in(cell(page, "/name"), FORMULA)
    type_in(cell(page, "/month/fees"), "八")
    expect(page.locator("#status button")).to_contain_text("市场分摊费用")
    assert english_on(page) == []
    type_in(cell(page, "/month/fees"), "8")
    expect(page.locator("#status")).to_contain_text("没有错误")
    first = find_plan(page)
    expect(page.locator(".report h1")).to_have_text(FORMULA)
    expect(page.locator(".report")).to_contain_text(SCRIPT)
    assert english_on(page) == []

    own = sent(embedded, first)
    assert sum(len(each["members"]) for each in own["customers"]) == 12
    assert [(each["name"], each["base_price"]) for each in own["market"]["contracts"]] == [
        (FORMULA, 333.25),
        (SCRIPT, hourly),
    ]
    assert own["retail"]["bands"] == ["平"] * 10 + ["谷"] * 5 + ["平"] * 2 + [FORMULA] * 5 + ["平"] * 2
    assert [mark for mark in own["assumed"] if mark.startswith(("/market/contracts", "/retail/bands"))] == []

    page.reload()
    expect(page.locator(".report h1")).to_have_text(FORMULA)
    turn_to(page, "scenario")
    assert draft(page) == own

    workbook = openpyxl.load_workbook(io.BytesIO(download(page.get_by_text("下载为 Excel"))))
    cells = [each for sheet in workbook for row in sheet.iter_rows() for each in row]
    assert {each.data_type for each in cells if each.value in (FORMULA, SCRIPT)} == {"s"}
    [price] = (each for each in cells if each.value == 333.25 and each.offset(0, -2).value == FORMULA)
    price.value = 310
    workbook.save(changed := io.BytesIO())
    upload(page, changed.getvalue(), "场景.xlsx")
    expect(cell(page, "/market/contracts/0/base_price")).to_have_value("310")
    expect(page.locator("#status")).to_contain_text("没有错误")
    assert english_on(page) == []
    turn_to(page, "question")
    page.get_by_label("本次计算的名称").fill(SCRIPT)
    second = ask(page, "optimize")
    own["market"]["contracts"][0]["base_price"] = 310
    assert as_a_spreadsheet_keeps_it(sent(embedded, second)) == as_a_spreadsheet_keeps_it(own)
    assert embedded.result(second)["objective"] > embedded.result(first)["objective"]

    turn_to(page, "history")
    for name in (FORMULA, SCRIPT):
        page.get_by_label(f"对比：{name}").first.check()
    page.get_by_role("button", name="对比").click()
    expect(page.locator(".report tr", has_text="333.25").first).to_contain_text("310")
    expect(page.locator(".report")).to_contain_text(SCRIPT)
    assert page.url.endswith(f"#{first},{second}")
    assert english_on(page) == []


def test_newer_files_keep_what_was_typed_into_the_scenario(embedded, visit):
    page = start_from_the_samples(visit(embedded.url, locale="zh-CN"))
    type_in(cell(page, "/market/contracts/0/base_price"), "333")
    type_in(cell(page, "/customers/1/self_elasticity"), "-0.07")
    paste(page.locator("[data-pointer='/market/held_contracts'] .new input").first, [["年度", 2, 340]])
    typed = draft(page)

    lines = (SAMPLES / "made-up-prices.csv").read_text("utf-8-sig").splitlines()
    attach(page.locator("[name=prices]"), "\n".join(lines[:-24]).encode())  # without the last day
    expect(page.locator("#sources")).to_contain_text("你填写的内容均已保留")
    expect(page.locator("#status")).to_contain_text("没有错误")
    kept = draft(page)
    assert kept["market"]["dates"][-1] == typed["market"]["dates"][-2]
    assert kept["market"]["contracts"][0]["base_price"] == 333
    assert kept["market"]["held_contracts"] == typed["market"]["held_contracts"]
    assert kept["customers"][1]["self_elasticity"] == -0.07
    assert kept["assumed"] == typed["assumed"]

    page.get_by_text("改为用这些文件重新开始").click()
    assert not draft(page)["market"].get("held_contracts")


def test_every_prospect_in_a_file_is_quoted_with_its_history(embedded, visit):
    page = start_from_the_samples(visit(embedded.url, locale="zh-CN"))
    find_plan(page)
    page.locator("#kind").select_option("quote")
    give(page, "load", "made-up-prospects.csv")
    page.locator("select[name=load_by]").select_option("户名")
    expect(page.locator("#prospects-size")).to_be_visible()
    result = embedded.result(ask(page, "quote"))

    lines = (SAMPLES / "made-up-prospects.csv").read_text("utf-8-sig").splitlines()
    assert {each["name"] for each in result["quotes"]} == {line.split(",")[0] for line in lines[3:]}
    expect(page.locator(".report")).to_contain_text(f"{result['quotes'][0]['break_even_price']:,.2f}")
    assert english_on(page) == []
    page.get_by_text("载入并修改").click()
    expect(page).to_have_url(re.compile("#question$"))
    assert embedded.result(ask(page, "quote"))["quotes"] == result["quotes"]
