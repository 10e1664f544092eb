"""A trader's files as what `settle` takes, on the dates that all of them have."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from datetime import date
from typing import Annotated, Any

from dualtier.documents.display import date_spans
from dualtier.documents.errors import refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Answer, about
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _
from dualtier.files.customers.accounts import read_accounts
from dualtier.files.customers.meters import import_meters, refuse_negative_readings
from dualtier.files.customers.sources import SERIES
from dualtier.files.scenarios.series_fields import BY_DAY, series_fields
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.layouts.columns import SeveralColumns
from dualtier.files.tables.schema import ImportOptions, Limits, Table, invalid
from dualtier.files.tables.series import notices_of, on_dates, resampled
from dualtier.files.tables.values import headers
from dualtier.planning.statement.options import SettleOptions
from dualtier.scenario.schema import Scenario

# Gives a file and its options, and makes the faults raised within point at them.
Opener = Callable[[], AbstractContextManager[tuple[bytes, ImportOptions]]]


class SettleInput(Answer):
    """What a `settle` job takes. Send `scenario` and `options` on together, as they share their dates."""

    scenario: Annotated[dict[str, Any], about("The scenario, with only the days that are to be settled.")]
    options: Annotated[dict[str, Any], about("`accounts`, and an option for each further file.")]
    warnings: Annotated[list[Notice], about("What was assumed or left out. Each points at its file.")]


def read_settle_input(
    scenario: Scenario, files: Mapping[str, Opener], limits: Limits, month: str | None
) -> SettleInput:
    """`files` has `meters`, `accounts` and any of `SERIES`. `month`, as 2026-05, leaves out all others."""
    refuse(fault.under("/scenario") for fault in SettleOptions.document_faults(scenario))
    refuse(_half_a_contract(files))
    dates, tables, periods = _wanted_dates(scenario, month), {}, scenario.market.periods
    for name in ("meters", *(name for name in SERIES if name in files)):
        with files[name]() as (raw, options):
            if name == "meters":
                table = import_meters(raw, options, limits, periods)
            else:
                table = resampled(_import_series(name, raw, options, limits), periods)
            tables[name], dates = table, _shared_dates(dates, table)
            refuse_negative_readings(on_dates(table, set(dates)))
    warnings = list(_days_left_out(tables, _wanted_dates(scenario, month), dates, month))
    tables = {name: on_dates(table, set(dates)) for name, table in tables.items()}
    warnings += (notice for name, table in tables.items() for notice in _warnings(name, table, scenario))
    loads = tables.pop("meters").series or {}
    with files["accounts"]() as (raw, options):
        accounts = read_accounts(raw, options, limits, scenario.retail, loads)
    warnings += (notice.model_copy(update={"pointer": "/accounts"}) for notice in accounts.notices)
    series: dict[str, Any] = {name: table.values for name, table in tables.items()}
    if "contract_volume" in series:
        volume, price = series.pop("contract_volume"), series.pop("contract_price")
        series["contracts"] = [{"name": "contracts", "volume": volume, "price": price}]
    billed = [
        {"name": name, "load": loads[name], "tariffs": tariffs} for name, tariffs in accounts.tariffs.items()
    ]
    return SettleInput(
        scenario=_on_dates(scenario, dates), options={"accounts": billed, **series}, warnings=warnings
    )


def _half_a_contract(files: Mapping[str, Opener]) -> Iterator[Fault]:
    if len(absent := {"contract_volume", "contract_price"} - files.keys()) == 1:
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


def _shared_dates(dates: list[date], table: Table) -> list[date]:
    if not table.dates:
        raise invalid(
            "file", _("It has no dates, so its days cannot be matched with the scenario's. Add them.")
        )
    if not (shared := sorted(set(dates) & set(table.dates))):
        detail = _(
            "It has {held}, but the days to settle are {wanted}. Give files of the same days.",
            held=date_spans(table.dates),
            wanted=date_spans(dates),
        )
        raise invalid("file", detail)
    return shared


def _days_left_out(
    tables: Mapping[str, Table], wanted: list[date], kept: list[date], month: str | None
) -> Iterator[Notice]:
    for name, table in tables.items():
        if lacking := set(wanted) - set(table.dates):
            message = _(
                "These price days are not in it, and are not settled: {dates}.", dates=date_spans([*lacking])
            )
            yield Notice(code="days_dropped", pointer=f"/{name}", message=message)
    meters = tables["meters"]
    unbilled = {
        day: sum(load)
        for day, load in zip(meters.dates, meters.values, strict=True)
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
    place, column = f"/{name}", table.understood.column or ""
    yield from notices_of(table.model_copy(update={"skipped": []}), place)  # days left out are told already
    if table.currency not in (None, scenario.currency):
        message = _(
            "The file is in {theirs} and the scenario in {ours}. Nothing is converted.",
            theirs=table.currency,
            ours=scenario.currency,
        )
        yield Notice(code="other_currency", pointer=place, message=message)
    if name in SERIES and headers.names_market(column) and not SERIES[name].fits(column):
        message = _("The column {name} seems to be of another market. Check it.", name=quoted(column))
        yield Notice(code="other_market", pointer=place, message=message)


def _on_dates(scenario: Scenario, dates: list[date]) -> dict[str, Any]:
    """As a document. Every day of a month counts alike, so the days' probabilities are left out."""
    document = scenario.model_dump(mode="json", exclude_unset=True, exclude={"market": {"probabilities"}})
    row_of = {day: row for row, day in enumerate(scenario.market.dates or ())}
    for field in series_fields(document, BY_DAY):
        if isinstance(field.value, list):
            field.fill([field.value[row_of[day]] for day in dates])
    document["market"]["dates"] = [*map(str, dates)]
    return document
