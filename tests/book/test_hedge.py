"""The hedge, against known answers and a textbook LP."""

import numpy as np
import pytest

import dualtier
from dualtier.book import hedge, position
from tests.support.book_cases import NAMES, book_case
from tests.support.random_books import MONTHS, RandomBook
from tests.support.textbook_book import TextbookHedge, dates_in, limits_on, spread_over

JUNE = {"start": "2026-06-01", "end": "2026-06-30"}


def objective_with(book, options, offers, *trades):
    """By a position of the book that holds these (offer, energy, price) too."""
    profiles = {
        key: {name: each[name] for name in each.keys() & {"start", "end", "shape", "day_weights"}}
        for key, each in offers.items()
    }
    added = {
        f"new {number}": profiles[key] | {"energy": energy, "price": price}
        for number, (key, energy, price) in enumerate(trades)
    }
    return position(book | {"trades": book["trades"] | added}, **options).objective


def fixed_price_june(**fields):
    """1 MWh in each of two periods at 350. Spot prices are 200 all month, or 400."""
    days = dates_in("2026-06")
    customer = {"meter": {"2026-05-31": [1, 1]}, "terms": [{"price": 350}]}
    book = {
        "name": "Made up",
        "real_time_price": {"2026-05-31": [300, 300]},
        "customers": {"A": customer},
        "risk": {"confidence": 0.5},
    }
    paths = {"dates": days, "real_time_price": np.full((2, 30, 2), [[[200]], [[400]]])}
    return book | fields, {
        "paths": paths,
        "load": {"A": {day: [1, 1] for day in days}},
        "last_month": "2026-06",
    }


@pytest.mark.parametrize("name", NAMES)
def test_the_made_up_books_reach_their_known_objectives(name):
    book, options, known = book_case(name, "hedge")
    found = hedge(book, **options)
    assert found.after.objective == pytest.approx(known["objective"], abs=1e-3 * found.after.energy)
    assert found.worth == pytest.approx(known["worth"], abs=0.1)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_hedge_equals_the_textbook_lp_and_its_rounded_trades_keep_every_limit(seed):
    drawn = RandomBook(seed)
    book, options = drawn.book, drawn.options() | drawn.trading()
    if (best := TextbookHedge(book, options, MONTHS).best_objective()) is None:
        with pytest.raises(dualtier.NoFeasiblePlan, match="the most is"):
            hedge(book, **options)
        return
    exact, rounded = (hedge(book, **options, lot=lot) for lot in (0, 7))
    assert exact.after.objective == pytest.approx(best, abs=1e-3 * exact.after.energy)
    assert rounded.after.objective <= best + 1e-6
    assert all(trade.energy % 7 == 0 for trade in rounded.trades)
    for found in (exact, rounded):
        offers = [options["offers"][trade.offer] for trade in found.trades]
        volumes = [
            spread_over(book, offer, trade.energy) for offer, trade in zip(offers, found.trades, strict=True)
        ]
        for places, least, most in limits_on(book, options, MONTHS):
            added = sum(each[day][period] for each in volumes for day, period in places if day in each)
            assert least - 1e-5 <= added <= most + 1e-5
        for offer, trade in zip(offers, found.trades, strict=True):
            assert (
                -offer.get("max_sell", np.inf) - 1e-5 <= trade.energy <= offer.get("max_buy", np.inf) + 1e-5
            )


@pytest.mark.parametrize("name", NAMES[1:4:2])
def test_each_figure_and_limit_price_is_borne_out_by_a_position(name):
    book, options, _known = book_case(name, "hedge")
    found, offers = hedge(book, **options | {"lot": 10}), options["offers"]
    same = {"paths": options["paths"], "load": options["load"], "last_month": "2026-07"}
    trades = [(each.offer, each.energy, each.price) for each in found.trades]
    assert found.before.objective == pytest.approx(objective_with(book, same, offers))
    assert found.after.objective == pytest.approx(objective_with(book, same, offers, *trades))
    for key, worth in found.worth.items():
        assert objective_with(book, same, offers, *trades, (key, 1, worth)) == pytest.approx(
            found.after.objective, abs=1e-3
        )
    for trade in found.trades:
        held = [each for each in trades if each[0] != trade.offer]
        assert sum(bid.energy for bid in trade.bids) == trade.energy
        for bid in trade.bids:
            change = objective_with(
                book, same, offers, *held, (trade.offer, bid.energy, bid.limit_price)
            ) - objective_with(book, same, offers, *held)
            assert abs(change) < 0.1 or (bid.limit_price == trade.price and change < 0)
            assert (bid.limit_price - trade.price) * bid.energy >= 0
            held.append((trade.offer, bid.energy, trade.price))


