"""Each customer's load from its meters, with the checks that need a meter's history."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.series import Series
from dualtier.documents.shapes import DaysByPeriods, Floats, Periods, as_dates
from dualtier.files.tables.export import Export, joined
from dualtier.files.tables.meters.registers import check_registers, differenced
from dualtier.files.tables.meters.stakes import SpotPrices, Stake, stake_warnings
from dualtier.files.tables.periods import about_splitting, regrouped
from dualtier.files.tables.schema import BY_COLUMNS, SkippedDay

_NEAREST_DAYS = 14  # from which a customer's missing energy is estimated
# How many times all its meter's other readings a few must be to stand out, and how many times whole days.
_SPIKE, _OTHER_UNIT = 10, 300
_DAY_BEYOND = 100  # times the largest of the days that a book holds
_NOTICEABLE = 1e-4  # of a cost, since a retailer earns about a hundredth of it


@dataclass(frozen=True)
class Loads:
    dates: list[date]
    customers: list[str]  # as the column `by` has them
    names: dict[str, str]  # by customer, where a file has a name (户名) beside the id (户号)
    energy: Floats  # [customers][days][periods] in MWh, 0 where there is no reading
    metered: NDArray[np.bool_]  # [customers][days]: whether it has any reading
    total_as_read: DaysByPeriods  # in the files' own periods
    skipped: list[SkippedDay]
    stakes: list[Stake]
    notices: list[Notice]

    def warnings(self, prices: SpotPrices | None = None) -> list[Notice]:
        """What the checks found. The prices, in these loads' periods, put money on it."""
        return [*stake_warnings(self.stakes, prices), *self.notices]

    def about_joining(self, prices: SpotPrices) -> Iterator[Notice]:
        """Give the prices in their own periods. Load that follows them within a period changes its cost."""
        if not (days := [index for index, day in enumerate(self.dates) if day in prices.by_date]):
            return
        price = np.array([prices.by_date[self.dates[day]] for day in days])
        load, periods = regrouped(self.total_as_read[days], price.shape[1]), self.energy.shape[2]
        exact = float(np.vdot(load, price))
        settled = float(np.vdot(regrouped(load, periods), regrouped(price, periods, mean=True)))
        if abs(settled - exact) > _NOTICEABLE * np.abs(load).sum() * np.abs(price).mean():
            message = _(
                "Loads and prices are joined into {periods} periods a day, so the load costs {settled:,.0f} "
                "{currency} at spot, and not the {exact:,.0f} of their own periods. "
                "Settle in {finer} periods for the exact cost.",
                periods=periods,
                settled=settled,
                currency=prices.currency,
                exact=exact,
                finer=min(price.shape[1], self.total_as_read.shape[1]),
            )
            yield Notice(code="periods_joined", message=message)

    def on_dates(self, dates: Container[date]) -> "Loads":
        kept = [index for index, day in enumerate(self.dates) if day in dates]
        return replace(
            self,
            dates=[self.dates[index] for index in kept],
            energy=self.energy[:, kept],
            metered=self.metered[:, kept],
            total_as_read=self.total_as_read[kept],
            stakes=[each for each in self.stakes if each.date in dates],
        )


