"""A checked scenario, turned into arrays once."""

from copy import copy
from dataclasses import replace
from typing import Self

from dualtier.documents.shapes import ContractsByPeriods, Floats, Periods
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.outcomes import Outcomes, outcomes_of
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.program import PurchaseProgram
from dualtier.planning.purchase.right_hand_side import right_hand_sides
from dualtier.planning.purchase.spot import SpotMarkets, spot_markets
from dualtier.planning.purchase.supply import Supply
from dualtier.planning.retail.customers import Customers
from dualtier.planning.retail.market import RetailMarket
from dualtier.planning.retail.prices import FollowedPrices
from dualtier.planning.sales import Sales
from dualtier.scenario.menu import Menu
from dualtier.scenario.schema import Scenario
from dualtier.scenario.warnings import scenario_warnings


class Model:
    """The optimization model: what the retailer sells, where it buys, and how it weighs risk."""

    def __init__(self, scenario: Scenario, outcomes: Outcomes | None = None) -> None:
        """`outcomes` take the place of the scenario's own, as under a shock."""
        outcomes, risk = outcomes or outcomes_of(scenario), scenario.risk
        self.scenario = scenario
        self.warnings = scenario_warnings(scenario)
        self.risk = RiskAttitude(outcomes.probabilities, risk.confidence, risk.aversion, risk.measure)
        spot = spot_markets(outcomes, scenario.market.inter_spot_share, self.risk)
        self.supply = Supply(scenario, outcomes, spot)
        self.menu = Menu(scenario.retail)
        self.retail = RetailMarket(
            self.menu,
            _followed(spot),
            Customers(scenario),
            scenario.retail.choice,
            self.risk,
            scenario.month,
            outcomes.load_factor,
        )
        self.base_energy = float(self.retail.customers.base_load.sum())  # MWh a day

    def with_inter_share(self, share: Periods) -> Self:
        model = copy(self)
        model.supply = copy(self.supply)
        model.supply.spot = replace(self.supply.spot, inter_share=share)
        model.retail = replace(self.retail, spot=_followed(model.supply.spot))
        return model

    def averse_to_lost_profit(self, aversion: float) -> Self:
        model = copy(self)
        model.risk = replace(self.risk, aversion=aversion, measure="profit")
        return model

    def with_volumes_fixed(self, volumes: ContractsByPeriods) -> Self:
        model = copy(self)
        model.supply = self.supply.having_signed(volumes)
        return model

    def objective_scale(self, objective: float) -> float:
        """The sum of money that relative tolerances on this objective are a part of."""
        return max(abs(objective), self.base_energy * self.scenario.retail.catalog_price / 100)

    def purchase_program(self) -> PurchaseProgram:
        return PurchaseProgram(self.supply, self.risk, self.base_energy / self.scenario.market.periods)

    def purchase_problems(self, sales: Sales) -> tuple[Floats, Floats]:
        """Each candidate's right-hand side of the LP, and the part of the base load that no purchase fits."""
        limits = ContractLimits.of(self.supply, sales.demand)
        return right_hand_sides(self.supply, self.risk, limits, sales), limits.shortfall() / self.base_energy


def _followed(spot: SpotMarkets) -> FollowedPrices:
    return FollowedPrices(spot.intra_price.T.copy(), spot.blended_price.T.copy())
