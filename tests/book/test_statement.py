"""A book's statement, against known answers and a second implementation."""

import numpy as np
import pandas as pd
import pytest

import dualtier
from dualtier.book import settle
from tests.support.book_cases import NAMES, book_case
from tests.support.random_books import RandomBook
from tests.support.textbook_book import dates_from, textbook_statements


def close(expected):
    return pytest.approx(expected, abs=1e-6)


def assert_matches(month, lines, accounts):
    assert month.model_dump(include=set(lines)) == close(lines)
    assert [each.model_dump(exclude={"bills"}) for each in month.accounts] == [*map(close, accounts)]


def small_book(**fields):
    """One customer who uses 1 MWh in each of two periods, on every day of April."""
    april = dates_from("2026-04-01", "2026-04-30")
    customer = {"name": "甲厂", "meter": {day: [1, 1] for day in april}, "terms": [{"price": 320}]}
    return {
        "name": "Made up",
        "real_time_price": {day: [200, 400] for day in april},
        "customers": {"A": customer},
    } | fields


def warned(result):
    return {each.code: each.message for each in result.warnings}


@pytest.mark.parametrize("name", NAMES)
def test_the_made_up_books_come_to_their_known_statements(name):
    book, _options, known = book_case(name, "settle")
    for month, expected in zip(settle(book).months, known["months"], strict=True):
        accounts = expected.pop("accounts")
        assert_matches(month, expected, accounts)


@pytest.mark.parametrize("seed", range(60))
def test_a_random_book_comes_to_what_a_second_implementation_says_and_its_parts_add_up(seed):
    book = RandomBook(seed).book
    months, expected = settle(book).months, textbook_statements(book)
    assert [month.month for month in months] == list(expected)
    for month, other in zip(months, expected.values(), strict=True):
        assert_matches(month, other.lines, other.accounts)
        for parts in (month.accounts, month.by_day):
            assert sum(each.profit for each in parts) == close(month.profit)
        for parts in (month.trades, month.groups):
            assert sum(each.gain for each in parts) == close(-month.contracts)
            assert sum(each.energy for each in parts) == close(month.contracted)
        assert sum(each.recovery for each in month.cover) == close(month.cover_recovery)
        assert sum(bill.amount for each in month.accounts for bill in each.bills) == close(month.revenue)


@pytest.mark.parametrize("seed", range(10))
def test_splitting_a_trade_or_adding_its_reverse_changes_nothing(seed):
    drawn = RandomBook(seed)
    trade = drawn.profile("2026-04-01", "2026-05-31") | {"price": drawn.row(200, 400)}

    def profits(*energies):
        trades = {str(number): trade | {"energy": energy} for number, energy in enumerate(energies)}
        months = settle(drawn.book | {"trades": drawn.book["trades"] | trades}).months
        return [account.profit for month in months for account in month.accounts]

    assert profits(300, 600) == close(profits(900))
    assert profits(900, -900) == close(profits())
    assert profits(900) != close(profits())


@pytest.mark.parametrize(
    ("day", "kind"),
    [
        ("2026-05-02", "holiday"),  # a Saturday within Labour Day's days off
        ("2026-05-09", "workday"),  # a Saturday that is worked in their place
        ("2026-05-16", "saturday"),
        ("2026-05-17", "sunday"),
        ("2026-06-21", "holiday"),  # the Sunday after the Dragon Boat Festival
    ],
)
def test_a_trade_is_spread_by_chinas_calendar(day, kind):
    book = small_book(real_time_price={day: [0, 0]})
    book["customers"]["A"]["meter"] = {day: [1, 1]}
    weights = dict.fromkeys(("workday", "saturday", "sunday", "holiday"), 0) | {kind: 1}
    book["trades"] = {"t": {"start": day, "end": day, "energy": 5, "price": 300, "day_weights": weights}}
    assert settle(book).months[0].contracted == 5


def test_a_whole_month_is_final_and_has_no_warning():
    statement = settle(small_book())
    assert (statement.total("profit"), statement.provisional, statement.warnings) == (30 * 40, False, [])
    assert statement.customer_names == {"A": "甲厂"}


