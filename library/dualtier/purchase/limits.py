"""The limits on new contracts, and whether they can be met. That needs no LP: only totals can conflict."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dualtier.documents.fields import ENERGY
from dualtier.documents.findings import TOLERANCE, Violation
from dualtier.documents.wording import quoted
from dualtier.purchase.supply import Offers, Supply
from dualtier.shapes import ContractsByPeriods, Floats

# Volumes come from a solver, or from a trader who copied them, so they get more slack than tariffs do.
_VOLUME_TOLERANCE = 1e-8


@dataclass(frozen=True)
class ContractLimits:
    """For one demand curve, or for a population of them on a leading axis."""

    offers: Offers
    demand: Floats  # the day's total
    room: Floats  # the most that new contracts may add in each period
    cover: Floats  # the least that they must add in the day

    @classmethod
    def of(cls, supply: Supply, demand: Floats) -> "ContractLimits":
        total = demand.sum(axis=-1)
        room = np.maximum(supply.max_contract_share * demand - supply.held_volume, 0)
        return cls(supply.offers, total, room, supply.min_contract_share * total - supply.held_volume.sum())

    @property
    def missing_room(self) -> Floats:
        """The part of the offers' minimum volumes that does not fit under the cap."""
        return np.asarray(np.maximum(self.offers.min_volume.sum() - self.room.sum(axis=-1), 0))

    @property
    def missing_cover(self) -> Floats:
        """The part of the least cover that the cap and the offers' maximum volumes put out of reach."""
        within_reach = np.minimum(self.room.sum(axis=-1), self.offers.max_volume.sum())
        return np.asarray(np.maximum(self.cover - within_reach, 0))

    def shortfall(self) -> Floats:
        """MWh by which no purchase can meet the limits; 0 where one can."""
        return self._beyond_rounding(self.missing_room) + self._beyond_rounding(self.missing_cover)

    def overruns(self, volumes: ContractsByPeriods) -> Floats:
        """MWh by which these volumes miss each limit that moves with the demand; negative with slack."""
        missed = np.column_stack([volumes.sum(axis=0) - self.room, self.cover - volumes.sum()])
        return np.asarray(missed - _VOLUME_TOLERANCE / 2 * self.demand[:, None])

    def conflicts(self) -> Iterator[Violation]:
        """Why no purchase can meet the limits."""
        offers, room = self.offers, float(self.room.sum())
        if missing := float(self._beyond_rounding(self.missing_room)):
            bound = [name for name, least in zip(offers.names, offers.min_volume, strict=True) if least]
            message = (
                f"min_volume of {', '.join(map(quoted, bound))} asks for {offers.min_volume.sum():.6g} MWh a "
                f"day, but max_contract_share leaves room for {room:.6g}: {missing:.6g} MWh too few."
            )
            for name in bound:
                yield _violation(
                    "min_volume", missing, message, contract=name, conflicts_with=["max_contract_share"]
                )
        if missing := float(self._beyond_rounding(self.missing_cover)):
            allowed = {"max_contract_share": room, "max_volume": float(offers.max_volume.sum())}
            too_low = {limit: most for limit, most in allowed.items() if most < self.cover}
            reasons = " and ".join(f"{limit} allows {most:.6g}" for limit, most in too_low.items())
            message = (
                f"min_contract_share needs {self.cover:.6g} MWh of new contracts a day "
                f"(on offer: {', '.join(map(quoted, offers.names)) or 'none'}), "
                f"but {reasons}: {missing:.6g} MWh too few."
            )
            yield _violation("min_contract_share", missing, message, conflicts_with=list(too_low))

    def violations(self, volumes: ContractsByPeriods) -> Iterator[Violation]:
        """The limits that these volumes break."""
        slack = _VOLUME_TOLERANCE * max(float(self.demand), 1)
        for period, excess in enumerate(volumes.sum(axis=0) - self.room):
            if excess > slack:
                message = f"In period {period}, contracts are {excess:.6g} MWh above max_contract_share."
                yield _violation("max_contract_share", excess, message, period=period)
        if (missing := self.cover - volumes.sum()) > slack:
            message = f"Contracts are {missing:.6g} MWh short of min_contract_share."
            yield _violation("min_contract_share", float(missing), message)
        totals, offers = volumes.sum(axis=1), self.offers
        for limit, side, misses in (
            ("min_volume", "below", offers.min_volume - totals),
            ("max_volume", "above", totals - offers.max_volume),
        ):
            for name, miss in zip(offers.names, misses, strict=True):
                if miss > slack:
                    message = f"Contract {quoted(name)} is {miss:.6g} MWh {side} its {limit}."
                    yield _violation(limit, miss, message, contract=name)

    def _beyond_rounding(self, missing: Floats) -> Floats:
        return np.where(missing > TOLERANCE * self.demand, missing, 0)


def _violation(constraint: str, amount: float, message: str, **subject: Any) -> Violation:
    return Violation(constraint=constraint, amount=amount, unit=ENERGY, message=message, **subject)
