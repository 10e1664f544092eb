"""A checked scenario, turned into arrays once."""

import numpy as np

from dualtier.purchase.program import PurchaseProgram
from dualtier.purchase.spot import spot_markets
from dualtier.purchase.supply import Supply
from dualtier.retail.customers import Customers
from dualtier.retail.menu import Menu
from dualtier.retail.sales import RetailMarket
from dualtier.risk import RiskAttitude
from dualtier.scenario.schema import Scenario
from dualtier.scenario.subsidy import daily_subsidy
from dualtier.scenario.suspicions import scenario_warnings


class Desk:
    """What the retailer sells, where it buys, and how it weighs risk."""

    def __init__(self, scenario: Scenario) -> None:
        market, retail, risk = scenario.market, scenario.retail, scenario.risk
        weights = np.array(market.probabilities or np.ones(market.days))
        self.scenario = scenario
        self.warnings = scenario_warnings(scenario)
        # Probabilities may miss 1 by a millionth, which at confidence 0 would leave the LPs unbounded.
        self.risk = RiskAttitude(weights / weights.sum(), risk.confidence, risk.aversion, risk.measure)
        spot = spot_markets(market, self.risk)
        self.supply = Supply(market, spot, daily_subsidy(scenario.subsidy))
        self.menu = Menu(retail, spot.intra_price, spot.blended_price)
        customers = Customers(scenario.customers, retail.catalog_price)
        self.retail = RetailMarket(self.menu, customers, retail.choice, self.risk)
        self.base_energy = float(customers.base_load.sum())  # MWh a day

    def purchase_program(self) -> PurchaseProgram:
        return PurchaseProgram(self.supply, self.risk, self.base_energy / self.scenario.market.periods)
