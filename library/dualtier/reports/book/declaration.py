"""A day-ahead declaration: its curve as an exchange's form takes it, and the record of leaning."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

from dualtier.book.declaration_schema import CurveUnit, Declaration, DeclarationRecord, DeclaredDay, Points
from dualtier.book.schema import Book
from dualtier.reports import charts
from dualtier.reports.blocks import (
    Cell,
    Figure,
    Headline,
    Report,
    Section,
    TableBlock,
    energy,
    money,
    percent,
    price,
)
from dualtier.reports.book.frame import book_report, money_note, per_mwh_unit
from dualtier.reports.charts import Chart, Series
from dualtier.reports.language import Speaker

_PLACES = 3  # exchanges take whole kWh and kW


def declaration_report(declaration: Declaration, book: Book, say: Speaker) -> Report:
    record = declaration.record
    return book_report(
        declaration,
        say,
        said={"lean_not_paid"},
        kind=say("Day-ahead declaration for {date}", date=declaration.date),
        headlines=[
            Headline(say("To declare"), energy(sum(declaration.declared)), say("MWh")),
            Headline(say("Peak load"), energy(max(declaration.curve(unit="MW").values())), "MW"),
        ],
        lead=list(_lead(declaration, say)),
        sections=[_curve(declaration, say), *([_record(record, declaration, say)] if record else [])],
        sheets={
            **{
                say("{points} points", points=points): form(declaration, say, points, get_args(CurveUnit))
                for points in get_args(Points)
            },
            **({say("Its record"): _days(record.days, say)} if record else {}),
        },
    )


def form(
    declaration: Declaration, say: Speaker, points: Points | None, units: Sequence[CurveUnit]
) -> TableBlock:
    """The curve to paste, with a column for each unit."""
    curves = [declaration.curve(points, unit) for unit in units]
    headings = {"MWh": say("Energy (MWh)"), "MW": say("Power (MW)")}
    rows: list[list[Cell]] = [
        [declaration.date, end, *(Figure(round(curve[end], _PLACES), "volume") for curve in curves)]
        for end in curves[0]
    ]
    return TableBlock([say("Date"), say("Period ending"), *(headings[unit] for unit in units)], rows)


def _lead(declaration: Declaration, say: Speaker) -> Iterator[str]:
    declared, record = energy(sum(declaration.declared)), declaration.record
    if declaration.lean:
        yield say(
            "{date}: declare {energy} MWh. That is the forecast of {forecast} MWh, leaning by up to {lean} "
            "towards the cheaper market, which is a bet.",
            date=declaration.date,
            energy=declared,
            forecast=energy(sum(declaration.forecast)),
            lean=percent(declaration.lean),
        )
    else:
        yield say(
            "{date}: declare {energy} MWh, which is the forecast.", date=declaration.date, energy=declared
        )
    if declaration.lean and record and record.standard_error is not None:
        verdict = (
            say("Leaning has paid on this book's past.")
            if record.has_paid
            else say("Leaning has not paid on this book's past, so declare the forecast.")
        )
        figures = say(
            "Over {days} days it made {gain} {unit}, with a standard error of {error}.",
            days=len(record.days),
            gain=price(record.gain_per_mwh),
            unit=per_mwh_unit(declaration, say),
            error=price(record.standard_error),
        )
        yield say.sentences(verdict, figures)
    if declaration.last_reading:
        yield say(
            "The newest reading is of {last}. Its age on the day of delivery, in days: {age}.",
            last=declaration.last_reading,
            age=declaration.meter_age_days,
        )


def _curve(declaration: Declaration, say: Speaker) -> Section:
    series = [Series(say("To declare"), declaration.declared, "bars", charts.BLUE)]
    if declaration.lean:
        series.append(Series(say("Forecast"), declaration.forecast, "steps", charts.INK))
    chart = Chart(str(declaration.date), say("Period ending"), say("MWh"), series, [*declaration.curve()])
    negative = say("Some periods are negative. If the exchange takes none, enter 0 there.")
    return Section(
        say("The curve"),
        say.sentences(
            say("Each period is labelled by its end. The workbook has it in 24, 48 and 96 points."),
            negative if min(declaration.declared) < 0 else None,
        ),
        [chart],
        [
            replace(
                form(declaration, say, None, get_args(CurveUnit)), caption=say("By period"), is_folded=True
            )
        ],
    )


def _days(days: Sequence[DeclaredDay], say: Speaker) -> TableBlock:
    return TableBlock(
        [say("Date"), say("MWh"), say("Gain of leaning"), say("Recovery on declarations")],
        [[each.date, energy(each.energy), money(each.gain), money(each.recovery)] for each in days],
    )


def _record(record: DeclarationRecord, declaration: Declaration, say: Speaker) -> Section:
    figures = {
        say("The forecast's error"): percent(record.error),
        say("Periods declared outside the band"): percent(record.outside_band),
        say("Recovery on declarations"): money(record.recovery),
        say("Gain of leaning"): money(record.gain if declaration.lean else None),
    }
    rows: list[list[Cell]] = [[name, figure] for name, figure in figures.items() if figure.value is not None]
    tables = [TableBlock([say("Item"), say("Value")], rows)]
    if record.worst_days:
        tables.append(
            replace(_days(record.worst_days, say), caption=say("The days on which leaning lost most"))
        )
    note = say(
        "Each day of {days} was declared in this way, from what was known before it. Gains are over "
        "declaring the forecast, after recovery.",
        days=say.span(record.start, record.end),
    )
    return Section(say("Its record"), say.sentences(note, money_note(declaration, say)), tables=tables)
