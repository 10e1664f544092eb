"""Many meters in one file: each customer's series, and their sum."""

import json
from datetime import date

import numpy as np
import pytest

from dualtier.files.tables.series import on_dates, resampled
from tests.support.cases import market_file
from tests.support.exports import (
    BOOK_LAYOUTS,
    as_records,
    as_text,
    as_xlsx,
    faults,
    read,
    refused,
    row_per_customer_and_day,
    warned,
)

DAYS = [date(2026, 3, day) for day in (1, 2, 3, 4)]
each_layout = pytest.mark.parametrize(("layout", "by"), BOOK_LAYOUTS)


def day_of(level):
    return [level + hour * 7 % 11 / 4 for hour in range(24)]


def book_of(labels):
    return {label: {day: day_of(10 * n + day.day) for day in DAYS} for n, label in enumerate(labels, 1)}


def as_series(book):
    return {label: [days.get(day, [0] * 24) for day in DAYS] for label, days in book.items()}


@each_layout
@pytest.mark.parametrize("save", [as_text, as_xlsx, as_records])
@pytest.mark.parametrize(
    "labels",
    [
        ["0420017", "420017", "007"],
        ["45001", "45002", "45003"],
        ["3700000001", "3700000002"],
        ["甲厂（一期）", "乙厂", "30MW光伏电站"],
        [f"客户{number}" for number in range(1, 25)],
    ],
)
def test_each_customer_is_read_under_its_label_as_written(layout, by, save, labels):
    book = book_of(labels)
    table = read(save(layout(book)), by=by)
    assert (table.dates, table.series, table.understood.by) == (DAYS, as_series(book), by)
    assert table.values == np.sum(list(as_series(book).values()), axis=0).tolist()


@each_layout
def test_joining_and_leaving_count_as_zero_and_only_a_day_between_is_reported(layout, by):
    book = book_of(["joins", "leaves", "misses"])
    del book["joins"][DAYS[0]], book["leaves"][DAYS[3]], book["misses"][DAYS[1]]
    table = read(layout(book), by=by)
    assert table.series == as_series(book)
    usual = np.mean([sum(day) for day in book["misses"].values()])
    assert [(each.label, each.date, each.energy) for each in table.missing] == [
        ("misses", DAYS[1], pytest.approx(usual))
    ]
    assert f'"misses" on 2026-03-02 ({usual:.3f} MWh)' in warned(table)["readings_missing"]
    assert "readings_missing" not in warned(on_dates(table, DAYS[2:]))


@each_layout
def test_a_gap_in_one_customers_day_keeps_its_other_readings_and_a_day_of_nobody_is_skipped(layout, by):
    book = book_of(["a", "b"])
    book["a"][DAYS[0]][5] = ""
    del book["a"][DAYS[2]], book["b"][DAYS[2]]
    table = read(layout(book), by=by)
    assert table.series["a"][0] == [value or 0 for value in book["a"][DAYS[0]]]
    assert [each.energy for each in table.missing] == [day_of(13)[5]]
    assert [each.date for each in table.skipped] == [DAYS[2]]


@each_layout
def test_a_file_of_several_customers_names_the_option(layout, by):
    assert faults(layout(book_of(["甲厂", "乙厂"])))["by"].choices == [by]


@pytest.mark.parametrize("by", ["columns", "Column", "列", "*", "customer", "用户名称", "时间", "甲厂"])
def test_a_column_for_each_customer_is_asked_for_in_many_ways_and_a_total_is_no_customer(by):
    book = book_of(["甲厂", "乙厂", "合计"])
    table = read(BOOK_LAYOUTS[2][0](book), by=by)
    assert (list(table.series), table.understood.by) == (["甲厂", "乙厂"], "columns")
    assert "合计" in warned(table)["columns_left_out"]


def test_rows_of_totals_are_no_customer_and_a_merged_name_holds_for_its_rows():
    book = book_of(["甲厂", "乙厂"])
    header, *rows = row_per_customer_and_day(book | book_of(["合计"]))
    rows = [[row[0] if row[1] == str(DAYS[0]) else "", *row[1:]] for row in rows]
    assert read(as_xlsx([header, *rows]), by="用户").series == as_series(book)


def test_a_customers_meters_are_added_up_but_not_its_directions():
    header, *rows = row_per_customer_and_day(book_of(["甲厂", "乙厂"]))
    both = [[meter, *row] for row in rows for meter in ("M1", "M2")]
    table = read([["电表编号", *header], *both], by="用户名称")
    assert table.series["甲厂"][0] == [2 * value for value in day_of(11)]
    assert "meters_added" in warned(table)
    assert "方向=M1" in refused([["方向", *header], *both], "where", by="用户名称", repeats="first")


def test_prices_are_not_added_up_and_a_wrong_column_is_named():
    rows = row_per_customer_and_day(book_of(["north", "south"]))
    assert faults(rows, by="户号")["by"].choices == ["用户名称", "单位"]
    rows = [["元/MWh" if cell == "MWh" else cell for cell in row] for row in rows]
    assert "cannot be added up" in refused(rows, "by", by="用户名称")
    assert list(faults(rows)) == ["where"]


def test_other_periods_and_fewer_days_keep_each_series():
    book = book_of(["a", "b"])
    table = on_dates(resampled(read(row_per_customer_and_day(book), by="用户名称"), 2), DAYS[1:2])
    assert table.series["b"] == [[sum(day_of(22)[:12]), sum(day_of(22)[12:])]]
    assert "series" not in read(row_per_customer_and_day(book), where="用户名称=a").model_dump()


@each_layout
def test_the_real_customers_sum_to_their_retailers_portfolio(layout, by):
    book = {}
    for label, day, _, values in json.loads(
        market_file("shandong_2026h1_customer_load_hourly.json").read_bytes()
    )["rows"]:
        book.setdefault(label, {})[date.fromisoformat(day)] = values
    portfolio = read(market_file("shandong_2026h1_retailer_portfolio_hourly.json").read_bytes())
    table = read(layout(book), by=by)
    assert (len(table.series), table.dates) == (127, portfolio.dates)
    assert np.abs(np.subtract(table.values, portfolio.values)).max() < 1e-3
    assert len({each.label for each in table.missing}) == 2


def test_a_note_under_the_column_of_customers_is_no_customer():
    layout, by = BOOK_LAYOUTS[0]
    book = book_of(["0031", "0042"])
    assert read(as_text([*layout(book), ["制表：示例"]]), by=by).series == as_series(book)
