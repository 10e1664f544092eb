"""Every figure of a plan, worked out from its decisions by plain arithmetic, apart from the solver."""

from collections.abc import Iterator
from math import isclose
from typing import Any

import numpy as np

from dualtier.documents.messages import _, sentences
from dualtier.documents.results import VERSION
from dualtier.documents.shapes import ContractsByPeriods, Days, Floats, Periods
from dualtier.optimization import glop
from dualtier.optimization.risk import RiskAttitude
from dualtier.planning.model import Model
from dualtier.planning.plan.margins import Margins
from dualtier.planning.plan.schema import (
    Breakdown,
    ContractPurchase,
    CustomerOutcome,
    PackageOutcome,
    Plan,
    SearchReport,
    SpotTrades,
)
from dualtier.planning.plan.warnings import plan_warnings
from dualtier.planning.purchase.limits import ContractLimits
from dualtier.planning.purchase.program import Purchase
from dualtier.planning.purchase.supply import Settlement
from dualtier.planning.purchase.violations import broken_limits, conflicts
from dualtier.planning.retail.market import Uptake

_FEW_TAKERS = 0.005  # of the base load


def confirmed_plan(
    model: Model, tariffs: Floats, purchase: Purchase, search: SearchReport | None = None
) -> Plan:
    """The plan of the LP's purchase, if arithmetic bears out the LP's objective and limits."""
    plan = plan_of(model, tariffs, purchase.volumes, search)
    assert plan.objective is not None
    turnover = max(map(abs, dict(plan.breakdown or ()).values()))
    confirm(model, purchase, np.array(plan.demand), plan.objective, turnover)
    margins = Margins(model, tariffs, purchase)
    explained = {
        "marginal_cost": margins.marginal_cost(),
        "binding_limits": margins.binding_limits(plan.not_worth_offering),
    }
    return plan.model_copy(update=explained)


def confirm(model: Model, purchase: Purchase, demand: Periods, objective: float, turnover: float) -> None:
    """Raise unless the purchase keeps its limits, and the LP's objective is the one that arithmetic gives."""
    slack = 1e-7 * (1 + model.risk.aversion) * turnover + 1e-9
    broken = next(broken_limits(ContractLimits.of(model.supply, demand), purchase.volumes), None)
    if broken or not isclose(objective, purchase.objective, rel_tol=1e-6, abs_tol=slack):
        differs = _("It gives {found:.9g}, not {claimed:.9g}.", found=objective, claimed=purchase.objective)
        problem = _("Plain arithmetic does not confirm GLOP's purchases.")
        raise glop.failure(sentences(problem, broken.message if broken else differs))


def headline_figures(risk: RiskAttitude, settled: Settlement) -> dict[str, Any]:
    return {
        "objective": float(risk.objective(settled.profit, settled.spot_cost)),
        "expected_profit": float(risk.mean(settled.profit)),
        "cvar": float(risk.cvar(risk.loss(settled.profit, settled.spot_cost))),
        "bad_day_profit": -float(risk.cvar(-settled.profit)),
        "profit_by_day": settled.profit.tolist(),
    }


