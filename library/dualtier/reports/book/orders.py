"""Advised trades as orders: in a sentence, and step by step."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from math import ceil, floor

import numpy as np

from dualtier.book.hedge_schema import AdvisedTrade, Bid, Hedge
from dualtier.reports.blocks import Cell, Figure, TableBlock, number, price, spans
from dualtier.reports.language import Speaker

_CENTS = 100
_MOST_SENTENCES, _MOST_NAMED, _MOST_STRETCHES = 3, 2, 4


def limit_price(trade: AdvisedTrade, bid: Bid) -> float:
    """To the cent: down for a purchase and up for a sale, but never so that the offer would not fill."""
    cents = round(bid.limit_price * _CENTS, 6)
    if trade.energy > 0:
        return max(floor(cents) / _CENTS, trade.price)
    return min(ceil(cents) / _CENTS, trade.price)


def whole_limit(trade: AdvisedTrade) -> float:
    """At which every step is still worth trading."""
    return (min if trade.energy > 0 else max)(limit_price(trade, bid) for bid in trade.bids)


def volume(mwh: float) -> str:
    return f"{abs(mwh):,.3f}".rstrip("0").rstrip(".")


def side(mwh: float, say: Speaker) -> str:
    return say("Buy") if mwh > 0 else say("Sell")


def delivery(trades: Sequence[AdvisedTrade], say: Speaker) -> str:
    """As months, where they are whole."""
    start, end = min(each.start for each in trades), max(each.end for each in trades)
    if start.day == (end + timedelta(1)).day == 1:
        return say.span(f"{start:%Y-%m}", f"{end:%Y-%m}")
    return say.span(start, end)


def decision(hedge: Hedge, say: Speaker) -> Iterator[str]:
    """A sentence for each span of delivery, or one for them all."""
    by_span = defaultdict(list)
    for trade in sorted(hedge.trades, key=lambda each: (each.start, each.end)):
        by_span[trade.start, trade.end].append(trade)
    for trades in by_span.values() if len(by_span) <= _MOST_SENTENCES else [hedge.trades]:
        sides = [[each for each in trades if sign * each.energy > 0] for sign in (1, -1)]
        orders = say.sentences(*(order for own in sides for order in _orders(own, say)))
        yield say("{place}: {text}", place=delivery(trades, say), text=orders)


def orders_table(hedge: Hedge, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            each.offer,
            side(each.energy, say),
            *_size(each.energy, hedge.lot),
            Figure(whole_limit(each), "tariff"),
            Figure(each.price, "tariff"),
            price(hedge.expected_price[each.offer]),
            delivery([each], say),
        ]
        for each in hedge.trades
    ]
    columns = [say("Product"), say("Side"), *_size_columns(hedge.lot, say), say("Limit price")]
    return TableBlock([*columns, say("Offered at"), say("Expected spot price"), say("Delivery")], rows)


def steps_table(hedge: Hedge, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            trade.offer,
            side(trade.energy, say),
            number(step),
            *_size(bid.energy, hedge.lot),
            Figure(limit_price(trade, bid), "tariff"),
        ]
        for trade in hedge.trades
        for step, bid in enumerate(trade.bids, 1)
    ]
    return TableBlock(
        [say("Product"), say("Side"), say("Step"), *_size_columns(hedge.lot, say), say("Limit price")],
        rows,
        caption=say("For an auction: each trade in up to three steps, each with its own limit"),
        is_folded=True,
    )


def _size(mwh: float, lot: float) -> list[Figure]:
    """Lots of 1 MWh need no column of their own."""
    lots = [] if lot in (0, 1) else [Figure(round(abs(mwh) / lot), "money")]
    return [Figure(abs(mwh), "money" if lot and lot % 1 == 0 else "volume"), *lots]


def _size_columns(lot: float, say: Speaker) -> list[str]:
    return [say("MWh"), *([] if lot in (0, 1) else [say("Lots of {lot} MWh", lot=volume(lot))])]


def _orders(trades: Sequence[AdvisedTrade], say: Speaker) -> Iterator[str]:
    """Of one side. A few are named, and many are told by their hours."""
    for group in [[each] for each in trades] if len(trades) <= _MOST_NAMED else [trades]:
        limits = sorted(map(whole_limit, group))
        values = {
            "energy": volume(sum(each.energy for each in group)),
            "what": _products(group, say),
            "limit": say.span(Figure(limits[0], "tariff"), Figure(limits[-1], "tariff")),
        }
        if group[0].energy > 0:
            yield say("Buy {energy} MWh of {what}, at up to {limit}.", **values)
        else:
            yield say("Sell {energy} MWh of {what}, at {limit} or more.", **values)


def _products(trades: Sequence[AdvisedTrade], say: Speaker) -> str:
    if len(trades) == 1:
        return say("“{name}”", name=trades[0].offer)
    if 0 < len(hours := _hours(each.shape for each in trades)) <= _MOST_STRETCHES:
        return say("{count} products in {hours}", count=len(trades), hours=say.listed(hours))
    return say("{count} products", count=len(trades))


def _hours(shapes: Iterable[list[float] | None]) -> list[str]:
    """Empty if they fill the day."""
    given = list(shapes)
    if None in given:
        return []
    delivered = np.any(np.array(given), axis=0)
    return [] if delivered.all() else spans(delivered.tolist())
