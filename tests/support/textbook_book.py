"""A second implementation of the book, for plainness: loops over days, and the hedge as one LP on HiGHS.

It takes plain JSON, and shares no code with the library.
"""

from collections import defaultdict
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace

import holidays
import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

_CHINA = holidays.China()


def dates_from(first, last):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    return [str(first + timedelta(step)) for step in range((last - first).days + 1)]


def dates_in(month):
    return [
        day
        for day in dates_from(f"{month}-01", str(date.fromisoformat(f"{month}-28") + timedelta(4)))
        if day[:7] == month
    ]


@cache
def _day_type(text):
    day = date.fromisoformat(text)
    if _CHINA.is_working_day(day):
        return "workday"
    for step in (1, -1):
        other = day
        while not _CHINA.is_working_day(other):
            if other in _CHINA:
                return "holiday"
            other += timedelta(step)
    return "saturday" if day.weekday() == 5 else "sunday"


def spread_over(book, product, total):
    """{date: [periods]}."""
    periods = len(next(iter(book["real_time_price"].values())))
    shape = np.array(product.get("shape", [1] * periods), dtype=float)
    weights = {
        day: product.get("day_weights", {}).get(book.get("calendar", {}).get(day) or _day_type(day), 1)
        for day in dates_from(product["start"], product["end"])
    }
    whole = sum(weights.values()) * shape.sum()
    return {day: total * weight * shape / whole for day, weight in weights.items()}


def terms_on(customer, day):
    for number, terms in enumerate(customer["terms"]):
        if terms.get("start", min(customer["meter"], default="")) <= day <= terms.get("end", "9"):
            return number
    return None


