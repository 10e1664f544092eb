"""A forecast: its band, its record beside the plain rules, and the customers who drive its errors."""

from collections.abc import Iterator

import numpy as np

from dualtier.book.forecast_schema import Forecast, ForecastRecord
from dualtier.book.schema import Book
from dualtier.documents.messages import _
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Cell,
    Headline,
    Report,
    Section,
    TableBlock,
    clock_times,
    energy,
    number,
    percent,
)
from dualtier.reports.book.frame import book_report
from dualtier.reports.charts import Chart, Series
from dualtier.reports.language import Speaker

_DAYS_DRAWN = 7
_RULES = {
    "last_day": _("The last day's readings"),
    "week_before": _("The same day a week before"),
    "last_week_mean": _("The last week's mean"),
}


def forecast_report(forecast: Forecast, book: Book, say: Speaker) -> Report:
    record, total = forecast.record, float(np.sum(forecast.load))
    return book_report(
        forecast,
        say,
        kind=say("Load forecast"),
        headlines=[
            Headline(say("Expected energy"), energy(total), say("MWh")),
            *([Headline(say("Past error"), percent(record.error), "")] if record else []),
        ],
        lead=list(_lead(forecast, total, say)),
        sections=[
            Section(
                say("The forecast and its band"),
                say("The band is meant to hold each period's load 8 times in 10."),
                [_chart(forecast, say)],
                [_days(forecast, say)],
            ),
            *(_record(record, forecast, say) if record else ()),
        ],
        sheets=lambda: _sheets(forecast, say),
    )


def _lead(forecast: Forecast, total: float, say: Speaker) -> Iterator[str]:
    yield say(
        "{days}: {energy} MWh are expected. Customers served: {count:,}. The newest reading is of {last}.",
        days=say.span(forecast.dates[0], forecast.dates[-1]),
        energy=energy(total),
        count=len(forecast.customers),
        last=forecast.last_reading or "–",
    )
    if record := forecast.record:
        yield say(
            "On the book's own past it missed by {error}, and the best plain rule by {plain}. Its band held "
            "{inside} of periods.",
            error=percent(record.error),
            plain=percent(record.plain_rules[0].error),
            inside=percent(record.inside_band),
        )


def _chart(forecast: Forecast, say: Speaker) -> Chart:
    days, times = forecast.dates[:_DAYS_DRAWN], clock_times(len(forecast.load[0]))
    load, low, high = (np.ravel(each[:_DAYS_DRAWN]) for each in (forecast.load, forecast.low, forecast.high))
    series = [
        Series(say("Forecast"), load.tolist(), "line", charts.BLUE),
        Series(say("80% band"), np.column_stack([low, high]).tolist(), "bars", charts.MIST),
    ]
    labels = [f"{day:%m-%d} {time}" for day in days for time in times]
    return Chart(say.span(days[0], days[-1]), "", say("MWh"), series, labels)


def _days(forecast: Forecast, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = []
    for day, load, low, high in zip(forecast.dates, forecast.load, forecast.low, forecast.high, strict=True):
        peak, hours = int(np.argmax(load)), 24 / len(load)
        rows.append([day, energy(sum(load)), *(energy(each[peak] / hours) for each in (load, low, high))])
    return TableBlock(
        [say("Date"), say("MWh"), say("Peak, MW"), say("Low"), say("High")],
        rows,
        caption=say("Each day's energy, and its peak with the band"),
        is_folded=True,
    )


def _rules(record: ForecastRecord, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [say(_RULES[each.rule]), percent(each.error), percent(each.standard_error)]
        for each in record.plain_rules
    ]
    return TableBlock(
        [say("Method"), say("Error"), say("Standard error of the difference")],
        [[say("This forecast"), percent(record.error), percent(None)], *rows],
    )


def _days_ahead(record: ForecastRecord, say: Speaker) -> TableBlock:
    return TableBlock(
        [say("Days ahead"), say("This forecast"), say("The best plain rule")],
        [
            [number(each.days_ahead), percent(each.error), percent(each.plain_error)]
            for each in record.by_days_ahead
        ],
        caption=say("The error by days since the last reading"),
        is_folded=True,
    )


def _drivers(record: ForecastRecord, forecast: Forecast, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            each.id,
            forecast.customer_names.get(each.id, ""),
            *map(percent, (each.share_of_error, each.share_of_energy, each.error)),
        ]
        for each in record.drivers
    ]
    columns = [say("Customer id"), say("Customer"), say("Share of the error"), say("Share of the energy")]
    return TableBlock([*columns, say("Its own error")], rows)


def _record(record: ForecastRecord, forecast: Forecast, say: Speaker) -> Iterator[Section]:
    note = say(
        "{count:,} forecasts of {days}, each from what was known then. An error is the sum of the misses in "
        "each period, over the load. On the whole they were off by {bias:+.1%}.",
        count=record.forecasts,
        days=say.span(record.start, record.end),
        bias=record.bias,
    )
    yield Section(say("Its record"), note, tables=[_rules(record, say), _days_ahead(record, say)])
    if record.drivers:
        yield Section(
            say("Customers who drive the errors"),
            say("Ask them for their plans, and put those in the book as their expected energy."),
            tables=[_drivers(record, forecast, say)],
        )


def _sheets(forecast: Forecast, say: Speaker) -> dict[str, TableBlock]:
    times = clock_times(len(forecast.load[0]))
    by_period: list[list[Cell]] = [
        [day, time, *map(energy, values)]
        for day, *curves in zip(forecast.dates, forecast.load, forecast.low, forecast.high, strict=True)
        for time, *values in zip(times, *curves, strict=True)
    ]
    by_customer: list[list[Cell]] = [
        [key, forecast.customer_names.get(key, ""), energy(sum(days)), *map(energy, days)]
        for key, days in forecast.customers.items()
    ]
    sheets = {
        say("By period"): TableBlock(
            [say("Date"), say("Period starting"), say("MWh"), say("Low"), say("High")], by_period
        ),
        say("Daily tables"): _days(forecast, say),
        say("Customers"): TableBlock(
            [say("Customer id"), say("Customer"), say("MWh"), *map(str, forecast.dates)], by_customer
        ),
    }
    if record := forecast.record:
        sheets[say("Its record")] = _rules(record, say)
        sheets[say("Days ahead")] = _days_ahead(record, say)
        sheets[say("Customers who drive the errors")] = _drivers(record, forecast, say)
    return sheets
