"""The month again, equation by equation, on HiGHS. Like the textbook's day, it shares no product code."""

from copy import deepcopy
from types import SimpleNamespace

import numpy as np
from scipy.optimize import linprog

from tests.support.textbook import Textbook


def with_base_loads(scenario):
    scenario = deepcopy(scenario)
    for customer in scenario["customers"]:
        customer.setdefault("base_load", np.mean(customer.get("load_history", [0])[-14:], axis=0))
    return scenario


class TextbookMonth(Textbook):
    def __init__(self, scenario, inter_share):
        scenario, self.month = with_base_loads(scenario), scenario["month"]
        market = scenario["market"]
        history = np.array(market["intra_spot_price"], dtype=float)
        weights = np.array(market.get("probabilities", [1 / len(history)] * len(history)))
        drift = {"day_weight": 0.55, "price_level": 0.2, "load": 0.1} | self.month.get("drift", {})
        cheapest_first = sorted(range(len(history)), key=lambda day: round(history[day].mean(), 6))
        places = [(sign, day, cheapest_first.index(day)) for sign in (1, -1) for day in range(len(history))]
        view = self.month.get("expected_price", weights @ history) - weights @ history

        def months(prices, view, level):
            prices = prices + np.zeros_like(history)
            middle = weights @ prices + view
            reach = np.maximum(middle - min(0, prices.min()), 0)
            moves = drift["day_weight"] * (prices - weights @ prices)
            push = drift["price_level"] * level
            return np.array(
                [
                    middle + sign * np.clip(moves[day] + (1, -1)[rank % 2] * push, -reach, reach)
                    for sign, day, rank in places
                ]
            )

        for field in {"intra_spot_price", "inter_spot_price"} & market.keys():
            market[field] = months(np.array(market[field]), view, weights @ np.abs(history).mean(axis=1))
        for offer in market.get("contracts", []):
            offer["congestion_price"] = months(np.array(offer.get("congestion_price", 0)), 0, 0)
        market["inter_fill_ratio"] = weights @ (market.get("inter_fill_ratio", 1) + np.zeros_like(history))
        market["probabilities"] = [weights[day] / 2 for _, day, _ in places]
        self.factor = np.array(
            [1 + sign * (1, 1, -1, -1)[rank % 4] * drift["load"] for sign, _, rank in places]
        )
        block = (len(history) - 1 - np.arange(len(history))) // self.month.get("days", 30)
        means = [np.average(history[block == each], axis=0, weights=weights[block == each]) for each in block]
        self.above, self.day_weights = history - means, weights
        super().__init__(scenario, inter_share)

    def premium(self, load_history):
        if load_history is None:
            return np.zeros(self.periods)
        return self.day_weights @ (self.above * load_history) / (self.day_weights @ load_history)

    def answer(self, customer, package, tariff):
        """A class's load on a package, and its bill in each month."""
        prices, base = self.prices(package, tariff), np.array(customer["base_load"])
        cap = self.month.get("price_cap", np.inf)
        load = self.load(
            customer, prices - self.probabilities @ np.maximum(prices @ base / base.sum() - cap, 0)
        )
        extra = self.premium(customer.get("load_history")) @ load if package == "indexed" else 0
        return load, np.minimum(prices @ load + extra, cap * load.sum())

    def felt(self, customer, load, bill):
        base, weights = np.array(customer["base_load"]), customer["weights"]
        shift = self.retail["catalog_price"] * np.linalg.norm(load - base) / np.linalg.norm(base)
        paid = weights["price"] * self.probabilities @ bill + weights["risk"] * self.cvar(bill)
        return paid / load.sum() + weights["comfort"] * shift

    def shares(self, customer, loads, bills):
        choice = self.retail["choice"]
        if choice["model"] == "relative":
            return super().shares(customer, loads, bills)
        rival = (
            (1 - customer["weights"]["comfort"]) * choice["rival_price"]
            if "rival_price" in choice
            else np.inf
        )
        if "rival_fee" in choice:
            rival = min(
                rival, self.felt(customer, *self.answer(customer, "indexed", {"fee": choice["rival_fee"]}))
            )
        felt = np.array([self.felt(customer, load, bill) for load, bill in zip(loads, bills, strict=True)])
        scale = 1 - choice.get("overlap", 0)
        appeal = np.exp((rival - felt) / choice["price_scale"] / scale)
        return appeal / appeal.sum() / (1 + (1 / choice.get("retention", 0.5) - 1) * appeal.sum() ** -scale)

    def sales(self, tariffs):
        """Demand, revenue and the premium's cost."""
        demand, revenue, premium = np.zeros(self.periods), np.zeros(self.days), 0
        for customer in self.scenario["customers"]:
            answers = [self.answer(customer, package, tariff) for package, tariff in tariffs.items()]
            loads, bills = map(np.array, zip(*answers, strict=True))
            shares = self.shares(customer, loads, bills)
            demand, revenue = demand + shares @ loads, revenue + self.factor * (shares @ bills)
            premium += self.premium(customer.get("load_history")) @ (shares @ loads)
        return demand, revenue, premium

    def margin(self, demand, revenue, premium, volumes):
        costs = (self.factor - 1) * (self.intra @ demand) + self.factor * premium
        costs += self.month.get("fees", 0) * self.factor * demand.sum()
        return super().settle(demand, revenue, volumes).profit - self.subsidy() - costs

    def taken_back(self, margin, energy, contracted, mean_price):
        refund = self.month.get("margin_refund", {"share": 0, "threshold": 0})
        cover = self.month.get("cover", {"contract_price": 0, "multiple": 0})
        gap = cover["contract_price"] - mean_price
        short = np.maximum(cover.get("min", 0) * energy - contracted, 0) * np.maximum(gap, 0)
        long = np.maximum(contracted - cover.get("max", 1e9) * energy, 0) * np.maximum(-gap, 0)
        refunded = refund["share"] * np.maximum(margin - refund["threshold"] * energy, 0)
        return refunded + cover.get("multiple", 1) * (short + long)

    def settle(self, demand, revenue, premium, volumes):
        margin, contracted = self.margin(demand, revenue, premium, volumes), self.held.sum() + np.sum(volumes)
        back = self.taken_back(margin, self.factor * demand.sum(), contracted, self.intra.mean(axis=1))
        profit = margin - back + self.subsidy()
        objective = self.probabilities @ profit - self.risk["aversion"] * self.cvar(-profit)
        return SimpleNamespace(profit=profit, objective=objective)

    def best_objective(self, demand, revenue, premium):
        """None if no purchase meets the limits. The last variable is held at 1, and carries the constants."""
        days, periods, size = self.days, self.periods, len(self.offers) * self.periods
        variables = np.eye(2 * size + 4 * days + 2)
        volumes, distances = variables[: 2 * size].reshape(2, -1, periods, len(variables))
        excess, refundable, short, long = variables[2 * size : -2].reshape(4, days, -1)
        threshold, one = variables[-2:]
        bought, energy = volumes.sum(axis=0), np.outer(self.factor * demand.sum(), one)
        contracted = bought.sum(axis=0) + self.held.sum() * one
        unhedged = self.margin(demand, revenue, premium, np.zeros((len(self.offers), periods)))
        margin = np.outer(unhedged, one) + self.blended @ bought
        cap, cover = self.market.get("max_contract_share", 1), self.month.get("cover", {"contract_price": 0})
        negative = [
            bought - np.outer(np.maximum(cap * demand - self.held, 0), one),
            self.market.get("min_contract_share", 0) * demand.sum() * one - contracted,
            cover.get("min", 0) * energy - contracted - short,
            contracted - cover.get("max", 1e3) * energy - long,
        ]
        if cap > 1:
            most = max(max(1, cover.get("max", 1)) * demand.sum() - self.held.sum(), 0)
            negative.append(bought.sum(axis=0) - most * one)
        for offer, volume, distance in zip(self.offers, volumes, distances, strict=True):
            price, shape, off_shape = self.terms(offer)
            margin -= price @ volume + off_shape @ distance
            total = volume.sum(axis=0)
            off = volume - np.outer(shape, total)
            negative += [off - distance, -off - distance, distance * offer.get("fixed_shape", False)]
            negative += [offer.get("min_volume", 0) * one - total, total - offer.get("max_volume", 1e7) * one]
        refund = self.month.get("margin_refund", {"share": 0, "threshold": 0})
        gap = cover.get("multiple", 1) * (cover["contract_price"] - self.intra.mean(axis=1))[:, None]
        profit = margin - refund["share"] * refundable - gap.clip(0) * short - (-gap).clip(0) * long
        profit += self.subsidy() * one
        negative += [margin - refund["threshold"] * energy - refundable, -profit - excess - threshold]
        tail = threshold + self.probabilities @ excess / (1 - self.risk["confidence"])
        rows, bounds = np.vstack(negative), [(0, None)] * (len(variables) - 2) + [(None, None), (1, 1)]
        minimised = self.risk["aversion"] * tail - self.probabilities @ profit
        solved = linprog(minimised, rows, np.zeros(len(rows)), bounds=bounds)
        assert solved.status in (0, 2), solved.message
        return -solved.fun if solved.success else None


