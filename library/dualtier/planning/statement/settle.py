"""A scenario's dates, settled as months that have happened."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from dualtier.documents.messages import _
from dualtier.documents.results import VERSION
from dualtier.documents.shapes import DaysByPeriods, spread
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.statement.options import PRICES, Account, SettleOptions, menu_of
from dualtier.planning.statement.schema import Bought, Statement
from dualtier.planning.statement.warnings import statement_warnings
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.month import Month
from dualtier.scenario.package_prices import month_prices
from dualtier.scenario.schema import Scenario
from dualtier.settlement.bills import Bills
from dualtier.settlement.delivery import Delivery
from dualtier.settlement.formulas import Formula
from dualtier.settlement.loads import Loads
from dualtier.settlement.statement import SettledMonth, account_lines
from dualtier.settlement.wholesale import Purchases, SpotPrices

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
    months: list[SettledMonth] = []
    bought: dict[str, Bought] = {}
    for month, days in days_of.items():
        watch.tell_fraction(len(bought) / len(days_of))
        if watch.stop_reason:
            break
        delivery, bills = _delivery(checked, options, days)
        accounts = [
            {"name": account.name, **lines}
            for account, lines in zip(
                options.accounts,
                account_lines(delivery, bills, np.arange(len(options.accounts))),
                strict=True,
            )
        ]
        months.append(
            SettledMonth.model_validate(
                {"month": month, "days": len(days), "accounts": accounts, **delivery.lines.means()}
            )
        )
        bought[month] = Bought(
            contracted=delivery.purchases.contracted.sum(), declared=delivery.purchases.declared.sum()
        )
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
    for index, day in sorted(enumerate(scenario.market.dates or ()), key=itemgetter(1)):
        days[day.isoformat()[:7]].append(index)
    return days


def _delivery(scenario: Scenario, options: SettleOptions, days: list[int]) -> tuple[Delivery, Bills]:
    market = scenario.market

    def on_days(values: object) -> DaysByPeriods:
        return spread(values, market.days, market.periods)[days]

    intra = on_days(market.intra_spot_price)
    contracted, cost = np.zeros_like(intra), np.zeros_like(intra)
    for contract in market.held_contracts if options.contracts is None else options.contracts:
        contracted += on_days(contract.volume)
        cost += on_days(contract.volume) * on_days(contract.price)
    rules, prices = (scenario.month or Month()).rules(options.declaration_band), month_prices(intra, intra)
    loads = Loads(np.array([[account.load[day] for day in days] for account in options.accounts]))
    bills = Bills(loads, _formulas(options.accounts, scenario), [rules.price_cap] * len(loads), prices)
    delivery = Delivery(
        days_of_month=np.array([(market.dates or [])[day].day for day in days]),
        load=loads.total,
        revenue=bills.revenue,
        purchases=Purchases(contracted, cost, on_days(options.declared or 0), np.full(len(days), True)),
        rules=rules,
        prices=prices,
        spot=SpotPrices(
            *(on_days(getattr(options, name) or market.intra_spot_price)[None] for name in PRICES)
        ),
    )
    return delivery, bills


def _formulas(accounts: list[Account], scenario: Scenario) -> list[Formula]:
    menus = {package: menu_of(package, scenario.retail) for package in {each.package for each in accounts}}
    return [
        price.formula(0)
        for account in accounts
        for price in menus[account.package].formulas(menus[account.package].row(account.tariffs)[None])
    ]
