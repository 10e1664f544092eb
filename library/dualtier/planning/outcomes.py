"""What a plan is weighed over: the history's price days, or under `month`, the months that may come.

Each month is given by its mean day, so the rest of the model treats it as a price day.
"""

from dataclasses import dataclass

import numpy as np

from dualtier.documents.shapes import Days, DaysByPeriods, Floats, Periods, spread
from dualtier.scenario.market import Market
from dualtier.scenario.month import Month
from dualtier.scenario.schema import Scenario


@dataclass(frozen=True)
class Outcomes:
    probabilities: Days
    intra_price: DaysByPeriods
    inter_price: DaysByPeriods  # the intra price, where that market is out of reach
    fill_ratio: DaysByPeriods
    congestion_price: Floats  # [contracts, days, periods]
    load_factor: Days  # the load against the expected one


def outcomes_of(scenario: Scenario) -> Outcomes:
    days = price_days(scenario.market)
    return _months(days, scenario.month) if scenario.month else days


def price_days(market: Market) -> Outcomes:
    intra_price, weights = np.array(market.intra_spot_price), _weights(market)
    congestion = [spread(offer.congestion_price, *intra_price.shape) for offer in market.contracts]
    return Outcomes(
        probabilities=weights,
        intra_price=intra_price,
        inter_price=np.array(market.inter_spot_price) if market.inter_spot_price else intra_price,
        fill_ratio=spread(market.inter_fill_ratio, *intra_price.shape),
        congestion_price=np.reshape(congestion, (-1, *intra_price.shape)),
        load_factor=np.ones(market.days),
    )


def load_premium(market: Market, month: Month, load_history: list[list[float]] | None) -> Periods:
    """What a MWh costs beyond the month's mean price, because load is higher on the days when prices are.

    E[load · (price − its month's mean)] / E[load], with months counted back from the last day.
    """
    if load_history is None:
        return np.zeros(market.periods)
    weights, above = _weights(market), np.array(market.intra_spot_price)
    for end in range(market.days, 0, -month.days):
        block = slice(max(end - month.days, 0), end)
        above[block] -= weights[block] @ above[block] / (weights[block].sum() or 1)
    load = weights @ load_history
    return np.asarray(np.divide(weights @ (above * load_history), load, out=0 * load, where=load > 0))


def _weights(market: Market) -> Days:
    """Probabilities may miss 1 by a millionth, which at confidence 0 would leave the LPs unbounded."""
    weights = np.array(market.probabilities or np.ones(market.days))
    return np.asarray(weights / weights.sum())


def _months(days: Outcomes, month: Month) -> Outcomes:
    """Two for each price day, which mirror each other about the expected month.

    Along the days from the cheapest up, the price level alternates every day and the load every second day,
    so that neither goes with the day's own prices.
    """
    weights, drift = days.probabilities, month.drift
    rank = days.intra_price.mean(axis=1).round(6).argsort(kind="stable").argsort()
    level = weights @ np.abs(days.intra_price).mean(axis=1)
    level_move = (1 - 2 * (rank[:, None] % 2)) * drift.price_level * level
    load_move = (1 - 2 * (rank // 2 % 2)) * drift.load
    view = month.expected_price - weights @ days.intra_price if month.expected_price else 0.0

    def mirrored(
        prices: DaysByPeriods, shift: Periods | float = 0, move: Floats | float = 0
    ) -> DaysByPeriods:
        mean = weights @ prices
        middle = mean + shift
        reach = np.maximum(middle - min(0, prices.min()), 0)  # no month falls below the lowest price seen
        deviation = np.clip(drift.day_weight * (prices - mean) + move, -reach, reach)
        return np.vstack([middle + deviation, middle - deviation])

    intra_price = mirrored(days.intra_price, view, level_move)
    return Outcomes(
        probabilities=np.tile(weights / 2, 2),
        intra_price=intra_price,
        inter_price=mirrored(days.inter_price, view, level_move),
        fill_ratio=spread(weights @ days.fill_ratio, *intra_price.shape),
        congestion_price=np.reshape([*map(mirrored, days.congestion_price)], (-1, *intra_price.shape)),
        load_factor=np.concatenate([1 + load_move, 1 - load_move]),
    )
