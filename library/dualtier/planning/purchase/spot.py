"""The two spot markets, and the share of the open position to bid across provinces."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from dualtier.documents.errors import SolverFailure
from dualtier.documents.messages import _
from dualtier.documents.shapes import Days, DaysByPeriods, Periods
from dualtier.optimization import glop
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.outcomes import Outcomes

# What a whole share costs, against the period's largest price gap, so that ties go to the smaller share.
_TIE_BREAK = 1e-9
_PRECISE = "dual_feasibility_tolerance:1e-12 primal_feasibility_tolerance:1e-11"


@dataclass(frozen=True)
class SpotMarkets:
    intra_price: DaysByPeriods
    inter_price: DaysByPeriods
    fill_ratio: DaysByPeriods
    inter_share: Periods

    @cached_property
    def cleared(self) -> DaysByPeriods:
        """The part of the open position that is bought across provinces."""
        return self.fill_ratio * self.inter_share

    @cached_property
    def price_gap(self) -> DaysByPeriods:
        """What bidding everything across provinces adds to the price."""
        return self.fill_ratio * (self.inter_price - self.intra_price)

    @cached_property
    def blended_price(self) -> DaysByPeriods:
        """Price of one MWh left to the spot markets. A bid that does not clear is bought at home."""
        return self.intra_price + self.inter_share * self.price_gap


def spot_markets(outcomes: Outcomes, given_share: list[float] | None, risk: RiskAttitude) -> SpotMarkets:
    intra_price = outcomes.intra_price
    at_home = SpotMarkets(
        intra_price, outcomes.inter_price, outcomes.fill_ratio, np.zeros(intra_price.shape[1])
    )
    share = given_share or [
        safest_inter_share(*period, risk) for period in zip(intra_price.T, at_home.price_gap.T, strict=True)
    ]
    return replace(at_home, inter_share=np.array(share))


def safest_inter_share(intra_price: Days, price_gap: Days, risk: RiskAttitude) -> float:
    """The smallest share γ in [0, 1] that minimises the CVaR of one period's price, intra + γ · price_gap.

    min v + E[excess] / (1 − confidence),   excess[s] ≥ intra[s] + γ · price_gap[s] − v,   excess ≥ 0
    """
    unit = np.abs(price_gap).max()
    if unit <= _TIE_BREAK * np.abs(intra_price).max():
        return 0.0
    home_price = (intra_price - risk.mean(intra_price)) / unit
    for start in (glop.WARM, glop.COLD):
        program = glop.Program(f"{start} {_PRECISE}")
        share = program.variable("share", 0, 1, worth=-_TIE_BREAK)
        value_at_risk = program.variable("value_at_risk", -inf, inf, worth=-1)
        for day, weight in enumerate(risk.tail_weights):
            excess = program.variable(f"excess[{day}]", worth=-weight)
            terms = [(excess, 1), (value_at_risk, 1), (share, -price_gap[day] / unit)]
            program.row(f"tail[{day}]", terms, home_price[day])
        if glop.solved(program.solver):
            return float(np.clip(share.solution_value(), 0, 1)) + 0.0  # never −0
    raise SolverFailure(_("GLOP could not choose the inter-provincial share. Give market.inter_spot_share."))
