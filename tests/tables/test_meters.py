"""Only consumption is billed. The meters are made up, and each right value is worked by hand."""

import io
import json
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
import xlwt

from dualtier import InvalidInput, read_table
from dualtier.files.customers.meters import SpotPrices, checked_loads, read_meters
from dualtier.files.tables.schema import ImportOptions, Limits
from tests.support.cases import market_file
from tests.support.exports import (
    BOOK_LAYOUTS,
    as_text,
    clock,
    read,
    refused,
    row_per_customer_and_day,
    stamped,
    warned,
)

AWKWARD = Path(__file__).parents[1] / "data" / "awkward"
DAYS = [date(2026, 5, day) for day in (1, 2, 3)]
HOURS = [*map(clock, range(60, 1441, 60))]
USE = np.tile([3.0, 5, 4, 8, 6, 7], 12)  # in each hour of the three days
each_layout = pytest.mark.parametrize(("layout", "by"), BOOK_LAYOUTS)


def billed(*files, by="户名", periods=None, **options):
    given = ImportOptions(by=by, **options)
    return checked_loads(
        [read_meters(as_text(rows), given, Limits()) for rows in files], given.registers, periods
    )


def stopped(*files, **options):
    with pytest.raises(InvalidInput) as error:
        billed(*files, **options)
    return error.value.faults[0]


def said(loads, prices=None):
    return {each.code: each.message for each in loads.warnings(prices)}


def by_date(values):
    return dict(zip(DAYS, np.reshape(values, (3, -1)).tolist(), strict=True))


def wide(labels, *meters):
    """Each meter is its labels and its 72 values."""
    rows = ([*own, day, *values] for *own, every in meters for day, values in by_date(every).items())
    return [["单位：MWh"], [*labels, "日期", *HOURS], *rows]


def daily(rows):
    return [[*rows[:2], *(row for row in rows if day in row)] for day in DAYS]


@pytest.mark.parametrize(
    ("file", "options", "days", "energy"),
    [
        ("register-zeros.csv", {"by": "户名", "registers": "differences"}, 3, 7.175),
        ("points-column.csv", {"by": "户名"}, 2, 48),
        ("year-month-day.csv", {"by": "zone_id", "unit": "kWh"}, 2, 4.8),
    ],
)
def test_the_awkward_files_are_imported_with_their_energy(file, options, days, energy):
    table = read_table(AWKWARD / file, **options)
    assert (table.dates, np.sum(table.values)) == (DAYS[:days], pytest.approx(energy))


def test_the_service_offers_the_differences_of_registers_that_zeros_hide(embedded):
    def imported(**fields):
        files = {"file": (AWKWARD / "register-zeros.csv").read_bytes()}
        return embedded.http.post("/v1/tables", files=files, data={"by": "户名", **fields}).json()

    [warning] = imported()["warnings"]
    assert (warning["code"], warning["option"]) == ("running_total", "registers")
    assert np.sum(imported(registers=warning["choices"][0])["values"]) == pytest.approx(7.175)


@pytest.mark.parametrize("length", [24, 31])
def test_neither_a_count_of_points_nor_the_day_of_the_month_numbers_periods(length):
    header = ["site", "Year", "Month", "Day", "采集点数", *(f"h{hour}" for hour in range(1, 25))]
    rows = [["A", 2026, 5, day, 24 - day % 3, *[2] * 24] for day in range(1, length + 1)]
    assert np.sum(read([header, *rows], by="site").values) == length * 48


def test_bare_serial_dates_of_a_workbook_that_counts_from_1904_are_not_four_years_early():
    assert read_table(AWKWARD / "epoch-1904.xlsx").dates == DAYS[:2]
    file, workbook = io.BytesIO(), xlwt.Workbook()
    workbook.dates_1904, sheet = True, workbook.add_sheet("a column per day")
    for index, row in enumerate([["时刻", 44681, 44682], *([hour, 1, 2] for hour in HOURS)]):
        for place, cell in enumerate(row):
            sheet.write(index, place, cell)
    workbook.save(file)
    assert read(file.getvalue()).dates == DAYS[:2]


@each_layout
def test_registers_stop_a_bill_and_their_differences_are_the_energy(layout, by):
    rows = layout({"mill": by_date(52_000 + USE.cumsum()), "shop": by_date(USE)})
    fault = stopped(rows, by=by)
    assert (fault.pointer, "mill" in fault.detail, "shop" in fault.detail) == ("/registers", True, False)
    mill, shop = billed(rows, by=by, registers="differences").energy
    assert (mill.sum(), shop.sum()) == (USE[1:].sum(), USE.sum())
    assert billed(rows, by=by, registers="ignore").energy.max() == 52_000 + USE.sum()


def register(changes=(), start=52_000):
    readings = (start + USE.cumsum()).astype(object)
    for place, value in dict(changes).items():
        readings[place] = value
    return readings


