"""Contracts are money, not series: each keeps its sign, and its prices are weighed by its volumes."""

import math
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from dualtier.documents.display import clock_time
from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import DaysByPeriods
from dualtier.files.tables.contracts.layout import Contract, Measure, about_blank_sides, curves_of
from dualtier.files.tables.layouts.readings import Readings
from dualtier.files.tables.periods import about_splitting, regrouped
from dualtier.files.tables.reader import export_of, select
from dualtier.files.tables.schema import DAY, ImportOptions, Limits, currency_of, invalid
from dualtier.files.tables.values.cells import text_of
from dualtier.files.tables.values.numbers import is_number
from dualtier.files.tables.values.units import quantity_of

_UNNAMED = "contracts"
NAMELESS = (_UNNAMED, "sell", f"{_UNNAMED} sell")  # what curves are called if their file names none


class ContractCurve(NamedTuple):
    name: str
    dates: list[date]  # those on which it has a volume, be that 0
    volume: DaysByPeriods  # MWh, negative for a sale
    price: DaysByPeriods  # per MWh. The contract's mean where there is no volume


class ContractCurves(NamedTuple):
    contracts: list[ContractCurve]
    dates: list[date]  # all that have rows
    currency: str | None
    notices: list[Notice]


class Measured(NamedTuple):
    """The volumes or the prices that a file gives, NaN where it has none."""

    curves: dict[Contract, tuple[list[date], DaysByPeriods]]
    currency: str | None
    notices: list[Notice]

    @property
    def dates(self) -> list[date]:
        return sorted({day for dates, _days in self.curves.values() for day in dates})

    def on_dates(self, wanted: list[date]) -> "Measured":
        curves = {
            contract: ([day for day in dates if day in wanted], days[[day in wanted for day in dates]])
            for contract, (dates, days) in self.curves.items()
        }
        return self._replace(curves=curves)


def read_contract_curves(
    raw: bytes, options: ImportOptions, limits: Limits, periods: int | None = None
) -> ContractCurves:
    """From a file that has both volumes and prices: in columns, or in pairs of rows headed 电量 and 电价.

    The options `column` and `unit` are the volumes', unless they speak of prices. Raises `InvalidInput`,
    pointing at `/file` or at the option that mends it.
    """
    of_prices = {name for name in ("column", "unit") if quantity_of(getattr(options, name) or "") == "price"}
    for_volumes = options.model_copy(update=dict.fromkeys(of_prices))
    for_prices = options.model_copy(update=dict.fromkeys({"column", "unit"} - of_prices))
    volumes = read_measure(raw, for_volumes, limits, "energy")
    prices = read_measure(raw, for_prices, limits, "price")
    curves = priced(volumes, prices, periods)
    return curves._replace(notices=[*dict.fromkeys([*volumes.notices, *prices.notices, *curves.notices])])


def read_measure(raw: bytes, options: ImportOptions, limits: Limits, measure: Measure) -> Measured:
    options = options.model_copy(update={"by": None})
    frame, chosen, notices = select(raw, options, limits)
    curves, currency = {}, None
    for readings, contracts in curves_of(frame, options, measure):
        export = export_of(readings, chosen, options, limits, measure, sparse=True)
        if not export.dates:
            raise invalid("file", _("It has no dates, so its contracts cannot be settled. Add them."))
        if measure == "energy":
            _refuse_texts(readings)
            notices += (
                () if all(each.side for each in contracts.values()) else about_blank_sides(frame, readings)
            )
        for meter, days in zip(export.meters, export.values, strict=True):
            curves[contracts[meter.customer]] = export.dates, days
        currency = currency or currency_of(export.unit)
        notices += export.notices
    return Measured(curves, currency, [*dict.fromkeys(notices)])


