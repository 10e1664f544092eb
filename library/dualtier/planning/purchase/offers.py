"""The contracts on offer as arrays, and what given volumes of them cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from dualtier.documents.shapes import Contracts, ContractsByPeriods, Floats, Periods, spread
from dualtier.optimization import glop
from dualtier.scenario.market import ContractOffer


@dataclass(frozen=True)
class ContractCosts:
    energy: Contracts
    curve_deviation: Contracts
    transmission: Contracts
    congestion: Floats  # [contracts, days]

    @cached_property
    def total(self) -> Floats:
        """[contracts, days]."""
        return (self.energy + self.curve_deviation + self.transmission)[:, None] + self.congestion


class Offers:
    """Transmission and congestion are the retailer's share of them."""

    def __init__(self, offers: Sequence[ContractOffer], congestion_price: Floats) -> None:
        periods = congestion_price.shape[2]

        def stacked(values: list[object], *shape: int) -> Floats:
            return np.array([spread(value, *shape) for value in values]).reshape(len(offers), *shape)

        self.names = [offer.name for offer in offers]
        self.base_price: ContractsByPeriods = stacked([offer.base_price for offer in offers], periods)
        curve = stacked([offer.shape(periods) for offer in offers], periods)
        self.preferred_shape: ContractsByPeriods = curve / curve.sum(axis=1, keepdims=True)
        self.fixed_shape = np.array([offer.has_fixed_shape for offer in offers], dtype=bool)
        self.deviation_price = self.base_price * stacked([offer.curve_sensitivity for offer in offers], 1)
        self.transmission_price: Contracts = stacked(
            [offer.transmission_share * offer.transmission_price for offer in offers]
        )
        # [contracts, days, periods]
        self.congestion_price = stacked([offer.congestion_share for offer in offers], 1, 1) * congestion_price
        self.min_volume: Contracts = stacked([offer.min_volume for offer in offers])
        self.max_volume: Contracts = stacked(
            [inf if offer.max_volume is None else offer.max_volume for offer in offers]
        )
        # What the minimum volumes of fixed shape deliver, whatever else is decided.
        self.committed: Periods = (self.min_volume * self.fixed_shape) @ self.preferred_shape
        self.no_costs = self.costs(np.zeros_like(self.base_price))

    def costs(self, volumes: ContractsByPeriods) -> ContractCosts:
        return ContractCosts(
            energy=np.vecdot(self.base_price, volumes),
            curve_deviation=np.vecdot(self.deviation_price, self.off_shape(volumes)),
            transmission=self.transmission_price * volumes.sum(axis=1),
            congestion=np.matvec(self.congestion_price, volumes),
        )

    def off_shape(self, volumes: ContractsByPeriods) -> ContractsByPeriods:
        return np.asarray(np.abs(volumes - self.preferred_shape * volumes.sum(axis=1)[:, None]))

    def most_in_shape(self, contract: int, room: Floats) -> Floats:
        """The largest total of its preferred shape that fits [..., periods] of room."""
        shape = self.preferred_shape[contract]
        return np.asarray((room[..., shape > 0] / shape[shape > 0]).min(axis=-1))

    def capacity(self, room: Floats, enough: Floats) -> Floats:
        """The most that the offers can supply in a day, or else some amount that is at least `enough`.

        The total of `room` [..., periods] is not heeded, as it limits offers of any shape alike.
        """
        fixed = np.flatnonzero(self.fixed_shape)
        flexible = self.max_volume[~self.fixed_shape].sum()
        if flexible == inf or not len(fixed):
            return np.asarray(flexible)
        left, bought = (
            np.maximum(room - self.committed, 0),
            np.zeros_like(enough) + self.min_volume[fixed].sum(),
        )
        for contract in fixed.tolist():
            extra = np.minimum(
                self.most_in_shape(contract, left), self.max_volume[contract] - self.min_volume[contract]
            )
            left, bought = (
                np.maximum(left - extra[..., None] * self.preferred_shape[contract], 0),
                bought + extra,
            )
        supplied = np.array(flexible + bought)
        if len(fixed) > 1:  # taking each in turn need not be best where their shapes overlap
            for place in map(tuple, np.argwhere(supplied < enough)):
                supplied[place] = flexible + self._packing.most(np.maximum(room[place], self.committed))
        return supplied

    @cached_property
    def _packing(self) -> "_PackingProgram":
        fixed = self.fixed_shape
        return _PackingProgram(self.preferred_shape[fixed], self.min_volume[fixed], self.max_volume[fixed])


class _PackingProgram:
    """max Σ total,   Σ total · shape ≤ room in each period,   least ≤ total ≤ most."""

    def __init__(self, shapes: ContractsByPeriods, least: Contracts, most: Contracts) -> None:
        self._program = program = glop.Program()
        totals = [
            program.variable(f"total[{each}]", least[each], most[each], worth=1)
            for each in range(len(shapes))
        ]
        self._rows = [
            program.row(f"room[{period}]", zip(totals, parts, strict=True), -inf)
            for period, parts in enumerate(shapes.T)
        ]

    def most(self, room: Periods) -> float:
        for row, limit in zip(self._rows, room.tolist(), strict=True):
            row.SetUb(limit)
        self._program.solve()
        return self._program.value
