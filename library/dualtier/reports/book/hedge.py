"""What to trade. The first screen is the decision, beside doing nothing."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from dualtier.book.hedge_schema import Hedge, Stop
from dualtier.book.position_schema import Position
from dualtier.book.schema import Book
from dualtier.documents.display import spans
from dualtier.documents.messages import _, some_of
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Cell,
    Report,
    Section,
    TableBlock,
    energy,
    money,
    price,
    side_by_side,
)
from dualtier.reports.book import position as views
from dualtier.reports.book.cover import band_of, cover_of, cover_table, gaps_by_period
from dualtier.reports.book.frame import book_report, money_note, per_mwh_unit
from dualtier.reports.book.orders import decision, orders_table, steps_table, trades_table
from dualtier.reports.charts import Series, on_one_axis
from dualtier.reports.language import Speaker

_BET = "bet_on_expected_price"
_MONTHS_ON_THE_FIRST_SCREEN = 3
_LIMITS = {
    "max_buy": _("The most on offer to buy (max_buy)"),
    "max_sell": _("The most on offer to sell (max_sell)"),
    "max_position": _("The most that may be held, over the load (max_position)"),
    "max_sale": _("The most that may be sold, of what is held (max_sale)"),
    "min_cover": _("The least cover that you asked for (min_cover)"),
}


def hedge_report(hedge: Hedge, book: Book, say: Speaker) -> Report:
    return book_report(
        hedge,
        say,
        said={_BET},
        kind=say("Trading advice"),
        headlines=[],
        lead=list(_lead(hedge, say)),
        outcome=_outcome(hedge, say),
        sections=[
            *_orders(hedge, say),
            *_bet(hedge, say),
            *_stops(hedge, say),
            Section(
                say("What each product is worth to you"),
                say("One more MWh is worth buying below its worth, and selling above it, limits aside."),
                tables=[_worth(hedge, say)],
            ),
            _cover(hedge, say),
            _exposure(hedge, say),
            *views.expected_prices(hedge.after, say),
        ],
        sheets=lambda: _sheets(hedge, say),
    )


def _lead(hedge: Hedge, say: Speaker) -> Iterator[str]:
    if hedge.trades:
        yield from decision(hedge, say)
    elif hedge.stops:
        yield say(
            "{months}: trade nothing. What would be worth trading is stopped by a limit.",
            months=views.months_of(hedge.before, say),
        )
    else:
        yield say(
            "{months}: nothing is worth trading at these prices.", months=views.months_of(hedge.before, say)
        )
    if hedge.if_fair is not None:
        yield say("This is a bet: most of the gain is there only if the expected spot price is right.")
    still_short = [
        say("{energy:,} MWh in {month}", energy=short, month=new.month)
        for old, new in zip(hedge.before.months, hedge.after.months, strict=True)
        if old.exposure != new.exposure and new.cover_is_charged and (short := views.gaps_of(new)[0])
    ]
    if still_short:
        yield say(
            "Cover is still short of its band, by {gaps}. Buying more would be worth less than it costs, or "
            "pass a limit.",
            gaps=say.listed(still_short),
        )


def _positions(hedge: Hedge, say: Speaker) -> dict[str, Position]:
    return {say("With no trade"): hedge.before} | (
        {say("After trading"): hedge.after} if hedge.trades else {}
    )


def _outcome(hedge: Hedge, say: Speaker) -> TableBlock:
    """With the cover of the first months that the trades change."""
    pairs = list(enumerate(zip(hedge.before.months, hedge.after.months, strict=True)))
    changed = [index for index, (old, new) in pairs if old.exposure != new.exposure]
    shown = changed or [index for index, (old, _new) in pairs if old.expected_price]

    def figures(position: Position) -> dict[str, Cell]:
        months = [position.months[index] for index in shown[:_MONTHS_ON_THE_FIRST_SCREEN]]
        recovery = sum(each.cover_recovery for each in position.months)
        return {
            say("Expected profit"): money(position.expected_profit),
            say("Profit in a bad case"): money(position.bad_case_profit),
            say("Expected recovery on cover"): money(recovery if position.months[0].cover else None),
            **{
                say("Cover in {month} (band {band})", month=each.month, band=band_of(each.cover, say))
                if each.cover
                else say("Cover in {month}", month=each.month): cover_of(each)
                for each in months
            },
        }

    positions = _positions(hedge, say)
    units = say("Money is in {currency}, and prices are per MWh.", currency=say.currency(hedge.currency))
    return TableBlock(
        [views.months_of(hedge.before, say), *positions],
        side_by_side([figures(each) for each in positions.values()]),
        caption=say.sentences(
            units, views.bad_case_meaning(hedge.before, say), views.basis(hedge.before, say)
        ),
    )


def _orders(hedge: Hedge, say: Speaker) -> Iterator[Section]:
    if hedge.trades:
        yield Section(
            say("Orders"),
            say(
                "Volumes are totals over the days of delivery. Pay no more than the limit price, and sell "
                "for no less. Each limit price assumes that the other orders fill. If they do not, add those "
                "that did to the book, and ask again."
            ),
            tables=[orders_table(hedge, say), steps_table(hedge, say)],
        )


def _if_fair(hedge: Hedge, say: Speaker) -> TableBlock:
    advised = {each.offer: each.energy for each in hedge.trades}
    fair = {each.offer: each.energy for each in hedge.if_fair or ()}
    rows: list[list[Cell]] = [
        [name, energy(advised.get(name, 0)), energy(fair.get(name, 0)), price(expected)]
        for name, expected in hedge.expected_price.items()
        if name in advised | fair
    ]
    return TableBlock(
        [say("Product"), say("Advised, MWh"), say("At fair prices, MWh"), say("Fair price")],
        [*rows, [say("In all"), energy(sum(advised.values())), energy(sum(fair.values())), ""]],
        has_total=True,
        caption=say("A fair price is the expected spot price. Sales are negative."),
    )


def _bet(hedge: Hedge, say: Speaker) -> Iterator[Section]:
    if hedge.if_fair is not None:
        why = say.sentences(*(say.stored(each.message) for each in hedge.warnings if each.code == _BET))
        yield Section(say("If the offers were fair"), why, tables=[_if_fair(hedge, say)])


def _stops_table(hedge: Hedge, say: Speaker) -> TableBlock:
    """A row for each limit and day, however many offers and periods it stops."""
    periods = len(hedge.before.months[0].exposure)
    merged: dict[tuple[str, str], list[Stop]] = defaultdict(list)
    for stop in hedge.stops:
        merged[stop.limit, str(stop.date or stop.month or "")].append(stop)
    rows: list[list[Cell]] = [
        [
            say(_LIMITS[limit]),
            " ".join(filter(None, [when, say.listed(spans([each in hours for each in range(periods)]))])),
            say(some_of(dict.fromkeys(each.offer for each in stops))),
        ]
        for (limit, when), stops in sorted(merged.items())
        for hours in [{each.period for each in stops}]
    ]
    return TableBlock([say("Limit"), say("Where it binds"), say("Product")], rows)


def _stops(hedge: Hedge, say: Speaker) -> Iterator[Section]:
    if hedge.stops:
        note = say("But for these limits, it would pay to trade these products differently.")
        yield Section(say("Limits that stop a trade"), note, tables=[_stops_table(hedge, say)])


def _cover(hedge: Hedge, say: Speaker) -> Section:
    tables = [cover_table(each.months, say, name) for name, each in _positions(hedge, say).items()]
    gaps = gaps_by_period(hedge.after.months, say)
    return Section(say("Contract cover"), money_note(hedge, say), tables=[*tables, *gaps])


def _exposure(hedge: Hedge, say: Speaker) -> Section:
    pictures = []
    for before, after in zip(hedge.before.months, hedge.after.months, strict=True):
        if after.expected_price:
            chart = views.exposure_chart(after, say)
            old = Series(say("With no trade"), views.hourly_exposure(before), "steps", charts.INK)
            pictures.append(replace(chart, series=[*chart.series, old]) if hedge.trades else chart)
    return Section(
        say("Exposure after trading") if hedge.trades else say("Exposure"),
        views.exposure_meaning(say),
        on_one_axis(pictures),
        [views.exposure_table(hedge.after.months, say)],
    )


def _worth(hedge: Hedge, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [name, price(worth), price(hedge.expected_price[name])] for name, worth in hedge.worth.items()
    ]
    return TableBlock(
        [say("Product"), say("Worth to you"), say("Expected spot price")],
        rows,
        caption=say("All products, in {unit}", unit=per_mwh_unit(hedge, say)),
        is_folded=bool(hedge.trades),
    )


def _sheets(hedge: Hedge, say: Speaker) -> dict[str, TableBlock]:
    sheets = {
        say("Orders"): orders_table(hedge, say),
        say("Steps"): steps_table(hedge, say),
        say("Trades"): trades_table(hedge, say),
        **({} if hedge.if_fair is None else {say("If the offers were fair"): _if_fair(hedge, say)}),
        say("Limits that stop a trade"): _stops_table(hedge, say),
        say("Worth to you"): _worth(hedge, say),
        **{name: views.lines_table(each.months, say) for name, each in _positions(hedge, say).items()},
        say("Contract cover"): cover_table(hedge.after.months, say),
        say("Exposure"): views.exposure_table(hedge.after.months, say),
    }
    return {name: table for name, table in sheets.items() if table.rows}
