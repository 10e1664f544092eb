"""Every layout, in every format, gives back the values that it was written from."""

import io
import json
import random
from datetime import datetime, timedelta

import pytest
import xlsxwriter

from tests.support.exports import (
    DATES,
    as_records,
    as_text,
    as_xls,
    as_xlsx,
    by_day,
    clock,
    intervals,
    made_up_values,
    read,
    stamped,
)

PRICE = "电价(元/MWh)"


def minute(moment):
    return 60 * moment.hour + moment.minute


def serial(moment):
    return round((moment - datetime.fromisoformat("1899-12-30")).total_seconds() / 86400, 6)


def number(start, end):
    return minute(start) // ((end - start).seconds // 60)


# The header of the time columns, and their cells for a period from a to b.
ROW_PER_INTERVAL = {
    "start": (["Timestamp"], lambda a, b: [a]),
    "end": (["时间"], lambda a, b: [b]),
    "end with 24:00": (["时间"], lambda a, b: [f"{a:%Y/%m/%d} {clock(minute(b) or 1440)}"]),
    "serial": (["TIME"], lambda a, b: [serial(b)]),
    "serial with no name": ([""], lambda a, b: [serial(a)]),
    "interval": (["MTU"], lambda a, b: [f"{a:%d.%m.%Y %H:%M} - {b:%d.%m.%Y %H:%M}"]),
    "interval within a date": (["时段"], lambda a, b: [f"{a:%Y-%m-%d %H:%M}-{b:%H:%M}"]),
    "from and to": (["to", "from"], lambda a, b: [b, a]),
    "date and start": (["Date", "Time"], lambda a, b: [a.date(), a.time()]),
    "date and end": (["日期", "时刻"], lambda a, b: [a.date(), clock(minute(b) or 1440)]),
    "date and end with 00:00": (["日期", "时刻"], lambda a, b: [a.date(), f"{b:%H:%M}"]),
    "date and interval": (["日期", "时段"], lambda a, b: [a.date(), f"{a:%H:%M}~{b:%H:%M}"]),
    "date and both ends": (["日期", "开始", "结束"], lambda a, b: [a.date(), f"{a:%H:%M}", f"{b:%H:%M}"]),
    "date and fraction": (["date", "time"], lambda a, b: [int(serial(a)), round(minute(a) / 1440, 6)]),
    "date and period": (["date", "period"], lambda a, b: [int(f"{a:%Y%m%d}"), number(a, b) + 1]),
    "date and period from 0": (["date", "n"], lambda a, b: [a.date(), number(a, b)]),
    "date and point": (
        ["日期", "点"],
        lambda a, b: [f"{a.year}年{a.month}月{a.day}日", f"{number(a, b) + 1}点"],
    ),
    "date and HHMM": (["date", "time"], lambda a, b: [a.date(), clock(minute(b) or 1440).replace(":", "")]),
    "merged dates": (["日期", "时刻"], lambda a, b: ["" if minute(a) else a.date(), f"{a:%H:%M}"]),
    "year, month, day": (["Year", "Month", "Day", "Time"], lambda a, b: [a.year, a.month, a.day, a.time()]),
    "hour and minute": (["date", "hour", "minute"], lambda a, b: [a.date(), a.hour, a.minute]),
    "row numbers": (["序号", "time", "node"], lambda a, b: [minute(a) + 1, a, "North"]),
}
# The header of a period from minute a to minute b.
ROW_PER_DAY = {
    "start": lambda a, b: clock(a),
    "end": lambda a, b: clock(b),
    "end with 00:00": lambda a, b: clock(b % 1440),
    "interval": lambda a, b: f"{clock(a)}-{clock(b % 1440)}",
    "number": lambda a, b: b // (b - a),
    "named number": lambda a, b: f"时段{b // (b - a)}",
    "HHMM": lambda a, b: f"T{clock(b).replace(':', '')}",
    "fraction": lambda a, b: b / 1440,
}
FORMATS = {
    "csv": as_text,
    "csv with a BOM": lambda rows: as_text(rows, "utf-8-sig"),
    "gbk": lambda rows: as_text(rows, "gbk", number="{:,.6f}".format),
    "unicode text": lambda rows: as_text(rows, "utf-16", "\t"),
    "utf-16 with no BOM": lambda rows: as_text(rows, "utf-16-be"),
    "continental": lambda rows: as_text(
        rows, delimiter=";", number=lambda value: f"{value:,.6f}".translate(str.maketrans(",.", ".,"))
    ),
    "xlsx": as_xlsx,
    "xls": lambda rows: as_xls([row[:256] for row in rows]),
    "json": as_records,
}


def dressed(rows):
    """With the titles, blank rows and total of a report."""
    total = ["合计", *[""] * (len(rows[0]) - 2), 98765.43]
    return [["现货市场报表"], [], rows[0], *rows[1:3], [], *rows[3:], total, ["制表：交易部"]]


