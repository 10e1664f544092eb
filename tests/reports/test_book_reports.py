"""What the reports of a book say. The figures are worked by hand in `plain_book`."""

import re

import pytest

import dualtier
from dualtier import book
from dualtier.book.hedge_schema import AdvisedTrade, Bid
from dualtier.reports.book import bills
from dualtier.reports.book.orders import limit_price
from dualtier.reports.terminal import as_text
from dualtier.reports.widths import width
from tests.support.plain_book import APRIL, COVER, IN_MAY, MAY, flat, hourly_offers, may, plain_book
from tests.support.reports import FORMULA, MARKUP, printed, rendered, report, texts

FULL = COVER | {
    "/trades": {"年度": {"start": APRIL[0], "end": MAY[-1], "energy": 732, "price": 290, "group": "长协"}},
    "/day_ahead_price": {day: [300 + index % 7] * 24 for index, day in enumerate(APRIL)},
}
PROSPECTS = {"002": {"name": "商场", "meter": flat(APRIL, 2)}}


@pytest.fixture(scope="module")
def results():
    full, offers = plain_book(FULL), hourly_offers(range(4), buy_price=250)
    return {
        "settle": book.settle(full),
        "forecast": book.forecast(full),
        "position": book.position(full, **may()),
        "hedge": book.hedge(full, offers, **may()),
        "declare": book.declare(full, lean=0.1),
        "quote": book.quote(full, PROSPECTS, first_month="2026-05", **may()),
    }


each_job = pytest.mark.parametrize("job", ["settle", "forecast", "position", "hedge", "declare", "quote"])


def advice(offers, changes=None, **options):
    return report(book.hedge(plain_book(changes), offers, **may(**options)), plain_book())[0]


def rows(table):
    return [[str(cell) for cell in row] for row in table.rows]


def section(made, title):
    [found] = (each for each in made.sections if each.title == title)
    return found


@each_job
def test_no_english_shows_in_a_books_chinese_report(results, job):
    for text in texts(results[job], plain_book(FULL), "zh"):
        assert set(re.findall(r"[A-Za-z]{2,}", text)) <= {"MWh", "MW", "dualtier"}


@each_job
def test_a_stored_result_and_a_book_with_no_readings_give_the_same_report(results, job):
    stored = type(results[job]).model_validate_json(results[job].model_dump_json())
    bare = plain_book(FULL | {"/customers/A1/meter": {}})

    assert texts(stored, bare, "zh") == texts(results[job], plain_book(FULL), "zh")


@each_job
def test_a_books_report_fits_a_narrow_terminal(results, job):
    assert max(map(width, as_text(*report(results[job], plain_book(FULL)), 50).splitlines())) <= 50


def test_a_report_is_refused_with_another_book(results, tmp_path):
    dualtier.write_report(results["hedge"], plain_book(), tmp_path / "advice.html")

    with pytest.raises(dualtier.InvalidInput, match="is not the one"):
        dualtier.write_report(results["hedge"], plain_book({"/name": "another"}), tmp_path / "advice.html")


def test_a_statement_leads_with_the_month_so_far_and_says_that_it_is_provisional():
    partial = plain_book({"/customers/A1/meter": flat(APRIL[:10], 1)})

    for text in texts(book.settle(partial), partial, "en")[::2]:
        assert re.match(r"Provisional statement.{0,60}Profit in 2026-04 so far", text)
    assert "so far 4,800 CNY" in printed(book.settle(partial), partial)  # 240 MWh at 20
    assert "rovisional" not in printed(book.settle(plain_book()), plain_book())


def test_a_statement_shows_profit_by_day_gain_by_trade_and_cover(results):
    page, _workbook = rendered(results["settle"], plain_book(FULL))
    text = printed(results["settle"], plain_book(FULL))

    # Each day 24 MWh earn 20, and 12 are bought 10 under spot. 7.2 short of the band cost 10 each.
    assert page.series("Daily profit")["Profit"] == pytest.approx([480 + 120 - 72] * 30)
    assert "2026-04 长协 360.00 3,600.00" in text
    assert "年度 2026-04 3,600.00 360.00 290.00 长协" in text
    assert "2026-04 50.0% 80%–110% 216.00 0.00 2,160" in text
    assert "1 A1 工厂 15,840 22.00 720.00" in text  # the profit and the margin come first, for a phone


def with_customers(names):
    customers = {
        f"id{number}": {"name": name, "meter": flat(APRIL[:1], number), "terms": [{"price": 320, "cap": 310}]}
        for number, name in enumerate(names, 1)
    }
    return plain_book({"/customers": customers})


def test_a_customers_bill_has_a_sheet_with_no_other_customer_and_no_margin():
    desk = with_customers([FORMULA, "a/b:[c]" * 9, MARKUP])
    page, workbook = rendered(book.settle(desk), desk)
    first, second, _third = workbook.worksheets[-3:]

    assert [value for row in first.values for value in row if isinstance(value, int | float)] == [
        *(24, 240, 310, 7440),  # MWh, off by the cap, the mean price and the amount
        *(24, 240, 310, 7440),
    ]
    assert first["A3"].value == f"Customer: {FORMULA}"
    assert not re.search("id[13]|[Pp]rofit|[Mm]argin|[Ss]pot", str([*second.values]))
    assert page.tags.count("script") == 3


