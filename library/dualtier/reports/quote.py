"""The report of a quote."""

from dualtier.documents.printing import start_time
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Headline,
    Report,
    Section,
    Table,
    clock_times,
    energy,
    price,
)
from dualtier.reports.charts import Chart, Series
from dualtier.reports.language import Speaker
from dualtier.reports.studies import study_report
from dualtier.scenario.schema import Scenario
from dualtier.studies.quote import Quote


def quote_report(quote: Quote, scenario: Scenario, say: Speaker) -> Report:
    per_mwh, periods = say("{currency}/MWh", currency=quote.currency), len(quote.load)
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
        say("How the load would be served"), say("Time of day"), say("MWh"), series, clock_times(periods)
    )
    totals = Table(
        [say("What to buy on top"), say("MWh a day")],
        [[name, energy(sum(volume))] for name, volume in extra.items()],
    )
    volumes = [(say("The prospect's load"), quote.load), *extra.items()]
    by_period = Table(
        [say("From"), say("To"), *(say("{name}, MWh", name=name) for name, _ in volumes)],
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
        say("Expected cost"): quote.expected_cost,
        say("Risk premium"): quote.risk_premium,
    }
    lead = say(
        "For this load of {energy} MWh a day, ask a fixed price above {price} {unit}. Below that, it "
        "leaves you worse off, with risk counted.",
        energy=energy(sum(quote.load)),
        price=price(quote.break_even_price),
        unit=per_mwh,
    )
    return study_report(
        quote,
        say,
        kind=say("What can I offer this customer?"),
        lead=[lead],
        headlines=[Headline(name, price(value), per_mwh) for name, value in parts.items()],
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