def priced(volumes: Measured, prices: Measured, periods: int | None) -> ContractCurves:
    """Its `notices` are only those of this step."""
    given = max(days.shape[1] for _dates, days in volumes.curves.values())
    periods, contracts = periods or given, list[ContractCurve]()
    for contract, (dates, days) in volumes.curves.items():
        if not (rows := np.flatnonzero(~np.isnan(days).all(axis=1))).size:
            continue
        own, volume = [dates[row] for row in rows], np.nan_to_num(days[rows])
        price = _prices_of(contract, own, prices)
        if price.shape == volume.shape and volume.any() and (price == volume).all():
            raise invalid("file", _("It has no prices beside the volumes. Add a column or rows headed 电价."))
        fine = math.lcm(volume.shape[1], price.shape[1], periods)
        volume = regrouped(0.0 - np.abs(volume) if contract.side == "sell" else volume, fine)
        name = (contract.label if contract.side == "sell" else contract.name) or _UNNAMED
        contracts += _in_periods(ContractCurve(name, own, volume, regrouped(price, fine, mean=True)), periods)
    notices = [*about_splitting(given, periods), *_about_gaps(volumes)]
    return ContractCurves(_named_apart(contracts), volumes.dates, prices.currency, notices)


def _refuse_texts(readings: Readings) -> None:
    """A blank or a dash is no volume, but any other text may hide one."""
    texts, places = readings.cells().distinct
    odd = np.array(
        [not is_number(each) and text_of(each) not in ("", "-", "--", "/", "null") for each in texts]
    )
    if (cells := np.flatnonzero(odd[places] & readings.timed)).size:
        detail = _(
            "The volume on {place} is {text}. Give a number, or leave it blank.",
            place=readings.frame.place(readings.row(cells[0])),
            text=quoted(readings.cell(cells[0])),
        )
        raise invalid("file", detail)


def _prices_of(contract: Contract, dates: list[date], prices: Measured) -> DaysByPeriods:
    """Its own, or else those that are given for its name, its side or all contracts."""
    keys = (contract, contract._replace(side=None), contract._replace(name=""), Contract("", None))
    alike = [key for key in prices.curves if contract.name.startswith(f"{key.name} ") and not key.side]
    if not (found := next((prices.curves[key] for key in (*keys, *alike) if key in prices.curves), None)):
        detail = _(
            "It has prices for {names}, but none for {name}. Name the contracts alike for both.",
            names=some_of(quoted(each.label) for each in prices.curves),
            name=quoted(contract.label or _UNNAMED),
        )
        raise invalid("file", detail)
    by_date = dict(zip(*found, strict=True))
    return np.array([by_date.get(day, np.full(found[1].shape[1], np.nan)) for day in dates])


def _in_periods(curve: ContractCurve, periods: int) -> Iterator[ContractCurve]:
    """A purchase and a sale within one period stay apart, since their net volume may have no price."""
    name, dates, volume, price = curve
    if (unpriced := np.argwhere((volume != 0) & np.isnan(price))).size:
        detail = _(
            "{name} has a volume but no price on {date} from {time}. Give one wherever there is a volume.",
            name=quoted(name),
            date=dates[unpriced[0, 0]],
            time=clock_time(unpriced[0, 1] * DAY // volume.shape[1]),
        )
        raise invalid("file", detail)
    bought, sold, price = volume.clip(min=0), volume.clip(max=0), np.nan_to_num(price)
    both = (regrouped(bought, periods) * regrouped(sold, periods)).any()
    for label, part in [(name, bought), (f"{name} sell", sold)] if both else [(name, volume)]:
        energy, money = regrouped(part, periods), regrouped(part * price, periods)
        mean = np.full(energy.shape, np.average(price, weights=np.abs(part)) if part.any() else 0.0)
        yield ContractCurve(label, dates, energy, np.divide(money, energy, mean, where=energy != 0).round(9))


def _named_apart(contracts: list[ContractCurve]) -> list[ContractCurve]:
    named: dict[str, ContractCurve] = {}
    for number, each in enumerate(contracts, 1):
        name = f"{each.name} #{number}" if each.name in named else each.name
        named[name] = each._replace(name=name)
    return list(named.values())


def _about_gaps(volumes: Measured) -> Iterator[Notice]:
    """Periods that are blank on every day are a contract's shape. Others may be rows that were lost."""
    read: dict[date, DaysByPeriods] = {}
    for dates, days in volumes.curves.values():
        for day, values in zip(dates, days, strict=True):
            read[day] = read.get(day, 0) + regrouped(1.0 * ~np.isnan(values), DAY // 5)
    usual = np.mean([each > 0 for each in read.values()], axis=0) >= 0.5
    if short := sorted(day for day, counts in read.items() if (usual & (counts == 0)).any()):
        message = _(
            "Periods with no volume, which other days have, count as 0 on {days}.", days=some_of(short)
        )
        yield Notice(code="volumes_missing", message=message)
