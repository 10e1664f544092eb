"""Books that are started and fed from a trader's files."""

from io import BytesIO

import numpy as np
import openpyxl
import pytest

from dualtier import book as library
from dualtier.files.book.made_up import DESK, made_up_desk
from dualtier.scenario.consistency import check_scenario
from tests.support.book_cases import book_case
from tests.support.problems import assert_problem, pointers
from tests.support.stored_books import day, profit, small_book, store, submit, touched, whole

HOURS = ",".join(f"{hour:02}:00" for hour in range(1, 25))
SHAPE = 2 + np.sin(np.arange(24))


def meters(number, name=None, **loads):
    rows = (f"{key},{day(number)},{','.join(map(str, load))}" for key, load in loads.items())
    return "meters", (
        name or f"{day(number)}.csv",
        "\n".join(["单位：MWh", f"户号,日期,{HOURS}", *rows]).encode(),
    )


def prices(*numbers):
    rows = (f"{day(number)},{','.join(map(str, 100 * SHAPE.round(1)))}" for number in numbers)
    return "prices", ("实时.csv", "\n".join(["实时电价 单位：元/MWh", f"日期,{HOURS}", *rows]).encode())


def hourly_book(days, keys=("A", "B")):
    dates = [day(number) for number in range(1, days + 1)]
    customer = {"meter": dict.fromkeys(dates, SHAPE.tolist()), "terms": [{"price": 400}]}
    return small_book(
        real_time_price=dict.fromkeys(dates, [300] * 24), customers=dict.fromkeys(keys, customer)
    )


def upload(service, book_id, *files, **options):
    return service.http.post(f"/v1/books/{book_id}/files", files=files, data={"meters_by": "户号"} | options)


def codes(answer):
    return [each["code"] for each in answer.raise_for_status().json()["warnings"]]


@pytest.fixture
def desk(embedded):
    return embedded.http.post("/page/books/made-up").raise_for_status().json()["id"]


def test_a_book_is_started_from_exports_and_a_table_of_accounts(service):
    accounts = "accounts", ("合同.csv", "户号,套餐,电价(元/MWh)\nA,固定价格,400\n".encode())
    files = [prices(1, 2), meters(1, A=[1] * 24), meters(2, A=[1] * 24), accounts]
    data, headers = (
        {"meters_by": "户号", "name": "济南", "market_fees": "5"},
        {"Idempotency-Key": "from files"},
    )
    first, again = (
        service.http.post("/v1/books/files", files=files, data=data, headers=headers) for _ in "12"
    )

    assert (first.status_code, first.json()["name"], again.json()["id"]) == (201, "济南", first.json()["id"])
    assert profit(service, submit(service, first.json()["id"])) == pytest.approx(
        2 * (395 - 100 * SHAPE.round(1)).sum()
    )


def test_a_first_book_marks_its_guesses_and_bills_no_package_that_it_does_not_know(embedded):
    def start(package):
        accounts = "accounts", ("合同.csv", f"户号,套餐\nA,{package}\n".encode())
        files = [prices(1), meters(1, A=SHAPE), accounts]
        return embedded.http.post("/v1/books/files", files=files, data={"meters_by": "户号"})

    assert "金牌套餐" in assert_problem(start("金牌套餐"), 422, "invalid_input")["detail"]
    linked = start("参考价格联动")
    assert {"figures_missing", "assumed_values"} <= {*codes(linked)}
    assert "/rules/fees" in whole(embedded, linked.json()["id"])["assumed"]
    job = embedded.ended(submit(embedded, linked.json()["id"]), "failed")
    assert "has no figure for 2026-03" in job["error"]["message"]


def test_files_add_and_correct_days_of_any_age_and_do_nothing_the_second_time(service):
    book_id = store(service, hourly_book(20))
    files = prices(21), meters(21, A=SHAPE, B=SHAPE), meters(2, A=SHAPE, B=2 * SHAPE)
    assert touched(upload(service, book_id, *files)) == {
        "added": {"real_time_price": [day(21)], "meters": {day(21): 2}, "metered": ["A", "B"]},
        "corrected": {"meters": {day(2): 1}, "metered": ["B"]},
    }
    assert upload(service, book_id, *files).json()["changed"] is False


@pytest.mark.parametrize("name", ["made-up-1", "made-up-2", "made-up-3", "made-up-4"])
def test_an_upload_keeps_every_term_trade_and_rule(embedded, name):
    book_id = store(embedded, book := book_case(name)[0])
    assert touched(upload(embedded, book_id, prices(1))).keys() == {"added"}
    kept = whole(embedded, book_id)
    del kept["real_time_price"][day(1)]
    assert kept == book


