"""A register (示值) is a meter's running total. Energy is the difference between two of its readings."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, sentences
from dualtier.documents.shapes import DaysByPeriods, Floats, Indices
from dualtier.files.tables.export import Export
from dualtier.files.tables.meters.stakes import Cause, Stake
from dualtier.files.tables.schema import SkippedDay, invalid, option_warning
from dualtier.files.tables.values.headers import listed

_Course = Literal["climbs", "climbs_daily", "steady", "varies"]

_CHOICES = ("differences", "ignore")
_FEWEST_RISES, _FEWEST_STILL = 6, 20
_RISES_TO_A_FALL = 8
_PLAUSIBLE, _IMPLAUSIBLE, _DWARFS = 5, 50, 200  # times a busy period's energy


def check_registers(export: Export, billing: bool) -> list[Notice]:
    """A warning if any values may be registers. For `billing`, a fault if they surely are."""
    courses = [*map(_course, export.values)]
    sure = {"climbs", "climbs_daily", "steady"} if export.called_registers else {"climbs"}
    stop = billing and not sure.isdisjoint(courses)
    suspect = sure if stop else {"climbs", "climbs_daily"}
    names = [meter.customer for meter, each in zip(export.meters, courses, strict=True) if each in suspect]
    if export.called_registers:
        sign = _("The values are called a register's readings.")
    elif any(names):
        sign = _("The values of {names} hardly ever fall.", names=listed([*dict.fromkeys(names)], 10))
    elif names:
        sign = _("The values hardly ever fall.")
    elif still := [export.meters[row].customer for row in _still(export.values, courses)]:
        sign = (
            _("The values of {names} never change.", names=listed(still, 10))
            if any(still)
            else _("The values never change.")
        )
    else:
        return []
    advice = _(
        "If they are a meter's running total, give `differences` as the option `registers` to turn them "
        "into energy. If each is a period's energy, give `ignore`."
    )
    if stop:
        raise invalid("registers", sentences(sign, advice), _CHOICES)
    return [option_warning("running_total", sentences(sign, advice), "registers", _CHOICES)]


def differenced(export: Export) -> tuple[Export, list[Stake], list[Notice]]:
    """With energy in place of the registers. Meters that give energy already stay as they are."""
    if not export.dates:
        raise invalid("registers", _("Registers can be read only from a file with dates. Add them."))
    registers, notices = _registers(export)
    periods, understood = export.periods, export.understood
    # In periods from the start of the calendar. A reading is taken at the time that labels it.
    starts = np.add.outer([day.toordinal() * periods for day in export.dates], np.arange(periods))
    values, stakes = export.values.copy(), list[Stake]()
    for row in registers:
        times = starts.ravel() + (understood.stamps == "end")
        multipliers = np.repeat(export.multipliers[row], periods)
        values[row], doubtful = _energy(times, export.values[row].ravel(), multipliers, starts)
        for cause, marked in doubtful.items():
            energy = np.where(marked, values[row], 0)
            customer, days = export.meters[row].customer, np.flatnonzero(energy.any(axis=1))
            stakes += (Stake(cause, customer, export.dates[day], energy[day]) for day in days)
    # The very first or last period may lack its other reading. A day's last may be the next day's only one.
    read = np.count_nonzero(~np.isnan(export.values), axis=2).max(axis=0) > 1
    whole = read & (np.isnan(values).sum(axis=2).min(axis=0) <= 1)
    if not whole.any():
        raise invalid("file", _("No day is complete."))
    dates = [export.dates[day] for day in np.flatnonzero(whole)]
    reason = _("No customer has all its periods.")
    lost = [
        SkippedDay(date=day, reason=reason)
        for day, begun in zip(export.dates, read, strict=True)
        if day not in dates and (begun or dates[0] < day < dates[-1])
    ]
    energy_export = replace(
        export,
        dates=dates,
        values=values[:, whole],
        failed=export.failed[:, whole],
        multipliers=export.multipliers[:, whole],
        skipped=sorted([*export.skipped, *lost], key=lambda each: each.date),
    )
    return energy_export, [each for each in stakes if each.date in dates], notices


def _registers(export: Export) -> tuple[list[int], list[Notice]]:
    """A steady value is an idle register if most meters climb, or if it dwarfs what those meters use."""
    courses = np.array([*map(_course, export.values)])
    climbing, steady = np.char.startswith(courses, "climbs"), courses == "steady"
    highest = np.array([days[days > 0].max(initial=0) for days in export.values])
    if not (export.called_registers or climbing.mean() > 0.5 or steady.all()):
        steps = (np.diff(export.values[row].ravel()) for row in np.flatnonzero(climbing))
        use = max((np.median(each[each > 0]) for each in steps if (each > 0).any()), default=np.inf)
        steady &= highest > _DWARFS * use
    if not (registers := climbing | steady).any():
        detail = _("No values climb as a meter's running total does. Leave this option out.")
        raise invalid("registers", detail, ["ignore"])
    customers, notices = np.array([each.customer for each in export.meters]), []
    if others := customers[~registers & (highest > 0)].tolist():
        message = _("These are no running totals, and are read as energy: {names}.", names=listed(others, 10))
        notices.append(Notice(code="not_registers", message=message))
    if (idle := customers[steady & (highest > 0)].tolist()) and not export.called_registers:
        message = _(
            "These hardly change, and are read as the registers of idle meters: {names}.",
            names=listed(idle, 10),
        )
        notices.append(Notice(code="idle_registers", message=message))
    return np.flatnonzero(registers).tolist(), notices


def _still(meters: Floats, courses: list[_Course]) -> list[int]:
    """Those that may be idle registers: large beside the meters that vary, or else no round figure."""
    read = [days[days > 0] for days in meters]
    levels = {
        row: each[0] for row, each in enumerate(read) if len(each) >= _FEWEST_STILL and not np.ptp(each)
    }
    if levels and (
        others := [each.mean() for each, course in zip(read, courses, strict=True) if course == "varies"]
    ):
        return [row for row, level in levels.items() if level > np.median(others)]
    return [row for row, level in levels.items() if not np.isclose(level, float(f"{level:.3g}"), 1e-9, 0)]


def _course(days: DaysByPeriods) -> _Course:
    """Zeros are passed over, since that is how a failed reading is written."""
    read = days[days > 0]
    steps = np.diff(read)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if rises > 1 and not falls and read[0] > _IMPLAUSIBLE * (read[-1] - read[0]):  # it is nearly idle
        return "climbs"
    if rises < _FEWEST_RISES:
        return "varies" if falls > 1 else "steady"
    if falls * _RISES_TO_A_FALL > rises:
        return "varies"
    rise = np.median(steps[steps > 0]) * rises / np.count_nonzero((days > 0).any(axis=1))  # of a day
    overnight = np.abs(np.diff(np.where(days > 0, days, np.nan), axis=0))
    if (overnight := overnight[~np.isnan(overnight)]).size:
        return "climbs" if overnight.mean() > rise / 2 else "climbs_daily"
    # On a single day a plant that starts up climbs too, but from near nothing, and not in every period.
    unbroken = rises >= 0.9 * days.shape[1] or np.median(read) > _PLAUSIBLE * rise > 0 == falls
    return "climbs" if unbroken else "climbs_daily"


def _energy(
    times: Indices, readings: Floats, multipliers: Floats, starts: Indices
) -> tuple[DaysByPeriods, dict[Cause, NDArray[np.bool_]]]:
    """Of the periods with these starts, NaN outside the readings. Also which periods are estimates."""
    kept = np.flatnonzero(readings > 0)
    if not kept.size:
        return np.where(np.isnan(readings), np.nan, 0).reshape(starts.shape), {}
    rates = np.diff(readings[kept]) / np.diff(times[kept])
    busy = np.quantile(rates[rates > 0], 0.8, method="lower") if (rates > 0).any() else 0
    if readings[kept[0]] <= _PLAUSIBLE * busy:  # a new meter, whose zeros are true
        kept = np.r_[np.flatnonzero(readings[: kept[0]] == 0), kept]
    kept = kept[_sound(readings[kept])]
    times, readings, multipliers = times[kept], readings[kept], multipliers[kept]
    steps, spans = np.diff(readings), np.diff(times)
    rates = np.r_[np.nan, np.where(steps < 0, np.nan, steps / spans), np.nan]
    beside = np.nan_to_num(np.fmax(rates[:-2], rates[2:]))
    # A register that was stuck catches up, so a leap is set against the time since it last moved.
    moved = times[np.maximum.accumulate(np.r_[0, np.where(steps != 0, np.arange(1, len(times)), 0)])[:-1]]
    leaps = steps > _IMPLAUSIBLE * np.maximum(busy, beside) * (times[1:] - moved)
    replaced = np.zeros(len(times), bool)
    for at in np.flatnonzero((steps < 0) | leaps):
        before, after, most = readings[at], readings[at + 1], _PLAUSIBLE * busy * spans[at]
        full = multipliers[at] * 10 ** np.ceil(np.log10(before / multipliers[at]))
        replaced[at] = not 0 <= full - before + after <= most  # or else it rolled over
        afresh = after if after <= most else beside[at] * spans[at]
        steps[at] = afresh if replaced[at] else full - before + after
    step = np.searchsorted(times, starts, "right") - 1  # beyond either end, the one that is added below
    # Rounding takes off what subtracting large totals leaves in the last digits.
    energy = np.r_[steps / spans, np.nan].round(10)[step]
    bridged = np.r_[spans > 1, False] & ~replaced
    return energy, {"readings_bridged": bridged[step], "meter_replaced": replaced[step]}


def _sound(readings: Floats) -> NDArray[np.bool_]:
    """All but the readings that leave the register's course, up or down, and jump back to it."""
    sound = np.ones(len(readings), bool)
    for at in np.flatnonzero(np.diff(readings) < 0):
        if not (sound[at] and sound[at + 1]):
            continue
        half = (readings[at] - readings[at + 1]) / 2
        later = at + 1 + np.flatnonzero(readings[at + 1 :] >= readings[at])
        earlier = np.flatnonzero(sound[:at] & (readings[:at] <= readings[at + 1]))
        if later.size and readings[later[0]] - readings[later[0] - 1] >= half:
            sound[at + 1 : later[0]] = False
        elif earlier.size and readings[earlier[-1] + 1] - readings[earlier[-1]] >= half:
            sound[earlier[-1] + 1 : at + 1] = False
    return sound
