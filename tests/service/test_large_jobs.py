"""Jobs that hold a whole book of customers."""

import gzip
import json

import pytest

from dualtier import InvalidInput
from dualtier_client import Client
from dualtier_service.api.admission import admit_job
from dualtier_service.settings import Settings
from tests.support.books import (
    figures_of,
    meters_csv,
    scenario_on,
    tiny_options,
    tiny_scenario,
    tiny_statement,
)
from tests.support.cases import REMOVED
from tests.support.problems import pointers


def test_the_client_settles_a_month_on_the_server(embedded):
    with Client(embedded.url) as client:
        months = client.settle(tiny_scenario(), **tiny_options()).model_dump()["months"]
    assert figures_of(months) == pytest.approx(figures_of(tiny_statement()["months"]), abs=1e-6)


def test_a_settlement_that_cannot_be_made_is_refused_before_it_is_queued(embedded):
    request = {
        "kind": "settle",
        "scenario": tiny_scenario({"/market/dates": REMOVED}),
        "options": tiny_options({"/accounts/1/name": "A"}),
    }
    refused = embedded.http.post("/v1/jobs", json=request)
    assert pointers(refused) == {"/scenario/market/dates", "/options/accounts/1/name"}


def book(customers):
    """A month of hours, with readings as long as JSON ever writes them."""
    dates = [f"2026-01-{day:02}" for day in range(1, 32)]
    load, prices = [[0.1 + 0.2] * 24] * 31, [[300.0] * 24] * 31
    accounts = [
        {"name": f"{index:05}", "load": load, "tariffs": {"indexed": {"fee": 10}}}
        for index in range(customers)
    ]
    options = {"accounts": accounts, "real_time_price": prices, "declared": load}
    return {"kind": "settle", "scenario": scenario_on(prices, dates), "options": options}


def test_2000_customers_for_a_month_of_hours_are_settled_and_their_job_stays_small(service):
    accepted = service.http.post("/v1/jobs", json=book(2000)).raise_for_status()
    job_id = service.ended(accepted.json()["id"])["id"]
    answers = accepted, service.http.get(f"/v1/jobs/{job_id}"), service.http.get("/v1/jobs?limit=1")
    assert max(len(answer.content) for answer in answers) < 2000
    assert service.result(job_id)["months"][0]["profit"] == pytest.approx(2000 * 744 * 0.3 * 10)
    assert answers[1].json()["summary"]["margin"] == pytest.approx(10)


@pytest.mark.parametrize("limit", [{"max_customers": 2}, {"max_readings": 3 * 744 - 1}])
def test_a_book_beyond_a_limit_is_refused_before_its_values_are_checked(limit):
    request = book(3)
    admit_job(json.dumps(request).encode(), Settings(max_customers=3, max_readings=3 * 744))
    request["options"]["accounts"][0]["name"] = None
    with pytest.raises(InvalidInput, match=f"DUALTIER_{next(iter(limit)).upper()}") as refused:
        admit_job(json.dumps(request).encode(), Settings(**limit))
    assert [fault.pointer for fault in refused.value.faults] == ["/options/accounts"]


def test_too_many_readings_are_refused_by_every_way_in_with_the_same_advice(deploy):
    limits = {"CUSTOMERS": 9, "READINGS": 8, "VALUES": 5000, "BODY_BYTES": 200_000}
    deployment = deploy("embedded", **{f"DUALTIER_MAX_{name}": most for name, most in limits.items()}).serve()
    files = {
        "scenario": json.dumps(tiny_scenario()).encode(),
        "meters": meters_csv(tiny_scenario()["market"]["dates"], {"A": [[1] * 4] * 3}).encode(),
        "accounts": b"never read",
    }
    answers = [deployment.http.post("/v1/jobs", json=book(customers)) for customers in (1, 6, 50)]
    answers.append(deployment.http.post("/v1/tables/accounts", files=files, data={"meters_by": "用户"}))

    assert [each.status_code for each in answers] == [422, 413, 413, 422]
    for detail in (each.json()["detail"] for each in answers):
        assert "`dualtier book settle`" in detail
        assert "fewer days" not in detail
        assert all(f"DUALTIER_MAX_{name}={most}" in detail for name, most in limits.items())
    assert "12 meter readings" in detail


def send_meters(service, meters, **others):
    files = {
        "scenario": json.dumps(tiny_scenario()).encode(),
        "meters": meters,
        "accounts": "用户,套餐,fee\nA,indexed,10".encode(),
    }
    return service.http.post("/v1/tables/accounts", files=files | others, data={"meters_by": "用户"})


def test_far_too_many_meters_are_refused_unread_unless_few_of_their_days_are_settled(deploy):
    service, dates = deploy("embedded", DUALTIER_MAX_READINGS=4).serve(), tiny_scenario()["market"]["dates"]
    whole = meters_csv(dates, {"A": [[1] * 4] * 3}).strip()
    refused = send_meters(service, f"{whole}x1".encode())  # the last reading is no number
    assert pointers(refused) == {"/meters"}
    assert "12 meter readings are too many" in refused.json()["detail"]

    first_day = meters_csv(dates[:1], {"A": [[1] * 4]}).strip()
    unfilled = first_day + "".join(f"\nA,{day}" + ",-" * 24 for day in dates[1:])
    for answer in (
        send_meters(service, unfilled.encode()),
        send_meters(service, whole.encode(), declared=first_day.encode()),
    ):
        assert answer.is_success, answer.text
        assert answer.json()["options"]["accounts"][0]["load"] == [pytest.approx([1] * 4)]


def test_meters_beyond_a_files_limits_get_that_advice_too(deploy):
    limits = {"FILE_BYTES": 20_000, "UNPACKED_BYTES": 30_000, "CELLS": 1000}
    service = deploy("embedded", **{f"DUALTIER_MAX_{name}": most for name, most in limits.items()}).serve()
    row = b"1,2,3,4\n"
    answers = [
        send_meters(service, each)
        for each in (row * 500, row * 3000, gzip.compress(row * 5000), row * 30_000)
    ]

    assert [each.status_code for each in answers] == [422, 422, 422, 413]
    for detail in (each.json()["detail"] for each in answers):
        assert "`dualtier book settle`" in detail
        assert "days" not in detail
        assert all(
            f"DUALTIER_MAX_{name}=" in detail for name in (*limits, "READINGS", "VALUES", "BODY_BYTES")
        )
