import numpy as np
import pytest

from dualtier.book import forecast
from dualtier.book.consistency import check_book
from dualtier.book.paths import PathModel, expected_price
from tests.support.metered_books import (
    PRICES,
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
from tests.support.random_books import RandomBook

pytestmark = pytest.mark.filterwarnings("error")

PAST, AHEAD = dates("2026-05-11", "2026-07-10"), dates("2026-07-01", "2026-08-31")
OPEN, AUGUST = slice(10, None), slice(31, None)


def test_paths_are_centred_on_the_expected_price_and_on_the_forecast():
    book = noisy_book(0, PAST, spread=30)
    paths = PathModel(book, AHEAD, 0)
    for prices in (paths.real_time, paths.day_ahead):
        assert prices.mean(axis=0) == pytest.approx(expected_price(book, AHEAD))
    assert paths.load_factor().mean(axis=0) == pytest.approx(1)
    assert (paths.load_factor()[:, :10] == 1).all()
    assert expected_price(book, AHEAD)[AUGUST].mean(axis=0) == pytest.approx(PRICES + 30, abs=25)


def test_a_view_is_the_mean_of_its_months_open_days():
    price = expected_price(
        noisy_book(0, PAST, expected_price={"2026-07": 900, "2026-08": [1, 2, 3, 4]}), AHEAD
    )
    assert price[10:31].mean() == pytest.approx(900)
    assert price[10:31].mean(axis=0) == pytest.approx(PRICES + 600, abs=40)
    assert price[AUGUST].mean(axis=0) == pytest.approx([1, 2, 3, 4])


def test_an_open_day_whose_day_ahead_price_is_out_is_expected_at_it():
    book = book_of({}, PAST, day_ahead_price=series(PAST, PRICES) | {"2026-07-11": [9, 8, 7, 6]})
    assert PathModel(book, AHEAD, 0).real_time[:, 10] == pytest.approx(np.tile([9, 8, 7, 6], (400, 1)))


def test_weekends_that_have_been_cheaper_are_expected_to_be():
    prices = series(PAST, PRICES - 100 * weekends(PAST)[:, None])
    book = book_of({}, PAST, real_time_price=prices, calendar=no_holidays(PAST[0], PAST[-1]))
    price = expected_price(book, AHEAD).mean(axis=1)
    assert 70 < price[~weekends(AHEAD)].mean() - price[weekends(AHEAD)].mean() <= 100


def test_the_seed_alone_sets_the_prices():
    book = noisy_book(0, PAST)
    first, again, other = (PathModel(book, AHEAD, seed) for seed in (5, 5, 6))
    again.load_factor(book.customers["a"].meter)
    assert (first.day_ahead == again.day_ahead).all()
    assert (first.load_factor() == again.load_factor()).all()
    assert (first.real_time != other.real_time).any()


@pytest.mark.parametrize("sign", [1, -1])
def test_load_that_has_moved_with_prices_goes_on_doing_so(sign):
    weather = np.random.default_rng(0).normal(size=(len(PAST), 1))
    weather[-1] = 2
    customers = {"a": customer(PAST[:-1], SHAPE * (1 + sign * 0.1 * weather[:-1]))}
    book = book_of(customers, PAST, real_time_price=series(PAST, PRICES + 50 * weather))
    paths = PathModel(book, AHEAD, 0)
    for factor in (paths.load_factor(), paths.load_factor(book.customers["a"].meter)):
        assert sign * np.corrcoef(factor[:, 12, 0], paths.real_time[:, 12, 0])[0, 1] > 0.4
        assert factor[:, 9].mean() == pytest.approx(1 + sign * 0.2, abs=0.07)  # priced, and not yet metered


def test_a_customer_who_joins_does_not_widen_the_paths():
    alone = {"a": customer(PAST, SHAPE)}
    steady, joined = (
        PathModel(book_of(each, PAST), AHEAD, 0).load_factor()
        for each in (alone, alone | {"b": customer(PAST[30:], 5 * SHAPE)})
    )
    assert joined == pytest.approx(steady, abs=1e-6)


def test_a_price_floor_that_was_often_reached_all_but_holds():
    prices = np.random.default_rng(0).normal(PRICES, 120, (len(PAST), 4)).clip(40)
    paths = PathModel(book_of({}, PAST, real_time_price=series(PAST, prices)), AHEAD, 0)
    assert np.quantile(paths.real_time[:, OPEN], 0.01) > 40 - 30


def test_later_months_are_less_certain():
    paths = PathModel(noisy_book(0, PAST), dates("2026-07-01", "2026-12-31"), 0)
    for values in (paths.real_time, paths.load_factor()):
        assert values[:, -20:].mean(axis=(1, 2)).std() > 1.2 * values[:, 10:30].mean(axis=(1, 2)).std()


@pytest.mark.parametrize("days", [1, 2, 5])
def test_a_few_days_of_history_give_paths_that_vary_and_a_warning(days):
    paths = PathModel(noisy_book(0, PAST[-days:]), AHEAD, 0)
    assert 10 < paths.day_ahead[:, AUGUST].mean(axis=(1, 2)).std() < 100
    assert 0.03 < paths.load_factor()[:, AUGUST].mean(axis=(1, 2)).std() < 0.3
    assert codes(paths.warnings()) == ["short_history"]


def test_idle_weekends_do_not_make_a_factorys_workdays_uncertain():
    factory = {"a": customer(PAST, np.where(weekends(PAST)[:, None], 0, SHAPE))}
    book = book_of(factory, PAST, calendar=no_holidays(PAST[0], PAST[-1]))
    assert PathModel(book, AHEAD, 0).load_factor()[:, 12].std() < 0.06


@pytest.mark.parametrize("seed", range(6))
def test_any_book_has_finite_paths_and_a_forecast_inside_its_band(seed):
    book = check_book(RandomBook(seed).book)
    paths = PathModel(book, dates("2026-05-01", "2026-06-30"), seed)
    assert np.isfinite(paths.day_ahead).all()
    assert paths.load_factor()[:, 31:].mean(axis=0) == pytest.approx(1)
    result = forecast(book, time_limit_seconds=1e-6)
    assert (np.diff([result.low, result.load, result.high], axis=0) >= 0).all()