def test_a_missing_reading_counts_as_nothing_and_is_estimated_in_a_warning():
    book = small_book()
    book["customers"]["B"] = {"meter": {"2026-04-01": [2, 3]}, "terms": [{"end": "2026-04-03", "price": 0}]}
    statement = settle(book)
    assert statement.provisional
    assert statement.months[0].accounts[1].energy == 5
    assert (
        "about 10.0 MWh, or 3,200 CNY at spot: B on 2026-04-02 to 2026-04-03"
        in warned(statement)["readings_missing"]
    )


def test_a_month_in_progress_is_provisional_and_a_month_with_only_trades_is_named():
    book = small_book(trades={"t": {"start": "2026-04-01", "end": "2026-05-31", "energy": 61, "price": 300}})
    book["real_time_price"]["2026-05-01"] = [300, 300]
    del book["customers"]["A"]["meter"]["2026-04-30"]
    statement = settle(book)
    assert (statement.provisional, statement.months[0].contracted) == (True, close(29))
    assert "settled on 29 of its 30 days. No readings: 2026-04-30." in warned(statement)["days_missing"]
    assert "2026-05" in warned(statement)["month_not_settled"]


def test_readings_after_the_terms_have_ended_are_not_billed_and_are_pointed_out():
    book = small_book()
    book["customers"]["B"] = book["customers"]["A"] | {"terms": [{"end": "2026-04-20", "price": 320}]}
    statement = settle(book)
    assert statement.total("energy") == 100
    assert "20.0 MWh were metered after terms had ended" in warned(statement)["readings_unbilled"]


def test_slips_in_trades_and_prices_are_warned_of():
    trade = {"start": "2026-04-01", "end": "2026-04-30", "energy": 30, "price": 300}
    trades = {"a": trade, "again": trade, "daily": trade | {"energy": 900}, "per kWh": trade | {"price": 0.3}}
    found = warned(
        settle(small_book(trades=trades, rules={"reference": "day_ahead"}, assumed=["/rules/fees"]))
    )
    assert '"a", "again"' in found["trade_repeated"]
    assert '"daily" delivers 30 MWh a day, which is 15 times' in found["trade_oversized"]
    assert "/trades/per kWh/price" in found["price_unit"]
    assert "2026-04-01 to 2026-04-30" in found["day_ahead_missing"]
    assert "/rules/fees" in found["assumed_values"]


def test_an_index_falls_back_on_its_latest_earlier_figure_with_a_warning_and_else_fails():
    book = small_book(
        indices={"加价": {"months": {"2026-02": 5, "2026-03": 7, "2026-05": 9}}},
        rules={"fees": {"follows": {"加价": 1}}},
    )
    statement = settle(book)
    assert statement.total("fees") == 7 * 60
    assert "that of 2026-03 is used" in warned(statement)["index_missing"]
    with pytest.raises(dualtier.InvalidInput, match="/indices/加价/months: has no figure for 2026-04"):
        settle(book | {"indices": {"加价": {"months": {"2026-05": 9}}}})


def test_a_year_whose_swapped_days_are_not_announced_is_warned_of():
    trade = {
        "start": "2040-01-01",
        "end": "2040-01-31",
        "energy": 31,
        "price": 300,
        "day_weights": {"sunday": 0},
    }
    book = small_book(real_time_price={"2040-01-04": [1, 1]}, trades={"t": trade})
    book["customers"]["A"]["meter"] = {"2040-01-04": [1, 1]}
    assert "2040" in warned(settle(book))["calendar_unknown"]


