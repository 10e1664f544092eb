"""Jobs that read a stored book."""

import csv
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pytest
import sqlalchemy as sa

from dualtier.kinds import BOOK, KINDS
from dualtier_service.store.book_versions import drop_all_unneeded
from dualtier_service.store.schema import book_days, book_documents, books
from tests.support.book_cases import book_case
from tests.support.cases import case, some_tariffs
from tests.support.problems import assert_problem, pointers
from tests.support.processes import eventually
from tests.support.stored_books import day, one_more_day, patch, profit, run_job, small_book, store, submit

OFFERS = {"April": {"start": "2026-04-01", "end": "2026-04-30", "buy_price": 300, "max_buy": 50}}


def count(service, table):
    with service.engine.connect() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(table))


@pytest.mark.parametrize("kind", [name for name, each in KINDS.items() if each.reads is BOOK])
def test_each_kind_gives_what_the_library_gives_with_a_report_and_a_workbook(service, kind):
    book, options, _answer = book_case("made-up-1", kind.removeprefix("book."))
    job = run_job(service, book_id := store(service, book), kind, **options)

    assert (job["book_id"], job["book_version"], job["book_name"]) == (book_id, 1, book["name"])
    assert service.result(job["id"]) == KINDS[kind].run(book, **options).model_dump(mode="json")
    for form in ("report?lang=zh", "result.xlsx"):
        assert service.http.get(f"/v1/jobs/{job['id']}/{form}").status_code == 200
    assert (
        f'dualtier_jobs_ended_total{{kind="{kind}",status="succeeded"}} 0'
        not in service.http.get("/metrics").text
    )


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_a_job_reads_the_book_as_it_was_accepted_and_its_rows_go_when_it_needs_them_no_more(deploy, mode):
    service = deploy(mode).up()
    in_the_way = service.submit(
        case("tiny-home", {"/name": "endless"}), "evaluate", tariffs=some_tariffs("tiny-home")
    )
    book_id = store(service, small_book())
    first = submit(service, book_id)
    change = one_more_day(4)
    change["customers"]["A"] |= {"terms": [{"price": 500}], "meter": {day(1): [0] * 4}}
    patch(service, book_id, change | {"name": "Renamed"}).raise_for_status()
    second = submit(service, book_id)
    patch(service, book_id, {"customers": {"B": None}, "real_time_price": {day(2): None}}).raise_for_status()
    assert_problem(service.http.delete(f"/v1/books/{book_id}"), 409, "job_not_ended")
    drop_all_unneeded(service.engine)

    service.http.post(f"/v1/jobs/{in_the_way}/cancel").raise_for_status()

    assert profit(service, first) == pytest.approx(3 * (300 + 80))
    assert profit(service, second) == pytest.approx(2 * 700 + 4 * 80)
    drop_all_unneeded(service.engine)
    assert (count(service, book_documents), count(service, book_days)) == (3, 4 + 3)  # reports need prices
    assert "Made-up desk" in service.http.get(f"/v1/jobs/{first}/report").text
    for job_id in (first, second):
        service.http.delete(f"/v1/jobs/{job_id}").raise_for_status()
    drop_all_unneeded(service.engine)
    assert (count(service, book_documents), count(service, book_days)) == (1, 3 + 3)

    last = run_job(service, book_id)["id"]
    assert service.http.delete(f"/v1/books/{book_id}").status_code == 204
    assert [count(service, table) for table in (books, book_documents, book_days)] == [0, 0, 0]
    assert_problem(service.http.get(f"/v1/jobs/{last}"), 404, "not_found")
    assert 'ended_total{kind="book.settle",status="succeeded"} 3.0' in service.http.get("/metrics").text


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_a_job_outlives_its_worker_on_its_own_version_and_a_cancel_keeps_the_months_done(deploy, mode):
    service = deploy(mode).up()
    book_id = store(service, small_book(35, name="endless"))
    running, queued = submit(service, book_id), submit(service, book_id)
    started = rf'"process": (\d+), "message": "Job {running} started: book.settle, attempt '
    worker = int(service.processes[-1].says(f"{started}1")[1])
    assert service.http.post(f"/v1/jobs/{queued}/cancel").json()["status"] == "cancelled"
    patch(service, book_id, {"customers": {"B": None}}).raise_for_status()

    os.kill(worker, signal.SIGKILL)
    drop_all_unneeded(service.engine)
    service.processes[-1].says(f"{started}2")
    eventually(lambda: service.job(running)["progress"])
    service.http.post(f"/v1/jobs/{running}/cancel")

    assert service.ended(running, "cancelled")["attempts"] == 2
    result = service.result(running)
    assert [month["profit"] for month in result["months"]] == pytest.approx([31 * (300 + 80)])
    assert "study_cut_short" in {each["code"] for each in result["warnings"]}
    assert service.http.get(f"/v1/jobs/{running}/report").status_code == 200
    assert_problem(service.http.get(f"/v1/jobs/{queued}/result"), 409, "job_cancelled")
    assert 'ended_total{kind="book.settle",status="cancelled"} 2.0' in service.http.get("/metrics").text


