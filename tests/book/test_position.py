"""A position, against known answers, a second implementation and its own statement."""

import numpy as np
import pytest

import dualtier
from dualtier.book import position, settle
from tests.support.book_cases import NAMES, book_case
from tests.support.random_books import MONTHS, RandomBook
from tests.support.textbook_book import objective_of, on_paths


def close(expected):
    return pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_the_made_up_books_have_their_known_positions(name):
    book, options, known = book_case(name, "position")
    found = position(book, **options).model_dump()
    for ours, theirs in zip([found, *found["months"]], [known, *known.pop("months")], strict=True):
        for field, value in theirs.items():
            assert ours[field] == pytest.approx(value, abs=1e-4), field


@pytest.mark.parametrize("seed", range(20))
def test_a_random_position_and_its_exposure_are_those_of_a_second_implementation(seed):
    drawn = RandomBook(seed)
    book, options = drawn.book, drawn.options(paths=3)
    found, paths = position(book, **options), on_paths(book, options, MONTHS)
    profits = [sum(month.lines["profit"] for month in path) for path in paths]
    assert found.profit_by_path == close(profits)
    assert found.objective == close(objective_of(book, profits))
    before = np.mean([[month.margin for month in path] for path in paths], axis=0)
    for period, rise in enumerate(np.eye(drawn.periods)):
        after = np.mean(
            [[month.margin for month in path] for path in on_paths(book, options, MONTHS, rise)], axis=0
        )
        assert [month.exposure[period] for month in found.months] == close(before - after)


@pytest.mark.parametrize("seed", range(10))
def test_a_position_on_one_path_is_the_statement_of_that_path(seed):
    drawn = RandomBook(seed)
    book, options = drawn.book, drawn.options(paths=1) | {"cover_until": MONTHS[-1]}
    path = {
        name: dict(zip(options["paths"]["dates"], table[0], strict=True))
        for name, table in options["paths"].items()
        if name != "dates"
    }
    happened = book | {
        "real_time_price": path["real_time_price"] | book["real_time_price"],
        "day_ahead_price": path["day_ahead_price"]
        | book["real_time_price"]
        | book.get("day_ahead_price", {}),
        "customers": {
            key: each
            | {
                "meter": {
                    day: np.multiply(load, path["load_factor"][day])
                    for day, load in options["load"][key].items()
                }
                | each["meter"]
            }
            for key, each in book["customers"].items()
        },
    }
    found = position(book, **options)
    assert [each.profit for each in found.months] == close(
        [each.profit for each in settle(happened, first_month=MONTHS[0]).months]
    )
    assert found.months[0].so_far.profit == close(settle(book).months[-1].profit)


@pytest.mark.parametrize("market", ["real_time", "day_ahead"])
def test_a_book_wholly_on_spot_has_no_exposure(market):
    book, _options, _known = book_case(NAMES[0])
    terms = [{"price": {"fixed": 9, "follows": {market: 1}}}]
    customers = {key: each | {"terms": terms} for key, each in book["customers"].items()}
    found = position(
        book
        | {"customers": customers, "trades": {}, "declared": {}, "rules": {"reference": market, "fees": 4}}
    )
    assert [month.exposure for month in found.months] == [close([0] * 4)] * 2
    assert found.margin == close(5)


def test_the_same_seed_gives_the_same_position_and_its_price_is_assumed_until_a_view_is_given():
    book, _options, _known = book_case(NAMES[0])
    first, again, other = (position(book, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.profit_by_path != other.profit_by_path
    assert "2026-05, 2026-06 is assumed" in first.warnings[0].message
    viewed = position(book | {"expected_price": {"2026-06": 400}})
    assert [month.price_is_assumed for month in viewed.months] == [True, False]
    assert np.mean(viewed.months[1].expected_price) == close(400)


def test_a_later_month_shows_its_gap_in_cover_and_is_charged_nothing():
    book, options, _known = book_case(NAMES[2], "position")
    book["rules"]["cover"] = [{"contract_price": 900, "min": 0.9}]
    june, july = position(book, **options, first_month="2026-06", last_month="2026-07").months
    assert june.cover_recovery > 0
    assert (july.cover_is_charged, july.cover_recovery, july.cover[0].recovery) == (False, 0, 0)
    assert july.cover[0].short == close(0.9 * july.energy - july.contracted)


@pytest.mark.parametrize(
    ("last_reading", "first_month"), [("2026-04-27", "2026-04"), ("2026-04-20", "2026-05")]
)
def test_a_month_whose_last_readings_are_still_due_is_included(last_reading, first_month):
    book, _options, _known = book_case(NAMES[0])
    book["real_time_price"] = {
        day: row for day, row in book["real_time_price"].items() if day <= "2026-05-02"
    }
    for each in book["customers"].values():
        each["meter"] = {day: row for day, row in each["meter"].items() if day <= last_reading}
    months = position(book).months
    assert (months[0].month, months[-1].month) == (first_month, "2026-06")


def test_paths_that_lack_an_open_day_are_refused():
    book, options, _known = book_case(NAMES[0], "position")
    with pytest.raises(dualtier.InvalidInput, match="/paths/dates: lacks 2026-08-01 to 2026-08-31"):
        position(book, **options, last_month="2026-08")


def test_a_position_that_is_cancelled_has_the_months_done_and_says_so():
    book, options, _known = book_case(NAMES[0], "position")
    heard = []
    found = position(book, **options, on_progress=heard.append, cancelled=lambda: len(heard) > 1)
    assert ([month.month for month in found.months], found.warnings[0].code) == (
        ["2026-05"],
        "study_cut_short",
    )
