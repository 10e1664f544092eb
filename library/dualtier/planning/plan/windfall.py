"""Profit that comes of buying contracts under the spot price.

No seller gives much away, so such a bargain is more often an offer described too freely.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, currency_name, listed, sentences
from dualtier.planning.model import Model
from dualtier.planning.purchase.supply import Settlement

CODE = "contracts_below_spot"

# How far under the expected spot price, and the part of the profit that this must make.
# A retailer's whole margin is a few percent of the price, so a small gap can make most of it.
_THRESHOLDS = ((0.02, 0.5), (0.05, 0.1))


def about_windfall(model: Model, settled: Settlement) -> Iterator[Notice]:
    if settled.volumes is None:
        return
    mean, profit = model.risk.mean, float(model.risk.mean(settled.profit))
    worth = settled.volumes @ (model.risk.probabilities @ model.supply.spot.blended_price)
    cost = mean(settled.contracts.total)
    for gap, part in _THRESHOLDS:
        cheap = worth - cost > gap * np.abs(worth)
        # A refund of margin takes back its share of the gain.
        dearer = settled.lines.contracts + (worth - cost)[cheap].sum()
        at_spot = replace(settled, lines=replace(settled.lines, contracts=dearer))
        windfall = profit - float(mean(at_spot.profit))
        if cheap.any() and windfall > part * abs(profit):
            break
    else:
        return
    energy, money = settled.volumes[cheap].sum(), in_all(windfall, model)
    message = _(
        "{names}: bought at {price:,.2f}, for hours whose spot price is expected to be {spot:,.2f}. That "
        "alone makes {part}.",
        names=listed(quoted(model.supply.offers.names[index]) for index in np.flatnonzero(cheap)),
        price=float(cost[cheap].sum() / energy),
        spot=float(worth[cheap].sum() / energy),
        part=_("{money}, which is {share:.0%} of the expected profit", money=money, share=windfall / profit)
        if profit > 0
        else money,
    )
    if model.supply.offers.fixed_shape[cheap].all():
        advice = _("Check the price, and that the price history is a fair guide to the days ahead.")
    else:
        advice = _(
            "Check that the seller allows this shape at this price. If not, set fixed_shape, "
            "or give a price for each period."
        )
    yield Notice(code=CODE, message=sentences(message, advice), pointer="/market/contracts")


def in_all(per_day: float, model: Model) -> str:
    currency = currency_name(model.scenario.currency)
    if days := model.scenario.month_days:
        return _("{amount:,.0f} {currency} a month", amount=per_day * days, currency=currency)
    return _("{amount:,.0f} {currency} a day", amount=per_day, currency=currency)