def row_per_interval(layout, values):
    names, cells = ROW_PER_INTERVAL[layout]
    return [[*names, PRICE], *([*cells(start, end), value] for start, end, value in intervals(values))]


@pytest.mark.parametrize("periods", [24, 96])
@pytest.mark.parametrize("layout", ROW_PER_INTERVAL)
@pytest.mark.parametrize("save", FORMATS)
def test_a_row_per_interval(save, layout, periods):
    values = made_up_values(periods)
    table = read(FORMATS[save](dressed(row_per_interval(layout, values))))
    assert (table.dates, table.values, table.unit, table.skipped) == (DATES, values, "CNY/MWh", [])


@pytest.mark.parametrize("periods", [24, 48, 96])
@pytest.mark.parametrize("label", ROW_PER_DAY)
@pytest.mark.parametrize("save", FORMATS)
def test_a_row_per_day(save, label, periods):
    values, step = made_up_values(periods), 1440 // periods
    header = [
        "类型",
        "日期",
        *(ROW_PER_DAY[label](start, start + step) for start in range(0, 1440, step)),
        "均值",
    ]
    rows = [header, *([PRICE, day, *row, 700.5] for day, row in zip(DATES, values, strict=True))]
    table = read(FORMATS[save](dressed(rows)))
    assert (table.dates, table.values, table.unit, table.skipped) == (DATES, values, "CNY/MWh", [])


@pytest.mark.parametrize("periods", [48, 288])
@pytest.mark.parametrize(
    "layout", sorted(set(ROW_PER_INTERVAL) - {"merged dates", "date and end with 00:00"})
)
def test_shuffled_and_repeated_rows_change_nothing(layout, periods):
    header, *body = row_per_interval(layout, values := made_up_values(periods))
    body += body[5:60]
    random.Random(0).shuffle(body)
    assert read([header, *body]).values == values


@pytest.mark.parametrize("layout", ["start", "end", "date and start", "date and end", "date and period"])
def test_the_newest_row_may_come_first_or_all_may_come_twice(layout):
    header, *body = row_per_interval(layout, values := made_up_values())
    assert read([header, *body[::-1]]).values == values
    assert read([header, *body, header, *body]).values == values


def test_a_first_row_repeated_at_the_end_is_not_24_00():
    rows = stamped(values := made_up_values(days=1))
    assert read([*rows, rows[1]]).values == values


@pytest.mark.parametrize(("first", "style"), [(1 / 24, "h:mm"), (1 / 24, "[h]:mm"), (1, "h:mm")])
def test_excels_day_one_is_24_00_unless_every_time_is_on_it(first, style):
    [curve] = made_up_values(days=1)
    with xlsxwriter.Workbook(file := io.BytesIO()) as workbook:
        sheet, as_time = workbook.add_worksheet(), workbook.add_format({"num_format": style})
        for row, hour in enumerate(reversed(range(24))):
            sheet.write_row(row, 0, ["2026-01-05", "", curve[hour]])
            sheet.write(row, 1, round(first + hour / 24, 12), as_time)
    assert read(file.getvalue()).values == [curve]


def test_times_that_drift_in_a_workbook_are_rounded():
    values, drift = made_up_values(), timedelta(milliseconds=4)
    table = read(as_xlsx([[start - drift, value] for start, _, value in intervals(values)]))
    assert (table.dates, table.values) == (DATES, values)


@pytest.mark.parametrize(
    ("header", "encoding", "unit"),
    [
        ("電價(元/度)", "big5", "CNY/MWh"),
        ("電價(元/度)", "gbk", "CNY/MWh"),
        ("März [€/kWh]", "cp1252", "EUR/MWh"),
    ],
)
def test_rarer_code_pages_are_told_apart(header, encoding, unit):
    table = read(as_text(stamped(made_up_values(), header=header), encoding))
    assert (table.understood.column, table.unit) == (header, unit)


def test_period_1_is_the_first_whatever_is_said_of_stamps():
    values = made_up_values()
    assert read(row_per_interval("date and period", values), stamps="start").values == values
    assert read([["date", *range(1, 25)], *by_day(values)[2:]], stamps="start").values == values


def test_a_column_per_day():
    values = made_up_values()
    table = read(
        [["hour", *DATES], *([hour + 1, *row] for hour, row in enumerate(zip(*values, strict=True)))]
    )
    assert (table.dates, table.values) == (DATES, values)


def test_24_meters_beside_a_column_of_times_are_not_hours():
    values = made_up_values()
    rows = [
        ["time", *(f"meter {n}" for n in range(1, 25))],
        *([*row, *[1.5] * 23] for row in stamped(values)[1:]),
    ]
    assert read(rows, column="meter 1").values == values


def test_a_file_needs_no_header():
    values = made_up_values()
    assert read(stamped(values)[1:]).values == values
    assert read(by_day(values)[2:]).values == values


