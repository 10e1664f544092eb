"""Between genes and tariffs. Each tariff that is free to move has a gene, from 0 at its lowest to 1."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.scenario.menu import Menu
from dualtier.scenario.terms import Term

_OVERSHOOT = 0.15  # random genes reach this far past their limits, so that some land exactly on them


class Encoding:
    def __init__(self, menu: Menu, price_cap: float | None = None) -> None:
        terms = menu.terms
        self.orders = [[terms.index(term) for term in order.terms] for order in menu.orders]
        self.low, self.high = (
            np.array([_lowest(term, price_cap) for term in terms]),
            np.array([term.high for term in terms]),
        )
        for order in self.orders:  # a limit on one term of an order limits its neighbours too
            self.low[order] = np.maximum.accumulate(self.low[order])
            self.high[order] = _least_from_here_on(self.high[order])
        self.free = np.flatnonzero(self.high > self.low)
        self.size = len(self.free)
        self._columns = self.free if self.size < len(terms) else slice(None)  # a slice copies nothing
        self._width = (self.high - self.low)[self.free]
        owners = np.array([terms[index].path[0] for index in self.free])
        self.packages = [np.flatnonzero(owners == name) for name in menu.names if name in owners]
        self._stepped = [index for index in self.free if terms[index].step]
        # As a fraction, so that three steps of 0.1 come to 0.3.
        steps = [Decimal(repr(terms[index].step)).as_integer_ratio() for index in self._stepped]
        self._numerator, self._denominator = np.array(steps, dtype=float).reshape(-1, 2).T
        self.step = np.array([terms[index].step or 0 for index in self.free]) / self._width

    def decode(self, genes: Floats) -> Floats:
        """The nearest tariffs that are within their limits, in order and on the grid."""
        tariffs = self._in_order(genes)
        if self._stepped:
            multiples = np.round(tariffs[..., self._stepped] * self._denominator / self._numerator)
            tariffs[..., self._stepped] = multiples * self._numerator / self._denominator + 0.0  # never −0
        return tariffs

    def encode(self, tariffs: Floats) -> Floats:
        return np.asarray((tariffs - self.low)[..., self._columns] / self._width)

    def moves(self, steps: Floats) -> Floats:
        """What these steps in the genes add to the tariffs."""
        return np.asarray(self._unordered(steps) - self.low)

    def repaired(self, genes: Floats) -> Floats:
        """Within the limits and in order. They stay off the grid, so that small changes can add up."""
        return self.encode(self._in_order(genes))

    def sample(self, rng: np.random.Generator, *shape: int) -> Floats:
        """Sorted into order, as a repair would leave most of them tied."""
        tariffs = self._unordered(rng.uniform(-_OVERSHOOT, 1 + _OVERSHOOT, (*shape, self.size)).clip(0, 1))
        for order in self.orders:
            tariffs[..., order] = np.sort(tariffs[..., order])
        return self.encode(tariffs)

    def _in_order(self, genes: Floats) -> Floats:
        """Terms that are out of order meet halfway. Optima often lie at such ties, as they do on limits."""
        tariffs = self._unordered(genes)
        for order in self.orders:
            values = tariffs[..., order]
            tariffs[..., order] = (np.maximum.accumulate(values, axis=-1) + _least_from_here_on(values)) / 2
        return np.asarray(np.minimum(np.maximum(tariffs, self.low), self.high))

    def _unordered(self, genes: Floats) -> Floats:
        tariffs = np.empty((*genes.shape[:-1], len(self.low)))
        tariffs[...] = self.low
        tariffs[..., self._columns] += genes * self._width
        return tariffs


def _lowest(term: Term, price_cap: float | None) -> float:
    """A fixed price above the cap is billed as the cap, so the search ends at the step that reaches it."""
    if price_cap is None or not term.is_whole_price or term.origin is None:
        return term.low
    return min(max(replace(term, most=term.origin - price_cap).high, term.low), term.high)


def _least_from_here_on(values: Floats) -> Floats:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