def month_that_happened(known, held, tariffs, inter_share, volumes):
    """The profit per day on the days of `held`, of decisions that were made on `known`."""
    planned, real = TextbookMonth(known, inter_share), Textbook(held, inter_share)
    monthly = Textbook(held, inter_share)
    monthly.intra, monthly.blended = (
        np.tile(each.mean(axis=0), (real.days, 1)) for each in (real.intra, real.blended)
    )
    bills, metered = 0, np.zeros_like(real.intra)
    for customer, later in zip(planned.scenario["customers"], held["customers"], strict=True):
        answers = [planned.answer(customer, package, tariff) for package, tariff in tariffs.items()]
        shares = planned.shares(customer, *map(np.array, zip(*answers, strict=True)))
        for package, share, (load, _) in zip(tariffs, shares, answers, strict=True):
            meters = later.get("load_history", np.tile(customer["base_load"], (real.days, 1)))
            used = share * load / customer["base_load"] * meters
            prices = (real if package == "indexed" else monthly).prices(package, tariffs[package])
            bills += min((prices * used).sum(), planned.month.get("price_cap", 1e9) * used.sum())
            metered += used
    demand = planned.sales(tariffs)[0]
    margin = real.settle(demand, bills / real.days, volumes).profit.mean() - real.subsidy()
    energy = metered.sum() / real.days
    margin -= ((metered - demand) * real.intra).sum() / real.days + planned.month.get("fees", 0) * energy
    contracted = real.held.sum() + np.sum(volumes)
    return margin - planned.taken_back(margin, energy, contracted, real.intra.mean()) + real.subsidy()
