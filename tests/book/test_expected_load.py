import numpy as np
import pytest

from dualtier import InvalidInput
from dualtier.book.expected_load import ExpectedLoad
from dualtier.book.schema import Metered
from tests.support.metered_books import (
    SHAPE,
    book_of,
    codes,
    customer,
    dates,
    no_holidays,
    noisy_book,
    series,
    weekends,
)

pytestmark = pytest.mark.filterwarnings("error")

PAST, JULY, AUGUST = (
    dates("2026-05-11", "2026-07-10"),
    dates("2026-07-01", "2026-07-31"),
    dates("2026-08-01", "2026-08-31"),
)
STEADY = customer(PAST, SHAPE)


def expected(book, days, key="a"):
    model = ExpectedLoad(book, book.customers)
    return model.on(days)[[*book.customers].index(key)], codes(model.warnings())


@pytest.mark.parametrize("day", [SHAPE, [2, -5, -1, 4], [-1, -3, -3, -1], [0, 0, 0, 0]])
def test_a_load_that_never_changes_is_expected_to_go_on_whatever_its_sign(day):
    load, warnings = expected(book_of({"a": customer(PAST, day)}, PAST), AUGUST)
    assert load == pytest.approx(np.tile(day, (31, 1)), rel=0.01)
    assert not warnings


def test_a_factory_that_shuts_at_weekends_is_expected_to_shut():
    week = np.where(weekends(PAST)[:, None], 0, SHAPE)
    load, _ = expected(
        book_of({"a": customer(PAST, week)}, PAST, calendar=no_holidays(PAST[0], PAST[-1])), AUGUST
    )
    assert load == pytest.approx(np.where(weekends(AUGUST)[:, None], 0, SHAPE), abs=0.15)


def test_weekends_keep_their_own_shape():
    week = np.where(weekends(PAST)[:, None], SHAPE[::-1], SHAPE)
    load, _ = expected(
        book_of({"a": customer(PAST, week)}, PAST, calendar=no_holidays(PAST[0], PAST[-1])), AUGUST
    )
    assert load == pytest.approx(np.where(weekends(AUGUST)[:, None], SHAPE[::-1], SHAPE), abs=0.2)


def test_load_falls_at_the_spring_festival_unless_the_calendar_has_none():
    winter, new_year = dates("2025-12-01", "2026-01-25"), dates("2026-02-17", "2026-02-17")
    customers = {"a": customer(winter, SHAPE)}
    assert 0.5 < expected(book_of(customers, winter), new_year)[0].sum() / SHAPE.sum() < 0.7
    abroad = book_of(customers, winter, calendar=no_holidays("2026-01-01", "2026-03-31"))
    assert expected(abroad, new_year)[0].sum() == pytest.approx(SHAPE.sum(), rel=0.01)


def test_a_summer_peak_of_last_year_is_expected_again():
    days = dates("2025-04-01", "2026-05-31")
    summer = (days >= np.datetime64("2025-07-01")) & (days < np.datetime64("2025-10-01"))
    book = book_of({"a": customer(days, SHAPE + np.outer(summer, [0, 0, 10, 0]))}, days)
    rise = expected(book, AUGUST)[0].mean(axis=0) - SHAPE
    assert 5 < rise[2] <= 10
    assert rise[[0, 1, 3]] == pytest.approx(0, abs=0.1)
    assert expected(book, dates("2026-12-01", "2026-12-31"))[0].mean(axis=0) == pytest.approx(SHAPE, rel=0.05)


def test_a_gap_is_filled_from_the_days_on_both_sides_with_a_warning():
    rising, gap = np.outer(np.arange(len(PAST)) + 50, SHAPE), np.isin(PAST, dates("2026-06-08", "2026-06-12"))
    load, warnings = expected(book_of({"a": customer(PAST[~gap], rising[~gap])}, PAST), PAST)
    assert (load[~gap] == rising[~gap]).all()
    assert load[gap] == pytest.approx(rising[gap], rel=0.02)
    assert warnings == ["readings_estimated"]


