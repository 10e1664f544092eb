"""A month of a book as a scenario, with a warning for each thing that a scenario cannot carry."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np

from dualtier.book.calendar import days_of_months
from dualtier.book.consistency import check_book
from dualtier.book.expected_load import ExpectedLoad
from dualtier.book.ledger import IndexFigures, Ledger
from dualtier.book.paths import expected_price
from dualtier.book.schema import Book
from dualtier.book.served_load import horizon_faults
from dualtier.book.warnings import book_warnings
from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import Language, _
from dualtier.documents.shapes import Dates, Periods
from dualtier.documents.validation import check_types
from dualtier.files.starter.assumptions import Guesses, behaviour
from dualtier.files.starter.classes import group_by_shape
from dualtier.files.starter.days import FEWEST_DAYS, PRICE_DAYS
from dualtier.files.starter.first_scenario import about_classes, in_language
from dualtier.files.starter.schema import Assumption, BookStarterOptions, Starter
from dualtier.scenario.consistency import check_scenario
from dualtier.settlement.cover import CoverRule
from dualtier.settlement.formulas import AnyFormula, MonthPrices, as_formula

_NO_VOLUME = 1e-9  # MWh, as is left when a trade is sold back

# Where each of a book's assumed values ends up.
_MARKS = {
    "/currency": "/currency",
    "/real_time_price": "/market/intra_spot_price",
    "/expected_price": "/month/expected_price",
    **dict.fromkeys(("/customers", "/packages", "/indices"), "/retail/choice/rival_fee"),
    "/trades": "/market/held_contracts",
    "/risk": "/risk",
    **{f"/rules/{rule}": f"/month/{rule}" for rule in ("fees", "price_cap", "margin_refund", "cover")},
}


def scenario_from_book(
    book: Book | Mapping[str, Any],
    month: str,
    language: Language = "en",
    *,
    fee: float | None = None,
    market_fees: float | None = None,
) -> Starter:
    """The two fees replace the book's. Raises `InvalidInput`, pointing at an argument or into the book."""
    options = check_types(BookStarterOptions, {"month": month, "fee": fee, "market_fees": market_fees})
    book = check_book(book)
    refuse(horizon_faults("/month", days_of_months(month)[0], book))
    source = _BookMonth(book, month)
    rules, (own_fee, fixed_price) = source.rules(), source.todays_tariffs()
    known = {
        "fee": own_fee if fee is None else fee,
        "market_fees": rules["fees"] if market_fees is None else market_fees,
    }
    # Offers are priced on what is expected, or the gap from the history would pass for a bargain.
    guesses = Guesses(source.expected[None], source.total_load, options.model_copy(update=known))
    customers, held = source.classes(), source.held_contracts()
    retail, from_the_book = guesses.retail(), {"/risk"}
    if fixed_price is not None:
        retail["current_price"] = fixed_price
    if book.bands:
        retail["bands"] = [*book.bands]
        from_the_book.add("/retail/bands")
    scenario = {
        "name": _("{book}, {month}", book=book.name[:100], month=month),
        "currency": book.currency,
        "month": rules | {"fees": guesses.market_fees},
        "market": {
            "intra_spot_price": book.real_time_price.on(source.history).tolist(),
            "dates": source.history.astype(str).tolist(),
            "max_contract_share": 2,  # as in a book, a flat contract may exceed the night's load
            "contracts": guesses.offers(),
            "held_contracts": held,
        },
        "retail": retail,
        "customers": customers,
        "risk": book.risk.model_dump(),
    }
    assumed = [
        *(each for each in guesses.notes(len(customers)) if each.pointer not in from_the_book),
        *(each for each in dict.fromkeys(_carried(book)) if not options.gives(each.pointer)),
    ]
    scenario["assumed"] = list(dict.fromkeys(each.pointer for each in assumed))
    check_scenario(document := in_language(scenario, language))
    warnings = [*about_classes(customers), *source.warnings(), *guesses.warnings()]
    return Starter(scenario=document, assumed=assumed, warnings=warnings)


