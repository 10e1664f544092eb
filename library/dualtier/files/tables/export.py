"""What a file holds, as arrays, and the same of several files together."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Notice
from dualtier.documents.messages import _, some_of
from dualtier.documents.shapes import Floats
from dualtier.files.tables.schema import SkippedDay, Understanding
from dualtier.files.tables.values.cells import loose_key, name_key


class Meter(NamedTuple):
    customer: str  # blank in a file of one series
    id: str = ""  # blank unless the file gives it one, and only one


@dataclass(frozen=True)
class Export:
    dates: list[date]
    meters: list[Meter]
    names: dict[str, str]  # by customer, where the file has a name (户名) beside the id (户号)
    values: Floats  # [meters][days][periods] in `unit`, NaN where there is no reading
    failed: NDArray[np.bool_]  # [meters][days]: whether the file says that a reading failed
    multipliers: Floats  # [meters][days], which the values include
    called_registers: bool  # by the file's own words
    titles: list[str]  # the lines above the table
    unit: str
    understood: Understanding
    skipped: list[SkippedDay]
    notices: list[Notice]  # of this file alone

    @property
    def periods(self) -> int:
        return int(self.values.shape[2])


def joined(exports: Sequence[Export]) -> tuple[Export, list[Notice]]:
    """They must have dates, and the same periods. Where two have a meter's reading, the later one counts."""
    if len(exports) == 1:
        return exports[0], []
    dates = sorted({day for each in exports for day in each.dates})
    day_of, row_of = {day: index for index, day in enumerate(dates)}, dict[Meter, int]()
    rows = [[row_of.setdefault(meter, len(row_of)) for meter in meters] for meters in _same_meters(exports)]
    meters = list(row_of)
    values = np.full((len(meters), len(dates), exports[0].periods), np.nan)
    multipliers, changes = np.ones(values.shape[:2]), np.zeros(values.shape[:2])
    failed = np.zeros(values.shape[:2], bool)
    for export, own in zip(exports, rows, strict=True):
        place = np.ix_(own, [day_of[day] for day in export.dates])
        before = values[place]
        changes[place] += np.nansum(np.abs(export.values - before), axis=2)
        values[place] = np.where(np.isnan(export.values), before, export.values)
        failed[place] |= export.failed
        multipliers[place] = np.where(export.multipliers > 0, export.multipliers, multipliers[place])
    whole = replace(
        exports[0],
        dates=dates,
        meters=meters,
        names={customer: name for each in exports for customer, name in each.names.items()},
        values=values,
        failed=failed,
        multipliers=multipliers,
        called_registers=all(each.called_registers for each in exports),
        skipped=[],
        notices=[],
    )
    changed = sorted(np.argwhere(changes > 1e-9).tolist(), key=lambda place: -changes[*place])
    days = (_("{name} on {date}", name=quoted(meters[row].customer), date=dates[day]) for row, day in changed)
    message = _("Files disagree on {days}. The later file counts.", days=some_of(days, 10))
    return whole, [Notice(code="readings_replaced", message=message)] if changed else []


def _same_meters(exports: Sequence[Export]) -> list[list[Meter]]:
    """Each file's, under one spelling. If a file gives a customer's no id, they are matched in order."""
    keys = [{name_key(meter.customer) for meter in each.meters} for each in exports]
    apart = {loose for each in keys for loose, count in Counter(map(loose_key, each)).items() if count > 1}
    spellings, first = dict[str, str](), dict[str, str]()
    for customer in dict.fromkeys(meter.customer for each in exports for meter in each.meters):
        key = name_key(customer) if loose_key(customer) in apart else loose_key(customer)
        spellings[customer] = first.setdefault(key, customer)
    unnumbered = {spellings[meter.customer] for each in exports for meter in each.meters if not meter.id}
    matched = []
    for export in exports:
        meters, seen = [], Counter[str]()
        for written, number in export.meters:
            seen[customer := spellings[written]] += 1
            meters.append(Meter(customer, str(seen[customer]) if customer in unnumbered else number))
        matched.append(meters)
    return matched
