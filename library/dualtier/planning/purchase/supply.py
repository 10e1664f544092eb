"""The sources of power as arrays, and the plain arithmetic of what serving the sales comes to."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from dualtier.documents.shapes import ContractsByPeriods, Days, Floats, Periods, spread, total
from dualtier.planning.outcomes import Outcomes
from dualtier.planning.purchase.offers import ContractCosts, Offers
from dualtier.planning.purchase.spot import SpotMarkets
from dualtier.planning.sales import Sales
from dualtier.scenario.month import Month
from dualtier.scenario.schema import Scenario
from dualtier.scenario.subsidy import daily_subsidy
from dualtier.settlement.lines import Lines


class Supply:
    def __init__(self, scenario: Scenario, outcomes: Outcomes, spot: SpotMarkets) -> None:
        market = scenario.market
        self.spot, self.load_factor = spot, outcomes.load_factor
        self.offers = Offers(market.contracts, outcomes.congestion_price)
        self.subsidy = daily_subsidy(scenario.subsidy)
        self.plans_a_month = scenario.month is not None
        self.rules = scenario.month or Month()  # whose defaults charge nothing
        self.signed: tuple[Supply, ContractsByPeriods] | None = None  # what `having_signed` was given
        self.max_contract_share = market.max_contract_share
        self.min_contract_share = market.min_contract_share
        self.held_volume: Periods = np.zeros(market.periods)
        self.held_cost: Days = np.zeros(len(outcomes.probabilities))
        for held in market.held_contracts:
            volume = spread(held.volume, market.periods).copy()
            self.held_volume += volume
            self.held_cost += float(spread(held.price, market.periods) @ volume)

    @property
    def max_daily_share(self) -> float | None:
        """Where contracts may exceed a period's demand, their cap as a share of the day's."""
        cover = self.rules.cover
        return max(1, (cover and cover.max) or 1) if self.max_contract_share > 1 else None

    def having_signed(self, volumes: ContractsByPeriods) -> Self:
        """The same supply, with these volumes held and nothing more to be bought."""
        supply = copy(self)
        supply.held_volume = self.held_volume + volumes.sum(axis=0)
        supply.held_cost = self.held_cost + self.offers.costs(volumes).total.sum(axis=0)
        supply.offers = Offers([], self.offers.congestion_price[:0])
        supply.min_contract_share, supply.signed = 0, (self, volumes)
        return supply

    def settle(self, sales: Sales, volumes: ContractsByPeriods | None = None) -> "Settlement":
        """Serve the sales with these new contracts, if any, and the spot markets."""
        bought = 0 if volumes is None else volumes.sum(axis=0)
        net = sales.demand - self.held_volume - bought
        open_position, surplus = np.maximum(net, 0), np.maximum(-net, 0)
        surplus_sales, unplanned = surplus @ self.spot.intra_price.T, np.zeros(1)
        spot_cost = open_position @ self.spot.blended_price.T - surplus_sales
        if self.plans_a_month:
            spot_cost += (unplanned := self._unplanned_cost(sales))
        contracts = self.offers.no_costs if volumes is None else self.offers.costs(volumes)
        contract_cost = self.held_cost if volumes is None else self.held_cost + contracts.total.sum(axis=0)
        energy = total(sales.demand)[..., None] * self.load_factor
        lines = self.rules.lines(energy, sales.revenue, spot_cost, contract_cost)
        return Settlement(
            self, sales, volumes, open_position, surplus, surplus_sales, unplanned, contracts, lines
        )

    def _unplanned_cost(self, sales: Sales) -> Floats:
        """What the metered load costs beyond the expected one: (f − 1) · intra · D + f · premium."""
        factor = self.load_factor
        return np.asarray(
            sales.demand @ self.spot.intra_price.T * (factor - 1) + sales.premium[..., None] * factor
        )


@dataclass(frozen=True)
class Settlement:
    """What each price day comes to. Spot positions are [..., periods], and the rest is [..., days]."""

    supply: Supply
    sales: Sales
    volumes: ContractsByPeriods | None
    open_position: Floats
    surplus: Floats
    surplus_sales: Floats
    unplanned_cost: Floats
    contracts: ContractCosts
    lines: Lines  # but for the recovery on cover, which the search does without

    @property
    def contracted(self) -> float:
        """MWh, held and new."""
        return float(self.supply.held_volume.sum() + (0 if self.volumes is None else self.volumes.sum()))

    @property
    def spot_cost(self) -> Floats:
        return np.asarray(self.lines.real_time)

    @property
    def cover_recovery(self) -> Floats:
        mean_price = self.supply.spot.intra_price.mean(axis=1)
        return np.asarray(self.supply.rules.cover_recovery(self.lines.energy, self.contracted, mean_price))

    @cached_property
    def profit(self) -> Floats:
        return np.asarray(
            replace(self.lines, cover_recovery=self.cover_recovery).profit + self.supply.subsidy
        )
