"""The model again, equation by equation, on HiGHS. It is slow, and shares no code with the product."""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import linprog


def cvar(losses, probabilities, confidence):
    """min over v of v + E[(loss − v)⁺] / (1 − confidence), which is reached at one of the losses."""
    return min(v + probabilities @ np.maximum(losses - v, 0) / (1 - confidence) for v in losses)


class Textbook:
    def __init__(self, scenario, inter_share):
        self.scenario, self.market, self.retail = scenario, scenario["market"], scenario["retail"]
        self.risk = {"confidence": 0.95, "aversion": 0.5, "measure": "profit"} | scenario.get("risk", {})
        self.intra = np.array(self.market["intra_spot_price"], dtype=float)
        self.days, self.periods = self.intra.shape
        self.probabilities = np.array(self.market.get("probabilities", [1 / self.days] * self.days))
        self.blended = self.blend(np.array(inter_share))
        self.offers = self.market.get("contracts", [])
        held = [
            each | {"volume": each["volume"] * np.ones(self.periods)}
            for each in self.market.get("held_contracts", [])
        ]
        self.held = sum((np.array(each["volume"]) for each in held), np.zeros(self.periods))
        self.held_cost = sum((np.array(each["volume"]) * each["price"]).sum() for each in held)

    def cvar(self, losses):
        return cvar(losses, self.probabilities, self.risk["confidence"])

    def blend(self, share):
        cleared = np.array(self.market.get("inter_fill_ratio", 1)) * share
        return (
            cleared * np.array(self.market.get("inter_spot_price", self.intra)) + (1 - cleared) * self.intra
        )

    def subsidy(self):
        if not (fund := self.scenario.get("subsidy")):
            return 0
        users, weight = [fund["own"], *fund["others"]], fund["energy_weight"]
        energy, green = (
            np.array([user[field] for user in users]) for field in ("energy", "renewable_energy")
        )
        claims = weight * energy / energy.sum() + (1 - weight) * green / (green.sum() or 1)
        claims *= [user.get("correction", 1) for user in users]
        return claims[0] / claims.sum() * fund["annual_fund"] / fund.get("days_in_year", 365)

    def prices(self, package, tariff):
        catalog = self.retail["catalog_price"]
        shared = catalog - tariff.get("ratio", 0) * (catalog - self.blended)
        match package:
            case "fixed":
                return shared - tariff["discount"]
            case "time_of_use":
                return shared - [tariff["discounts"][band] for band in self.retail["bands"]]
            case "linked":
                return (1 - tariff["ratio"]) * (catalog - tariff["discount"]) + tariff["ratio"] * self.intra
            case "indexed":
                return self.intra + tariff["fee"]
        return np.clip(shared, tariff.get("floor", -np.inf), tariff.get("cap", np.inf))

    def load(self, customer, prices):
        catalog, mean = self.retail["catalog_price"], self.probabilities @ prices
        cross = np.array(customer.get("cross_elasticity", 0))
        cross = cross if cross.ndim else cross * 24 / self.periods
        change = customer["self_elasticity"] * (mean - catalog) + (cross * (mean - mean[:, None])).sum(axis=1)
        load = customer["base_load"] * (1 + change / catalog)
        return np.clip(load, customer.get("min_load", 0), customer.get("max_load", np.inf))

    def shares(self, customer, loads, bills):
        choice, catalog = self.retail.get("choice", {"model": "relative"}), self.retail["catalog_price"]
        base, energy = np.array(customer["base_load"]), loads.sum(axis=1)
        weights = np.array([customer["weights"][field] for field in ("price", "risk", "comfort")])
        shift = np.linalg.norm(loads - base, axis=1)
        seen = np.array([bills @ self.probabilities / energy, [self.cvar(bill) for bill in bills], shift])
        if choice["model"] == "competitive":
            felt = weights @ [seen[0], seen[1] / energy, catalog * shift / np.linalg.norm(base)]
            appeal = np.exp((weights[:2].sum() * choice["rival_price"] - felt) / choice["price_scale"])
            return appeal / (1 / choice.get("retention", 0.5) - 1 + appeal.sum())
        least = choice.get("indifference", 1e-4) * np.array(
            [catalog, catalog * base.sum(), np.linalg.norm(base)]
        )
        scores = 1 - (seen.T - seen.min(axis=1)) / np.maximum(np.ptp(seen, axis=1), least)
        appeal = np.exp(choice.get("scale", 1) * scores @ weights)
        return appeal / appeal.sum()

    def sales(self, tariffs):
        prices = [self.prices(package, tariff) for package, tariff in tariffs.items()]
        demand, revenue = np.zeros(self.periods), np.zeros(self.days)
        for customer in self.scenario["customers"]:
            loads = np.array([self.load(customer, each) for each in prices])
            bills = np.array([each @ load for each, load in zip(prices, loads, strict=True)])
            shares = self.shares(customer, loads, bills)
            demand, revenue = demand + shares @ loads, revenue + shares @ bills
        return demand, revenue

    def terms(self, offer):
        """The price of a MWh by day and period, the preferred shape, and the price of a MWh off it."""
        base = np.broadcast_to(offer["base_price"], self.periods)
        price = base + np.zeros_like(self.intra)
        for charge in ("transmission", "congestion"):
            price += offer.get(f"{charge}_share", 1) * np.array(offer.get(f"{charge}_price", 0))
        shape = np.array(offer.get("preference_curve", np.ones(self.periods)))
        return price, shape / shape.sum(), base * offer.get("curve_sensitivity", 0)

    def settle(self, demand, revenue, volumes):
        net = demand - self.held - np.reshape(volumes, (-1, self.periods)).sum(axis=0)
        spot = self.blended @ np.maximum(net, 0) - self.intra @ np.maximum(-net, 0)
        profit = revenue - spot - self.held_cost + self.subsidy()
        for offer, volume in zip(self.offers, np.array(volumes), strict=True):
            price, shape, off_shape = self.terms(offer)
            profit -= price @ volume + off_shape @ np.abs(volume - shape * volume.sum())
        loss = -profit if self.risk["measure"] == "profit" else spot
        objective = self.probabilities @ profit - self.risk["aversion"] * self.cvar(loss)
        return SimpleNamespace(profit=profit, loss=loss, objective=objective)

    def best_objective(self, demand, revenue):
        """None if no purchase meets the limits. Variables: Q, R ≥ |Q − shape · ΣQ|, the excesses, v."""
        days, periods, size = self.days, self.periods, len(self.offers) * self.periods
        variables = np.eye(2 * size + days + 1)
        volumes, distances = variables[: 2 * size].reshape(2, -1, periods, len(variables))
        excess, threshold = variables[2 * size : -1], variables[-1]
        bought, cost = volumes.sum(axis=0), np.zeros_like(excess)
        room = np.maximum(self.market.get("max_contract_share", 1) * demand - self.held, 0)
        cover = self.market.get("min_contract_share", 0) * demand.sum() - self.held.sum()
        at_most = [(bought, room), (-bought.sum(axis=0), -cover)]
        for offer, volume, distance in zip(self.offers, volumes, distances, strict=True):
            price, shape, off_shape = self.terms(offer)
            cost += price @ volume + off_shape @ distance
            total = volume.sum(axis=0)
            off = volume - np.outer(shape, total)
            at_most += [(off - distance, np.zeros(periods)), (-off - distance, np.zeros(periods))]
            at_most += [(-total, -offer.get("min_volume", 0)), (total, offer.get("max_volume", 1e12))]
        unhedged = self.settle(demand, revenue, np.zeros((len(self.offers), periods)))
        saved = self.blended @ bought
        loss = cost - saved if self.risk["measure"] == "profit" else -saved
        at_most.append((loss - excess - threshold, -unhedged.loss))
        tail = threshold + self.probabilities @ excess / (1 - self.risk["confidence"])
        rows, limits = zip(*at_most, strict=True)
        bounds = [(0, None)] * (len(variables) - 1) + [(None, None)]
        minimised = self.probabilities @ (cost - saved) + self.risk["aversion"] * tail
        solved = linprog(minimised, np.vstack(rows), np.hstack(limits), bounds=bounds)
        assert solved.status in (0, 2), solved.message
        return self.probabilities @ unhedged.profit - solved.fun if solved.success else None