_APRIL = {"start": "2026-04-01", "end": "2026-04-30", "energy": 1, "price": 300}


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"terms": [{"price": 1}, {"start": "2026-04-09", "price": 2}]}, "/customers/A/terms/1", "overlaps"),
        (
            {"terms": [{"end": "2026-04-09", "price": 1}, {"start": "2026-04-09", "price": 2}]},
            "/customers/A/terms/1",
            "2026-04-09",
        ),
        (
            {"terms": [{"price": {"follows": {"realtime": 1}}}]},
            "/customers/A/terms/0/price/follows/realtime",
            '"real_time"',
        ),
        ({"terms": [{"price": {"fixd": 1}}]}, "/customers/A/terms/0/price/fixd", '"fixed"'),
        ({"terms": [{"price": [1, 2, 3]}]}, "/customers/A/terms/0/price", "has 3 values"),
        ({"terms": [{"price": "380"}]}, "/customers/A/terms/0/price", "is text"),
        ({"terms": [{"price": 1, "cap": True}]}, "/customers/A/terms/0/cap", "a number"),
        ({"meter": {"2026-04-01": [1, 2, 3]}}, "/customers/A/meter", "has 3 values"),
        (
            {"meter": {"2026-04-01": [1, 2], "2026-04-02": [1], "2026-04-03": [1, 2]}},
            "/customers/A/meter/2026-04-02",
            "has 1 values",
        ),
        ({"meter": {"2026-04-01": [1, None]}}, "/customers/A/meter/2026-04-01/1", "null"),
        ({"meter": {"2026-04-31": [1, 2]}}, "/customers/A/meter/2026-04-31", "not in the calendar"),
        ({"meter": {"2025-04-01": [1, 2]}, "terms": [{"price": 1}]}, "", "No day has both"),
        ({"trades": {"t": _APRIL | {"end": "2026-03-01"}}}, "/trades/t/end", "before the start"),
        ({"trades": {"t": _APRIL | {"shape": [0, 0]}}}, "/trades/t/shape", "all 0"),
        ({"trades": {"t": _APRIL | {"price": {"2026-04-01": [1, 2]}}}}, "/trades/t/price", "2026-04-02"),
        (
            {"trades": {"t": {"volume": {"2026-04-01": [1, 2]}, "energy": 3, "price": 1}}},
            "/trades/t/energy",
            "not used",
        ),
        (
            {"indices": {"a": {"otherwise": {"follows": {"a": 1}}}}},
            "/indices/a/otherwise/follows/a",
            "is an index",
        ),
        ({"indices": {"a": {"months": {"2026-4": 1}}}}, "/indices/a/months/2026-4", "not a month"),
        ({"rules": {"cover": [{"contract_price": 1, "min": 1, "max": 0.9}]}}, "/rules/cover/0", "above max"),
        ({"expected_energy": {"Z": {"2026-05": 1}}}, "/expected_energy/Z", "not one of"),
        ({"real_time_price": {}}, "/real_time_price", "empty"),
    ],
)
def test_a_fault_in_a_book_says_where_and_what(fields, pointer, words):
    book = small_book()
    (book["customers"]["A"] if fields.keys() & {"terms", "meter"} else book).update(fields)
    with pytest.raises(dualtier.InvalidInput) as raised:
        settle(book)
    [fault] = raised.value.faults
    assert (fault.pointer, words in fault.detail) == (pointer, True), fault


def test_frames_and_arrays_serve_for_series_and_rows():
    book = RandomBook(1).book

    def frame(series):
        return pd.DataFrame.from_dict(series, orient="index").set_axis(pd.to_datetime(list(series)))

    customers = {key: each | {"meter": frame(each["meter"])} for key, each in book["customers"].items()}
    trades = {
        key: {
            name: frame(value)
            if name in ("volume", "price") and isinstance(value, dict)
            else np.array(value)
            if isinstance(value, list)
            else value
            for name, value in each.items()
        }
        for key, each in book["trades"].items()
    }
    prices = {day: np.array(row) for day, row in book["real_time_price"].items()}
    assert settle(book | {"customers": customers, "trades": trades, "real_time_price": prices}) == settle(
        book
    )


def test_a_book_survives_json():
    book = dualtier.book.Book.model_validate(RandomBook(2).book)
    assert settle(dualtier.book.Book.model_validate_json(book.model_dump_json())) == settle(book)
