from datetime import date

import numpy as np
import pytest

from dualtier import InvalidInput
from dualtier.book import Declaration, declare, settle
from dualtier.book.consistency import check_book
from tests.support.metered_books import PRICES, SHAPE, book_of, codes, customer, dates, noisy_book, series

pytestmark = pytest.mark.filterwarnings("error")

PAST = dates("2026-06-22", "2026-07-31")
QUICKLY = {"time_limit_seconds": 1e-6}  # with no more than one day's record


def changed(book, **fields):
    return check_book(book.model_dump(mode="json", exclude_unset=True) | fields)


def test_the_forecast_is_declared_for_the_first_day_with_no_day_ahead_price():
    day_ahead = series(dates(PAST[0], "2026-08-03"), PRICES)
    result = declare(book_of({"a": customer(PAST[:-5], SHAPE)}, PAST, day_ahead_price=day_ahead))
    assert (result.date, result.last_reading, result.meter_age_days) == (
        date(2026, 8, 4),
        date(2026, 7, 26),
        9,
    )
    assert result.declared == result.forecast == pytest.approx(SHAPE, rel=0.02)
    assert (result.record.gain, codes(result.warnings)) == (0, ["readings_stale"])
    assert Declaration.model_validate_json(result.model_dump_json()) == result
    assert result.tables()["declared"]["declared"] == result.declared


def test_a_lean_buys_more_where_real_time_has_been_dearer_even_if_the_load_is_negative():
    day_ahead = series(PAST, PRICES - [20, -20, 20, 20])
    result = declare(
        book_of({"a": customer(PAST, [1, 3, 4, -2])}, PAST, day_ahead_price=day_ahead), lean=0.1, **QUICKLY
    )
    assert np.divide(result.declared, result.forecast) == pytest.approx([1.1, 0.9, 1.1, 0.9])


@pytest.mark.parametrize("reference", ["real_time", "day_ahead"])
def test_the_record_is_what_settling_the_same_declarations_gives(reference):
    book = noisy_book(1, PAST[-18:], spread=10, rules={"declaration_band": 0.1, "reference": reference})
    record = declare(book, lean=0.15).record
    made = {str(day.date): declare(book, date=day.date, lean=0.15, **QUICKLY) for day in record.days}
    leaned, plain = (
        settle(changed(book, declared={day: getattr(each, field) for day, each in made.items()}))
        for field in ("declared", "forecast")
    )
    assert record.gain == pytest.approx(leaned.total("profit") - plain.total("profit"))
    assert record.recovery == pytest.approx(leaned.total("declaration_recovery"))
    assert record.recovery > 0
    assert record.worst_days[0].gain == min(day.gain for day in record.days) < 0


def test_later_prices_and_readings_change_no_earlier_day_of_the_record():
    book, other = noisy_book(1, PAST), noisy_book(2, PAST, spread=-200)
    later = np.datetime64("2026-07-20")
    mixed = book.changed(
        real_time_price=other.real_time_price.updated(book.real_time_price.before(later)),
        day_ahead_price=other.day_ahead_price.updated(book.day_ahead_price.before(later)),
        customers={
            key: each.model_copy(
                update={"meter": other.customers[key].meter.updated(each.meter.before(later))}
            )
            for key, each in book.customers.items()
        },
    )
    first, second = (declare(each, lean=0.1).record.days for each in (book, mixed))
    assert [ours == theirs for ours, theirs in zip(first, second, strict=True)] == [
        day.date < later for day in first
    ]
    assert declare(book, date="2026-07-21", lean=0.1) == declare(mixed, date="2026-07-21", lean=0.1)


def test_a_steady_spread_pays_the_lean_times_the_spread_and_noise_does_not():
    paid, noise = (declare(noisy_book(1, PAST, spread=spread), lean=0.1) for spread in (60, 0))
    assert paid.record.gain_per_mwh == pytest.approx(6, abs=1)
    assert (paid.record.has_paid, codes(paid.warnings)) == (True, [])
    assert (noise.record.has_paid, codes(noise.warnings)) == (False, ["lean_not_paid"])


def test_a_lean_that_nears_the_band_is_warned_of():
    book = noisy_book(1, PAST, spread=60, rules={"declaration_band": 0.2})
    assert "band_at_risk" in codes(declare(book, lean=0.19, **QUICKLY).warnings)
    assert "band_at_risk" not in codes(declare(book, lean=0.02, **QUICKLY).warnings)


@pytest.mark.parametrize(
    ("options", "place"),
    [({"lean": 0.1}, "/lean"), ({"lean": 10}, "/lean"), ({"date": "2025-08-01"}, "/date")],
)
def test_a_lean_with_no_day_ahead_prices_or_a_day_before_the_book_is_refused(options, place):
    with pytest.raises(InvalidInput) as refusal:
        declare(book_of({"a": customer(PAST, SHAPE)}, PAST), **options)
    assert [each.pointer for each in refusal.value.faults] == [place]