def test_the_bills_of_a_large_book_have_a_printed_page_each(monkeypatch):
    monkeypatch.setattr(bills, "_MOST_SHEETS", 4)
    monkeypatch.setattr(bills, "_PAGES_TO_A_SHEET", 3)
    desk = with_customers(["厂"] * 5)
    workbook = rendered(book.settle(desk), desk)[1]

    assert workbook.sheetnames[-2:] == ["Bills 1 to 3", "Bills 4 to 5"]
    for sheet, count in zip(workbook.worksheets[-2:], (3, 2), strict=True):
        starts = [row for row, (text, *_) in enumerate(sheet.values) if text == "Electricity bill"]
        assert len(starts) == count
        assert [each.id for each in sheet.row_breaks.brk] == starts[1:]


def test_advice_opens_with_the_order_beside_doing_nothing():
    made = advice({"May": IN_MAY | {"buy_price": 305}}, lot=8)

    # Until it is fully hedged, a MWh is expected to earn 300 and earns 400 in the bad case.
    assert made.lead == ["2026-05: Buy 744 MWh (93 lots) of “May”, at up to 350.00."]
    assert made.outcome.columns == ["2026-05", "With no trade", "After trading"]
    assert rows(made.outcome) == [
        ["Expected profit", "14,880", "11,160"],
        ["Profit in a bad case", "-59,520", "11,160"],
        ["Cover in 2026-05", "0.0%", "100.0%"],
    ]


def test_advice_shows_cover_against_its_band():
    made = advice({"May": IN_MAY | {"buy_price": 305}}, COVER)

    assert rows(made.outcome)[-1] == ["Cover in 2026-05 (band 80%–110%)", "0.0%", "100.0%"]


def test_advice_that_stops_short_of_the_band_says_by_how_much():
    short, whole = (
        advice({"May": IN_MAY | {"buy_price": 305, "max_buy": most}}, COVER) for most in (500, 600)
    )

    assert short.lead[-1].startswith("Cover is still short of its band, by 96 MWh in 2026-05.")  # of 595.2
    assert len(whole.lead) == 1


def test_an_auctions_hours_read_as_one_decision():
    offers = hourly_offers([17, 18, 19, 21], buy_price=305, max_buy=10)
    held = {"/trades": {"held": IN_MAY | {"energy": 372, "price": 300}}}
    made = advice(offers | hourly_offers([2], sell_price=360, max_sell=5), held)

    assert made.lead[0] == (
        "2026-05: Buy 40 MWh of 4 products in 17:00–20:00, 21:00–22:00, offered at 305.00 on average, each "
        "up to its limit. Sell 5 MWh of “2点”, at 350.00 or more."
    )
    assert [row[2] for row in rows(section(made, "Limits that stop a trade").tables[0])] == [
        "17点, 18点, 19点, 21点",
        "2点",
    ]


def test_advice_says_when_nothing_is_worth_trading_and_what_would_be():
    made = advice({"May": IN_MAY | {"buy_price": 351}})

    assert made.lead == ["2026-05: nothing is worth trading at these prices."]
    assert rows(made.sections[0].tables[0]) == [["May", "350.00", "300.00"]]


def test_a_bet_is_called_one_and_shown_beside_the_trades_at_fair_prices():
    made = advice({"May": IN_MAY | {"buy_price": 100}})

    assert made.lead[1].startswith("This is a bet")
    assert rows(section(made, "If the offers were fair").tables[0])[0] == [
        "May",
        "892.00",
        "744.00",
        "300.00",
    ]


def test_a_limit_that_stops_an_offer_is_named_with_its_day_and_period():
    [[limit, where, offers]] = rows(
        section(advice(hourly_offers([17], buy_price=305)), "Limits that stop a trade").tables[0]
    )

    assert ("max_position" in limit, where, offers) == (True, "2026-05-01 17:00–18:00", "17点")


@pytest.mark.parametrize(
    ("energy", "price", "limit", "shown"),
    [
        (1, 300, 341.239, 341.23),
        (-1, 400, 341.231, 341.24),
        (1, 300, 341.2, 341.2),
        (1, 341.237, 341.238, 341.237),
        (-1, 341.237, 341.236, 341.237),
        (1, -80, -10.001, -10.01),
    ],
)
def test_a_limit_price_is_rounded_safely_and_still_fills(energy, price, limit, shown):
    trade = AdvisedTrade.model_construct(energy=energy, price=price)

    assert limit_price(trade, Bid(energy=energy, limit_price=limit)) == shown


