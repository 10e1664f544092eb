"""A plan's purchases as one list, for those who show it."""

from dataclasses import dataclass
from typing import Literal

from dualtier.planning.plan.schema import Plan

_NEGLIGIBLE = 1e-6  # of the demand, as is bought for a package that almost nobody takes


@dataclass(frozen=True)
class Source:
    kind: Literal["intra", "inter", "held", "intra_spot", "inter_spot", "surplus"]
    volume: list[float]  # by period; negative for a surplus
    cost: float
    contract: str | None = None

    @property
    def total(self) -> float:
        return sum(self.volume)

    @property
    def price(self) -> float | None:
        return self.cost / self.total if self.total else None


def sources(plan: Plan) -> list[Source]:
    """Every offer, bought or not, and each other source that is used. Together they meet the demand."""
    if plan.contracts is None or plan.spot is None or plan.breakdown is None:
        return []
    money = plan.breakdown
    others = [
        Source("held", plan.held_volume, -money.held_contracts),
        Source("intra_spot", plan.spot.intra, -money.intra_spot),
        Source("inter_spot", plan.spot.inter, -money.inter_spot),
        Source("surplus", [0 - volume for volume in plan.spot.surplus], -money.surplus_sales),
    ]
    least, nothing = _NEGLIGIBLE * sum(plan.demand), [0.0] * len(plan.demand)
    offers = [
        Source(each.tier, each.volume, each.cost, each.name)
        if each.total > least
        else Source(each.tier, nothing, 0, each.name)
        for each in plan.contracts
    ]
    return offers + [source for source in others if abs(source.total) > least]


def contract_cover(plan: Plan) -> float | None:
    """The part of the demand that contracts meet, held and new."""
    covered = sum(source.total for source in sources(plan) if source.contract or source.kind == "held")
    return covered / sum(plan.demand) if any(plan.demand) and plan.contracts is not None else None
