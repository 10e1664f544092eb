"""The limits on new contracts, and whether any purchase can meet them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dualtier.documents.findings import TOLERANCE
from dualtier.documents.shapes import ContractsByPeriods, Floats
from dualtier.planning.purchase.offers import Offers
from dualtier.planning.purchase.supply import Supply

# Volumes come from a solver, or from a trader who copied them, so they get more slack than tariffs do.
VOLUME_TOLERANCE = 1e-8


@dataclass(frozen=True)
class ContractLimits:
    """For one demand curve, or for a population of them on a leading axis."""

    offers: Offers
    demand: Floats  # the day's total
    room: Floats  # the most that new contracts may add in each period
    most: Floats  # the same for the day, where that is a limit of its own; else infinite
    cover: Floats  # the least that they must add in the day

    @classmethod
    def of(cls, supply: Supply, demand: Floats) -> "ContractLimits":
        total, held = demand.sum(axis=-1), supply.held_volume.sum()
        room = np.maximum(supply.max_contract_share * demand - supply.held_volume, 0)
        share = supply.max_daily_share
        most = np.maximum(share * total - held, 0) if share else np.full_like(total, np.inf)
        return cls(supply.offers, total, room, most, supply.min_contract_share * total - held)

    @cached_property
    def missing_by_period(self) -> Floats:
        """The part of the minimum volumes of fixed shape that does not fit under each period's cap."""
        return np.maximum(self.offers.committed - self.room, 0)

    @cached_property
    def daily_room(self) -> Floats:
        return np.asarray(np.minimum((self.room + self.missing_by_period).sum(axis=-1), self.most))

    @cached_property
    def missing_room(self) -> Floats:
        """The part of all minimum volumes that does not fit under the day's cap."""
        return np.asarray(np.maximum(self.offers.min_volume.sum() - self.daily_room, 0))

    @cached_property
    def capacity(self) -> Floats:
        """What the offers can supply, wherever that is less than the least cover."""
        return self.offers.capacity(self.room, enough=self.cover)

    @cached_property
    def missing_cover(self) -> Floats:
        """The part of the least cover that the cap, and the offers' volumes and shapes, put out of reach."""
        return np.asarray(np.maximum(self.cover - np.minimum(self.daily_room, self.capacity), 0))

    @cached_property
    def _may_conflict(self) -> bool:
        """Most scenarios ask for no least volume or cover, and the search is then spared the arithmetic."""
        return bool(self.offers.min_volume.any() or (self.cover > 0).any())

    def shortfall(self) -> Floats:
        """MWh by which no purchase can meet the limits; 0 where one can."""
        if not self._may_conflict:
            return np.zeros_like(self.demand)
        parts = (self.missing_room, self.missing_cover, self.missing_by_period.sum(axis=-1))
        return np.asarray(self.beyond_rounding(np.array(parts)).sum(axis=0))

    def eased(self) -> "ContractLimits":
        """Far enough that some purchase meets them."""
        if not self._may_conflict:
            return self
        room = self.room + self.missing_by_period + self.missing_room[..., None] / self.room.shape[-1]
        return ContractLimits(
            self.offers, self.demand, room, self.most + self.missing_room, self.cover - self.missing_cover
        )

    def overruns(self, volumes: ContractsByPeriods) -> Floats:
        """MWh by which these volumes miss the room and the cover; negative with slack."""
        missed = np.column_stack([volumes.sum(axis=0) - self.room, self.cover - volumes.sum()])
        return np.asarray(missed - VOLUME_TOLERANCE / 2 * self.demand[:, None])

    def beyond_rounding(self, missing: Floats) -> Floats:
        return np.where(missing > TOLERANCE * self.demand, missing, 0)