class TextbookStatement:
    """One month. The prices are series on its days, and `loads` has one for each customer."""

    def __init__(self, book, real_time, day_ahead, loads, charges_cover=True):
        self.book, self.rules, self.days = book, book.get("rules", {}), sorted(real_time)
        self.spot = {"real_time": real_time, "day_ahead": day_ahead}
        self.by_period = {name: np.mean([*each.values()], axis=0) for name, each in self.spot.items()}
        self.zero = 0 * self.by_period["real_time"]
        self.reference = self.spot[self.rules.get("reference", "real_time")]
        self.load = dict.fromkeys(self.days, self.zero)
        self.contracted = dict(self.load)
        self.accounts = [
            self._account(key, customer, loads[key])
            for key, customer in book["customers"].items()
            if any(terms_on(customer, day) is not None for day in self.days)
        ]
        self.lines = lines = self._lines()
        self.margin = lines["revenue"] - sum(
            lines[each] for each in ("day_ahead", "real_time", "contracts", "fees")
        )
        refund = self.rules.get("margin_refund", {"share": 0, "threshold": 0})
        lines["refund"] = refund["share"] * max(self.margin - refund["threshold"] * lines["energy"], 0)
        self.cells = list(self._cells()) if charges_cover else []
        lines["cover_recovery"] = sum(max(cell.gap, 0) * cell.charge for cell in self.cells)
        lines["profit"] = (
            self.margin - lines["refund"] - lines["cover_recovery"] - lines["declaration_recovery"]
        )
        others = lines["revenue"] - lines["profit"] - sum(each["spot_cost"] for each in self.accounts)
        for each in self.accounts:
            each["profit"] = (
                each["revenue"] - each["spot_cost"] - others * each["energy"] / (lines["energy"] or 1)
            )

    def price(self, formula, day):
        if not isinstance(formula, dict):
            return self.zero + formula
        price = self.zero + formula.get("fixed", 0)
        for name, weight in formula.get("follows", {}).items():
            price = price + weight * self._followed(name, day)
        return np.clip(price, formula.get("min", -np.inf), formula.get("max", np.inf))

    def _followed(self, name, day):
        for market, prices in self.spot.items():
            means = {
                "": prices[day],
                "_by_period": self.by_period[market],
                "_monthly": self.by_period[market].mean(),
            }
            for suffix, value in means.items():
                if name == market + suffix:
                    return np.array(value)
        index = self.book["indices"][name]
        if day[:7] not in index["months"] and "otherwise" in index:
            return self.price(index["otherwise"], day)
        return np.array(index["months"][max(month for month in index["months"] if month <= day[:7])])

    def _account(self, key, customer, load):
        account = {"name": key, "energy": 0, "revenue": 0, "spot_cost": 0}
        for number, terms in enumerate(customer["terms"]):
            own = {
                day: np.array(load[day])
                for day in self.days
                if day in load and terms_on(customer, day) == number
            }
            bill, energy = (
                sum(self.price(terms["price"], day) @ own[day] for day in own),
                sum(map(sum, own.values())),
            )
            cap = terms.get("cap", self.rules.get("price_cap", False))
            if cap is not False and energy > 0:
                bill = min(bill, sum(self.price(cap, day) @ own[day] for day in own))
            account["energy"] += energy
            account["revenue"] += bill
            for day, used in own.items():
                account["spot_cost"] += used @ self.spot["real_time"][day]
                self.load[day] = self.load[day] + used
        return account

    def _lines(self):
        lines = dict.fromkeys(("day_ahead", "real_time", "contracts", "fees", "declaration_recovery"), 0)
        lines |= {line: sum(each[line] for each in self.accounts) for line in ("energy", "revenue")}
        for trade in self.book.get("trades", {}).values():
            for day, volume in (
                trade.get("volume") or spread_over(self.book, trade, trade["energy"])
            ).items():
                if day in self.load:
                    price = trade["price"][day] if isinstance(trade["price"], dict) else trade["price"]
                    lines["contracts"] += np.dot(volume, np.subtract(price, self.reference[day]))
                    self.contracted[day] = self.contracted[day] + volume
        for day, load in self.load.items():
            real_time, day_ahead = (
                np.array(self.spot["real_time"][day]),
                np.array(self.spot["day_ahead"][day]),
            )
            declared = self.book.get("declared", {}).get(day)
            ahead = np.array(declared) if declared else load * (self.rules.get("reference") == "day_ahead")
            lines["day_ahead"] += ahead @ day_ahead
            lines["real_time"] += (load - ahead) @ real_time
            lines["fees"] += self.price(self.rules.get("fees", 0), day) @ load
            if declared and (band := self.rules.get("declaration_band")) is not None:
                lines["declaration_recovery"] += (ahead - load - band * abs(load)).clip(0) @ (
                    real_time - day_ahead
                ).clip(0)
                lines["declaration_recovery"] += (load - band * abs(load) - ahead).clip(0) @ (
                    day_ahead - real_time
                ).clip(0)
        return lines

    def _cells(self):
        """Each end of the band in each cell: `sign` is what one more MWh of contracts takes off its gap."""
        for rule in self.rules.get("cover", ()):
            places = defaultdict(list)
            for day in self.days:
                window = {"month": 0, "ten_days": (day[8:] > "10") + (day[8:] > "20"), "day": day}[
                    rule.get("over", "month")
                ]
                for period in range(len(self.zero)):
                    places[window, period if rule.get("by_period") else 0].append((day, period))
            formulas = rule["contract_price"], rule.get("spot_price", {"follows": {"real_time_by_period": 1}})
            prices = [{day: self.price(formula, day) for day in self.days} for formula in formulas]
            for own in places.values():
                load, held, contract, spot = (
                    sum(table[day][period] for day, period in own)
                    for table in (self.load, self.contracted, *prices)
                )
                load, times = max(load, 0), rule.get("multiple", 1) / len(own)
                charge = times * max(rule.get("short_factor", 1) * contract - spot, 0)
                yield SimpleNamespace(places=own, sign=1, gap=rule.get("min", 0) * load - held, charge=charge)
                if "max" in rule:
                    charge = times * max(spot - rule.get("long_factor", 1) * contract, 0)
                    yield SimpleNamespace(places=own, sign=-1, gap=held - rule["max"] * load, charge=charge)


def textbook_statements(book):
    meters, by_month = {key: each["meter"] for key, each in book["customers"].items()}, defaultdict(dict)
    for day, prices in sorted(book["real_time_price"].items()):
        if any(
            day in each["meter"] and terms_on(each, day) is not None for each in book["customers"].values()
        ):
            by_month[day[:7]][day] = prices
    return {
        month: TextbookStatement(
            book,
            prices,
            {day: book.get("day_ahead_price", {}).get(day, prices[day]) for day in prices},
            meters,
        )
        for month, prices in by_month.items()
    }


def on_paths(book, options, months, rise=0):
    """[paths][months] of statements. `rise` is added to every price that the book lacks."""
    paths, known, found = options["paths"], book["real_time_price"], []
    for path, prices in enumerate(paths["real_time_price"]):

        def by_date(table):
            return dict(zip(paths["dates"], np.array(table), strict=True))

        real_time = by_date(np.add(prices, rise)) | known
        day_ahead = (
            by_date(np.add(paths["day_ahead_price"][path], rise)) | known | book.get("day_ahead_price", {})
        )
        factor = by_date(paths["load_factor"][path])
        loads = {
            key: {day: factor.get(day, 1) * np.array(load) for day, load in options["load"][key].items()}
            | each["meter"]
            for key, each in book["customers"].items()
        }
        found.append(
            [
                TextbookStatement(
                    book,
                    *({day: table[day] for day in dates_in(month)} for table in (real_time, day_ahead)),
                    loads,
                    month <= options.get("cover_until", "9"),
                )
                for month in months
            ]
        )
    return found


