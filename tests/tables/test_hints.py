"""Following any hint ends at a right reading or at a clear stop: never in a circle, and never at a blend."""

import random
from datetime import date
from itertools import product

import pytest

from dualtier import InvalidInput
from tests.support.exports import as_text, clock, read

DAYS = [date(2026, 3, day) for day in (1, 2, 3)]
CUSTOMERS = [("户号", ["205", "1317", "131"]), ("Customer", ["Mill", "Mill 2"]), ("用户名称", ["甲厂"])]
KINDS = [("数据类型", ["正向", "反向"]), ("version", ["1", "2"]), ("类型", ["实测"])]
MOST_HINTS = 4  # a customer or `by`, a kind, `repeats`, and one to spare


def generated(rng):
    """A file, and what each series may be read as on each day. No two series or sums are alike."""
    (who, customers), (what, kinds) = rng.choice(CUSTOMERS), rng.choice(KINDS)
    rows, truth = [], {}
    for index, (series, day) in enumerate(product(product(customers, kinds), DAYS)):
        level = 2.0**index
        levels = rng.choices([[level], [], [""], [level, level], [level, level + 0.5]], [6, 3, 1, 1, 1])[0]
        rows += ([*series, day, each] for each in levels)
        if levels and levels != [""]:
            truth.setdefault(series, {})[day] = {*levels, sum(levels) / len(levels)}
    rng.shuffle(rows)
    hours = [clock(60 * hour) for hour in range(24)]
    if rng.random() < 0.5:
        return [["MWh"], [who, what, "date", *hours], *(row[:3] + row[3:] * 24 for row in rows)], truth
    long = ([*series, f"{day} {hour}", level] for *series, day, level in rows for hour in hours)
    return [[who, what, "time", "MWh"], *long], truth


def is_one_series(days, dates, candidates):
    read_days = {day: values for day, values in zip(dates, days, strict=True) if any(values)}
    return not read_days or any(
        set(read_days) == set(truth) and all(set(values) <= truth[day] for day, values in read_days.items())
        for truth in candidates
    )


def endings(raw, options, hints=0):
    """The tables that every way of following the hints leads to."""
    assert hints <= MOST_HINTS, options
    try:
        yield read(raw, **options)
    except InvalidInput as error:
        for fault in error.faults:
            option = fault.pointer[1:]
            assert bool(fault.choices) == (option != "file"), fault
            for choice in fault.choices:
                given = [*options.get("where", ()), choice] if option == "where" else choice
                assert options.get(option) != given
                yield from endings(raw, options | {option: given}, hints + 1)


@pytest.mark.parametrize("seed", range(40))
def test_every_way_of_following_the_hints_ends_at_one_series_or_at_each_customers_own(seed):
    rng = random.Random(seed)
    rows, truth = generated(rng)
    tables = list(endings(as_text(rows), rng.choice([{}, {"repeats": "first"}, {"repeats": "mean"}])))
    assert tables or not truth
    for table in tables:
        for label, days in (table.series or {None: table.values}).items():
            own = [each for (customer, _), each in truth.items() if label in (None, customer)]
            assert is_one_series(days, table.dates, own), (table.understood, label)
        if table.series:
            kinds = [[(label, kind) for label in table.series] for kind in {kind for _, kind in truth}]
            assert any(
                all(is_one_series(table.series[key[0]], table.dates, [truth.get(key, {})]) for key in keys)
                for keys in kinds
            ), "customers' rows of different kinds are added up"
