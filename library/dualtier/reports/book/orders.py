"""Advised trades as orders: in a sentence, and step by step."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from math import ceil, floor

import numpy as np

from dualtier.book.hedge_schema import AdvisedTrade, Bid, Hedge
from dualtier.book.trade_cells import side_text, trade_rows
from dualtier.documents.display import spans
from dualtier.reports.blocks import Cell, Figure, TableBlock, number, price
from dualtier.reports.language import Speaker

_CENTS = 100
_MOST_SENTENCES, _MOST_NAMED, _MOST_STRETCHES = 3, 2, 5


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
        orders = say.sentences(*(order for own in sides for order in _orders(own, hedge.lot, say)))
        yield say("{place}: {text}", place=delivery(trades, say), text=orders)


def orders_table(hedge: Hedge, say: Speaker) -> TableBlock:
    """Narrow enough for a phone: the days of delivery have a column only where they differ."""
    differ = len({(each.start, each.end) for each in hedge.trades}) != 1
    rows: list[list[Cell]] = [
        [
            each.offer,
            side_text(each.energy, say.language),
            *_size(each.energy, hedge.lot),
            Figure(whole_limit(each), "tariff"),
            Figure(each.price, "tariff"),
            *([delivery([each], say)] if differ else []),
        ]
        for each in hedge.trades
    ]
    columns = [say("Product"), say("Side"), *_size_columns(hedge.lot, say), say("Limit price")]
    return TableBlock([*columns, say("Offered at"), *([say("Delivery")] if differ else [])], rows)


def steps_table(hedge: Hedge, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            trade.offer,
            side_text(trade.energy, say.language),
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


def trades_table(hedge: Hedge, say: Speaker) -> TableBlock:
    """In the layout of a book's, so that those which fill can be pasted in."""
    trades = {each.offer: each.as_trade() for each in hedge.trades}
    headings, *rows = trade_rows(trades, say.language, hedge.currency)
    return TableBlock(
        headings,
        [[number(each) if isinstance(each, float) else each for each in row] for row in rows],
        caption=say("Paste those that fill into the book's trades, with the volume and price that you got."),
    )


def _size(mwh: float, lot: float) -> list[Figure]:
    """Lots of 1 MWh need no column of their own."""
    lots = [] if lot in (0, 1) else [Figure(round(abs(mwh) / lot), "money")]
    return [Figure(abs(mwh), "money" if lot and lot % 1 == 0 else "volume"), *lots]


def _size_columns(lot: float, say: Speaker) -> list[str]:
    return [say("MWh"), *([] if lot in (0, 1) else [say("Lots of {lot} MWh", lot=volume(lot))])]


def _orders(trades: Sequence[AdvisedTrade], lot: float, say: Speaker) -> Iterator[str]:
    """Of one side, the larger kind first. Many, such as an auction's hours, make one sentence."""
    kinds = ([each for each in trades if bool(each.shape) == shaped] for shaped in (False, True))
    for alike in sorted(kinds, key=lambda own: -abs(sum(each.energy for each in own))):
        if len(alike) > _MOST_NAMED:
            yield _many(alike, lot, say)
        else:
            yield from (_one(each, lot, say) for each in alike)


def _one(trade: AdvisedTrade, lot: float, say: Speaker) -> str:
    values = {
        "volume": _in_lots(trade.energy, lot, say),
        "name": trade.offer,
        "limit": Figure(whole_limit(trade), "tariff"),
    }
    if trade.energy > 0:
        return say("Buy {volume} of “{name}”, at up to {limit}.", **values)
    return say("Sell {volume} of “{name}”, at {limit} or more.", **values)


def _many(trades: Sequence[AdvisedTrade], lot: float, say: Speaker) -> str:
    total, hours = sum(each.energy for each in trades), _hours(trades)
    values = {
        "volume": _in_lots(total, lot, say),
        "products": say("{count} products in {hours}", count=len(trades), hours=say.listed(hours))
        if 0 < len(hours) <= _MOST_STRETCHES
        else say("{count} products", count=len(trades)),
        "mean": price(sum(each.energy * each.price for each in trades) / total),
    }
    if total > 0:
        return say(
            "Buy {volume} of {products}, offered at {mean} on average, each up to its limit.", **values
        )
    return say("Sell {volume} of {products}, bid at {mean} on average, each down to its limit.", **values)


def _in_lots(mwh: float, lot: float, say: Speaker) -> str:
    if lot in (0, 1):
        return f"{volume(mwh)} MWh"
    return say("{energy} MWh ({lots:,} lots)", energy=volume(mwh), lots=round(abs(mwh) / lot))


def _hours(trades: Sequence[AdvisedTrade]) -> list[str]:
    """Empty if they fill the day."""
    delivered = np.any([each.shape or [1] for each in trades], axis=0)
    return [] if delivered.all() else spans(delivered.tolist())
