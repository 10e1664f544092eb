"""The report of a quote."""

from collections.abc import Iterator

from dualtier.documents.display import start_time
from dualtier.planning.studies.quote import Quote
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Headline,
    Report,
    Section,
    TableBlock,
    clock_times,
    energy,
    price,
)
from dualtier.reports.charts import Chart, Series
from dualtier.reports.horizon import Horizon
from dualtier.reports.language import Speaker
from dualtier.reports.studies import study_report
from dualtier.scenario.schema import Scenario


def quote_report(quote: Quote, scenario: Scenario, say: Speaker) -> Report:
    horizon, periods = Horizon.of(quote, say), len(quote.load)
    per_mwh = horizon.per_mwh
    extra = {
        name: volume
        for name, volume in quote.extra_volumes.items()
        if max(map(abs, volume)) > 1e-7 * max(quote.load)
    }
    on_contract = [sum(volume[period] for volume in extra.values()) for period in range(periods)]
    series = [
        Series(say("The prospect's load"), quote.load, "steps", charts.INK),
        Series(say("New contracts"), on_contract, "bars", charts.BLUE),
        Series(
            say("Spot"),
            [load - bought for load, bought in zip(quote.load, on_contract, strict=True)],
            "bars",
            charts.ORANGE,
        ),
    ]
    chart = Chart(
        say("How the load would be served"),
        say("Time of day"),
        say("MWh per period"),
        series,
        clock_times(periods),
    )
    totals = TableBlock(
        [say("What to buy on top"), horizon.energy_unit],
        [[name, horizon.energy(sum(volume))] for name, volume in extra.items()],
    )
    volumes = [(say("The prospect's load"), quote.load), *extra.items()]
    by_period = TableBlock(
        [say("From"), say("To"), *(say("{name}, MWh per period", name=name) for name, _ in volumes)],
        [
            [
                start_time(period, periods),
                start_time(period + 1, periods),
                *(energy(each[period]) for _, each in volumes),
            ]
            for period in range(periods)
        ],
    )
    parts = {
        say("Break-even price"): quote.break_even_price,
        say("Break-even fee over spot"): quote.break_even_fee,
        say("Spot cost"): quote.spot_cost,
        say("Market fees"): quote.fees or None,
        say("Expected cost"): quote.expected_cost,
        say("Risk premium"): quote.risk_premium,
    }
    return study_report(
        quote,
        say,
        kind=say("What can I offer this customer?"),
        lead=list(_advice(quote, horizon)),
        headlines=[
            Headline(name, price(value), per_mwh) for name, value in parts.items() if value is not None
        ],
        sections=[
            Section(
                say("What to buy"),
                say("The plan's tariffs are held, and contracts are bought afresh."),
                [chart],
                [totals] if extra else [],
            )
        ],
        sheets={say("Purchases"): by_period},
    )


def _advice(quote: Quote, horizon: Horizon) -> Iterator[str]:
    say = horizon.say
    load = {"energy": horizon.energy(sum(quote.load)), "energy_unit": horizon.energy_unit}
    if any(each.code == "above_price_cap" for each in quote.warnings):
        yield say(
            "For this load of {energy} {energy_unit}, offer no fixed price: the cap is too low.", **load
        )
    elif any(each.code == "below_spot_cost" for each in quote.warnings):
        yield say(
            "For this load of {energy} {energy_unit}, ask a fixed price above {price} {unit}, which is its "
            "spot cost and fees. The break-even price is lower, and the warning says why.",
            price=price((quote.spot_cost or 0) + (quote.fees or 0)),
            unit=horizon.per_mwh,
            **load,
        )
    else:
        yield say(
            "For this load of {energy} {energy_unit}, ask a fixed price above {price} {unit}. Below that, it "
            "leaves you worse off, with risk counted.",
            price=price(quote.break_even_price),
            unit=horizon.per_mwh,
            **load,
        )
    if quote.break_even_fee is not None:
        yield say(
            "If it pays the spot price plus a fee, ask a fee above {fee} {unit}.",
            fee=price(quote.break_even_fee if quote.fees is None else max(quote.break_even_fee, quote.fees)),
            unit=horizon.per_mwh,
        )
    if quote.load_kept is not None:
        yield say("The margin and the load kept are those of your plan as it stands.")