def _carried(book: Book) -> Iterator[Assumption]:
    for start, place in _MARKS.items():
        if any(f"{mark}/".startswith(f"{start}/") or start.startswith(f"{mark}/") for mark in book.assumed):
            rule = start.removeprefix("/rules/")
            if rule == start or getattr(book.rules, rule) not in (None, []):
                yield Assumption(pointer=place, note=_("It rests on a value that the book marks as assumed."))


class _BookMonth:
    """Its customers are those served in the month, and those served now, whose terms are up for renewal."""

    def __init__(self, book: Book, month: str) -> None:
        self._book, self._month, self._days = book, month, days_of_months(month)
        self._indices, self._lost = IndexFigures(book), list[str]()
        self._since_now = np.unique([min(book.first_unmetered_day - 1, self._days[0]), *self._days])
        self._served = book.served(self._since_now)
        self._forecast = ExpectedLoad(book, book.customers)
        ours = np.logical_or.accumulate(self._served, axis=1)[:, -len(self._days) :]
        loads = (self._forecast.on(self._days) * ours[..., None]).mean(axis=1)
        self._loads = {key: load for key, load in zip(book.customers, loads, strict=True) if load.any()}
        self.total_load: Periods = loads.sum(axis=0).clip(min=0)
        self.expected: Periods = expected_price(book, self._days).mean(axis=0)
        if loads.sum() <= 0:
            raise _fault(_("The book has no load in {month}. Choose another month.", month=month))
        if self.expected @ self.total_load <= 0:
            raise _fault(_("The load's mean price is not above zero, so no tariff can be guessed from it."))

    @cached_property
    def history(self) -> Dates:
        """The last price days, and of those only the metered ones, if they are enough."""
        days = self._book.real_time_price.dates[-PRICE_DAYS:]
        metered = np.intersect1d(days, self._book.metered_days)
        return metered if len(metered) >= min(FEWEST_DAYS, len(days)) else days

    def classes(self) -> list[dict[str, Any]]:
        days = {key: load[None] for key, load in self._loads.items()}
        is_metered, classes = np.isin(self.history, self._book.metered_days).all(), []
        for name, members in group_by_shape(days, usable=lambda load: bool(load.min() >= 0)):
            load = np.sum([self._loads[key] for key in members], axis=0)
            history = np.sum([self._book.customers[key].meter.on(self.history) for key in members], axis=0)
            fields = {"name": name, "base_load": load.clip(min=0).tolist(), **behaviour(), "members": members}
            if load.min() < 0:
                self._lost.append(_("Load is never negative in a scenario, so periods of export count as 0."))
            if is_metered and history.min() >= 0:
                fields["load_history"] = history.tolist()
            else:
                self._lost.append(
                    _(
                        "The class “{name}” has no load history, as its readings are too few or negative at "
                        "times. So the plan misses the cost of load that rises when prices do.",
                        name=name,
                    )
                )
            classes.append(fields)
        return classes

    def held_contracts(self) -> list[dict[str, Any]]:
        """One, net of sales, since a scenario holds no negative volume."""
        purchases = Ledger(self._book, self._days, self._indices).purchases
        volume, cost = purchases.contracted.mean(axis=0), purchases.contract_cost.mean(axis=0)
        is_long = volume > _NO_VOLUME
        if not np.allclose(purchases.contracted, volume):
            self._lost.append(_("Trades differ from day to day, and only their mean day is carried."))
        if not np.allclose(np.append(volume[~is_long], cost[~is_long]), 0):
            self._lost.append(
                _(
                    "Periods in which as much is sold as bought, or more, hold no contract. That leaves out "
                    "net sales of {energy:z,.1f} MWh, and net receipts of {money:z,.0f}.",
                    energy=-volume[~is_long].sum() * len(self._days),
                    money=-cost[~is_long].sum() * len(self._days),
                )
            )
        price = np.divide(cost, volume, out=np.zeros_like(cost), where=is_long)
        held = {
            "name": _("the book's trades"),
            "volume": volume.clip(min=0).tolist(),
            "price": price.tolist(),
        }
        return [held] if is_long.any() else []

    def rules(self) -> dict[str, Any]:
        """The scenario's `month`."""
        rules = self._book.rules
        month: dict[str, Any] = {"days": len(self._days), "fees": self._figure(rules.fees, self.total_load)}
        if self._month in self._book.expected_price:
            month["expected_price"] = self.expected.tolist()
        if rules.price_cap is not None:
            month["price_cap"] = self._figure(rules.price_cap, self.total_load)
        if rules.margin_refund:
            month["margin_refund"] = rules.margin_refund.model_dump()
        if rules.cover:
            rule = next(filter(_is_plain, rules.cover), rules.cover[0])
            month["cover"] = rule.model_dump(include={"min", "max", "multiple"}, exclude_none=True)
            month["cover"]["contract_price"] = self._figure(rule.contract_price, 1 + 0 * self.expected)
            if rules.cover[1:] or not _is_plain(rule):
                self._lost.append(
                    _(
                        "A scenario has one rule on cover, for the whole month against the mean spot price. "
                        "Other rules, shorter windows, periods and factors are left out."
                    )
                )
        if rules.reference == "day_ahead" or rules.declaration_band is not None or self._book.declared:
            self._lost.append(_("A scenario has no day-ahead market: all is settled at real-time prices."))
        return month

    def todays_tariffs(self) -> tuple[float | None, float | None]:
        """The mean fee of the terms that mostly follow spot, and the mean price of the others."""
        book, energy, charged = self._book, np.zeros(2), np.zeros(2)
        for key, load in self._loads.items():
            customer = book.customers[key]
            held = (each for each in customer.terms if book.days_of(customer, each, self._since_now).any())
            terms = max(held, key=lambda each: str(each.start or ""))
            price = self._price(terms.price)
            is_fixed = int((self._price(terms.price, rise=1) - price).mean() <= 0.5)
            energy[is_fixed] += load.sum()
            charged[is_fixed] += (price if is_fixed else price - self.expected) @ load
        fee, fixed = (
            round(float(money / mwh), 2) if mwh > 0 else None
            for money, mwh in zip(charged, energy, strict=True)
        )
        return fee, fixed

    def warnings(self) -> Iterator[Notice]:
        """Of all that has been asked for."""
        book, month = self._book, self._month
        signed = dict(zip(book.customers, self._served[:, -1], strict=True))
        terms = _(
            "A scenario has no terms by customer. It lets all {count:,} choose afresh for {month}, though "
            "{signed:,} are signed to its end. Today's tariffs are the means of their terms, without caps.",
            count=len(self._loads),
            month=month,
            signed=sum(signed[key] for key in self._loads),
        )
        if self._days[0] < book.first_open_day:
            self._lost.append(
                _("{month} has begun, but is planned as if all its prices were open.", month=month)
            )
        yield from (Notice(code="not_carried", message=each) for each in dict.fromkeys([terms, *self._lost]))
        for each in (*self._forecast.warnings(), *self._indices.warnings(), *book_warnings(book, self._days)):
            if each.code != "assumed_values":
                yield Notice(code=each.code, message=each.message)  # its pointer is into the book

    def _price(self, formula: AnyFormula, rise: float = 0) -> Periods:
        """In each period, if spot prices are as expected, or that much higher."""
        spot = self.expected[None, None] + rise
        prices = MonthPrices.of(spot, spot, partial(self._indices.figure, self._month))
        return np.broadcast_to(prices[formula].ravel(), self.expected.shape)

    def _figure(self, formula: AnyFormula, weights: Periods) -> float:
        if as_formula(formula).follows or np.ptp(self._price(formula)):
            self._lost.append(
                _("A rule's price that follows others, or differs by period, is fixed at its expected mean.")
            )
        return round(float(np.average(self._price(formula), weights=weights)), 6)


def _is_plain(rule: CoverRule) -> bool:
    carried = {"contract_price", "min", "max", "multiple"}
    return rule.model_dump(exclude_defaults=True).keys() <= carried


def _fault(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="/month", detail=detail)])