def objective_of(book, profits):
    risk = {"confidence": 0.9, "aversion": 0.5} | book.get("risk", {})
    losses = -np.array(profits)
    cvar = min(each + (losses - each).clip(0).mean() / (1 - risk["confidence"]) for each in losses)
    return np.mean(profits) - risk["aversion"] * cvar


def limits_on(book, options, months):
    """Rows of (places, least, most): the bounds on the net volume added over those (day, period)."""
    sure = {
        key: np.ones_like(options["paths"][key][:1])
        for key in ("real_time_price", "day_ahead_price", "load_factor")
    }
    [statements] = on_paths(book, options | {"paths": options["paths"] | sure}, months)
    most, sale, every, shortfall = options.get("max_position", 1.2), options.get("max_sale", 1), [], 0
    for month in statements:
        open_days = [day for day in month.days if day > max(book["real_time_price"])]
        usual = np.mean([month.load[day] for day in open_days] or [month.zero], axis=0)
        places = [(day, period) for day in open_days for period in range(len(usual))]
        for day, period in places:
            held, load = (
                month.contracted[day][period],
                max(month.load[day][period], usual[period], usual.mean()),
            )
            yield [(day, period)], min(held, (1 - sale) * held) - held, max(held, most * load) - held
        held, load = (sum(map(sum, table.values())) for table in (month.contracted, month.load))
        yield places, -np.inf, max(held, most * load) - held
        every, shortfall = every + places, shortfall + options.get("min_cover", 0) * load - held
    yield every, shortfall, np.inf


class TextbookHedge:
    """A variable for each path's refund in each month, and for each path's gap in each cell."""

    def __init__(self, book, options, months):
        self._bounds, self._costs, self._entries, self._ceilings = [], [], [], []
        risk, offers = {"confidence": 0.9, "aversion": 0.5} | book.get("risk", {}), options["offers"].values()
        sides = [
            (
                self._variable(0, offer.get(f"max_{side}")),
                spread_over(book, offer, sign),
                offer[f"{side}_price"],
            )
            for offer in offers
            for side, sign in (("buy", 1), ("sell", -1))
            if f"{side}_price" in offer
        ]

        @cache
        def added(places):
            return [
                (side, volume)
                for side, by_day, _price in sides
                if (volume := sum(by_day[day][period] for day, period in places if day in by_day))
            ]

        for places, least, most in limits_on(book, options, months):
            self._at_most(added(tuple(places)), most)
            self._at_most([(side, -volume) for side, volume in added(tuple(places))], -least)
        paths, value_at_risk = on_paths(book, options, months), self._variable(None, None, risk["aversion"])
        for statements in paths:
            profit = self._variable(None, None, -1 / len(paths))
            excess = self._variable(0, None, risk["aversion"] / len(paths) / (1 - risk["confidence"]))
            self._at_most([(profit, -1), (value_at_risk, -1), (excess, -1)], 0)
            terms, sure = [(profit, 1)], 0
            for month in statements:
                gain = [
                    (
                        side,
                        sum(
                            by_day[day] @ np.subtract(month.reference[day], price)
                            for day in month.days
                            if day in by_day
                        ),
                    )
                    for side, by_day, price in sides
                ]
                terms += [(side, -money) for side, money in gain]
                sure += month.margin - month.lines["declaration_recovery"]
                if refund := month.rules.get("margin_refund"):
                    terms.append((refundable := self._variable(0, None), refund["share"]))
                    self._at_most(
                        [*gain, (refundable, -1)], refund["threshold"] * month.lines["energy"] - month.margin
                    )
                for cell in (cell for cell in month.cells if cell.charge):
                    terms.append((gap := self._variable(0, None), cell.charge))
                    self._at_most(
                        [
                            (gap, -1),
                            *((side, -cell.sign * volume) for side, volume in added(tuple(cell.places))),
                        ],
                        -cell.gap,
                    )
            self._at_most(terms, sure)

    def best_objective(self):
        """None if the limits cannot be met."""
        rows, columns, values = zip(*self._entries, strict=True)
        matrix = coo_array((values, (rows, columns)), shape=(len(self._ceilings), len(self._costs)))
        solved = linprog(self._costs, matrix, self._ceilings, bounds=self._bounds)
        assert solved.status in (0, 2), solved.message
        return None if solved.status else -solved.fun

    def _variable(self, low, high, cost=0):
        self._bounds.append((low, high))
        self._costs.append(cost)
        return len(self._costs) - 1

    def _at_most(self, terms, ceiling):
        if ceiling < np.inf:
            self._entries += [(len(self._ceilings), variable, value) for variable, value in terms]
            self._ceilings.append(ceiling)
