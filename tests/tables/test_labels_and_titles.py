"""What the words around the values say of them is never passed over."""

import io
import zipfile
from datetime import date

import numpy as np
import pytest

from tests.support.exports import as_text, as_xlsx, clock, faults, read, refused, stamped, warned

DAYS = [f"2026-03-0{day}" for day in (1, 2, 3, 4)]
HOURS = [clock(60 * hour) for hour in range(1, 25)]


def day_of(level, periods=24):
    return [level + 7 * period % 11 for period in range(periods)]


def firsts(table):
    return pytest.approx([day[0] for day in table.values])


def block(title, days, level):
    return [title, ["日期", *HOURS], *([day, *day_of(level)] for day in days)]


def end_to_end(header, one, other):
    rows = ([one if day < DAYS[2] else other, day, *day_of(100)] for day in DAYS)
    return [[header, "日期", *HOURS], *rows]


@pytest.mark.parametrize(
    "header", ["电能表编号", "用电单元编号", "需要家番号", "고객번호", "CONS_NO", "MeteringPoint"]
)
def test_the_ids_of_meters_are_labels_though_their_header_speaks_of_electricity(header):
    rows = ([meter, day, *day_of(level)] for meter, level in ((11, 100), (12, 900)) for day in DAYS)
    rows = [[header, "日期", *HOURS], *rows]
    assert set(faults(rows, unit="kWh", repeats="mean")) == {"by", "where"}
    assert firsts(read(rows, unit="kWh", by=header)) == [1.0] * 4


def test_numbers_that_hold_for_days_and_then_change_are_warned_of_and_temperatures_are_not():
    assert '"1001", "1002"' in warned(read(end_to_end("ID", 1001, 1002), unit="kWh"))["labels_differ"]
    rows = ([degrees, day, *day_of(100)] for degrees, day in zip((12, 14, 12, 9), DAYS, strict=True))
    assert not read([["T", "日期", *HOURS], *rows], unit="kWh").warnings


@pytest.mark.parametrize(
    ("header", "labels"), [("时段类型", ["日前", "实时"]), ("数据来源", ["实测", "预测"])]
)
def test_two_markets_or_a_forecast_are_other_series_under_any_header(header, labels):
    assert header in refused(end_to_end(header, *labels), "where", unit="kWh")


def test_a_check_meter_is_not_added_to_the_main_one():
    meters = [("主表", 11), ("副表", 12)]
    rows = (["甲厂", kind, meter, day, *day_of(100)] for kind, meter in meters for day in DAYS)
    rows = [["用户名称", "电表类型", "电表编号", "日期", *HOURS], *rows]
    assert "副表" in refused(rows, "where", unit="kWh", by="用户名称")
    assert firsts(read(rows, unit="kWh", by="用户名称", where="电表类型=主表")) == [0.1] * 4


def test_two_series_under_one_merged_date_are_told_apart():
    rows = [["日期", "类型", *HOURS]]
    for day in DAYS:
        rows += [[day, "日前", *day_of(300)], ["", "实时", *day_of(500)]]
    assert "实时" in refused(rows, "where", unit="元/MWh")


@pytest.mark.parametrize("options", [{}, {"by": "户号"}])
def test_ids_that_excel_has_rounded_do_not_lead_to_a_blend(options):
    rows = (["3.70001E+12", day, *day_of(level)] for level in (100, 900) for day in DAYS)
    assert "rounded" in refused([["户号", "日期", *HOURS], *rows], "file", unit="kWh", **options)


@pytest.mark.parametrize(
    ("typed", "label"),
    [("GD-131", "GD-131-7"), ("市场化", "非市场化"), ("一厂", "十一厂"), ("active", "reactive")],
)
def test_a_part_of_a_label_that_means_something_else_does_not_fit(typed, label):
    assert "There is no label" in refused(end_to_end("名称", label, "乙"), "where", where=f"名称={typed}")


