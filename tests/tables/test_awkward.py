"""Files that were once misread in silence or refused, and others of their kinds."""

import gzip
import io
import zipfile
from datetime import date, timedelta

import numpy as np
import pytest

from dualtier import InvalidInput
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import ImportOptions, Limits
from tests.support.cases import ROOT
from tests.support.exports import (
    as_text,
    as_xlsx,
    by_day,
    clock,
    faults,
    intervals,
    read,
    refused,
    stamped,
    warned,
)

MARCH = [date(2026, 3, day) for day in (1, 2, 3, 4)]
HOURS = [clock(60 * hour) for hour in range(1, 25)]


def awkward(name):
    return (ROOT / "tests" / "data" / "awkward" / name).read_bytes()


def day_of(level, scale=1):
    """The shape of every day in those files."""
    return [(level + 7 * hour % 11) * scale for hour in range(24)]


def labelled(header, *rows):
    """A row for each day, from its labels, its day of March and its level."""
    return [
        [*header, "日期", *HOURS],
        *([*labels, str(MARCH[day - 1]), *day_of(level)] for *labels, day, level in rows),
    ]


@pytest.mark.parametrize(
    ("name", "options", "unit", "days", "first", "last"),
    [
        ("where-part-of-id.csv", {"where": "户号=1317"}, "MWh", 2, 0.9, 0.907),
        ("repeats-first-borrows.csv", {"where": "类型=日前", "repeats": "first"}, "CNY/MWh", 2, 300, 307),
        ("meter-multiplier.csv", {"multiplier": "apply"}, "MWh", 2, 1.0, 1.14),
        ("meter-multiplier.csv", {"multiplier": "ignore"}, "MWh", 2, 0.0005, 0.00057),
        ("real-currency.csv", {}, "BRL/MWh", 2, 200, 207),
        ("hourly-then-quarters.csv", {"periods": 24}, "EUR/MWh", 4, 60, 67),
        ("hourly-then-quarters.csv", {}, "EUR/MWh", 4, 60, 67),
        ("two-where.csv", {"where": ["户号=205", "数据类型=正向"]}, "MWh", 2, 0.1, 0.107),
        ("sum-customers.csv", {"by": "用户名称"}, "MWh", 2, 1.0, 1.014),
        ("summary-under-table.xlsx", {"column": "Price"}, "EUR/MWh", 1, 60, 67),
        ("shift-jis.csv", {"column": "単価"}, "JPY/MWh", 2, 10000, 17000),
        ("currency-jpy.csv", {"unit": "JPY/kWh"}, "JPY/MWh", 2, 10000, 17000),
        ("zipped-csv.zip", {}, "EUR/MWh", 2, 60, 67),
        ("price-label-in-row.csv", {}, "currency/MWh", 2, 300, 307),
    ],
)
def test_an_awkward_file_gives_its_right_values(name, options, unit, days, first, last):
    table = read(awkward(name), **options)
    assert (table.unit, len(table.dates)) == (unit, days)
    assert [[day[0], day[23]] for day in table.values] == [pytest.approx([first, last])] * days


@pytest.mark.parametrize(
    ("name", "options", "option", "named", "choices"),
    [
        ("where-part-of-id.csv", {"where": "户号=131"}, "where", 'no label "131"', ["户号=205", "户号=1317"]),
        ("repeats-first-borrows.csv", {"repeats": "first"}, "where", "类型", ["类型=日前", "类型=实时"]),
        ("customers-on-different-days.csv", {}, "by", "用户名称", ["用户名称"]),
        ("meter-multiplier.csv", {}, "multiplier", "综合倍率", ["apply", "ignore"]),
        ("uneven-series-hint.csv", {}, "where", "版本", ["版本=终稿", "版本=初稿"]),
    ],
)
def test_an_awkward_file_stops_at_the_option_that_settles_it(name, options, option, named, choices):
    fault = faults(awkward(name), **options)[option]
    assert (named in fault.detail, fault.choices) == (True, choices)


def test_what_was_chosen_is_reported_in_full_with_what_else_could_be():
    table = read(awkward("two-where.csv"), where=["数据类型=正向", "户号＝205"])
    assert table.understood.where == ["数据类型=正向有功(kWh)", "户号=205"]
    assert read(awkward("shift-jis.csv"), column="単価").understood.other_columns == ["数量(kWh)"]


