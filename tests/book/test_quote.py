"""Quotes from a book, against known answers and a textbook LP."""

import numpy as np
import pytest

import dualtier
from dualtier.book import quote
from dualtier.book.consistency import check_book
from tests.support.book_cases import NAMES, book_case
from tests.support.plain_book import APRIL
from tests.support.random_books import MONTHS, RandomBook
from tests.support.textbook_book import TextbookHedge


@pytest.mark.parametrize("name", NAMES)
def test_the_made_up_prospects_get_their_known_quotes_and_every_view_gives_the_same_price(name):
    book, options, known = book_case(name, "quote")
    found = quote(book, **options)
    for ours, theirs in zip(found.quotes, known["quotes"], strict=True):
        assert ours.model_dump(include=set(theirs)) == pytest.approx(theirs, abs=0.05)
        price = pytest.approx(ours.break_even_price)
        assert ours.spot_cost + ours.fees + ours.hedge_cost + ours.risk_premium == price
        assert ours.spot_cost + ours.fee_over_spot == price
        assert sum(each.energy * each.break_even_price for each in ours.months) / ours.energy == price
        assert sum(each.energy * each.price for each in ours.by_band) / ours.energy == price
    assert found.months_without_recovery == ["2026-07"] * bool(book["rules"].get("cover"))


@pytest.mark.parametrize("seed", range(8))
def test_at_its_prices_a_prospect_leaves_the_textbook_objectives_as_they_were(seed):
    drawn = RandomBook(seed)
    book, options = (
        drawn.book | {"declared": {}},
        drawn.options() | drawn.trading() | {"min_cover": 0, "last_month": MONTHS[-1]},
    )
    options["load"]["new"] = drawn.series("2026-05-01", "2026-06-30", 0, 6, gaps=0)
    [found] = quote(book, {"new": {"meter": {}}}, **options).quotes

    def signed(price):
        return {"new": {"meter": {}, "terms": [{"price": price, "cap": False}]}}

    rules = {name: book["rules"][name] for name in book["rules"].keys() & {"fees", "reference"}}
    alone = book | {"customers": signed(found.break_even_price), "trades": {}, "rules": rules}
    joined = book | {"customers": book["customers"] | signed(found.with_book)}
    without, on_its_own, with_it = (
        TextbookHedge(each, options, MONTHS).best_objective() for each in (book, alone, joined)
    )
    near = 0.03 * (1 + book["risk"]["aversion"]) * found.energy
    assert (on_its_own, with_it) == pytest.approx((0, without), abs=near)
    assert found.spot_cost + found.fees + sum(dict(found.effect_on_book).values()) == pytest.approx(
        found.with_book
    )


def test_with_no_offer_a_quote_is_spot_cost_fees_and_a_premium_for_risk():
    book, options, _known = book_case(NAMES[2], "quote")
    found = quote(book, options["prospects"])
    assert (found.first_month, found.last_month) == ("2026-06", "2026-08")
    assert all(
        each.hedge_cost == 0 < each.risk_premium and each.fees == pytest.approx(7) for each in found.quotes
    )
    neutral = quote(book | {"risk": {"aversion": 0}}, options["prospects"])
    assert [each.risk_premium for each in neutral.quotes] == pytest.approx([0, 0], abs=1e-5)


def test_a_price_that_rests_on_cheap_offers_is_warned_of():
    book, options, _known = book_case(NAMES[0], "quote")
    assert "contracts_below_spot" in [each.code for each in quote(book, **options).warnings]


def test_a_prospect_with_a_customers_id_or_with_no_load_is_refused():
    book, options, _known = book_case(NAMES[0], "quote")
    kiln = options["prospects"]["kiln"]
    with pytest.raises(dualtier.InvalidInput, match="/prospects/mill: is the id of a customer"):
        quote(book, {"mill": kiln})
    with pytest.raises(dualtier.InvalidInput, match="/prospects/idle: is expected to use no energy"):
        quote(book, {"idle": {"meter": {day: np.zeros(4) for day in kiln["meter"]}}})


def test_prices_by_band_follow_the_books_own_bands_unless_others_are_given():
    prices, meter = (dict.fromkeys(APRIL, each) for each in ([100, 500, 300, 200], [1, 1, 2, 3]))
    signed = {"A": {"meter": meter, "terms": [{"price": 400}]}}
    book = check_book(
        {"name": "made up", "real_time_price": prices, "customers": signed, "risk": {"aversion": 0}}
    )

    def by_band(book, **options):
        view = {"expected_price": {"2026-05": [100, 500, 300, 200]}}
        may = {"first_month": "2026-05", "last_month": "2026-05"}
        [found] = quote(book.changed(**view), {"new": {"meter": meter}}, **may, **options).quotes
        return [(each.band, each.periods, pytest.approx(each.price, abs=3)) for each in found.by_band]

    thirds = [("peak", [1], 500), ("flat", [2], 300), ("valley", [0, 3], 175)]
    own = book.with_bands(["低谷", "高峰", "高峰", "平段"])
    assert by_band(book) == by_band(own, bands=[]) == thirds
    assert by_band(own) == [("高峰", [1, 2], 1100 / 3), ("平段", [3], 200), ("低谷", [0], 100)]
    assert by_band(own, bands=["a", "b", "a", "a"]) == [("b", [1], 500), ("a", [0, 2, 3], 1300 / 6)]
    with pytest.raises(dualtier.InvalidInput, match=r"/bands.*has 3 values a day"):
        by_band(book, bands=["a", "b", "c"])
