"""A desk's mornings, by a trader who reads only Chinese."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from dualtier.files.book.made_up import DESK
from tests.support.plain_book import APRIL, flat, plain_book
from tests.support.processes import eventually
from tests.web.acting import MARKUP, attach, download, paste, turn_to, type_in
from tests.web.test_in_chinese import english_on

HOURS = ",".join(f"{hour:02}:00" for hour in range(1, 25))
OFFERS = [["名称", "月份", "时段", "买入价(元/MWh)"], ["6 月直线", "2026-06", "全天", 346]]


@pytest.fixture
def service(embedded):
    """With no book, as a newcomer finds it."""
    yield embedded
    for book in embedded.http.get("/v1/books").json()["items"]:
        for job in embedded.http.get("/v1/jobs", params={"book_id": book["id"]}).json()["items"]:
            embedded.job(job["id"], wait=80)
        embedded.http.delete(f"/v1/books/{book['id']}").raise_for_status()


def stored(service):
    [book] = service.http.get("/v1/books").json()["items"]
    return service.http.get(f"/v1/books/{book['id']}").json()


def elsewhere(service, patch):
    headers = {"Content-Type": "application/merge-patch+json"}
    service.http.patch(f"/v1/books/{stored(service)['id']}", json=patch, headers=headers).raise_for_status()


def kinds_of_run(service):
    jobs = service.http.get("/v1/jobs", params={"book_id": stored(service)["id"]}).json()["items"]
    return sorted(each["kind"] for each in jobs)


def go_to(page, view):
    page.locator(f".book-bar a[href='#{view}']").click()


def reads_as_chinese(page):
    assert [each for each in english_on(page) if "made up" not in each and ".csv" not in each] == []
    assert not re.search(r'JSON|[{]"', page.locator("main").inner_text())
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def shown_today(service, page, card):
    expect(page.locator(f"#{card} .report")).to_be_visible()
    job = page.locator(f"#{card}").get_attribute("data-run")
    assert service.job(job)["book_version"] == stored(service)["version"]
    return service.result(job)


def answer(service, page):
    before = page.url
    page.locator("#run").click()
    expect(page).not_to_have_url(before)
    job = page.url.rpartition("/")[2]
    expect(page.locator(f"#outcome[data-run='{job}'] .report")).to_be_visible()
    reads_as_chinese(page)
    return service.result(job)


def row_cell(page, place):
    return page.locator(f":is(input, select)[data-pointer='/rows/{place}']")


def tab(page, name):
    page.locator(f".segments [name={name}]").click()


def save(page):
    page.locator(".status-bar .main").click()


def saved(page):
    save(page)
    expect(page.locator(".change")).to_be_visible()
    expect(page.locator("#status")).to_have_text("已全部保存。")


def next_meters():
    """The desk's last day again as the next, and that day itself with one customer's reading put right."""
    lines = (DESK / "meters.csv").read_text("utf-8-sig").splitlines()
    last = [each for each in lines if ",2026-05-18," in each]
    corrected = last[0].rpartition(",")[0] + ",4321"
    return "\n".join([*lines[:3], corrected, *(each.replace("05-18", "05-19") for each in last)]).encode()


def test_two_mornings_on_the_made_up_desk(service, visit):
    page = visit(service.url, locale="zh-CN")
    page.get_by_role("button", name="打开示例台账").click()
    may, june = shown_today(service, page, "position")["months"]
    expect(page.locator("#freshness")).to_contain_text("2026-05-18")
    expect(page.locator("#position")).to_contain_text(f"{may['so_far']['profit']:,.0f}"[:-1])
    declaration = shown_today(service, page, "declaration")
    assert declaration["date"] == "2026-05-22"
    sheet = openpyxl.load_workbook(io.BytesIO(download(page.get_by_text("下载申报曲线")))).active
    curve = [row[-1] for row in sheet.values if isinstance(row[-1], int | float)]
    assert curve == pytest.approx(declaration["declared"], abs=1e-3)
    reads_as_chinese(page)

    go_to(page, "trade")
    paste(page.locator("[name=pasted]"), OFFERS)
    expect(page.locator("#offers-size")).to_contain_text("1 条")
    [advised] = answer(service, page)["trades"]
    assert advised["energy"] > 0
    for energy in (1000, 1200):  # the second corrects the first
        type_in(page.locator("#fills [name=energy]"), str(energy))
        type_in(page.locator("#fills [name=price]"), "345.5")
        page.get_by_text("登记到台账").click()
        expect(page.locator("#fills .change")).to_contain_text("新增" if energy == 1000 else "更正")
    [filled] = [each for name, each in stored(service)["book"]["trades"].items() if "6 月直线" in name]
    assert (filled["energy"], filled["price"], filled["start"]) == (1200, 345.5, "2026-06-01")

    [mall] = stored(service)["book"]["customers"]["0020005"]["terms"]
    go_to(page, "terms")
    expect(row_cell(page, "customers/6/price")).to_have_value(re.compile("460 × 高峰"))
    type_in(row_cell(page, "customers/6/end"), "2026年11月30日")
    type_in(row_cell(page, "customers/1/price"), "实时价格 + 月度加价 + 3")
    reads_as_chinese(page)
    tab(page, "rules")
    type_in(page.locator("input[data-pointer='/rules/cover/0/min']"), "85")
    reads_as_chinese(page)
    tab(page, "indices")
    paste(page.locator("[data-pointer='/rows/indices'] .new input").first, [["月度加价", "2026/6", 13]])
    reads_as_chinese(page)
    tab(page, "trades")
    saved(page)
    reads_as_chinese(page)
    evening = stored(service)["book"]
    price = {"fixed": 3, "follows": {"real_time": 1, "月度加价": 1}}
    assert evening["customers"]["0010002"]["terms"][0]["price"] == price
    assert evening["customers"]["0020005"]["terms"] == [mall | {"end": "2026-11-30"}]
    assert evening["rules"]["cover"][0]["min"] == 0.85
    assert evening["indices"]["月度加价"]["months"]["2026-06"] == 13

    page.goto(service.url)
    prices = f"单位：元/MWh\n日期,类型,{HOURS}\n2026-05-21,实时{',380' * 24}\n2026-05-22,日前{',360' * 24}\n"
    attach(page.locator("[name=prices]"), prices.encode(), "prices.csv")
    expect(page.locator(".change")).to_contain_text(re.compile("新增：实时.* 2026-05-21"))
    attach(page.locator("[name=meters]"), next_meters(), "meters.csv")
    page.locator("select[name=meters_by]").select_option("户号")
    expect(page.locator(".change")).to_contain_text("新增：计量电量 2026-05-19")
    expect(page.locator(".change")).to_contain_text("更正：计量电量 2026-05-18（用户 0010001）")
    expect(page.locator("#freshness .dates")).to_contain_text("2026-05-19")
    assert stored(service)["book"] == evening
    assert shown_today(service, page, "declaration")["date"] == "2026-05-23"
    may_now, june_now = shown_today(service, page, "position")["months"]
    assert may_now["so_far"]["days"] == may["so_far"]["days"] + 1
    assert june_now["contracted"] == pytest.approx(june["contracted"] + 1200)
    eventually(lambda: kinds_of_run(service) == ["book.declare", "book.hedge", "book.position"])
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
    reads_as_chinese(page)
    tops = [page.locator(each).first.bounding_box()["y"] for each in (".dates", ".headlines", "#exports")]
    assert tops == sorted(tops)

    go_to(page, "settle")
    [april] = answer(service, page)["months"]
    assert april["month"] == "2026-04"

    go_to(page, "quote")
    attach(page.locator("[name=load]"), (DESK / "prospects.csv").read_bytes(), "prospects.csv")
    page.locator("select[name=load_by]").select_option("户号")
    expect(page.locator("#prospects-size")).to_contain_text("示例酒店")
    quotes = answer(service, page)["quotes"]
    expect(page.locator(".report")).to_contain_text(f"{quotes[0]['break_even_price']:,.2f}")

    go_to(page, "renew")
    reads_as_chinese(page)
    page.get_by_text("生成场景").click()
    expect(page.locator("input[data-pointer='/name']")).to_have_value(re.compile("2026-06"))
    expect(page.locator("#status")).to_contain_text("没有错误")


def test_a_book_is_started_from_files_and_goes_to_excel_and_back(service, visit):
    page = visit(service.url, locale="zh-CN")
    turn_to(page, "book")
    reads_as_chinese(page)
    attach(page.locator("[name=prices]"), (DESK / "prices.csv").read_bytes(), "prices.csv")
    attach(page.locator("[name=meters]"), (DESK / "meters.csv").read_bytes(), "meters.csv")
    attach(
        page.locator("[name=accounts]"), "户号,套餐,电价(元/MWh)\n*,固定价格,380\n".encode(), "accounts.csv"
    )
    page.get_by_role("button", name="建立台账").click()
    page.locator("select[name=meters_by]").select_option("户号")
    page.get_by_role("button", name="建立台账").click()
    expect(page.locator("#freshness")).to_contain_text("2026-05-18")
    expect(page.locator("[name=meters_by]")).to_have_value("户号")  # for tomorrow's file
    before = stored(service)

    go_to(page, "terms")
    tab(page, "file")
    workbook = openpyxl.load_workbook(io.BytesIO(download(page.get_by_text("下载为 Excel"))))
    next(each for row in workbook["用户"] for each in row if each.value == "示例化工厂").value = "新名字"
    workbook.save(edited := io.BytesIO())
    tab(page, "trades")
    paste(
        page.locator(".new input").first, [["晚峰", "卖出", "2026/6/1", "2026/6/30", "18:00-20:00", 60, 480]]
    )
    saved(page)
    sale = stored(service)["book"]["trades"]["晚峰"]
    assert (sale["energy"], sale["end"], sale["shape"]) == (-60, "2026-06-30", [0] * 18 + [1, 1] + [0] * 4)

    tab(page, "file")
    attach(page.locator("[name=workbook]"), edited.getvalue(), "book.xlsx")
    reads_as_chinese(page)
    page.get_by_text("仍然导回").click()
    expect(page.locator(".change")).to_contain_text("删除：交易 晚峰")
    after = stored(service)
    assert after["book"]["customers"]["0010001"]["name"] == "新名字"
    assert after["dates"] == before["dates"]


def test_bands_the_calendar_and_expected_energy_are_edited_on_the_page(service, visit):
    page = visit(service.url, locale="zh-CN")
    page.get_by_role("button", name="打开示例台账").click()
    shown_today(service, page, "position")
    before = stored(service)["book"]
    go_to(page, "terms")
    tab(page, "load")
    paste(page.locator("[data-pointer='/rows/expected_energy'] .new input").first, [["0010001", "2026/6", 0]])
    paste(page.locator("[data-pointer='/rows/calendar'] .new input").first, [["2026/6/3", "节假日"]])
    reads_as_chinese(page)
    tab(page, "rules")
    expect(row_cell(page, "bands/2/hours")).to_have_value("10:00-15:00")
    type_in(row_cell(page, "bands/2/hours"), "10:00-14:00")
    save(page)
    expect(page.locator("#status")).to_contain_text("14:00-15:00")  # which is now in no band
    type_in(row_cell(page, "bands/1/hours"), "07:00-09:00, 14:00-15:00, 16:00-22:00")
    saved(page)
    reads_as_chinese(page)

    after = stored(service)["book"]
    assert after.pop("expected_energy") == {"0010001": {"2026-06": 0}}
    assert after.pop("calendar") == {"2026-06-03": "holiday"}
    mall = before["customers"]["0020005"]["terms"][0]["price"]
    assert mall[14] == 140
    mall[14] = 460
    assert after == before


def test_today_leads_to_an_index_that_waits_for_its_figures_and_names_a_late_meter(service, visit):
    terms = [{"price": {"follows": {"real_time": 1, "月度加价": 1}}}]
    customers = {
        "甲": {"meter": flat(APRIL, 1), "terms": terms},
        "乙": {"meter": flat(APRIL[:-1], 1), "terms": terms},
        "丙": {"meter": flat(APRIL[:9], 1), "terms": [terms[0] | {"end": APRIL[8]}]},
    }
    book = plain_book({"/name": "台账", "/indices": {"月度加价": {}}, "/customers": customers})
    service.http.post("/v1/books", json=book).raise_for_status()
    page = visit(service.url, locale="zh-CN")
    expect(page.locator("#freshness")).to_contain_text("没有最后一天的电量：乙。")

    page.locator("#position a").click()
    tab(page, "indices")
    expect(row_cell(page, "indices/0/month")).to_have_value("2026-04")
    type_in(row_cell(page, "indices/0/value"), "12")
    saved(page)
    go_to(page, "today")
    month = shown_today(service, page, "position")["months"][0]
    assert month["profit"] == pytest.approx(12 * month["energy"])


def test_edits_among_2000_customers_outlast_a_fault_a_reload_and_another_writer(service, visit):
    customers = {f"c{number:04}": {"terms": [{"price": 380}]} for number in range(2000)}
    customers["c1500"]["name"] = MARKUP
    book = {"name": MARKUP, "real_time_price": {"2026-05-01": [300] * 24}, "customers": customers}
    service.http.post("/v1/books", json=book).raise_for_status()
    page = visit(service.url, refusals=[412], locale="zh-CN")
    go_to(page, "terms")
    expect(page.locator(".grid tbody")).to_have_count(26)
    page.get_by_label("搜索").fill("c1500")
    expect(row_cell(page, "customers/1500/name")).to_have_value(MARKUP)
    type_in(row_cell(page, "customers/1500/price"), "380 +")
    save(page)
    expect(row_cell(page, "customers/1500/price")).to_have_attribute("aria-invalid", "true")
    type_in(row_cell(page, "customers/1500/price"), "390")
    page.reload()

    elsewhere(
        service, {"customers": {"c0001": {"terms": [{"price": 1}]}, "c1500": {"terms": [{"price": 2}]}}}
    )
    save(page)
    expect(page.locator("#status")).to_contain_text("c1500 已在别处被修改")
    assert stored(service)["book"]["customers"]["c1500"]["terms"] == [{"price": 2}]
    elsewhere(service, {"rules": {"fees": 9}})  # which is in nobody's way
    saved(page)
    now = stored(service)["book"]
    assert [now["customers"][key]["terms"] for key in ("c0001", "c1500")] == [
        [{"price": 1}],
        [{"price": 390}],
    ]
    assert (now["rules"]["fees"], len(now["customers"])) == (9, 2000)

    page.locator(".grid .remove").first.click()
    expect(page.locator("#status")).to_contain_text("将删除这些用户及其全部电量：c0000")
