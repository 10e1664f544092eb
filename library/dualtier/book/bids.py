"""What chosen trades are worth at the margin: their limit prices, and the limits that stop them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dualtier.book.hedge_schema import AdvisedTrade, Bid, Stop
from dualtier.book.limits import Limits
from dualtier.book.payoff import Outcome, Payoff
from dualtier.documents.shapes import Floats

_STEPS = 3
_NOTICEABLE = 0.01  # a gain on each MWh


class Bids:
    def __init__(self, payoff: Payoff, volumes: Floats, lot: float) -> None:
        self._payoff, self._products, self._volumes, self._lot = payoff, payoff.products, volumes, lot
        self._costs = self._products.costs(self._products.sides_of(volumes))
        self.outcome = payoff.at(volumes, self._costs)

    def trades(self) -> Iterator[AdvisedTrade]:
        for index in np.flatnonzero(self._volumes).tolist():
            offer, energy = self._products.offers[index], float(self._volumes[index])
            price = offer.buy_price if energy > 0 else offer.sell_price
            assert price is not None
            yield AdvisedTrade(
                offer=self._products.names[index],
                energy=energy,
                price=price,
                bids=list(self._steps(index, energy, price)),
                **offer.model_dump(include={"start", "end", "shape", "day_weights"}),
            )

    def worth(self) -> dict[str, float]:
        return {
            name: self._price_of(index, 1, self.outcome) for index, name in enumerate(self._products.names)
        }

    def stops(self, limits: Limits) -> Iterator[Stop]:
        """Where a lot more or less would gain, but would break a limit."""
        products, size = self._products, self._lot or 1e-4 * limits.unit
        for index, name in enumerate(products.names):
            for step in (size, -size):
                volumes = self._volumes + step * (np.arange(len(products.names)) == index)
                sides = products.sides_of(volumes)
                if (products.volume_by_side @ sides == volumes).all() and (
                    limit := limits.broken_by(volumes)
                ):
                    gain = self._payoff.at(volumes, products.costs(sides)).objective - self.outcome.objective
                    if gain > _NOTICEABLE * size:
                        yield Stop(
                            offer=name,
                            limit=limit.name,
                            month=limit.month,
                            date=limit.day,
                            period=limit.period,
                        )

    def _steps(self, index: int, energy: float, price: float) -> Iterator[Bid]:
        """Each is priced given the earlier ones at the offer's price, and all other trades."""
        ends = np.linspace(0, energy, _STEPS + 1)
        if self._lot:
            ends = np.sign(energy) * np.unique(np.ceil(np.abs(ends) / self._lot - 1e-9)) * self._lot
        for done, end in pairwise(ends.tolist()):
            earlier = self._with(index, done - energy, (done - energy) * price)
            limit = self._price_of(index, end - done, earlier, done - energy, price)
            yield Bid(energy=end - done, limit_price=max(limit, price) if energy > 0 else min(limit, price))

    def _price_of(
        self, index: int, step: float, without: Outcome, offset: float = 0, price: float = 0
    ) -> float:
        """At which `step` more MWh change nothing. `without` is `offset` MWh from the trades chosen."""
        unpaid, sign = self._with(index, offset + step, offset * price), np.sign(step)
        fair = float(self._products.expected_price[index])
        energy = abs(step) * self._products.month_shares[:, index, None]
        earned = unpaid.break_even(energy, without.objective, start=-sign * fair)
        return fair if earned is None else float(-sign * earned)

    def _with(self, index: int, volume: float, cost: float) -> Outcome:
        one = np.arange(len(self._volumes)) == index
        return self._payoff.at(self._volumes + volume * one, self._costs + cost * one)
