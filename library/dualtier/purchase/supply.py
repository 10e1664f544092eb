"""The sources of power as arrays, and the plain arithmetic of what a day's purchases cost."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from dualtier.purchase.spot import SpotMarkets
from dualtier.scenario.market import Market
from dualtier.shapes import Contracts, ContractsByPeriods, Days, Floats, Periods, spread


class Offers:
    """The contracts on offer. Transmission and congestion are the retailer's share of them."""

    def __init__(self, market: Market) -> None:
        offers, days, periods = market.contracts, market.days, market.periods

        def stacked(values: list[object], *shape: int) -> Floats:
            return np.array([spread(value, *shape) for value in values]).reshape(len(offers), *shape)

        self.names = [offer.name for offer in offers]
        self.base_price: ContractsByPeriods = stacked([offer.base_price for offer in offers], periods)
        curve = stacked([offer.preference_curve or 1 for offer in offers], periods)
        self.preferred_shape: ContractsByPeriods = curve / curve.sum(axis=1, keepdims=True)
        self.deviation_price = self.base_price * stacked([offer.curve_sensitivity for offer in offers], 1)
        self.transmission_price: Contracts = stacked(
            [offer.transmission_share * offer.transmission_price for offer in offers]
        )
        self.congestion_price = stacked(  # [contracts, days, periods]
            [offer.congestion_share * np.array(offer.congestion_price) for offer in offers], days, periods
        )
        self.min_volume: Contracts = stacked([offer.min_volume for offer in offers])
        self.max_volume: Contracts = stacked(
            [np.inf if offer.max_volume is None else offer.max_volume for offer in offers]
        )
        self.no_costs = self.costs(np.zeros_like(self.base_price))

    def costs(self, volumes: ContractsByPeriods) -> "ContractCosts":
        totals = volumes.sum(axis=1)
        off_curve = np.abs(volumes - self.preferred_shape * totals[:, None])
        return ContractCosts(
            energy=np.vecdot(self.base_price, volumes),
            curve_deviation=np.vecdot(self.deviation_price, off_curve),
            transmission=self.transmission_price * totals,
            congestion=np.matvec(self.congestion_price, volumes),
        )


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


@dataclass(frozen=True)
class Settlement:
    """What each price day comes to. Spot positions are [..., periods], and money is [..., days]."""

    open_position: Floats
    surplus: Floats
    spot_purchases: Floats
    surplus_sales: Floats
    contracts: ContractCosts
    profit: Floats

    @property
    def spot_cost(self) -> Floats:
        return self.spot_purchases - self.surplus_sales


class Supply:
    def __init__(self, market: Market, spot: SpotMarkets, subsidy: float) -> None:
        self._market, self.spot = market, spot
        self.offers = Offers(market)
        self.subsidy = subsidy
        self.signed: tuple[Supply, ContractsByPeriods] | None = None  # what `having_signed` was given
        self.max_contract_share = market.max_contract_share
        self.min_contract_share = market.min_contract_share
        self.held_volume: Periods = np.zeros(market.periods)
        self.held_cost: Days = np.zeros(market.days)
        for held in market.held_contracts:
            volume = spread(held.volume, market.periods).copy()
            self.held_volume += volume
            self.held_cost += float(spread(held.price, market.periods) @ volume)

    def having_signed(self, volumes: ContractsByPeriods) -> Self:
        """The same supply, with these volumes held and nothing more to be bought."""
        supply = copy(self)
        supply.held_volume = self.held_volume + volumes.sum(axis=0)
        supply.held_cost = self.held_cost + self.offers.costs(volumes).total.sum(axis=0)
        supply.offers = Offers(self._market.model_copy(update={"contracts": []}))
        supply.min_contract_share, supply.signed = 0, (self, volumes)
        return supply

    def settle(
        self, demand: Floats, revenue: Floats, volumes: ContractsByPeriods | None = None
    ) -> Settlement:
        """Serve [..., periods] of demand with these new contracts, if any, and the spot markets."""
        net = demand - self.held_volume - (0 if volumes is None else volumes.sum(axis=0))
        open_position, surplus = np.maximum(net, 0), np.maximum(-net, 0)
        spot_purchases = open_position @ self.spot.blended_price.T
        surplus_sales = surplus @ self.spot.intra_price.T
        contracts = self.offers.no_costs if volumes is None else self.offers.costs(volumes)
        costs = spot_purchases - surplus_sales + contracts.total.sum(axis=0) + self.held_cost
        profit = revenue - costs + self.subsidy
        return Settlement(open_position, surplus, spot_purchases, surplus_sales, contracts, profit)