@pytest.mark.parametrize(
    ("typed", "label", "fits"),
    [
        ("317", "1317", False),
        ("42", "042", False),
        ("M1", "M12", False),
        ("客户-1", "客户-127", False),
        ("12", "3701-12", False),
        ("A", "Plant", False),
        ("north", "North Mill", True),
        ("205", "205 North Mill", True),
        ("甲厂", "济南甲厂", True),
    ],
)
def test_a_part_of_a_label_fits_only_if_it_is_a_word(typed, label, fits):
    rows = labelled(["customer"], (label, 1, 100), ("zz", 1, 900))
    if fits:
        assert read(rows, where=f"customer={typed}").values == [day_of(100)]
    else:
        assert "There is no label" in refused(rows, "where", where=f"customer={typed}")


@pytest.mark.parametrize("header", ["户号", "Meter ID", "节点名称", "Node", "数据类型"])
def test_series_end_to_end_are_joined_only_if_each_is_named(header):
    rows = labelled([header], ("7", 1, 100), ("7", 2, 100), ("8", 3, 900))
    assert faults(rows)["where"].choices == [f"{header}=7", f"{header}=8"]
    assert read(rows, where=[f"{header}=7", f"{header}=8"]).dates == MARCH[:3]


def test_labels_under_an_unknown_header_are_warned_of_and_those_of_the_calendar_are_not():
    [warning] = read(
        labelled(["厂", "单位"], ("甲", "MWh", 1, 9), ("甲", "MWh", 2, 9), ("乙", "MWh", 3, 9))
    ).warnings
    assert (warning.code, warning.option, warning.choices) == ("labels_differ", "where", ["厂=甲", "厂=乙"])
    rows = labelled(
        ["日类型", "天气", "单位"],
        ("休息日", "晴", "MWh", 1, 9),
        ("工作日", "雨", "MWh", 2, 9),
        ("工作日", "雨", "MWh", 3, 9),
    )
    assert read(rows).warnings == []


def test_a_flag_on_the_hour_that_clocks_repeat_is_no_second_series():
    rows = [[*row, "N"] for row in stamped([[10.0] * 24], [date(2026, 11, 1)])[1:]] + [
        ["2026-11-01 01:00", 20.0, "Y"]
    ]
    assert read([["time", "USD/MWh", "DSTFlag"], *rows]).values[0][:3] == [10, 15, 10]


def test_rows_in_different_units_are_not_given_one():
    rows = labelled(["户号", "单位"], ("7", "kWh", 1, 100), ("8", "MWh", 1, 100))
    assert "different units" in refused(rows, "where", by="户号", unit="kWh")


@pytest.mark.parametrize(
    ("header", "cells", "factor"),
    [
        (["倍率"], ["40"], 40),
        (["Multiplier"], ["1,200"], 1200),
        (["CT变比", "PT变比"], ["200/5", "10kV/100V"], 4000),
        (["CT", "PT", "综合倍率"], ["40", "100", "4000"], 4000),
    ],
)
def test_a_multiplier_is_asked_about_and_applied_once(header, cells, factor):
    rows = labelled(header, (*cells, 1, 5))
    assert faults(rows)["multiplier"].choices == ["apply", "ignore"]
    assert read(rows, multiplier="apply").values == [day_of(5, factor)]
    long = [[*header, "时间", "电量(MWh)"], *([*cells, *row] for row in stamped([day_of(5)], MARCH)[1:])]
    assert read(long, multiplier="apply").values == [day_of(5, factor)]


def test_a_multiplier_may_be_in_a_title_or_differ_by_customer_and_1_needs_no_option():
    titled = by_day([day_of(5)], MARCH, "户号: 205  综合倍率: 80  单位: MWh")
    assert "综合倍率" in refused(titled, "multiplier")
    assert read(titled, multiplier="apply").values == [day_of(5, 80)]
    rows = labelled(["户号", "倍率"], ("7", "1", 1, 5), ("8", "30", 1, 5))
    assert read(rows, by="户号", multiplier="apply").series == {"7": [day_of(5)], "8": [day_of(5, 30)]}
    assert read(rows, where="户号=7").values == [day_of(5)]
    assert "line 2" in refused(labelled(["倍率"], ("?", 1, 5)), "file", multiplier="apply")