@pytest.mark.parametrize(
    ("readings", "warning"),
    [
        (register({10: 0, 23: 0, 24: 0}), "readings_bridged"),
        (register({10: "", 30: "采集失败", 31: -1}), "readings_bridged"),
        (register({10: 17, 11: 17, 40: 999_999}), "readings_bridged"),
        (register(dict.fromkeys(range(24, 48), 0)), "readings_bridged"),
        (register(start=99_900) % 100_000, None),
        (register(dict.fromkeys(range(5, 65), 52_026)), None),
        (np.r_[register()[:30], USE[30:].cumsum()], "meter_replaced"),
    ],
    ids=["zeros", "blanks", "stray values", "a lost day", "rollover", "stuck", "replaced"],
)
@pytest.mark.parametrize("split", [lambda rows: [rows], daily], ids=["one file", "daily files"])
def test_a_register_that_fails_rolls_over_or_is_replaced_keeps_its_energy(readings, warning, split):
    files = split(wide(["户名"], ["甲厂", readings], ["乙厂", register()]))
    loads = billed(*files, registers="differences")
    assert loads.energy[0].sum() == pytest.approx(USE[1:].sum())
    assert said(loads).keys() - {"spike"} == {"readings_missing", warning} - {None}


@pytest.mark.parametrize("start", [700, 900_000])
def test_the_jump_to_a_used_meter_is_not_billed(start):
    loads = billed(
        wide(["户名"], ["甲厂", np.r_[register()[:30], register(start=start)[30:]]]), registers="differences"
    )
    assert loads.energy.sum() == pytest.approx(USE[1:].sum(), abs=5)
    assert "2026-05-02" in said(loads)["meter_replaced"]


def test_a_register_rolls_over_before_its_multiplier():
    rows = wide(["户名", "倍率"], ["甲厂", 40, register(start=9_900) % 10_000])
    assert billed(rows, registers="differences", multiplier="apply").energy.sum() == 40 * USE[1:].sum()


def test_registers_read_at_both_midnights_lose_no_period():
    totals = 500 + np.r_[0, USE.cumsum()]
    rows = [["甲厂", day, *totals[24 * n : 24 * n + 25]] for n, day in enumerate(DAYS)]
    header = [["正向有功示值(MWh)"], ["户名", "日期", "00:00", *HOURS]]
    for files in ([[*header, *rows]], daily([*header, *rows])):
        loads = billed(*files, registers="differences")
        assert (loads.dates, loads.energy.ravel().tolist(), said(loads)) == (DAYS, USE.tolist(), {})


def test_a_register_that_hardly_moves_is_not_billed_as_a_large_load():
    assert "甲厂" in stopped(wide(["户名"], ["甲厂", 52_000 + np.repeat([0, 2, 5], 24)])).detail
    meters = ["mill", register()], ["idle", [31_000] * 72], ["flat", [9] * 72]
    loads = billed(wide(["户名"], *meters), registers="differences")
    assert loads.energy.sum(axis=(1, 2)).tolist() == [393, 0, 9 * 72]


def test_a_load_that_rises_through_each_day_is_no_register():
    assert billed(wide(["户名"], ["甲厂", np.tile(np.arange(10, 34), 3)])).energy.sum() == 3 * 516


def test_spikes_are_found_across_daily_files_and_listed_by_their_money():
    mill, shop = USE.copy(), USE.copy()
    mill[30], shop[60] = 5_000, 900
    loads = billed(*daily(wide(["户名"], ["mill", mill], ["shop", shop])))
    prices = SpotPrices({DAYS[1]: np.full(24, 10), DAYS[2]: np.full(24, 400)}, "CNY")
    listing = (
        '"shop" on 2026-05-03 (900.000 MWh, 360,000 CNY), "mill" on 2026-05-02 (5,000.000 MWh, 50,000 CNY)'
    )
    assert listing in said(loads, prices)["spike"]


def test_a_day_in_another_unit_stands_out_but_a_plant_that_starts_up_does_not():
    assert "2026-05-02" in said(billed(wide(["户名"], ["甲厂", USE * np.repeat([1, 1000, 1], 24)])))["spike"]
    for standby in (0, 0.02):
        assert said(billed(wide(["户名"], ["甲厂", USE * np.repeat([standby, standby, 1], 24)]))) == {}


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [("采集状态", "成功", "采集失败"), ("Quality", "OK", "Missing"), ("是否成功", "是", "否")],
)
def test_zeros_that_are_marked_as_failed_are_missing_readings_even_on_the_last_day(header, good, bad):
    rows = wide(["户名", header], ["甲厂", good, USE * np.repeat([1, 1, 0], 24)], ["乙厂", good, USE])
    rows[4][1] = bad
    assert '"甲厂" on 2026-05-03 (132.000 MWh)' in said(billed(rows))["readings_missing"]


