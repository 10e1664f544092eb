import numpy as np
import pytest

from dualtier import InvalidInput
from dualtier.book import Forecast, forecast
from tests.support.metered_books import (
    SHAPE,
    book_of,
    codes,
    customer,
    dates,
    no_holidays,
    noisy_book,
    weekends,
)

pytestmark = pytest.mark.filterwarnings("error")

PAST = dates("2026-05-11", "2026-07-10")


def test_the_forecast_is_of_the_next_week_and_of_those_served_on_each_day():
    customers = {
        "leaves": customer(PAST, SHAPE, end="2026-07-12"),
        "joins": customer(PAST, 10 * SHAPE, start="2026-07-16"),
        "gone": customer(PAST, SHAPE, end="2026-06-30"),
    }
    result = forecast(book_of(customers, PAST))
    assert result.dates == dates("2026-07-11", "2026-07-17").tolist()
    assert np.array(result.load) == pytest.approx(np.outer([1, 1, 0, 0, 0, 10, 10], SHAPE), rel=0.01)
    assert [*result.customers] == ["leaves", "joins"]
    assert result.customers["joins"] == pytest.approx([0, 0, 0, 0, 0, 100, 100], rel=0.01)
    assert codes(result.warnings) == ["none_served"]
    assert Forecast.model_validate_json(result.model_dump_json()) == result
    assert len(result.tables()["load"]["low"]) == 7 * 4


def test_a_metered_day_has_no_band_and_the_band_widens_with_the_days_ahead():
    result = forecast(noisy_book(0, PAST[-20:]), start="2026-07-10", end="2026-08-31")
    width = (np.array(result.high) - result.low).sum(axis=1)
    assert 0 == width[0] < width[1] < width[-1]


def test_the_band_holds_about_four_outcomes_in_five_and_the_forecast_beats_the_plain_rules():
    days = dates("2026-06-22", "2026-09-20")
    records = [forecast(noisy_book(seed, days)).record for seed in range(3)]
    assert np.mean([each.inside_band for each in records]) == pytest.approx(0.8, abs=0.07)
    assert all(each.error < each.plain_rules[-1].error for each in records)


def test_the_record_gives_the_plain_rules_errors_as_worked_by_hand():
    days = dates("2026-07-06", "2026-07-13")  # a week from Monday, and the next Monday
    load = np.outer([10, 10, 10, 10, 10, 6, 7, 12], SHAPE)
    record = forecast(book_of({"a": customer(days, load)}, days)).record
    errors = {each.rule: each.error for each in record.plain_rules}
    assert errors == pytest.approx({"week_before": 2 / 12, "last_week_mean": 3 / 12, "last_day": 5 / 12})
    assert [*errors] == ["week_before", "last_week_mean", "last_day"]


def test_the_record_cannot_foresee_a_jump():
    days = dates("2026-07-06", "2026-07-13")
    steady = np.ones((8, 1)) * SHAPE
    steady[-1] *= 4
    record = forecast(
        book_of({"a": customer(days, steady)}, days, expected_energy={"a": {"2026-07": 900}})
    ).record
    assert (record.error, record.bias, record.inside_band) == pytest.approx((0.75, -0.75, 0), abs=0.01)


def test_the_record_names_the_customer_who_drives_the_errors():
    erratic = SHAPE * np.random.default_rng(0).uniform(0, 2, (len(PAST), 1))
    large = np.where(weekends(PAST)[:, None], 8, 9) * SHAPE
    customers = {"large": customer(PAST, large), "erratic": customer(PAST, erratic)}
    first = forecast(book_of(customers, PAST, calendar=no_holidays(PAST[0], PAST[-1]))).record.drivers[0]
    assert (first.id, first.share_of_error > 0.9, first.share_of_energy < 0.15) == ("erratic", True, True)


def test_a_book_with_no_readings_is_forecast_from_its_expected_energy():
    new = {"a": {"terms": [{"price": 400}]}}
    result = forecast(book_of(new, PAST, expected_energy={"a": {"2026-07": 210}}))
    assert result.customers["a"] == pytest.approx([10] * 7)
    assert (result.record, codes(result.warnings)) == (None, ["no_record"])


def test_cancelling_shortens_the_record_and_keeps_the_forecast():
    book, fractions = noisy_book(0, PAST), []
    stopped = forecast(
        book, on_progress=lambda each: fractions.append(each.fraction), cancelled=lambda: len(fractions) == 2
    )
    assert (stopped.record.forecasts, codes(stopped.warnings)) == (2, ["study_cut_short"])
    assert 0 < fractions[0] < fractions[1] < 1
    assert stopped.load == forecast(book, time_limit_seconds=1e-6).load


@pytest.mark.parametrize(
    ("options", "place"),
    [({"end": "2026-07-01"}, "/end"), ({"end": "2062-07-20"}, "/end"), ({"start": "0026-07-20"}, "/start")],
)
def test_dates_that_cannot_be_meant_are_refused(options, place):
    with pytest.raises(InvalidInput) as refusal:
        forecast(noisy_book(0, PAST), **options)
    assert [each.pointer for each in refusal.value.faults] == [place]