@pytest.mark.parametrize(
    ("terms", "has_left"), [({}, True), ({"end": "2026-12-31"}, False), ({"start": "2026-08-01"}, False)]
)
def test_a_silent_customer_has_left_only_if_its_terms_are_running_and_have_no_end(terms, has_left):
    load, warnings = expected(book_of({"a": customer(PAST[:-14], SHAPE, **terms), "b": STEADY}, PAST), AUGUST)
    assert load.sum() == pytest.approx(0 if has_left else 310, rel=0.01)
    assert warnings == ["customers_left"] * has_left


def test_a_prospect_with_an_old_history_has_not_left():
    old = Metered.model_validate({"meter": series(dates("2024-03-11", "2024-03-31"), SHAPE)})
    model = ExpectedLoad(book_of({"b": STEADY}, PAST), {"p": old})
    assert model.on(AUGUST).sum() == pytest.approx(310, rel=0.01)
    assert not model.warnings()


def test_expected_energy_includes_what_is_already_metered():
    book = book_of({"a": STEADY}, PAST, expected_energy={"a": {"2026-07": 520}})
    load, _ = expected(book, JULY)
    assert (load[:10] == SHAPE).all()
    assert load.sum() == pytest.approx(520)
    assert expected(book, JULY[12:15])[0] == pytest.approx(load[12:15])


def test_expected_energy_that_the_meter_has_passed_is_set_aside_with_a_warning():
    load, warnings = expected(book_of({"a": STEADY}, PAST, expected_energy={"a": {"2026-07": 60}}), JULY)
    assert load.sum() == pytest.approx(310, rel=0.01)
    assert warnings == ["expected_energy_passed"]


def test_a_customer_with_no_reading_takes_the_books_shape_on_the_days_that_it_is_served():
    new = {"terms": [{"price": 400, "start": "2026-08-22"}]}
    load, _ = expected(book_of({"a": new, "b": STEADY}, PAST, expected_energy={"a": {"2026-08": 50}}), AUGUST)
    assert load[21:] == pytest.approx(np.tile(SHAPE / 2, (10, 1)))


def test_a_customer_with_no_reading_and_no_expected_energy_is_a_fault_only_once_it_is_served():
    book = book_of({"a": {"terms": [{"price": 400, "start": "2026-08-22"}]}, "b": STEADY}, PAST)
    assert not expected(book, JULY)[0].any()
    with pytest.raises(InvalidInput) as refusal:
        expected(book, AUGUST)
    [fault] = refusal.value.faults
    assert (fault.pointer, "2026-08" in fault.detail) == ("/customers/a/meter", True)


@pytest.mark.parametrize("seed", range(8))
def test_an_estimate_scales_with_its_meter_and_depends_on_no_other_meter_or_day(seed):
    random, days = np.random.default_rng(seed), dates("2025-05-01", "2026-07-10")
    read = np.sort(random.choice(days, random.choice([1, 2, 9, 300]), replace=False))
    rows = random.exponential(1, (len(read), 4)) * (random.random((len(read), 1)) < 0.8)
    book, asked = noisy_book(seed, PAST), dates("2026-06-01", "2026-08-31")
    meters = {
        key: Metered.model_validate({"meter": series(read, rows * scale)})
        for key, scale in (("p", 1), ("q", 1000))
    }
    one, thousand = ExpectedLoad(book, meters | book.customers).on(asked)[:2]
    assert one.min() >= 0
    assert thousand == pytest.approx(1000 * one)
    assert ExpectedLoad(book, {"p": meters["p"]}).on(asked[40:45])[0] == pytest.approx(one[40:45])


def test_expected_energy_does_not_magnify_a_load_that_solar_nets_to_almost_nothing():
    book = book_of({"a": customer(PAST, [2, -5, -1, 4.01])}, PAST, expected_energy={"a": {"2026-08": 124.31}})
    assert expected(book, AUGUST)[0].mean(axis=0) == pytest.approx([3, -4, 0, 5.01], abs=0.02)
