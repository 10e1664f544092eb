"""Where a book stands: each month so far and as expected, its exposure, and its cover."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from dualtier.book.position_schema import Position, PositionMonth
from dualtier.book.schema import Book
from dualtier.documents.display import tail
from dualtier.reports.blocks import (
    Cell,
    Headline,
    Report,
    Section,
    TableBlock,
    clock_times,
    energy,
    money,
    price,
    side_by_side,
)
from dualtier.reports.book.cover import band_of, cover_of, cover_table, excess, gaps_by_period, shortfall
from dualtier.reports.book.frame import book_report, money_note, per_mwh_unit, signed_bars
from dualtier.reports.charts import Chart, on_one_axis
from dualtier.reports.language import Speaker
from dualtier.reports.statement_sheets import COSTS

_HOURS = 24
_MONTHS_IN_THE_LEAD = 3
_NOTICEABLE = 0.005  # MWh


def position_report(position: Position, book: Book, say: Speaker) -> Report:
    months, currency = position.months, say.currency(position.currency)
    by_month, lines, cover = _by_month(position, say), lines_table(months, say), cover_table(months, say)
    return book_report(
        position,
        say,
        kind=say("Position for {months}", months=months_of(position, say)),
        headlines=[
            Headline(say("Expected profit"), money(position.expected_profit), currency),
            Headline(say("Profit in a bad case"), money(position.bad_case_profit), currency),
            Headline(say("Margin per MWh"), price(position.margin), per_mwh_unit(position, say)),
            Headline(say("Expected energy"), energy(position.energy), say("MWh")),
        ],
        lead=[*_so_far(position, say), *_gaps(months, say), basis(position, say)],
        sections=[
            Section(
                say("Month by month"),
                say.sentences(bad_case_meaning(position, say), money_note(position, say)),
                tables=[by_month, replace(lines, caption=say("From revenue down to profit"), is_folded=True)],
            ),
            _exposure(position, say),
            Section(
                say("Contract cover"),
                say("Short is what must still be bought, at the expected load, for no recovery to start."),
                tables=[cover, *gaps_by_period(months, say)],
            ),
            *expected_prices(position, say),
        ],
        sheets={
            say("Month by month"): by_month,
            say("Breakdown"): lines,
            say("Exposure"): exposure_table(months, say),
            say("Contract cover"): cover,
            **{say("Cover by period"): each for each in gaps_by_period(months, say)},
        },
    )


def months_of(position: Position, say: Speaker) -> str:
    return say.span(position.months[0].month, position.months[-1].month)


def bad_case_meaning(position: Position, say: Speaker) -> str:
    return say("The bad case is the mean of the worst {tail} of outcomes.", tail=tail(position.confidence))


def basis(position: Position, say: Speaker) -> str:
    """How fresh the data are, and what is assumed of prices."""
    fresh = say(
        "Prices run to {price}, and readings to {reading}.",
        price=position.last_price,
        reading=position.last_reading or "–",
    )
    assumed = any(month.price_is_assumed and month.expected_price for month in position.months)
    return say.sentences(fresh, say("The expected spot price is assumed, from history.") if assumed else None)


def expected_prices(position: Position, say: Speaker) -> Iterator[Section]:
    rows: list[list[Cell]] = [
        [
            each.month,
            price(float(np.mean(each.expected_price))),
            say("Assumed, from history") if each.price_is_assumed else say("Your own view"),
        ]
        for each in position.months
        if each.expected_price
    ]
    if rows:
        yield Section(
            say("Expected spot price"),
            say(
                "The mean over each month's open days. Put your own view in the book, as its expected price."
            ),
            tables=[TableBlock([say("Month"), per_mwh_unit(position, say), say("Source")], rows)],
        )


def lines_table(months: Sequence[PositionMonth], say: Speaker) -> TableBlock:
    """What is paid is negative."""
    columns = [
        {
            say("Revenue"): money(each.revenue),
            **{say(label): money(-getattr(each, line)) for line, label in COSTS.items()},
            say("Expected profit"): money(each.profit),
        }
        for each in months
    ]
    return TableBlock([say("Item"), *(each.month for each in months)], side_by_side(columns), has_total=True)


def hourly_exposure(month: PositionMonth) -> list[float]:
    """By period, where a day has no whole number of them to the hour."""
    if len(month.exposure) % _HOURS:
        return month.exposure
    return [float(each) for each in np.reshape(month.exposure, (_HOURS, -1)).sum(axis=1)]


def exposure_table(months: Sequence[PositionMonth], say: Speaker) -> TableBlock:
    by_hour = list(zip(*map(hourly_exposure, months), strict=True))
    rows: list[list[Cell]] = [
        [time, *map(energy, row)] for time, row in zip(clock_times(len(by_hour)), by_hour, strict=True)
    ]
    return TableBlock(
        [say("Time of day"), *(each.month for each in months)],
        [*rows, [say("In all"), *(energy(sum(each.exposure)) for each in months)]],
        has_total=True,
        caption=say("Exposure by hour, in MWh"),
        is_folded=True,
    )


def exposure_chart(month: PositionMonth, say: Speaker) -> Chart:
    values = hourly_exposure(month)
    bars = signed_bars(values, say("A rise in price hurts"), say("A fall in price hurts"))
    return Chart(month.month, "", say("MWh"), bars, clock_times(len(values)), small=True)


def exposure_meaning(say: Speaker) -> str:
    return say(
        "Exposure is the load that no contract covers, net of what customers pay at spot. If that hour's "
        "spot price rises by 1, the month's margin falls by this much."
    )


def _exposure(position: Position, say: Speaker) -> Section:
    charts = [exposure_chart(each, say) for each in position.months if each.expected_price]
    return Section(
        say("Exposure"), exposure_meaning(say), on_one_axis(charts), [exposure_table(position.months, say)]
    )


def _so_far(position: Position, say: Speaker) -> Iterator[str]:
    for month in reversed(position.months):
        if month.so_far:
            yield say(
                "{month} so far: {profit} {currency} in {days} days. The whole month is expected to make "
                "{whole} {currency}.",
                month=month.month,
                profit=money(month.so_far.profit),
                days=month.so_far.days,
                whole=money(month.profit),
                currency=say.currency(position.currency),
            )
            return


def gaps_of(month: PositionMonth) -> list[int]:
    """The MWh short of the band of cover, and over it. They are rounded up, so that they are enough."""
    return [ceil(each(month) - _NOTICEABLE) for each in (shortfall, excess)]


def _gaps(months: Sequence[PositionMonth], say: Speaker) -> Iterator[str]:
    """Of the months that can still be traded."""
    ruled = [each for each in months if each.cover and each.expected_price]
    outside = [each for each in ruled if any(gaps_of(each))]
    if ruled and not outside:
        yield say("At the expected load, cover is inside its band.")
    for month in outside[:_MONTHS_IN_THE_LEAD]:
        short, over = gaps_of(month)
        parts = [
            say(
                "Cover is {cover}, and its band {band}.",
                cover=cover_of(month),
                band=band_of(month.cover, say),
            ),
            say("Buy {energy:,} MWh more to reach the band of cover.", energy=short) if short else None,
            say("Sell {energy:,} MWh to come down to the band of cover.", energy=over) if over else None,
            None if month.cover_is_charged else say("No recovery is counted for it yet."),
        ]
        yield say("{place}: {text}", place=month.month, text=say.sentences(*parts))
    if later := outside[_MONTHS_IN_THE_LEAD:]:
        yield say("Later months that are outside the band: {count}.", count=len(later))


def _by_month(position: Position, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            each.month,
            money(each.so_far.profit if each.so_far else None),
            money(each.profit - (each.so_far.profit if each.so_far else 0)),
            money(each.profit),
            money(each.bad_case_profit),
            energy(each.energy),
        ]
        for each in position.months
    ]
    columns = [say("Month"), say("So far"), say("The rest, as expected"), say("Expected profit")]
    return TableBlock([*columns, say("Bad case"), say("MWh")], rows)
