"""Bill each account, settle the purchases, and apply the month's rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from dualtier.documents.messages import _
from dualtier.documents.results import VERSION
from dualtier.documents.shapes import DaysByPeriods, Floats, spread
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.statement.options import Account, SettleOptions, menu_of
from dualtier.planning.statement.schema import Bought, SettledAccount, SettledMonth, Statement
from dualtier.planning.statement.warnings import statement_warnings
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.month import Month
from dualtier.scenario.schema import Scenario
from dualtier.settlement.bills import metered_bills
from dualtier.settlement.rules import cover_recovery, margin_refund

_Table = Sequence[Sequence[float]]


def settle(
    scenario: Scenario | Mapping[str, Any],
    accounts: Sequence[Mapping[str, Any]],
    *,
    real_time_price: _Table | None = None,
    day_ahead_price: _Table | None = None,
    reference_price: _Table | None = None,
    declared: _Table | float | None = None,
    declaration_band: float | None = None,
    contracts: Sequence[Mapping[str, Any]] | None = None,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Statement:
    """Bill the scenario's dates, each calendar month apart. Every table is [days][periods] on those dates.

    An account is `{name, load, tariffs}`, and a contract `{name, volume, price}`. Raises `InvalidInput`.
    """
    checked = check_scenario(scenario)
    options = SettleOptions.checked(
        checked,
        accounts=accounts,
        real_time_price=real_time_price,
        day_ahead_price=day_ahead_price,
        reference_price=reference_price,
        declared=declared,
        declaration_band=declaration_band,
        contracts=contracts,
        time_limit_seconds=time_limit_seconds,
    )
    watch, days_of = Watch(options.time_limit_seconds, on_progress, cancelled), _days_by_month(checked)
    wholesale, months = _Wholesale.of(checked, options), []
    bought: dict[str, Bought] = {}
    for month, days in days_of.items():
        watch.tell_fraction(len(bought) / len(days_of))
        if watch.stop_reason:
            break
        traded = wholesale.on_days(days)
        months.append(_settled_month(month, days, traded, checked, options))
        bought[month] = Bought(contracted=traded.contracted.sum(), declared=traded.declared.sum())
    return Statement(
        scenario_name=checked.name,
        currency=checked.currency,
        version=VERSION,
        warnings=[
            *watch.cut_short(len(months), len(days_of), _("months")),
            *statement_warnings(checked, options, months),
        ],
        months=months,
        bought=bought,
        packages={account.name: account.package for account in options.accounts},
    )


def _days_by_month(scenario: Scenario) -> dict[str, list[int]]:
    days = defaultdict(list)
    for index, day in enumerate(scenario.market.dates or ()):
        days[day.isoformat()[:7]].append(index)
    return dict(sorted(days.items()))


@dataclass(frozen=True)
class _Wholesale:
    """The prices, and what was bought before delivery."""

    intra: DaysByPeriods
    real_time: DaysByPeriods
    day_ahead: DaysByPeriods
    declared: DaysByPeriods
    contracted: DaysByPeriods
    contract_difference: DaysByPeriods  # Σ Q · (K − REF)

    @classmethod
    def of(cls, scenario: Scenario, options: SettleOptions) -> "_Wholesale":
        intra = np.array(scenario.market.intra_spot_price)
        real_time, day_ahead, reference = (
            np.array(price) if price else intra
            for price in (options.real_time_price, options.day_ahead_price, options.reference_price)
        )
        contracted, difference = np.zeros_like(intra), np.zeros_like(intra)
        for contract in scenario.market.held_contracts if options.contracts is None else options.contracts:
            contracted += contract.volume
            difference += np.multiply(contract.volume, np.subtract(contract.price, reference))
        declared = spread(options.declared or 0, *intra.shape)
        return cls(intra, real_time, day_ahead, declared, contracted, difference)

    def on_days(self, days: list[int]) -> "_Wholesale":
        return _Wholesale(*(getattr(self, field.name)[days] for field in fields(self)))

    def declaration_recovery(self, load: DaysByPeriods, band: float | None) -> float:
        """Σ (Y − (1 + w)·L)⁺ · (RT − DA)⁺ + ((1 − w)·L − Y)⁺ · (DA − RT)⁺"""
        if band is None:
            return 0
        over, under = self.declared - (1 + band) * load, (1 - band) * load - self.declared
        gap = self.real_time - self.day_ahead
        return float(np.vdot(over.clip(0), gap.clip(0)) + np.vdot(under.clip(0), (-gap).clip(0)))


def _settled_month(
    month: str, days: list[int], traded: _Wholesale, scenario: Scenario, options: SettleOptions
) -> SettledMonth:
    rules, accounts = scenario.month or Month(), options.accounts
    loads = np.array([[account.load[day] for day in days] for account in accounts])
    load, energies = loads.sum(axis=0), loads.sum(axis=(1, 2))
    bills, spot_costs = _bills(accounts, loads, traded.intra, scenario), np.tensordot(loads, traded.real_time)
    energy = energies.sum()
    costs = {
        "day_ahead": np.vdot(traded.declared, traded.day_ahead),
        "real_time": np.vdot(load - traded.declared, traded.real_time),
        "contracts": traded.contract_difference.sum(),
        "fees": rules.fees * energy,
    }
    costs |= {
        "refund": margin_refund(rules, bills.sum() - sum(costs.values()), energy),
        "cover_recovery": cover_recovery(rules, traded.contracted.sum(), energy, traded.intra.mean()),
        "declaration_recovery": traded.declaration_recovery(load, options.declaration_band),
    }
    shared = sum(costs.values()) - spot_costs.sum()
    profits = bills - spot_costs - shared * energies / (energy or 1)
    return SettledMonth(
        month=month,
        days=len(days),
        energy=energy,
        revenue=bills.sum(),
        **{line: float(cost) for line, cost in costs.items()},
        profit=bills.sum() - sum(costs.values()),
        accounts=[
            SettledAccount(name=account.name, energy=used, revenue=bill, spot_cost=cost, profit=profit)
            for account, used, bill, cost, profit in zip(
                accounts, energies, bills, spot_costs, profits, strict=True
            )
        ],
    )


def _bills(accounts: list[Account], loads: Floats, intra: DaysByPeriods, scenario: Scenario) -> Floats:
    """All who have the same package are billed together, each at its own tariffs."""
    holders = defaultdict(list)
    for index, account in enumerate(accounts):
        holders[account.package].append(index)
    bills, price_cap = np.zeros(len(accounts)), scenario.month.price_cap if scenario.month else None
    for package, indices in holders.items():
        menu = menu_of(package, scenario.retail)
        [formula] = menu.formulas(np.array([menu.row(accounts[index].tariffs) for index in indices]))
        bills[indices] = metered_bills(formula, loads[indices], intra, intra, price_cap).sum(axis=1)
    return bills