def test_a_fixed_price_book_buys_its_load_up_to_the_price_that_its_risk_is_worth():
    book, options = fixed_price_june()
    found = hedge(book, {"flat": JUNE | {"buy_price": 305}}, **options)
    [trade] = found.trades
    # A MWh saves 300 + 0.5 · 400, and costs 1.5 times its price.
    assert [(bid.energy, bid.limit_price) for bid in trade.bids] == [(20, pytest.approx(500 / 1.5))] * 3
    assert (found.before.bad_case_profit, found.after.bad_case_profit) == pytest.approx((-50 * 60, 45 * 60))
    assert found.after.months[0].exposure == pytest.approx([0, 0])
    assert (found.if_fair, found.stops, found.expected_price) == (None, [], {"flat": pytest.approx(300)})


def test_nothing_is_traded_where_nothing_is_worth_it():
    book, options = fixed_price_june()
    found = hedge(book, {"flat": JUNE | {"buy_price": 334}}, **options, lot=0)
    assert (found.trades, found.after) == ([], found.before)


def test_a_cheap_offer_is_called_a_bet_and_the_limit_that_stops_it_is_named():
    book, options = fixed_price_june()
    found = hedge(book, {"night": JUNE | {"shape": [1, 0], "buy_price": 200}}, **options, max_position=1.1)
    assert [trade.energy for trade in found.trades] == [33]
    assert "bet_on_expected_price" in [each.code for each in found.warnings]
    assert found.gain_from_prices == pytest.approx(33 * 100 * 1.5)
    assert [(each.energy, each.price) for each in found.if_fair] == [(33, pytest.approx(300))]
    [stop] = found.stops
    assert (stop.offer, stop.limit, str(stop.date), stop.period) == ("night", "max_position", "2026-06-01", 0)


def test_a_trade_that_the_least_cover_forces_is_rounded_up_and_still_fills():
    book, options = fixed_price_june()
    offers = {"flat": JUNE | {"buy_price": 390}}
    found = hedge(book, offers, **options, min_cover=0.52, lot=10)
    assert [(bid.energy, bid.limit_price) for bid in found.trades[0].bids] == [
        (20, 390),
        (10, 390),
        (10, 390),
    ]
    assert [stop.limit for stop in found.stops] == ["min_cover"]
    with pytest.raises(dualtier.NoFeasiblePlan, match=r"the most is 75\.0%"):
        hedge(book, {"flat": offers["flat"] | {"max_buy": 45}}, **options, min_cover=0.8)
    with pytest.raises(dualtier.NoFeasiblePlan, match=r"the most is 83\.3%"):
        hedge(book, offers, **options, min_cover=0.9, lot=50)


@pytest.mark.parametrize(
    ("offers", "words"),
    [
        (
            {"old": {"start": "2026-05-31", "end": "2026-06-30", "buy_price": 1}},
            "/offers/old/start: .* 2026-06-01",
        ),
        ({"far": {"start": "2026-06-01", "end": "2026-07-01", "buy_price": 1}}, "/offers/far: runs outside"),
        ({"crossed": JUNE | {"buy_price": 1, "sell_price": 2}}, "/offers/crossed/sell_price"),
        ({"bare": JUNE}, "/offers/bare: has no price"),
        (
            {
                "night": JUNE | {"shape": [1, 0], "buy_price": 200},
                "day": JUNE | {"shape": [0, 1], "buy_price": 390},
                "other": JUNE | {"buy_price": 400},
                "flat": JUNE | {"sell_price": 296},
            },
            'without limit: buy "night", "day", sell "flat"',
        ),
    ],
)
def test_offers_that_cannot_be_traded_are_refused(offers, words):
    book, options = fixed_price_june()
    with pytest.raises(dualtier.InvalidInput, match=words):
        hedge(book, offers, **options)


def test_a_day_whose_day_ahead_price_is_out_cannot_be_traded_against_that_price():
    book, options = fixed_price_june(day_ahead_price={"2026-06-01": [1, 1]})
    offers = {"flat": JUNE | {"buy_price": 305}}
    assert hedge(book, offers, **options).trades
    with pytest.raises(dualtier.InvalidInput, match="Start it on 2026-06-02"):
        hedge(book | {"rules": {"reference": "day_ahead"}}, offers, **options)


def test_a_hedge_that_is_cancelled_gives_trades_within_the_limits_and_says_so():
    book, options, _known = book_case(NAMES[0], "hedge")
    heard = []
    found = hedge(book, **options, on_progress=heard.append, cancelled=lambda: len(heard) > 5)
    assert found.warnings[0].code == "search_cut_short"
    assert sum(month.contracted for month in found.after.months) >= 0.69 * found.after.energy
    assert [each.fraction for each in heard] == sorted(each.fraction for each in heard)


def test_an_order_that_gains_next_to_nothing_is_left_out():
    book, options = fixed_price_june()
    offers = {"flat": JUNE | {"buy_price": 305, "max_buy": 59}, "last": JUNE | {"buy_price": 333.33}}
    assert [(each.offer, each.energy) for each in hedge(book, offers, **options).trades] == [("flat", 59)]