CURVES = {
    "a column": lambda curve: as_text([value] for value in curve),
    "a named column with a total": lambda curve: as_text(
        [["n", "MWh"], *enumerate(curve, 1), ["Total", 9.5]]
    ),
    "a column with decimal commas": lambda curve: (
        "\n".join(["MWh", *map(str, curve)]).replace(".", ",").encode()
    ),
    "decimal commas alone": lambda curve: "\n".join(map(str, curve)).replace(".", ",").encode(),
    "a row": lambda curve: as_text([curve]),
    "a row under times": lambda curve: as_xlsx([by_day([curve])[1][1:], curve]),
    "times": lambda curve: as_text([end.time(), value] for _, end, value in intervals([curve])),
    "a list": lambda curve: json.dumps(curve).encode(),
}


@pytest.mark.parametrize("periods", [24, 96])
@pytest.mark.parametrize("save", CURVES)
def test_a_bare_curve_is_one_day_with_no_date(save, periods):
    values = made_up_values(periods, days=1)
    table = read(CURVES[save](values[0]))
    assert (table.dates, table.values) == ([], values)


@pytest.mark.parametrize(
    "shape",
    [
        lambda rows: {
            "code": 200,
            "data": {"list": [{"at": at, "price": {"da": each}} for at, each in rows]},
        },
        lambda rows: {"time": [at for at, _ in rows], "price": [each for _, each in rows]},
        lambda rows: rows,
        dict,
    ],
)
def test_json_may_be_wrapped_or_by_column(shape):
    values = made_up_values()
    assert read(json.dumps(shape(stamped(values)[1:])).encode()).values == values


def test_what_import_prints_can_be_imported():
    table = read(stamped(values := made_up_values()))
    again = read(table.model_dump_json(include={"dates", "values"}).encode())
    assert (again.dates, again.values) == (DATES, values)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%S+08:00",
        "%Y-%m-%dT%H:%M:%S.000-05:00",
        "%Y/%m/%d %H:%M:%S",
        "%Y.%m.%d %H:%M",
        "%Y年%m月%d日 %H:%M",
        "%Y年%m月%d日%H时%M分",
        "%Y年%m月%d日 %H时",
        "%Y%m%d%H%M",
        "%Y%m%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%m/%d/%y %H:%M",
        "%d.%m.%y %H:%M",
        "%d-%b-%y %H:%M",
        "%a, %d %B %Y %H:%M",
        "%Y-%m-%d %H",
        "%Y%m%dT%H%M",
        "%b %d, %Y %I%p",
        "%Y－%m－%d　%H：%M",
        "'%Y-%m-%d %H:%M",
    ],
)
def test_the_usual_spellings_of_dates(spelling):
    table = read(stamped(values := made_up_values(), spelling=spelling))
    assert (table.dates, table.values) == (DATES, values)


@pytest.mark.parametrize("name", ["Interval", "Quarter"])
@pytest.mark.parametrize(("parts", "first_hour", "first_part"), [(4, 1, 1), (4, 0, 1), (12, 1, 1), (2, 0, 0)])
def test_an_hour_and_the_number_of_its_part_are_one_time(name, parts, first_hour, first_part):
    values = made_up_values(24 * parts)
    rows = [
        [day, period // parts + first_hour, period % parts + first_part, value]
        for day, each in zip(DATES, values, strict=True)
        for period, value in enumerate(each)
    ]
    table = read([["Date", "Hour", name, PRICE], *rows])
    assert (table.dates, table.values) == (DATES, values)


@pytest.mark.parametrize(
    "label",
    [
        lambda hour: f"{hour:02}:00" if hour < 24 else "次日00:00",
        lambda hour: f"{hour - 1:02}:00-" + (f"{hour:02}:00" if hour < 24 else "次日00:00"),
        lambda hour: f"{hour - 1}时-{hour}时",
        lambda hour: f"{hour - 1}~{hour}",
        lambda hour: f"{hour - 1}～{hour % 24}点",
    ],
)
def test_hours_may_be_ranges_or_end_on_the_next_day(label):
    values, labels = made_up_values(), [label(hour) for hour in range(1, 25)]
    days = list(zip(DATES, values, strict=True))
    wide = [["日期", *labels], *([day, *each] for day, each in days)]
    long = [
        ["日期", "时段", PRICE],
        *([day, *pair] for day, each in days for pair in zip(labels, each, strict=True)),
    ]
    for table in (read(wide), read(long)):
        assert (table.dates, table.values) == (DATES, values)


def test_the_time_of_each_days_peak_is_not_the_time_of_its_row():
    values = made_up_values()
    title, header, *days = by_day(values)
    rows = [[*day, clock(600 + 15 * index)] for index, day in enumerate(days)]
    table = read([title, [*header, "最大负荷时间"], *rows])
    assert (table.dates, table.values) == (DATES, values)
