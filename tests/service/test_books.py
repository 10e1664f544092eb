"""Storing and changing books."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa

from dualtier_service.books.merge_patch import patch_between, patched
from dualtier_service.store.schema import book_days, book_documents
from tests.support.book_cases import NAMES, book_case
from tests.support.problems import assert_problem, pointers
from tests.support.stored_books import day, one_more_day, patch, small_book, store, touched, whole

TRADE = {"start": day(1), "end": day(31), "energy": 100, "price": 350}


def rows(service, book_id):
    with service.engine.connect() as connection:
        return [
            connection.scalar(sa.select(sa.func.count()).where(table.c.book_id == book_id))
            for table in (book_documents, book_days)
        ]


@pytest.mark.parametrize("name", NAMES)
def test_a_book_comes_back_as_it_was_sent(service, name):
    book = book_case(name)[0]
    assert whole(service, store(service, book)) == book


def test_readings_come_only_when_asked_for_and_the_dates_always(service):
    book = small_book(5)
    del book["customers"]["B"]["meter"][day(3)]
    created = service.http.post("/v1/books", json=book)
    shown = service.http.get(created.headers["Location"])

    assert shown.headers["ETag"] == created.headers["ETag"]
    assert shown.json()["book"] == {
        "name": book["name"],
        "customers": {key: {"terms": each["terms"]} for key, each in book["customers"].items()},
    }
    every = [{"start": day(1), "end": day(5)}]
    with_a_gap = [{"start": day(1), "end": day(2)}, {"start": day(4), "end": day(5)}]
    assert shown.json()["dates"] == {
        "real_time_price": every,
        "day_ahead_price": [],
        "declared": [],
        "meters": every,
        "customers": {"A": every, "B": with_a_gap},
    }
    some = service.http.get(shown.url, params={"start": day(2), "end": day(3), "customer": "B"}).json()[
        "book"
    ]
    assert [each.get("meter") for each in some["customers"].values()] == [None, {day(2): [2] * 4}]
    assert service.http.get("/v1/books?limit=1").json()["items"][0]["id"] == created.json()["id"]


def test_a_change_says_what_it_added_corrected_and_removed_and_does_nothing_the_second_time(service):
    book = small_book(trades={"old": TRADE, "kept": TRADE | {"energy": 50}})
    book_id, change = store(service, book), one_more_day(4)
    change["customers"]["A"]["meter"] |= {day(1): [1] * 4, day(2): [1, 1, 1, 9], day(3): None}
    change |= {"trades": {"old": None, "kept": {"price": 340}, "new": TRADE}, "rules": {"fees": 5}}

    first, second = patch(service, book_id, change), patch(service, book_id, change)

    assert touched(first) == {
        "added": {
            "real_time_price": [day(4)],
            "meters": {day(4): 2},
            "metered": ["A", "B"],
            "trades": ["new"],
            "fields": ["rules"],
        },
        "corrected": {"meters": {day(2): 1}, "metered": ["A"], "trades": ["kept"]},
        "removed": {"meters": {day(3): 1}, "metered": ["A"], "trades": ["old"]},
    }
    assert touched(second) == {}
    assert [(each.json()["changed"], each.headers["ETag"]) for each in (first, second)] == [
        (True, '"2"'),
        (False, '"2"'),
    ]
    assert whole(service, book_id) == patched(book, change)
    assert second.json()["readings"] == 4 * (4 + 3 + 4)
    assert rows(service, book_id) == [1, 8]  # nothing that was replaced is kept


@pytest.mark.parametrize(
    ("target", "change", "outcome"),
    [  # from the appendix of RFC 7396
        ({"a": "b", "b": "c"}, {"a": None}, {"b": "c"}),
        ({"a": ["b"]}, {"a": "c"}, {"a": "c"}),
        ({"a": {"b": "c"}}, {"a": {"b": "d", "c": None}}, {"a": {"b": "d"}}),
        ({"a": [{"b": "c"}]}, {"a": [1]}, {"a": [1]}),
        ({"a": [1, 2]}, {"a": {"a": "b", "c": None}}, {"a": {"a": "b"}}),
        ({}, {"a": {"bb": {"ccc": None}}}, {"a": {"bb": {}}}),
    ],
)
def test_patches_merge_as_the_standard_says(target, change, outcome):
    assert patched(target, change) == outcome == patched(target, patch_between(target, outcome))


def test_a_cap_of_false_is_not_one_of_0(embedded):
    book_id = store(embedded, small_book())
    for cap in (0, False):
        assert patch(embedded, book_id, {"customers": {"A": {"terms": [{"price": 400, "cap": cap}]}}}).json()[
            "changed"
        ]


def test_removing_what_is_not_there_changes_nothing(embedded):
    absent = {"real_time_price": {day(9): None}, "customers": {"C": None}, "declared": None}
    assert touched(patch(embedded, store(embedded, small_book()), absent)) == {}


def test_a_customer_who_is_removed_and_added_again_has_no_readings(service):
    book_id = store(service, small_book())
    assert touched(patch(service, book_id, {"customers": {"B": None}}))["removed"]["customers"] == ["B"]
    patch(service, book_id, {"customers": {"B": {"terms": [{"price": 1}]}}}).raise_for_status()
    assert whole(service, book_id)["customers"] == small_book()["customers"] | {
        "B": {"terms": [{"price": 1}]}
    }


@pytest.mark.parametrize(
    ("fault", "place"),
    [
        ({"trades": {"t": TRADE | {"end": "2026-02-01"}}}, "/trades/t/end"),
        ({"customers": {"new": {"meter": {day(1): [1] * 4}}}}, "/customers/new/terms"),
        ({"customers": {"A": {"meter": {day(9): [1, 2, 3, "4"]}}}}, f"/customers/A/meter/{day(9)}/3"),
        ({"customers": None}, "/customers"),
        ({"customers": 7}, "/customers"),
        ({"declared": {day(1): [1] * 8}}, "/declared"),
        ({"declared": {"1 March": [1] * 4}}, "/declared/1 March"),
        ({"real_time_price": {"2026-3-1": None}}, "/real_time_price/2026-3-1"),
        ({"real_time_price": {"*": None}}, "/real_time_price/*"),
        ({"customers": {"A": {"meter": {"20260301": None}}}}, "/customers/A/meter/20260301"),
        ({"declared": 0}, "/declared"),
        ({"real_time_price": None}, "/real_time_price"),
        ({"real_time_price": dict.fromkeys(map(day, (1, 2, 3)))}, "/real_time_price"),
        ({"fees": 5}, "/fees"),
    ],
)
def test_a_change_with_a_fault_changes_nothing(service, fault, place):
    book_id = store(service, small_book())
    sound = {"name": "Renamed", "day_ahead_price": {day(1): [1] * 4}}
    assert pointers(patch(service, book_id, sound | fault)) == {place}
    assert whole(service, book_id) == small_book()
    assert service.http.get(f"/v1/books/{book_id}").headers["ETag"] == '"1"'


def test_a_trade_priced_per_kwh_is_warned_of_as_it_is_recorded(embedded):
    answer = patch(embedded, store(embedded, small_book()), {"trades": {"t": TRADE | {"price": 0.35}}})
    assert [each["code"] for each in answer.json()["warnings"]] == ["price_unit"]


@pytest.mark.parametrize(
    ("prices", "readings", "warned"),
    [
        ([0.3, 0.1, 0.4, 0.5], [1] * 4, [("price_unit", "/real_time_price")]),
        ([300, 100, 400, 500], [1000] * 4, [("volume_unit", "/customers")]),
        ([-80, 0, 0, 40], [0] * 4, []),
        ([1500] * 4, [0.05] * 4, []),
    ],
)
def test_a_day_in_kwh_is_warned_of_and_an_unusual_one_is_not(embedded, prices, readings, warned):
    change = {"real_time_price": {day(4): prices}, "customers": {"A": {"meter": {day(4): readings}}}}
    warnings = patch(embedded, store(embedded, small_book()), change).json()["warnings"]
    assert [(each["code"], each["pointer"]) for each in warnings] == warned


def test_putting_a_day_in_kwh_right_is_not_warned_of(embedded):
    book_id = store(embedded, small_book())
    answers = [
        patch(embedded, book_id, {"customers": {"A": {"meter": {day(4): [each] * 4}}}}) for each in (1000, 1)
    ]
    assert [len(each.json()["warnings"]) for each in answers] == [1, 0]


def test_a_slip_in_asking_for_readings_is_not_answered_with_none(embedded):
    query = {"start": day(3), "end": day(1), "customer": ["A", "a"]}
    refused = embedded.http.get(f"/v1/books/{store(embedded, small_book())}", params=query)
    assert pointers(refused) == {"/query/end", "/query/customer"}


def test_of_edits_made_from_the_same_version_only_one_is_taken(service):
    book_id = store(service, small_book())
    with ThreadPoolExecutor(6) as pool:
        answers = [*pool.map(lambda n: patch(service, book_id, {"name": f"{n}"}, If_Match='"1"'), range(6))]

    assert sorted(each.status_code for each in answers) == [200] + [412] * 5
    assert whole(service, book_id)["name"] == str([each.status_code for each in answers].index(200))
    assert_problem(
        service.http.delete(f"/v1/books/{book_id}", headers={"If-Match": '"1"'}), 412, "book_changed"
    )
    for tags, status in (("*", 200), ('"1", W/"2"', 200), ('"22"', 412), ("nonsense", 412)):
        assert patch(service, book_id, {}, If_Match=tags).status_code == status


def test_writers_at_once_lose_nothing_even_of_the_same_day(service):
    book_id = store(service, book := small_book())
    changes = [
        {"customers": {f"new {n}": {"terms": [], "meter": {day(3): [n] * 4, day(4): [n] * 4}}}}
        for n in range(6)
    ]
    changes += [{"customers": {key: {"meter": {day(4): [7] * 4}}}} for key in "AB"]
    with ThreadPoolExecutor(8) as pool:
        versions = [*pool.map(lambda change: patch(service, book_id, change).json()["version"], changes)]

    assert sorted(versions) == [*range(2, 10)]
    for change in changes:
        book = patched(book, change)
    assert whole(service, book_id) == book


def test_a_retry_stores_no_second_book(service):
    def post(book):
        return service.http.post("/v1/books", json=book, headers={"Idempotency-Key": "one book"})

    assert post(small_book()).json()["id"] == post(small_book()).json()["id"]
    assert_problem(post(small_book(4)), 422, "idempotency_key_reused")


def test_each_limit_refuses_by_its_name_and_leaves_the_book_as_it_was(deploy):
    limits = {
        "BOOKS": 2,
        "BOOK_DAYS": 6,
        "BOOK_READINGS": 60,
        "STORED_READINGS": 80,
        "CUSTOMERS": 2,
        "VALUES": 100,
    }
    service = deploy("embedded", **{f"DUALTIER_MAX_{name}": most for name, most in limits.items()}).serve()
    first, second = store(service, small_book(4)), store(service, small_book(1))

    def prices(*numbers):
        return {"real_time_price": {day(number): [1] * 4 for number in numbers}}

    refusals = {
        "BOOKS": service.http.post("/v1/books", json=small_book(1)),
        "BOOK_DAYS": patch(service, first, prices(5, 6, 7)),
        "BOOK_READINGS": patch(service, first, patched(one_more_day(5), prices(6))),
        "STORED_READINGS": patch(service, second, patched(one_more_day(2), one_more_day(3))),
        "CUSTOMERS": patch(service, first, {"customers": {"C": {"terms": []}}}),
    }
    for name, answer in refusals.items():
        assert f"(DUALTIER_MAX_{name})" in assert_problem(answer, 422, "invalid_input")["detail"]
    assert [whole(service, each) for each in (first, second)] == [small_book(4), small_book(1)]


def test_an_answer_holds_no_more_readings_than_a_request_may(deploy):
    service = deploy("embedded", DUALTIER_MAX_VALUES=50).serve()
    book_id = store(service, small_book(1))
    for number in range(2, 6):
        patch(service, book_id, one_more_day(number)).raise_for_status()
    refused = service.http.get(f"/v1/books/{book_id}?start={day(1)}")
    assert f"before {day(5)}" in assert_problem(refused, 422, "invalid_input")["detail"]
    assert service.http.get(f"/v1/books/{book_id}?end={day(4)}").status_code == 200