@pytest.mark.parametrize("write", [as_text, as_xlsx])
@pytest.mark.parametrize("later", [DAYS[:2], DAYS[2:]])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["用户名称：甲厂"], ["用户名称：乙厂"]),
        (["日前电价"], ["实时电价"]),
        (["综合倍率：2000"], ["综合倍率：400"]),
        (["户号", 205], ["户号", 206]),
        ([], ["乙厂"]),
    ],
)
def test_tables_under_different_titles_are_neither_joined_nor_blended(first, second, later, write):
    rows = [*block(first, DAYS[:2], 100), [], *block(second, later, 900)]
    assert "second title on" in refused(write(rows), "file", unit="kWh", repeats="mean")


def test_single_days_that_only_their_titles_date_are_not_blended():
    rows = []
    for day in DAYS[:2]:
        rows += [[f"{day} 日前电价(元/MWh)"], ["时刻", "电价"], *zip(HOURS, day_of(300), strict=True)]
    assert DAYS[1] in refused(rows, "file", repeats="last")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("甲厂2026年3月1日至2日用电量", "甲厂2026年3月3日至4日用电量"),
        ("用电量 第1页", "用电量(续) 第2页"),
        ("Load, 01.03.2026 - 02.03.2026", "Load, 03.03.2026 - 04.03.2026"),
    ],
)
def test_exports_of_one_series_whose_titles_differ_in_dates_or_pages_are_joined(first, second):
    rows = [*block([first], DAYS[:2], 100), ["制表：某某"], *block([second], DAYS[2:], 900)]
    assert firsts(read(rows, unit="kWh")) == [0.1, 0.1, 0.9, 0.9]


@pytest.mark.parametrize(
    ("header", "label"), [("用电类别", "大工业电价"), ("计费方式", "分时电价"), ("电价策略", "两部制")]
)
def test_a_customers_tariff_leaves_its_load_a_load(header, label):
    rows = [["户号", header, "单位", "日期", *HOURS], *([1, label, "kWh", day, *day_of(300)] for day in DAYS)]
    assert (read(rows).unit, firsts(read(rows))) == ("MWh", [0.3] * 4)


def test_a_label_of_prices_beside_the_unit_of_a_load_stops_the_import():
    rows = [["其他", "单位", "日期", *HOURS], *(["两部制电价", "kWh", day, *day_of(300)] for day in DAYS)]
    assert '"两部制电价" speaks of prices, and "kWh" of a load' in refused(rows, "unit")
    assert firsts(read(rows, unit="kWh")) == [0.3] * 4


def test_a_bill_is_not_taken_for_a_load():
    assert "电费(元)" in refused(stamped([day_of(100)], header="电费(元)"), "unit")


def test_a_unit_may_stand_under_the_table_and_cents_are_not_euros():
    assert firsts(read([*block(["用电量"], DAYS, 1), ["单位：万千瓦时"]])) == [10] * 4
    assert firsts(read(stamped([day_of(8)], header="price (c€/kWh)"))) == [80]
    assert "k€" in refused(stamped([day_of(8)], header="price (k€/MWh)"), "unit")


@pytest.mark.parametrize("total", ["合　计", "总用电量", "全部用户", "ALL", "甲厂 汇总"])
def test_a_total_is_no_customer(total):
    book = {"甲厂": 100, "乙厂": 900, total: 1000}
    rows = [["户名", "日期", *HOURS], *([name, day, *[book[name]] * 24] for day in DAYS for name in book)]
    columns = [["时间", *book], *([time, *book.values()] for time, _ in stamped([day_of(0)])[1:])]
    for table in read(rows, unit="kWh", by="户名"), read(columns, unit="kWh", by="columns"):
        assert list(table.series) == ["甲厂", "乙厂"]


@pytest.mark.parametrize(("third", "codes"), [(1000, ["total_as_customer"]), (1100, [])])
def test_a_customer_that_equals_the_sum_of_the_others_is_pointed_out(third, codes):
    book = {"甲厂": 100, "乙厂": 900, "本公司": third}
    rows = [["户名", "日期", *HOURS], *([name, day, *[book[name]] * 24] for day in DAYS for name in book)]
    assert list(warned(read(rows, unit="kWh", by="户名"))) == codes