@pytest.mark.parametrize(
    ("header", "use", "other"),
    [
        ("计量点用途", "售电侧结算", "上网关口"),
        ("计量点名称", "甲厂总表", "甲厂光伏发电表"),
        ("Meter type", "Consumption", "Solar export"),
        ("Channel", "Import kWh", "Generation kWh"),
    ],
)
def test_meters_of_export_and_generation_are_not_added_to_use(header, use, other):
    rows = wide(["户名", "表号", header], ["甲厂", "P1", use, USE], ["乙厂", "P2", other, USE / 2])
    if header == "Channel":
        rows = rows[1:]
    fault = stopped(rows)
    assert (header in fault.detail, fault.choices) == (True, [f"{header}={use}"])
    assert billed(rows, where=fault.choices).customers == ["甲厂"]


@pytest.mark.parametrize("header", ["反向有功(kWh)", "反向有功总电量", "上网电量(万kWh)", "Export (kWh)"])
def test_a_lone_column_of_export_is_not_billed_but_may_be_imported(header):
    rows = [["户名", "时间", header], *(["甲厂", *row] for row in stamped(by_date(USE).values(), DAYS)[1:])]
    assert header in stopped(rows).detail
    assert "not_consumption" in warned(read(rows, by="户名"))


def test_a_generator_may_be_a_customer():
    rows = wide(["户名", "行业"], ["华能发电有限公司", "火力发电", USE], ["Acme Export Ltd", "Export", USE])
    assert billed(rows).energy.sum() == 2 * USE.sum()


@pytest.mark.parametrize(
    ("header", "shares"), [("分摊比例", ["65%", "35%"]), ("分摊系数", [0.65, 0.35]), ("Share (%)", [65, 35])]
)
def test_a_shared_meter_is_billed_by_its_shares(header, shares):
    rows = wide(["户名", "表号", header], ["甲厂", "P1", shares[0], USE], ["乙厂", "P1", shares[1], USE])
    assert header in stopped(rows).detail
    assert billed(rows, shares="apply").energy.sum(axis=(1, 2)) == pytest.approx([0.65 * 396, 0.35 * 396])


def test_one_meter_under_two_customers_is_not_billed_twice():
    assert '"P1"' in stopped(wide(["户名", "表号"], ["甲厂", "P1", USE], ["乙厂", "P1", USE])).detail


@pytest.mark.parametrize(
    "names", [("North Mill", "North\xa0Mill"), ("甲厂(一期)", "甲厂\u3000（一期）\u200b")]
)
def test_other_spaces_in_a_name_make_no_second_customer(names):
    rows = wide(["户名"], [names[0], USE])
    rows[3][0] = names[1]
    assert billed(rows).customers == billed(*daily(rows)).customers == [names[0]]


def test_a_column_that_is_the_sum_of_the_others_is_no_customer():
    layout, by = BOOK_LAYOUTS[2]
    loads = billed(layout({"园区": by_date(USE + 2), "甲厂": by_date(USE), "乙厂": by_date([2] * 72)}), by=by)
    assert (loads.customers, "园区" in said(loads)["columns_left_out"]) == (["甲厂", "乙厂"], True)


def test_files_are_joined_by_meter_and_a_later_one_corrects_an_earlier():
    labels = ["户号", "户名", "表号"]
    first, second = wide(labels, ["001", "甲厂", "P1", USE]), wide(labels, ["001", "甲厂", "P2", -USE / 2])
    corrected = daily(wide(labels, ["001", "甲厂", "P1", 2 * USE]))[2]
    loads = billed(first, second, corrected, by="户号", periods=1)
    assert (loads.names, loads.energy.ravel().tolist()) == ({"001": "甲厂"}, [66, 66, 198])
    assert '"001" on 2026-05-03' in said(loads)["readings_replaced"]


def test_joining_periods_is_pointed_out_only_if_it_moves_the_cost():
    loads = billed(row_per_customer_and_day({"甲厂": by_date([1, 3] * 72)}), by="用户名称", periods=24)
    [warning] = loads.about_joining(SpotPrices(by_date([100, 500] * 72), "CNY"))
    assert all(f"{cost:,}" in warning.message for cost in (72 * 4 * 300, 72 * (100 + 3 * 500)))
    assert not [*loads.about_joining(SpotPrices(by_date([100, 100, 500, 500] * 36), "CNY"))]


def test_a_refusal_names_a_foreign_format_and_times_between_periods():
    nem12 = [[100, "NEM12", 202605030000], [200, "NMI1", "E1"], [300, 20260501, *[0.5] * 48, "A"], [900]]
    assert "NEM12" in refused(nem12, "file")
    times = (
        datetime.fromisoformat("2026-05-01 00:07:34") + timedelta(minutes=15 * step) for step in range(192)
    )
    assert "00:07:34" in refused([["time", "kWh"], *([time, 1] for time in times)], "file")


def test_the_real_meters_are_billed_with_one_warning():
    book = {}
    rows = json.loads(market_file("shandong_2026h1_customer_load_hourly.json").read_bytes())["rows"]
    for label, day, _, values in rows:
        book.setdefault(label, {})[day] = values
    loads = billed(row_per_customer_and_day(book), by="用户名称")
    assert (len(loads.customers), list(said(loads))) == (127, ["readings_missing"])