@pytest.mark.parametrize(
    ("view", "source"), [({}, "Assumed, from history"), ({"2026-05": 280}, "Your own view")]
)
def test_an_expected_price_from_history_is_marked_as_assumed(view, source):
    desk = plain_book({"/expected_price": view})
    made = report(book.position(desk, last_month="2026-05"), desk)[0]

    assert rows(section(made, "Expected spot price").tables[0])[0][2] == source
    assert ("is assumed" in made.lead[-1]) == (not view)


def test_a_position_gives_the_month_so_far_the_gap_in_cover_and_the_age_of_the_data():
    desk = plain_book(COVER)
    position = book.position(desk, first_month="2026-04", cover_until="2026-04", **may())
    made = report(position, desk)[0]

    assert made.lead == [
        # 720 MWh at 20, less 576 short of the band at 10
        "2026-04 so far: 8,640 CNY in 30 days. The whole month is expected to make 8,640 CNY.",
        "2026-05: Cover is 0.0%, and its band 80%–110%. Buy 596 MWh more to reach the band of cover. "
        "No recovery is counted for it yet.",
        "Prices run to 2026-04-30, and readings to 2026-04-30.",
    ]
    assert rendered(position, desk)[0].series("2026-05")["A rise in price hurts"] == pytest.approx([31] * 24)


def test_a_forecast_shows_its_band_the_plain_rules_and_its_customers_by_id_and_name():
    desk = plain_book({"/customers/A1/meter": {day: [9 + n * 7 % 5] * 24 for n, day in enumerate(APRIL)}})
    forecast = book.forecast(desk)
    page = rendered(forecast, desk)[0]

    assert page.series("2026-05-01 to 2026-05-07")["80% band"][0] == [forecast.low[0][0], forecast.high[0][0]]
    assert re.search("The same day a week before.*A1 工厂 100.0% 100.0%", printed(forecast, desk))


def test_a_declaration_says_that_leaning_has_not_paid_and_how_old_the_meter_is():
    noise = {day: [300 + 40 * (-1) ** number] * 24 for number, day in enumerate(APRIL)}
    desk = plain_book({"/day_ahead_price": noise, "/customers/A1/meter": flat(APRIL[:-1], 1)})
    declaration = book.declare(desk, lean=0.1)
    record = declaration.record.model_copy(update={"standard_error": 5.0, "has_paid": False})
    text = printed(declaration.model_copy(update={"record": record}), desk)

    assert "Leaning has not paid" in text
    assert "The newest reading is of 2026-04-29. Its age on the day of delivery, in days: 2." in text


@pytest.mark.parametrize(
    ("points", "unit", "first", "last"),
    [
        (None, "MWh", ("00:30", 0), ("24:00", 47)),
        (24, "MWh", ("01:00", 1), ("24:00", 93)),
        (24, "MW", ("01:00", 1), ("24:00", 93)),
        (48, "MW", ("00:30", 0), ("24:00", 94)),
        (96, "MWh", ("00:15", 0), ("24:00", 23.5)),
        (96, "MW", ("00:15", 0), ("24:00", 94)),
    ],
)
def test_a_curve_is_labelled_by_its_periods_ends_in_any_points_and_unit(points, unit, first, last):
    curve = book.Declaration.model_construct(declared=list(range(48))).curve(points, unit)

    assert (len(curve), min(curve.items()), max(curve.items())) == (points or 48, first, last)


def test_a_curve_in_an_unknown_unit_is_refused():
    with pytest.raises(dualtier.InvalidInput, match="MWh, MW"):
        book.Declaration.model_construct(declared=[1]).curve(unit="kW")


def test_a_quote_leads_with_the_break_even_price_and_builds_it_up():
    desk = plain_book(COVER | {"/rules/fees": 7})
    options = may(first_month="2026-05", cover_until="2026-04")
    options["load"]["002"] = flat(MAY, 2)
    made = report(book.quote(desk, PROSPECTS, **options), desk)[0]

    assert (made.headlines[0].label, str(made.headlines[0].figure)) == ("Break-even price", "357.00")
    assert "“002 商场”" in made.lead[0]
    assert [row[1] for row in rows(made.sections[0].tables[0])] == [
        "1,488.00", "300.00", "7.00", "0.00", "50.00", "357.00",
    ]  # fmt: skip
    assert "No recovery on cover is counted in 2026-05" in section(made, "Effect on the book").note


def test_many_quotes_are_ranked_with_the_middle_folded_away(results):
    [one] = results["quote"].quotes
    many = [one.model_copy(update={"name": f"p{n}", "break_even_price": 500.0 - n}) for n in range(200)]
    quotes = results["quote"].model_copy(update={"quotes": many})
    shown, everyone, _months = report(quotes, plain_book())[0].sections[0].tables

    assert [rows(shown)[0][:3], rows(shown)[-1][:3]] == [
        ["1", "p199 商场", "301.00"],
        ["200", "p0 商场", "500.00"],
    ]
    assert (len(shown.rows), len(everyone.rows), everyone.is_folded) == (20, 200, True)
