"""A plan, for a trader at a terminal."""

from collections.abc import Iterator
from statistics import fmean

from rich.console import RenderableType
from rich.text import Text

from dualtier import Plan
from dualtier.documents.printing import as_published, start_time, tail
from dualtier.plan.sources import sources
from dualtier_cli.layout import heading, notices, number, percent, show, table

_MOST_ROWS = 24  # periods are merged to keep the day on one screen
_SOURCES = {
    "held": "Contracts already held",
    "intra_spot": "Spot, in the province",
    "inter_spot": "Spot, across provinces",
    "surplus": "Surplus, sold on spot",
}


def print_plan(plan: Plan) -> None:
    show(
        heading(plan.scenario_name),
        *_outcome(plan),
        *_tariffs(plan),
        *_shares(plan),
        *_purchases(plan),
        *_by_period(plan),
        *notices("Limits that bind", [limit.message for limit in plan.binding_limits or ()], "none"),
        *notices("Rules broken", [violation.message for violation in plan.violations], "red"),
        *notices("Warnings", [warning.message for warning in plan.warnings], "yellow"),
    )


def _outcome(plan: Plan) -> Iterator[RenderableType]:
    if not plan.feasible:
        yield Text("These decisions are not feasible. The rules that they break are listed last.", "bold red")
    if plan.objective is not None:
        figures = {
            "Expected profit": plan.expected_profit,
            f"Profit on bad days (mean of the worst {tail(plan.confidence)})": plan.bad_day_profit,
            "Objective (expected profit - aversion x CVaR)": plan.objective,
        }
        yield table(
            ["", f"{plan.currency} a day"], [[name, number(value)] for name, value in figures.items()]
        )


def _tariffs(plan: Plan) -> Iterator[RenderableType]:
    rows = []
    for package, tariff in plan.tariffs.model_dump().items():
        terms = {f"discount, {band}": value for band, value in tariff.pop("discounts", {}).items()} | tariff
        for index, (term, value) in enumerate(terms.items()):
            shown = f"{as_published(100 * value)}%" if term == "ratio" else as_published(value)
            rows.append(["" if index else package, term, shown])
    yield heading("What to charge")
    yield table(["Package", "Tariff", f"{plan.currency}/MWh"], rows, labels=2)


def _shares(plan: Plan) -> Iterator[RenderableType]:
    rival = any(customer.lost_share for customer in plan.customers)
    rows = [
        [customer.name, *(percent(package.share) for package in customer.packages.values())]
        + [percent(customer.lost_share)] * rival
        for customer in plan.customers
    ]
    yield heading("Who takes which package")
    yield table(["Class", *plan.customers[0].packages] + ["the rival"] * rival, rows)


def _purchases(plan: Plan) -> Iterator[RenderableType]:
    demand = sum(plan.demand)
    rows = [
        [
            f"{source.contract} ({source.kind})" if source.contract else _SOURCES[source.kind],
            number(source.total, _places(plan)) if source.total else "none",
            percent(source.total / demand if source.total and demand else None),
            number(source.price, 2),
        ]
        for source in sources(plan)
    ]
    if rows:
        yield heading("What to buy")
        yield table(["Source", "MWh a day", "Of demand", f"{plan.currency}/MWh"], rows)


def _by_period(plan: Plan) -> Iterator[RenderableType]:
    if plan.contracts is None or plan.spot is None:
        return
    periods = len(plan.demand)
    merged = next(
        size for size in range(1, periods + 1) if periods % size == 0 and periods <= size * _MOST_ROWS
    )

    def contracts(tier: str) -> list[float]:
        volumes = [each.volume for each in plan.contracts or () if each.tier == tier]
        return [sum(period) for period in zip(*volumes, strict=True)]

    series = {
        "Demand": plan.demand,
        "Held": plan.held_volume,
        "Intra\ncontracts": contracts("intra"),
        "Inter\ncontracts": contracts("inter"),
        "Intra\nspot": plan.spot.intra,
        "Inter\nspot": plan.spot.inter,
        "Surplus": plan.spot.surplus,
    }
    series = {name: values for name, values in series.items() if max(values, default=0) > 1e-9}
    rows = [
        [
            start_time(start, periods),
            *(number(sum(values[start : start + merged]), _places(plan)) for values in series.values()),
        ]
        for start in range(0, periods, merged)
    ]
    for row, start in zip(rows, range(0, periods, merged), strict=True):
        row += [number(fmean(plan.marginal_cost[start : start + merged]))] if plan.marginal_cost else []
    yield heading("Through the day, in MWh")
    yield table(["From", *series] + [f"Marginal\n{plan.currency}/MWh"] * bool(plan.marginal_cost), rows)


def _places(plan: Plan) -> int:
    """Decimals for volumes, so that a small book does not round to nothing."""
    return 1 if sum(plan.demand) >= 500 else 3