def checked_loads(
    exports: Sequence[Export],
    registers: str | None,
    periods: int | None = None,
    billing: bool = True,
    held: Mapping[str, Series] | None = None,
) -> Loads:
    """Join the files, check each meter's history, and add up each customer's meters in these periods.

    `registers` is the option of that name. Raises `InvalidInput` if loads for `billing` would be wrong.
    `held` has the readings that a book already has, by customer, for files that hold only a day or two.
    The files' own `notices` are not among the warnings, so that the caller can say which file each is of.
    """
    export, stakes, notices = _as_energy(exports, registers, billing)
    periods = periods or export.periods
    row_of = {name: row for row, name in enumerate(dict.fromkeys(each.customer for each in export.meters))}
    energy = np.zeros((len(row_of), export.values.shape[1], periods))
    metered, total = np.zeros(energy.shape[:2], bool), np.zeros(export.values.shape[1:])
    gaps = np.zeros(energy.shape, bool)
    for (customer, _id), days, failed in zip(export.meters, export.values, export.failed, strict=True):
        unread = np.isnan(days)
        read = np.where(unread, 0, days)
        energy[row_of[customer]] += regrouped(read, periods)
        total += read
        metered[row_of[customer]] |= ~unread.all(axis=1)
        if held and unread.any():
            gaps[row_of[customer]] |= regrouped(1.0 * (unread & ~unread.all(axis=1)[:, None]), periods) > 0
        if export.dates:
            stakes += (
                Stake("readings_missing", customer, export.dates[day], mwh)
                for day, mwh in _gaps(days, failed)
            )
            stakes += (Stake("spike", customer, export.dates[day], mwh) for day, mwh in _spikes(read))
    only = export.understood.column or _("Customer")
    stakes = [
        each._replace(customer=each.customer or only, energy=regrouped(each.energy, periods))
        for each in stakes
    ]
    notices += about_splitting(export.periods, periods)
    loads = Loads(
        export.dates, [*row_of], export.names, energy, metered, total, export.skipped, stakes, notices
    )
    if held:
        loads = _with_history(loads, held, gaps)
        ends = {
            each.date
            for each in loads.stakes
            if each.cause == "readings_missing" and each.energy[[0, -1]].any()
        }
        if registers == "differences" and ends & {loads.dates[0], loads.dates[-1]}:
            message = _(
                "A period's energy needs the register's readings at both its ends, so one period between two "
                "uploads is missing. Upload each day's file together with that of the day before."
            )
            loads.notices.append(Notice(code="day_before_needed", message=message))
    return _without_total(loads, in_columns=export.understood.by == BY_COLUMNS)


def _with_history(loads: Loads, held: Mapping[str, Series], gaps: NDArray[np.bool_]) -> Loads:
    """A gap in a file erases no reading, and a day is set against those before it.

    Registers leave such a gap at the start or end of a file, which the next day's file then fills.
    """
    dates, filled = as_dates(loads.dates), set[tuple[str, date]]()
    spikes = {each[:3]: each for each in loads.stakes if each.cause == "spike"}
    for customer, energy, metered, lacking in zip(
        loads.customers, loads.energy, loads.metered, gaps, strict=True
    ):
        if not (known := held.get(customer)) or known.periods != energy.shape[1]:
            continue
        if lacking.any():
            kept = lacking & (known.on(dates) != 0)
            energy[kept] = known.on(dates)[kept]
            whole = kept.any(axis=1) & (kept == lacking).all(axis=1)
            filled |= {(customer, loads.dates[day]) for day in np.flatnonzero(whole)}
        read = np.flatnonzero(metered)
        others = known.values[~Series(dates[read], energy[read]).has(known.dates)]
        for row, mwh in (
            *_days_beyond(energy[read], others),
            *_spikes(np.concatenate([energy[read], others])),
        ):
            if row < len(read):
                spike = Stake("spike", customer, loads.dates[read[row]], mwh)
                spikes.setdefault(spike[:3], spike)
    stakes = (each for each in loads.stakes if each.cause != "spike")
    unfilled = [each for each in stakes if each.cause != "readings_missing" or each[1:3] not in filled]
    return replace(loads, stakes=[*unfilled, *spikes.values()])