def test_a_books_jobs_are_listed_only_by_its_id(service):
    book_id, other = store(service, small_book()), store(service, small_book())
    job_ids = [submit(service, each) for each in (book_id, other, book_id)]

    def listed(**query):
        return [job["id"] for job in service.http.get("/v1/jobs", params=query).json()["items"]]

    assert listed(book_id=book_id) == job_ids[::-2]
    assert not {*job_ids} & {*listed(), *listed(status="succeeded"), *listed(status="queued")}


@pytest.mark.parametrize(
    ("request_", "places"),
    [
        ({"kind": "book.settle", "options": {"first_month": "2027-01"}}, {"/options/first_month"}),
        (
            {"kind": "book.hedge", "options": {"offers": {"x": OFFERS["April"] | {"start": day(1)}}}},
            {"/options/offers/x/start"},
        ),
        ({"kind": "book.settle", "scenario_id": "x"}, {"/scenario_id"}),
        ({"kind": "book.setle"}, {"/kind"}),
        ({}, {"/book_id"}),
    ],
)
def test_a_job_that_cannot_run_is_refused_before_it_is_queued(embedded, request_, places):
    request_ = request_ | {"book_id": store(embedded, small_book())}
    assert pointers(embedded.http.post("/v1/jobs", json=request_)) == places


def test_retries_at_once_make_one_job_and_find_it_though_the_book_no_longer_admits_it(service):
    book_id = store(service, small_book())
    request = {"kind": "book.settle", "book_id": book_id, "options": {"last_month": "2026-03"}}

    def post(body):
        return service.http.post("/v1/jobs", json=body, headers={"Idempotency-Key": book_id})

    with ThreadPoolExecutor(8) as callers:
        answers = list(callers.map(post, [request] * 8))
    patch(service, book_id, {"customers": {"A": None, "B": None}}).raise_for_status()
    [job] = service.http.get("/v1/jobs", params={"book_id": book_id}).json()["items"]
    assert {each.json()["id"] for each in [*answers, post(request)]} == {job["id"]}
    assert_problem(post(request | {"book_id": store(service, small_book())}), 422, "idempotency_key_reused")


def test_a_declaration_comes_as_a_table_in_the_points_and_unit_asked_for(embedded):
    job_id = run_job(embedded, store(embedded, small_book()), "book.declare")["id"]
    table = embedded.http.get(f"/v1/jobs/{job_id}/table.csv?points=24&unit=MW").raise_for_status()
    _headings, *rows = csv.reader(StringIO(table.text))
    assert (len(rows), rows[0][:2]) == (24, [day(4), "01:00"])
    assert sum(float(row[2]) for row in rows) == pytest.approx(
        sum(embedded.result(job_id)["declared"]), abs=0.02
    )
    assert embedded.http.get(f"/v1/jobs/{job_id}/table.xlsx").content.startswith(b"PK")
    settled = run_job(embedded, store(embedded, small_book()))["id"]
    assert_problem(embedded.http.get(f"/v1/jobs/{settled}/table.csv"), 409, "no_table")


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_advised_trades_go_back_into_the_book_as_a_trades_table(embedded, form):
    book_id = store(embedded, small_book(20))
    job_id = run_job(embedded, book_id, "book.hedge", offers=OFFERS)["id"]
    table = embedded.http.get(f"/v1/jobs/{job_id}/table.{form}?lang=zh").raise_for_status().content
    embedded.http.post(f"/v1/books/{book_id}/files", files={"trades": table}).raise_for_status()
    [trade] = embedded.http.get(f"/v1/books/{book_id}").json()["book"]["trades"].values()
    assert trade.items() >= {"start": "2026-04-01", "end": "2026-04-30", "energy": 50, "price": 300}.items()
