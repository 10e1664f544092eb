"""A trader's files as what `settle` takes, on the dates that all of them have."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from datetime import date
from functools import partial
from typing import Annotated, Any

import numpy as np

from dualtier.documents.display import date_spans
from dualtier.documents.errors import refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Answer, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.customers.accounts import read_accounts
from dualtier.files.customers.meters import (
    Loads,
    SpotPrices,
    checked_loads,
    read_meters,
    refuse_negative_readings,
)
from dualtier.files.customers.sources import SERIES
from dualtier.files.scenarios.series_fields import BY_DAY, series_fields
from dualtier.files.tables.contracts.curves import ContractCurve, priced, read_measure
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.layouts.columns import SeveralColumns
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.schema import ImportOptions, Limits, Table, invalid
from dualtier.files.tables.series import on_dates, resampled
from dualtier.files.tables.values import headers
from dualtier.planning.statement.options import SettleOptions
from dualtier.scenario.schema import Scenario

# Gives a file and its options, and makes the faults raised within point at them.
Opener = Callable[[], AbstractContextManager[tuple[bytes, ImportOptions]]]
_SizeFaults = Callable[[int, int], Iterable[Fault]]  # of so many customers and readings
_CONTRACTS = {"contract_volume", "contract_price"}


class SettleInput(Answer):
    """What a `settle` job takes. Send `scenario` and `options` on together, as they share their dates."""

    scenario: Annotated[dict[str, Any], about("The scenario, with only the days that are to be settled.")]
    options: Annotated[dict[str, Any], about("`accounts`, and an option for each further file.")]
    warnings: Annotated[list[Notice], about("What was assumed or left out. Each points at its file.")]


def read_settle_input(
    scenario: Scenario,
    files: Mapping[str, Opener],
    limits: Limits,
    month: str | None,
    size_faults: _SizeFaults = lambda _customers, _readings: (),
) -> SettleInput:
    """`files` has `meters`, `accounts` and any of `SERIES`. `month`, as 2026-05, leaves out all others."""
    refuse(fault.under("/scenario") for fault in SettleOptions.document_faults(scenario))
    refuse(_half_a_contract(files))
    wanted, periods = _wanted_dates(scenario, month), scenario.market.periods
    tables, held, dates = {}, {}, wanted
    for name in (name for name in SERIES if name in files and name not in _CONTRACTS):
        with files[name]() as (raw, options):
            tables[name] = _import_series(name, raw, options, limits)
            held[name] = tables[name].dates
            dates = _shared_dates(dates, held[name])
    if "contract_volume" in files:
        with files["contract_volume"]() as (raw, options):
            volumes = read_measure(raw, options, limits, "energy")
            held["contract_volume"], dates = volumes.dates, _shared_dates(dates, volumes.dates)
    with files["meters"]() as (raw, options):  # last, as the days that are left decide if it is too large
        export = read_meters(raw, options, limits, partial(_refuse_far_too_many, size_faults, dates, periods))
        metered = checked_loads([export], options.registers, periods)
        held, dates = {"meters": metered.dates} | held, _shared_dates(dates, metered.dates)
        loads = metered.on_dates(set(dates))
        refuse_negative_readings(dict(zip(loads.customers, loads.energy, strict=True)), dates)
    refuse(size_faults(len(metered.customers), len(metered.customers) * len(dates) * periods))
    warnings = [*_days_left_out(held, metered, wanted, dates, month), *_about("meters", export.notices)]
    tables = {name: on_dates(each, set(dates)) for name, each in tables.items()}
    if table := tables.get("real_time_price"):
        as_read = SpotPrices(dict(zip(table.dates, np.array(table.values), strict=True)), scenario.currency)
        warnings += _about("real_time_price", loads.about_joining(as_read))
    tables = {name: resampled(table, periods) for name, table in tables.items()}
    series: dict[str, Any] = {name: table.values for name, table in tables.items()}
    document = _on_dates(scenario, dates)
    spot = np.array(series.get("real_time_price") or document["market"]["intra_spot_price"])
    prices = SpotPrices(dict(zip(dates, spot, strict=True)), scenario.currency)
    warnings += _about("meters", loads.warnings(prices))
    for name, table in tables.items():
        warnings += _about(name, _warnings(name, table, scenario))
    if "contract_volume" in files:
        with files["contract_price"]() as (raw, options):
            agreed = read_measure(raw, options, limits, "price")
            curves = priced(volumes.on_dates(dates), agreed, periods)
        warnings += _about("contract_volume", [*volumes.notices, *curves.notices])
        warnings += _about("contract_price", [*agreed.notices, *_other_currency(curves.currency, scenario)])
        series["contracts"] = [_on_days(each, dates) for each in curves.contracts]
    with files["accounts"]() as (raw, options):
        accounts = read_accounts(raw, options, limits, scenario.retail, loads.customers)
    billed = [
        {"name": name, "load": load, "tariffs": accounts.tariffs[name]}
        for name, load in zip(loads.customers, loads.energy.tolist(), strict=True)
    ]
    return SettleInput(
        scenario=document,
        options={"accounts": billed, **series},
        warnings=[*warnings, *_about("accounts", accounts.notices)],
    )


def _about(file: str, notices: Iterable[Notice]) -> list[Notice]:
    return [each.model_copy(update={"pointer": f"/{file}"}) for each in notices]


def _refuse_far_too_many(size_faults: _SizeFaults, dates: list[date], periods: int, table: Readings) -> None:
    """Only at twice the limit, since some days or customers may yet prove to have no whole readings."""
    customers = len(table.frame.key.labels.names if table.frame.key else table.customers)
    if any(size_faults(customers // 2, customers * len(dates) * periods // 2)):
        numbers = np.transpose([column.cells.between_digits() for column in table.columns]).ravel()
        days = np.isin([day.toordinal() for day in dates], table.days[numbers]).sum()
        if any(size_faults(customers // 2, (readings := customers * int(days) * periods) // 2)):
            refuse(each.model_copy(update={"pointer": "/file"}) for each in size_faults(customers, readings))


def _on_days(curve: ContractCurve, dates: list[date]) -> dict[str, Any]:
    volume = np.zeros((len(dates), curve.volume.shape[1]))
    price = np.full(volume.shape, curve.price.mean())
    rows = [dates.index(day) for day in curve.dates]
    volume[rows], price[rows] = curve.volume, curve.price
    return {"name": curve.name, "volume": volume.tolist(), "price": price.tolist()}


def _half_a_contract(files: Mapping[str, Opener]) -> Iterator[Fault]:
    if len(absent := _CONTRACTS - files.keys()) == 1:
        detail = _("is missing. Give both the contracts' volume and their price.")
        yield Fault(pointer=f"/{absent.pop()}", detail=detail)


def _wanted_dates(scenario: Scenario, month: str | None) -> list[date]:
    dates = sorted(scenario.market.dates or ())
    if month is None:
        return dates
    if not re.fullmatch(r"\d{4}-\d\d", month, re.ASCII):
        raise invalid("month", _("{value} is not a month. Write it as 2026-05.", value=quoted(month)))
    if not (wanted := [day for day in dates if str(day).startswith(month)]):
        raise invalid("month", _("The scenario has prices only for {dates}.", dates=date_spans(dates)))
    return wanted


def _import_series(name: str, raw: bytes, options: ImportOptions, limits: Limits) -> Table:
    """Of several columns, that is taken whose heading says what is needed, if only one does."""
    series = SERIES[name]
    try:
        return import_table(raw, options, limits, series.quantity)
    except SeveralColumns as several:
        if len(fitting := [*filter(series.fits, several.names)]) != 1:
            raise
    return import_table(raw, options.model_copy(update={"column": fitting[0]}), limits, series.quantity)


def _shared_dates(dates: list[date], held: list[date]) -> list[date]:
    if not held:
        raise invalid(
            "file", _("It has no dates, so its days cannot be matched with the scenario's. Add them.")
        )
    if not (shared := sorted(set(dates) & set(held))):
        detail = _(
            "It has {held}, but the days to settle are {wanted}. Give files of the same days.",
            held=date_spans(held),
            wanted=date_spans(dates),
        )
        raise invalid("file", detail)
    return shared


def _days_left_out(
    held: Mapping[str, list[date]], meters: Loads, wanted: list[date], kept: list[date], month: str | None
) -> Iterator[Notice]:
    for name, dates in held.items():
        if lacking := set(wanted) - set(dates):
            message = _(
                "These price days are not in it, and are not settled: {dates}.", dates=date_spans([*lacking])
            )
            yield Notice(code="days_dropped", pointer=f"/{name}", message=message)
    unbilled = {
        day: float(energy)
        for day, energy in zip(meters.dates, meters.energy.sum(axis=(0, 2)), strict=True)
        if day not in kept and str(day).startswith(month or "")
    }
    if unbilled:
        message = _(
            "{energy:,.3f} MWh is not billed, because the scenario or another file lacks its days: {dates}.",
            energy=sum(unbilled.values()),
            dates=date_spans([*unbilled]),
        )
        yield Notice(code="days_dropped", pointer="/meters", message=message)


def _warnings(name: str, table: Table, scenario: Scenario) -> Iterator[Notice]:
    yield from table.warnings
    yield from _other_currency(table.currency, scenario)
    if headers.names_market(column := table.understood.column or "") and not SERIES[name].fits(column):
        message = _("The column {name} seems to be of another market. Check it.", name=quoted(column))
        yield Notice(code="other_market", message=message)


def _other_currency(currency: str | None, scenario: Scenario) -> Iterator[Notice]:
    if currency not in (None, scenario.currency):
        message = _(
            "The file is in {theirs} and the scenario in {ours}. Nothing is converted.",
            theirs=currency,
            ours=scenario.currency,
        )
        yield Notice(code="other_currency", message=message)


def _on_dates(scenario: Scenario, dates: list[date]) -> dict[str, Any]:
    """As a document. Every day of a month counts alike, so the days' probabilities are left out."""
    document = scenario.model_dump(mode="json", exclude_unset=True, exclude={"market": {"probabilities"}})
    row_of = {day: row for row, day in enumerate(scenario.market.dates or ())}
    for field in series_fields(document, BY_DAY):
        if isinstance(field.value, list):
            field.fill([field.value[row_of[day]] for day in dates])
    document["market"]["dates"] = [*map(str, dates)]
    return document