def with_columns(**columns):
    return [[*columns, "日期", *HOURS], *([*columns.values(), day, *day_of(1)] for day in DAYS)]


@pytest.mark.parametrize(
    ("rows", "factor"),
    [
        *(
            (with_columns(**{name: 2000}), 2000)
            for name in ("电能表倍率", "电量倍率", "MF", "T_FACTOR", "배율")
        ),
        (with_columns(CT变比="200/5", PT变比="10000/100", 表计倍率=1), 4000),
        (block(["CT变比：200A/5A PT变比：10kV/100V"], DAYS, 1), 4000),
        (block(["CT：200/5 PT：10000/100"], DAYS, 1), 4000),
        (block(["CT变比：200:5"], DAYS, 1), 40),
        (block(["倍率：×2000"], DAYS, 1), 2000),
        ([*block([], DAYS, 1), ["注：以上为二次值，综合倍率：2000"]], 2000),
        (stamped([day_of(1)], header="电量(kWh) 倍率2000"), 2000),
    ],
)
def test_a_multiplier_is_found_wherever_it_is_written(rows, factor):
    refused(rows, "multiplier", unit="kWh")
    assert read(rows, unit="kWh", multiplier="apply").values[0][0] == pytest.approx(factor / 1000)


@pytest.mark.parametrize("order", [1, -1])
def test_a_row_may_give_each_customers_column_its_own_multiplier(order):
    head = [["时间", "甲厂", "乙厂"], ["倍率", 2000, 400]][::order]
    rows = [*head, *([time, 1, 2] for time, _ in stamped([day_of(0)])[1:])]
    refused(rows, "multiplier", unit="kWh", by="columns")
    series = read(rows, unit="kWh", by="columns", multiplier="apply").series
    assert {name: days[0][0] for name, days in series.items()} == {"甲厂": 2.0, "乙厂": 0.8}
    assert firsts(read(rows, unit="kWh", column="乙厂", multiplier="apply")) == [0.8]


def test_a_25th_column_skips_just_the_day_that_has_it():
    rows = ([f"2025-10-{day}", *day_of(60, 25 if day == 26 else 24)] for day in (25, 26, 27))
    table = read([["Date", *range(1, 26)], *rows], unit="EUR/MWh")
    assert table.values == [day_of(60)] * 2
    assert [(each.date.day, "Clocks change" in each.reason) for each in table.skipped] == [(26, True)]


def test_the_hours_3a_and_3b_are_averaged():
    header = [
        "Delivery day",
        "Hour 1",
        "Hour 2",
        "Hour 3A",
        "Hour 3B",
        *(f"Hour {hour}" for hour in range(4, 25)),
    ]
    rows = ([f"{day}/10/2025", 60, 61, 62, 64 if day == 26 else "", *day_of(70, 21)] for day in (25, 26, 27))
    assert [day[2] for day in read([header, *rows], unit="EUR/MWh").values] == [62, 63, 62]


def test_numbered_columns_may_hold_hours_at_first_and_quarters_later():
    hours, quarters = day_of(60), np.repeat(day_of(80), 4).tolist()
    rows = [["Date", *range(1, 97)], [DAYS[0], *hours], [DAYS[1], *hours], [DAYS[2], *quarters]]
    assert read(rows, unit="EUR/MWh").values == [hours, hours, day_of(80)]


def test_a_date_may_have_a_japanese_weekday_or_a_column_for_its_month():
    rows = [["年月日", *HOURS], ["2026/3/1(日)", *day_of(1)], ["2026/3/2(月)", *day_of(1)]]
    assert read(rows).dates == [date(2026, 3, 1), date(2026, 3, 2)]
    hours = ([202603, day, hour, 200.5] for day in (1, 2) for hour in range(24))
    table = read([["MES_REFERENCIA", "DIA", "HORA", "PLD"], *hours], column="PLD", unit="R$/MWh")
    assert (table.dates, table.periods) == ([date(2026, 3, 1), date(2026, 3, 2)], 24)


def test_an_archive_in_an_archive_is_called_that():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("march.zip", b"PK\x03\x04")
    assert "another archive" in refused(file.getvalue(), "file")