def plan_of(
    model: Model, tariffs: Floats, volumes: ContractsByPeriods | None, search: SearchReport | None = None
) -> Plan:
    """`volumes` is None where the purchases are not known, or none can meet the contract limits."""
    scenario, uptake = model.scenario, model.retail.sell(tariffs[None])
    sales = uptake.sales[0]
    limits = ContractLimits.of(model.supply, sales.demand)
    settled = None if volumes is None else model.supply.settle(sales, volumes)
    taken = uptake.choice.share[:, 0] @ model.retail.customers.base_energy / model.base_energy
    violations = [
        *model.menu.violations(tariffs),
        *model.retail.violations(uptake),
        *(conflicts(limits) if volumes is None else broken_limits(limits, volumes)),
    ]
    plan = Plan(
        scenario_name=scenario.name,
        currency=scenario.currency,
        version=VERSION,
        feasible=not violations,
        violations=violations,
        month_days=scenario.month_days,
        load_kept=taken.sum(),
        not_worth_offering=[
            name for name, part in zip(model.menu.names, taken, strict=True) if part < _FEW_TAKERS
        ],
        confidence=model.risk.confidence,
        tariffs=model.menu.tariffs(tariffs),
        inter_spot_share=model.supply.spot.inter_share.tolist(),
        demand=sales.demand.tolist(),
        held_volume=model.supply.held_volume.tolist(),
        customers=list(_customers(model, uptake)),
        revenue_by_day=sales.revenue.tolist(),
        warnings=[],
        search=search,
        **(_purchases(model, settled) if settled else {}),
    )
    return plan.model_copy(update={"warnings": plan_warnings(model, plan, settled)})


def _customers(model: Model, uptake: Uptake) -> Iterator[CustomerOutcome]:
    choice, seen = uptake.choice, uptake.response.indicators
    for customer, name in enumerate(model.retail.customers.names):
        packages = {
            package: PackageOutcome(
                share=choice.share[index, 0, customer],
                utility=choice.utility[index, 0, customer] - choice.loyalty,
                load=uptake.response.load[index, 0, customer].tolist(),
                average_price=seen.average_price[index, 0, customer],
                bill_cvar=seen.bill_cvar[index, 0, customer],
                load_shift=seen.load_shift[index, 0, customer],
            )
            for index, package in enumerate(model.menu.names)
        }
        lost = 1 - choice.share[:, 0, customer].sum()
        yield CustomerOutcome(name=name, packages=packages, lost_share=lost if lost > 1e-14 else 0)


def _purchases(model: Model, settled: Settlement) -> dict[str, Any]:
    risk, sales, volumes = model.risk, settled.sales, settled.volumes
    assert volumes is not None
    across = risk.probabilities @ model.supply.spot.cleared * settled.open_position
    contracts = [
        ContractPurchase(
            name=offer.name,
            tier=offer.tier,
            volume=volume.tolist(),
            total=volume.sum(),
            price=cost / volume.sum() if volume.any() else None,
            cost=cost,
        )
        for offer, volume, cost in zip(
            model.scenario.market.contracts, volumes, risk.mean(settled.contracts.total), strict=True
        )
    ]
    return {
        **headline_figures(risk, settled),
        "margin": float(risk.mean(settled.profit) / sales.demand.sum()) if sales.demand.any() else None,
        "contracts": contracts,
        "spot": SpotTrades(
            intra=np.maximum(settled.open_position - across, 0).tolist(),
            inter=across.tolist(),
            surplus=settled.surplus.tolist(),
        ),
        "breakdown": _breakdown(model, sales.revenue, settled),
    }


def _breakdown(model: Model, revenue: Days, settled: Settlement) -> Breakdown:
    mean, spot, contracts = model.risk.mean, model.supply.spot, settled.contracts
    costs = {
        "contracts": contracts.energy.sum(),
        "curve_deviation": contracts.curve_deviation.sum(),
        "transmission": contracts.transmission.sum(),
        "congestion": mean(contracts.congestion).sum(),
        "held_contracts": mean(model.supply.held_cost),
        "intra_spot": mean(
            (1 - spot.cleared) * spot.intra_price @ settled.open_position + settled.unplanned_cost
        ),
        "inter_spot": mean(spot.cleared * spot.inter_price @ settled.open_position),
        "fees": mean(settled.lines.fees),
        "refund": mean(settled.lines.refund),
        "cover_recovery": mean(settled.cover_recovery),
    }
    return Breakdown(
        revenue=float(mean(revenue)),
        subsidy=model.supply.subsidy,
        surplus_sales=float(mean(settled.surplus_sales)),
        **{name: 0 - float(cost) for name, cost in costs.items()},  # 0 − x, since −x makes "-0.0"
    )
