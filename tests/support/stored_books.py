"""A small made-up book, and the requests that store, change and read one."""

import json
from datetime import date, timedelta

PRICES = [300, 100, 400, 500]


def day(number):
    """Of March 2026, or later."""
    return str(date(2026, 3, 1) + timedelta(number - 1))


def small_book(days=3, **fields):
    """Each day, A earns 4 × 400 − 1,300 = 300, and B earns 10 on each of its 8 MWh."""
    dates = [day(number) for number in range(1, days + 1)]
    return {
        "name": "Made-up desk",
        "real_time_price": dict.fromkeys(dates, PRICES),
        "customers": {
            "A": {"meter": {each: [1] * 4 for each in dates}, "terms": [{"price": 400}]},
            "B": {
                "meter": {each: [2] * 4 for each in dates},
                "terms": [{"price": {"fixed": 10, "follows": {"real_time": 1}}}],
            },
        },
    } | fields


def one_more_day(number):
    book = small_book(number)
    return {
        "real_time_price": {day(number): PRICES},
        "customers": {
            key: {"meter": {day(number): each["meter"][day(number)]}}
            for key, each in book["customers"].items()
        },
    }


def store(service, book):
    answer = service.http.post("/v1/books", json=book)
    assert answer.status_code == 201, answer.text
    return answer.json()["id"]


def patch(service, book_id, change, **headers):
    headers = {name.replace("_", "-"): each for name, each in headers.items()}
    headers["Content-Type"] = "application/merge-patch+json"
    return service.http.patch(f"/v1/books/{book_id}", content=json.dumps(change), headers=headers)


def whole(service, book_id):
    """The document, with all its readings."""
    return service.http.get(f"/v1/books/{book_id}?start=2000-01-01").raise_for_status().json()["book"]


def touched(answer):
    """What a change's answer says, without the parts that are empty."""
    assert answer.is_success, answer.text
    ways = {way: answer.json()[way] for way in ("added", "corrected", "removed")}
    ways = {way: {name: each for name, each in parts.items() if each} for way, parts in ways.items()}
    return {way: parts for way, parts in ways.items() if parts}


def submit(service, book_id, kind="book.settle", **options):
    answer = service.http.post("/v1/jobs", json={"kind": kind, "book_id": book_id, "options": options})
    assert answer.status_code == 202, answer.text
    return answer.json()["id"]


def run_job(service, book_id, kind="book.settle", **options):
    return service.ended(submit(service, book_id, kind, **options))


def profit(service, job_id):
    return sum(month["profit"] for month in service.result(service.ended(job_id)["id"])["months"])