@pytest.mark.parametrize(
    ("content", "wrong"),
    [
        (awkward("price-label-in-row.csv"), "energy"),
        (
            [["time", "item", "value"], *([at, "LMP", value] for at, value in stamped([day_of(5)])[1:])],
            "energy",
        ),
        (stamped([[f"€{value}" for value in day_of(5)]], header="value"), "energy"),
        (labelled(["数据项"], ("用电量", 1, 5)), "price"),
        (by_day([day_of(5)], title="系统负荷"), "price"),
    ],
)
def test_prices_are_refused_as_a_load_and_a_load_as_prices(content, wrong):
    raw = content if isinstance(content, bytes) else as_text(content)
    with pytest.raises(InvalidInput, match="needed"):
        import_table(raw, ImportOptions(), Limits(), wrong)


def test_a_customers_tariff_does_not_make_its_load_prices():
    assert read(labelled(["户号", "电价类别"], ("7", "两部制电价", 1, 5))).unit == "MWh"


@pytest.mark.parametrize(
    ("header", "cell", "unit", "value"),
    [
        ("price (INR/MWh)", "5", "INR/MWh", 5),
        ("Fiyat (TRY/MWh)", "5", "TRY/MWh", 5),
        ("PEN per MWh", "5", "PEN/MWh", 5),
        ("A$/MWh", "5", "AUD/MWh", 5),
        ("NZ$/MWh", "5", "NZD/MWh", 5),
        ("₹/kWh", "5", "INR/MWh", 5000),
        ("zł/MWh", "5", "PLN/MWh", 5),
        ("원/kWh", "5", "KRW/MWh", 5000),
        ("电价(日元/千瓦时)", "5", "JPY/MWh", 5000),
        ("エリアプライス(¥/kWh)", "5", "JPY/MWh", 5000),
        ("Price (COP)", "5", "COP/MWh", 5),
        ("price", "R$ 5", "BRL/MWh", 5),
        ("price", "5 €", "EUR/MWh", 5),
        ("AUD/MWh", "$5", "AUD/MWh", 5),
        ("all MWh", "5", "MWh", 5),
    ],
)
def test_any_currency_is_read_from_its_code_or_its_sign(header, cell, unit, value):
    table = read(stamped([[cell] * 24], header=header))
    assert (table.unit, table.values[0][0]) == (unit, value)


def test_an_unknown_dollar_and_signs_that_contradict_the_header_are_refused():
    assert "Z$" in refused(stamped([day_of(5)], header="price (Z$/MWh)"), "unit")
    assert "several currencies" in refused(stamped([["£5"] * 24], header="EUR/MWh"), "file")


@pytest.mark.parametrize(
    ("encoding", "header", "unit"),
    [
        ("cp932", ["受渡日時", "システムプライス(円/kWh)"], "JPY/MWh"),
        ("euc-jp", ["日時", "単価(円/kWh)"], "JPY/MWh"),
        ("cp949", ["일시", "가격(원/kWh)"], "KRW/MWh"),
        ("gbk", ["时间", "电价(元/kWh)"], "CNY/MWh"),
    ],
)
def test_east_asian_encodings_are_told_apart(encoding, header, unit):
    table = read(as_text([header, *stamped([day_of(5)])[1:]], encoding))
    assert (table.understood.column, table.unit) == (header[1], unit)


def test_the_encoding_may_be_given():
    raw = as_text(stamped([day_of(5)], header="Цена (RUB/MWh)"), "cp1251")
    assert read(raw, encoding="windows-1251").understood.column == "Цена (RUB/MWh)"
    assert "Line 1" in refused(raw, "encoding", encoding="utf-8")
    for name in ("klingon", "zip", "\0"):
        assert "not a known encoding" in refused(raw, "encoding", encoding=name)


def changing(lengths, header, by):
    """Days of 24, 48 or 96 periods that each use 96 MWh, or cost 1."""
    values = [[96.0 / periods if header == "MWh" else 1.0] * periods for periods in lengths]
    if by == "number":
        rows = (
            [day, number, value]
            for day, row in zip(MARCH, values, strict=True)
            for number, value in enumerate(row, 1)
        )
        return [["date", "period", header], *rows]
    return [
        ["time", header],
        *([start if by == "start" else end, value] for start, end, value in intervals(values, MARCH)),
    ]


@pytest.mark.parametrize("by", ["start", "end", "number"])
@pytest.mark.parametrize(("header", "hour"), [("MWh", 4), ("MW", 1), ("EUR/MWh", 1)])
@pytest.mark.parametrize("lengths", [(24, 24, 96, 96), (96, 96, 24, 24)])
def test_periods_that_change_length_are_read_at_the_longer(lengths, header, hour, by):
    table = read(changing(lengths, header, by))
    assert (table.dates, table.values) == (MARCH, [[hour] * 24] * 4)
    assert "on 2026-03-03" in warned(table)["periods_change"]