def test_one_faulty_file_is_named_and_keeps_all_the_others_out(embedded):
    book_id = store(embedded, hourly_book(3))
    refused = upload(embedded, book_id, prices(4), meters(4, A=SHAPE), ("meters", ("坏.csv", b"\0\1")))
    assert pointers(refused) == {"/meters"}
    assert "坏.csv" in refused.json()["detail"]
    assert pointers(upload(embedded, book_id, meters(4, A=SHAPE), meters_by="")) == {"/meters_by"}
    assert (
        "C" in assert_problem(upload(embedded, book_id, meters(4, C=SHAPE)), 422, "invalid_input")["detail"]
    )
    assert whole(embedded, book_id) == hourly_book(3)


def test_an_unknown_field_is_told_the_files_without_all_their_options(embedded):
    path = f"/v1/books/{store(embedded, small_book())}/files"
    unknown, misspelt = (embedded.http.post(path, files={name: b"1"}).json() for name in ("file", "meter_by"))
    assert unknown["detail"].endswith("declared, meters, accounts, trades.")
    assert misspelt["detail"].endswith('Did you mean "meters_by"?')


def test_an_id_that_has_lost_its_zeros_feeds_the_stored_customer(embedded):
    book_id = store(embedded, hourly_book(20, ["0071", "0072"]))
    answer = upload(embedded, book_id, meters(21, **{"71": SHAPE, "72": SHAPE}))
    assert touched(answer) == {"added": {"meters": {day(21): 2}, "metered": ["0071", "0072"]}}


def test_a_single_day_is_checked_against_the_days_before_it(embedded):
    book_id = store(embedded, hourly_book(10))
    assert codes(upload(embedded, book_id, meters(11, A=SHAPE, B=1.5 * SHAPE))) == []
    in_kwh = upload(embedded, book_id, meters(12, A=SHAPE, B=1000 * SHAPE))
    assert codes(in_kwh) == ["spike"]
    assert pointers(upload(embedded, book_id, meters(13, A=5000 + SHAPE.cumsum()))) == {"/meters_registers"}


def test_registers_sent_with_the_day_before_lose_no_period(embedded):
    book_id, totals = store(embedded, hourly_book(3)), 5000 + np.tile(SHAPE, 3).cumsum().reshape(3, 24)
    for number in (4, 5):
        files = (meters(each, A=totals[each - 3]) for each in (number - 1, number))
        assert "readings_missing" not in codes(
            upload(embedded, book_id, *files, meters_registers="differences")
        )
    assert [*whole(embedded, book_id)["customers"]["A"]["meter"].values()] == pytest.approx(
        np.tile(SHAPE, (5, 1))
    )


def test_the_made_up_desk_hedges_pasted_offers_and_quotes_uploaded_prospects(embedded, desk):
    offers = embedded.http.post(
        f"/page/books/{desk}/offers", files={"offers": (DESK / "offers.csv").read_bytes()}
    )
    files, data = {"load": (DESK / "prospects.csv").read_bytes()}, {"load_by": "户号"}
    prospects = embedded.http.post(f"/page/books/{desk}/prospects", files=files, data=data)
    options = offers.json()["options"] | prospects.json()["options"]

    assert options == embedded.http.get("/page/books/made-up/options").json()["options"]
    hedge = embedded.result(
        embedded.ended(submit(embedded, desk, "book.hedge", offers=options["offers"]))["id"]
    )
    assert (
        hedge["trades"]
        == library.hedge(made_up_desk().book, offers=options["offers"]).model_dump(mode="json")["trades"]
    )
    quoting = embedded.ended(submit(embedded, desk, "book.quote", prospects=options["prospects"]))
    assert quoting["options"]["bands"] == [*made_up_desk().book.bands]
    cheapest = embedded.result(quoting["id"])["quotes"][0]["by_band"][-1]
    assert (cheapest["band"], cheapest["periods"]) == ("低谷", [10, 11, 12, 13, 14])


def test_a_book_goes_to_excel_and_back_and_keeps_its_readings(embedded, desk):
    before, place = whole(embedded, desk), f"/page/books/{desk}/book.xlsx"
    raw = embedded.http.get(place).raise_for_status().content
    assert touched(embedded.http.post(place, files={"file": raw})) == {}

    workbook, gone = openpyxl.load_workbook(BytesIO(raw)), "0010001"
    [cell] = [each for each in workbook["Customers"]["A"] if each.value == gone]
    workbook["Customers"].delete_rows(cell.row)
    workbook.save(edited := BytesIO())
    answer = embedded.http.post(place, files={"file": edited.getvalue()})

    assert "customers_without_terms" in codes(answer)
    before["customers"][gone]["terms"] = []
    assert whole(embedded, desk) == before
    assert touched(embedded.http.post(place, files={"file": embedded.http.get(place).content})) == {}


def test_a_month_of_a_stored_book_opens_as_a_scenario(service):
    desk = service.http.post("/page/books/made-up").json()["id"]
    starter = service.http.get(f"/page/books/{desk}/scenario?month=2026-06").raise_for_status().json()
    assert check_scenario(starter["scenario"]).month.days == 30
    assert (
        service.http.get(f"/page/books/{desk}/scenario?month=June").json()["errors"][0]["pointer"] == "/month"
    )
