"""A checked scenario, turned into arrays once."""

from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np

from dualtier.purchase.program import PurchaseProgram
from dualtier.purchase.spot import SpotMarkets, spot_markets
from dualtier.purchase.supply import Supply
from dualtier.retail.customers import Customers
from dualtier.retail.prices import SpotPrices
from dualtier.retail.sales import RetailMarket
from dualtier.risk import RiskAttitude
from dualtier.scenario.menu import Menu
from dualtier.scenario.schema import Scenario
from dualtier.scenario.subsidy import daily_subsidy
from dualtier.scenario.suspicions import scenario_warnings
from dualtier.shapes import ContractsByPeriods, Periods


class Model:
    """The optimization model: what the retailer sells, where it buys, and how it weighs risk."""

    def __init__(self, scenario: Scenario) -> None:
        market, retail, risk = scenario.market, scenario.retail, scenario.risk
        weights = np.array(market.probabilities or np.ones(market.days))
        self.scenario = scenario
        self.warnings = scenario_warnings(scenario)
        # Probabilities may miss 1 by a millionth, which at confidence 0 would leave the LPs unbounded.
        self.risk = RiskAttitude(weights / weights.sum(), risk.confidence, risk.aversion, risk.measure)
        spot = spot_markets(market, self.risk)
        self.supply = Supply(market, spot, daily_subsidy(scenario.subsidy))
        self.menu = Menu(retail)
        customers = Customers(scenario.customers, retail.catalog_price)
        self.retail = RetailMarket(self.menu, _followed(spot), customers, retail.choice, self.risk)
        self.base_energy = float(customers.base_load.sum())  # MWh a day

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


def _followed(spot: SpotMarkets) -> SpotPrices:
    return SpotPrices(spot.intra_price.T.copy(), spot.blended_price.T.copy())