def test_shorter_periods_that_are_asked_for_keep_their_own_values_and_a_thinned_day_is_a_gap():
    quarters = [float(period % 7) for period in range(96)]
    table = read(stamped([day_of(5), quarters], MARCH), periods=96)
    assert table.values == [np.repeat(day_of(5), 4).tolist(), quarters]
    assert read(stamped([quarters, day_of(5), quarters], MARCH, "MWh")).dates == MARCH[::2]


@pytest.mark.parametrize(
    "totals",
    [
        [
            ["2026-03-01", word, 7.5]
            for word in ("Min", "Max", "Average", "Base", "Peak", "Off-Peak 1", "Off-Peak 2", "Sum")
        ],
        [["date", "block", "price (EUR/kWh)"], ["2026-03-01", "08:00 - 20:00", 7.5]],
        [
            ["统计"],
            ["日期", "项目", "电价"],
            *([MARCH[0] + timedelta(day), "均价", 7.5] for day in range(31)),
        ],
    ],
)
def test_totals_under_a_table_are_left_out_and_said_to_be(totals):
    rows = [
        ["date", "hour", "price (EUR/MWh)"],
        *([MARCH[0], hour, value] for hour, value in enumerate(day_of(60), 1)),
    ]
    table = read([*rows, *totals])
    assert (table.dates, table.values, list(warned(table))) == (MARCH[:1], [day_of(60)], ["rows_left_out"])


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, raw in files.items():
            archive.writestr(name, raw)
    return content.getvalue()


def test_an_archive_gives_its_one_table_or_the_one_named_within_the_limit():
    text, workbook = as_text(stamped([day_of(5)])), as_xlsx(a=stamped([day_of(6)]), b=stamped([day_of(7)]))
    clutter = {"__MACOSX/._p.csv": b"\0", "readme.txt": b"Prices"}
    assert (
        read(zipped(**{"data/p.csv": text}, **clutter)).values
        == read(gzip.compress(text)).values
        == [day_of(5)]
    )
    both = zipped(**{"p.csv": text, "电价.xlsx": workbook})
    assert faults(both)["sheet"].choices == ["p.csv", "电价.xlsx"]
    assert faults(both, sheet="电价.xlsx")["sheet"].choices == ["电价.xlsx/a", "电价.xlsx/b"]
    assert read(both, sheet="电价.xlsx/b").values == [day_of(7)]
    for packed in (zipped(**{"p.csv": text}), gzip.compress(text)):
        assert "unpacks to" in refused(packed, "file", limits=Limits(unpacked_bytes=100))


@pytest.mark.parametrize(
    ("sheet", "title", "dates"),
    [
        ("实时节点电价查询(2026-03-01)", "", MARCH[:1]),
        ("20260302", "", MARCH[1:2]),
        ("Sheet1", "2026年3月3日日前电价 导出时间：2026-03-09", MARCH[2:3]),
        ("Sheet1", "2026-03-01至2026-03-31 平均电价", []),
        ("Sheet1", "导出时间：2026-03-09", []),
    ],
)
def test_one_date_in_a_title_or_a_sheets_name_dates_a_single_day(sheet, title, dates):
    nodes = [
        [title],
        ["节点名称", "数据项", *HOURS],
        ["A站", "电价(元/MWh)", *day_of(5)],
        ["B站", "电价(元/MWh)", *day_of(9)],
    ]
    assert faults(as_xlsx(**{sheet: nodes}))["where"].choices == ["节点名称=A站", "节点名称=B站"]
    curve = [[title], ["时刻", "电价(元/MWh)"], *map(list, zip(HOURS, day_of(9), strict=True))]
    for table in read(as_xlsx(**{sheet: nodes}), where="节点=B站"), read(as_xlsx(**{sheet: curve})):
        assert (table.dates, table.values) == (dates, [day_of(9)])


@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 29), 23), (date(2026, 10, 25), 25)])
def test_a_skipped_day_of_23_or_25_hours_mentions_the_clock_change(day, hours):
    header, changed = ["date", "hour", "EUR/MWh"], [[day, hour + 1, 5.5] for hour in range(hours)]
    others = [[day + timedelta(shift), hour + 1, 5.5] for shift in (-1, 1) for hour in range(24)]
    assert "Clocks change" in read([header, *changed, *others]).skipped[0].reason
    assert "locks change" in refused([header, *changed], "file")
