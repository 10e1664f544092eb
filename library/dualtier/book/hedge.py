"""What to trade, and up to what price."""

from collections.abc import Iterator, Mapping
from math import isclose
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.book.best_trades import best_sides, in_lots
from dualtier.book.bids import Bids
from dualtier.book.consistency import check_book
from dualtier.book.hedge_schema import AdvisedTrade, FairTrade, Hedge
from dualtier.book.limits import Limits, refuse_arbitrage
from dualtier.book.offers import HedgeOptions
from dualtier.book.outlook import Outlook
from dualtier.book.payoff import Payoff
from dualtier.book.position import month_positions, position_of
from dualtier.book.products import Products
from dualtier.book.results import labels
from dualtier.book.schema import Book
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice, pointer
from dualtier.documents.messages import _, currency_name, some_of
from dualtier.documents.shapes import Floats
from dualtier.optimization import glop
from dualtier.optimization.progress import Cancelled, OnProgress, Stopping, Watch

_TOLERANCE = 1e-5  # of the objective, on each MWh of load and contracts
_DUST = 1e-6  # of the same energy
_UNLIKE = 20  # times the expected price, or that part of it


def hedge(
    book: Book | Mapping[str, Any],
    offers: Mapping[str, Any],
    *,
    lot: float = 1,
    max_position: float = 1.2,
    max_sale: float = 1,
    min_cover: float = 0,
    first_month: str | None = None,
    last_month: str | None = None,
    cover_until: str | None = None,
    paths: Mapping[str, Any] | None = None,
    load: Mapping[str, Any] | None = None,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Hedge:
    """Choose the trades, in whole lots, that raise the position's objective most.

    An offer is `{start, end, shape?, day_weights?, buy_price?, sell_price?, max_buy?, max_sell?}`. A run that
    is stopped gives the best trades so far. Raises `InvalidInput`, `NoFeasiblePlan` or `SolverFailure`.
    """
    book = check_book(book)
    options = HedgeOptions.checked(
        book,
        offers=offers,
        lot=lot,
        max_position=max_position,
        max_sale=max_sale,
        min_cover=min_cover,
        first_month=first_month,
        last_month=last_month,
        cover_until=cover_until,
        paths=paths,
        load={} if load is None else load,
        seed=seed,
        time_limit_seconds=time_limit_seconds,
    )
    with threadpool_limits(1):
        return _hedge(
            Outlook(book, options), options, Watch(options.time_limit_seconds, on_progress, cancelled)
        )


def _hedge(outlook: Outlook, options: HedgeOptions, watch: Watch) -> Hedge:
    book, months = outlook.book, list(month_positions(outlook, watch, part=0.3))
    if watch.stop_reason:
        watch.cut_short(0, len(outlook.months), _("months"))
    products = Products(options.offers, book, months, len(outlook.risk.probabilities))
    refuse_arbitrage(products)
    payoff, limits = Payoff(months, products, outlook.risk), Limits(products, months, options)
    volumes = _best_volumes(payoff, limits, products.price, options.lot, watch.stopping(0.3, 0.4))
    bids, before = Bids(payoff, volumes, options.lot), position_of(outlook, months, [])
    trades = list(bids.trades())
    traded = _having_traded(book, trades)
    after = position_of(outlook, [month.having_traded(outlook, traded) for month in months], [])
    noise = (
        1e-9
        * (1 + book.risk.aversion)
        * sum(abs(month.revenue) + abs(month.contracts) + 1 for month in after.months)
    )
    if not isclose(after.objective, bids.outcome.objective, rel_tol=1e-8, abs_tol=noise) or limits.broken_by(
        volumes
    ):
        raise glop.failure(_("Plain arithmetic does not confirm GLOP's purchases."))

    from_prices = after.objective - payoff.at(volumes, volumes * products.expected_price).objective
    is_bet = bool(trades) and from_prices > max(after.objective - before.objective, 0) / 2 + noise
    if_fair = list(_fair_trades(payoff, limits, options.lot, watch.stopping(0.7, 0.3))) if is_bet else None
    return Hedge(
        **labels(book),
        warnings=[
            *_stopped(watch),
            *_offers_in_other_units(products),
            *(_bet(book, products, volumes) if is_bet else ()),
            *outlook.warnings(),
        ],
        trades=trades,
        lot=options.lot,
        worth=bids.worth(),
        expected_price=dict(zip(products.names, products.expected_price.tolist(), strict=True)),
        stops=list(bids.stops(limits)),
        gain_from_prices=from_prices,
        if_fair=if_fair,
        before=before,
        after=after,
    )


def _best_volumes(payoff: Payoff, limits: Limits, prices: Floats, lot: float, stop: Stopping) -> Floats:
    """By offer, where the sides trade at these prices."""
    sides = best_sides(payoff, limits, prices, _TOLERANCE * limits.scale, stop).point
    volumes = payoff.products.volume_by_side @ sides
    if lot:
        return in_lots(payoff, limits, volumes, prices, lot, stop) + 0.0  # never −0
    cleaned = np.where(np.abs(volumes) > _DUST * limits.scale, volumes, 0)
    return volumes if limits.broken_by(cleaned) else cleaned


def _fair_trades(payoff: Payoff, limits: Limits, lot: float, stop: Stopping) -> Iterator[FairTrade]:
    products = payoff.products
    volumes = _best_volumes(payoff, limits, products.expected_price[products.offer_of_side], lot, stop)
    for name, energy, price in zip(products.names, volumes, products.expected_price, strict=True):
        if energy:
            yield FairTrade(offer=name, energy=energy, price=price)


def _having_traded(book: Book, trades: list[AdvisedTrade]) -> Book:
    """Under new ids, as an offer may have that of a trade."""
    every = [*book.trades.values(), *(each.as_trade() for each in trades)]
    return book.changed(trades={str(number): trade for number, trade in enumerate(every)})


def _stopped(watch: Watch) -> Iterator[Notice]:
    if watch.stop_reason:
        message = _(
            "The search was stopped before its end, so better trades may exist. These keep every limit."
        )
        yield Notice(code="search_cut_short", message=message)


def _offers_in_other_units(products: Products) -> Iterator[Notice]:
    level = np.abs(products.expected_price).max()
    if odd := [
        products.names[offer]
        for offer, price in zip(products.offer_of_side, np.abs(products.price), strict=True)
        if price > _UNLIKE * level or 0 < _UNLIKE**2 * price < level
    ]:
        message = _(
            "The prices of {names} are far from the expected spot price. Give every price per MWh.",
            names=some_of(map(quoted, dict.fromkeys(odd))),
        )
        yield Notice(code="price_unit", message=message, pointer=pointer("offers", odd[0]))


def _bet(book: Book, products: Products, volumes: Floats) -> Iterator[Notice]:
    gains = volumes * products.expected_price - products.costs(products.sides_of(volumes))
    message = _(
        "This advice is a bet on the expected spot price. Most of its gain comes from offers that are priced "
        "off it, by {money:,.0f} {currency} in all: {names}. If the market is right and the expected price "
        "is wrong, that gain is not there. Compare what would be traded at fair prices.",
        money=gains[gains > 0].sum(),
        currency=currency_name(book.currency),
        names=some_of((quoted(products.names[each]) for each in np.argsort(-gains) if gains[each] > 0), 3),
    )
    yield Notice(code="bet_on_expected_price", message=message, pointer="/expected_price")