def _as_energy(
    exports: Sequence[Export], registers: str | None, billing: bool
) -> tuple[Export, list[Stake], list[Notice]]:
    """Registers are followed from file to file for as long as they are read at the same times."""
    alike: dict[tuple[int, str | None], list[Export]] = {}
    for each in exports:
        labelling = each.understood.stamps if registers == "differences" else None
        alike.setdefault((each.periods, labelling), []).append(each)
    finest, parts, stakes, notices = max(each.periods for each in exports), [], [], []
    for group in alike.values():
        export, found = joined(group)
        notices += found
        if registers == "differences":
            export, estimates, found = differenced(export)
            stakes += estimates
            notices += found
        elif not registers:
            notices += check_registers(export, billing)
        parts.append(replace(export, values=regrouped(export.values, finest)))
    export, found = joined(parts)
    return export, stakes, [*notices, *found]


def _gaps(days: DaysByPeriods, failed: NDArray[np.bool_]) -> Iterator[tuple[int, Periods]]:
    """Those between a meter's first day and its last, each with what it usually uses then."""
    unread = np.isnan(days)
    if not (active := np.flatnonzero(failed | ~unread.all(axis=1))).size:
        return
    whole = np.flatnonzero(~unread.any(axis=1))
    for day in active[0] + np.flatnonzero(unread[active[0] : active[-1] + 1].any(axis=1)):
        nearest = whole[np.argsort(abs(whole - day), kind="stable")[:_NEAREST_DAYS]]
        usual = days[nearest].mean(axis=0) if whole.size else np.nansum(days) / max(np.sum(~unread), 1)
        yield int(day), np.where(unread[day], usual, 0)


def _spikes(days: DaysByPeriods) -> Iterator[tuple[int, Periods]]:
    """The readings above a wide gap in a meter's sizes. A plant that starts up leaves no such gap."""
    sizes = np.sort(np.abs(days[days != 0]))[::-1]
    top = sizes[: len(sizes) // 3 + 1]
    few = np.arange(1, len(top)) <= max(len(sizes) // 100, days.shape[1] // 8)
    if not (gaps := np.flatnonzero(top[:-1] >= top[1:] * np.where(few, _SPIKE, _OTHER_UNIT))).size:
        return
    beyond = np.abs(days) >= top[gaps[-1]]
    spiked = np.flatnonzero(beyond.any(axis=1))
    if len(spiked) <= max(np.count_nonzero(days.any(axis=1)) / 2, 1):  # or else it is the customer's habit
        yield from ((int(day), np.where(beyond[day], days[day], 0)) for day in spiked)


def _days_beyond(days: DaysByPeriods, others: DaysByPeriods) -> Iterator[tuple[int, Periods]]:
    """Those that dwarf every other day, as one in kWh or of registers does, however peaked the load is."""
    if most := np.abs(others).sum(axis=1).max(initial=0):
        yield from (
            (int(day), days[day]) for day in np.flatnonzero(np.abs(days).sum(axis=1) > _DAY_BEYOND * most)
        )


def _without_total(loads: Loads, in_columns: bool) -> Loads:
    """A total under a name that does not say so would double the book."""
    totals = loads.energy.sum(axis=(1, 2))
    largest = int(totals.argmax())
    if np.count_nonzero(totals) < 3 or not np.isclose(2 * totals[largest], totals.sum(), 0.01):
        return loads
    others, name = np.arange(len(totals)) != largest, loads.customers[largest]
    if not np.allclose(loads.energy[largest], loads.energy[others].sum(axis=0), rtol=0.01):
        return loads
    if not in_columns:
        message = _(
            "{name} equals the sum of all the other customers. If it is their total, remove it.",
            name=quoted(name),
        )
        return replace(loads, notices=[*loads.notices, Notice(code="total_as_customer", message=message)])
    message = _("The column {name} is the sum of the others, and is left out.", name=quoted(name))
    return replace(
        loads,
        customers=[each for each in loads.customers if each != name],
        energy=loads.energy[others],
        metered=loads.metered[others],
        total_as_read=loads.total_as_read / 2,
        stakes=[each for each in loads.stakes if each.customer != name],
        notices=[*loads.notices, Notice(code="columns_left_out", message=message)],
    )
