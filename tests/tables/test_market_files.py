"""Real exports. The right answers are those of the README beside them, which is read here too."""

import re
from datetime import date

import pytest

from tests.support.cases import market_file
from tests.support.exports import read, refused, warned

NUMBER = r"(−?[\d.]*\d)"


def imported(name, **options):
    return read(market_file(name).read_bytes(), **options)


def stated(name, pattern):
    """Figures from the file's row of the README: they are not the project's to hold."""
    lines = market_file("README.md").read_text(encoding="utf-8").splitlines()
    answer = next(line for line in lines if name in line).split("|")[4]
    return [float(each.replace("−", "-")) for each in re.search(pattern, answer).groups()]


def day(table, iso):
    return table.values[table.dates.index(date.fromisoformat(iso))]


@pytest.mark.parametrize(
    ("name", "column", "shape", "iso"),
    [
        ("shandong_2026h1_da_rt_hourly.json", "dayAheadPriceYuanMwh", (181, 24), "2026-01-01"),
        ("shandong_2026h1_retailer_portfolio_hourly.json", None, (170, 24), "2026-01-01"),
        ("shandong_2026_ledger_da.csv", None, (32, 24), "2026-01-25"),
        ("jiangsu_2026h1_da_price_wide96.csv", None, (182, 96), "2026-03-15"),
        ("unnamed_province_2025_05_06_da_rt_15min.xlsx", "日前出清电价", (61, 96), "2025-05-01"),
    ],
)
def test_a_day_runs_from_its_first_value_to_its_last(name, column, shape, iso):
    table = imported(name, column=column)
    assert (len(table.dates), table.periods) == shape
    assert [day(table, iso)[0], day(table, iso)[-1]] == stated(name, f"{iso} runs {NUMBER} … {NUMBER}")


@pytest.mark.parametrize(
    ("name", "days", "skipped"),
    [("jiangsu_system_load_wide96.csv", 182, 0), ("gbk_region_load_15min.csv", 1319, 20)],
)
def test_power_becomes_energy(name, days, skipped):
    table = imported(name)
    assert (len(table.dates), table.periods, len(table.skipped)) == (days, 96, skipped)
    assert table.values[0][:1] == pytest.approx(stated(name, f"= {NUMBER} MWh"))


def test_a_day_of_nulls_is_skipped_and_one_of_zeros_flagged():
    table = imported("shandong_2026h1_da_rt_hourly.json", column="realtimePriceYuanMwh")
    assert (len(table.dates), [str(each.date) for each in table.skipped]) == (180, ["2026-02-12"])
    warnings = warned(imported("unnamed_province_2025_05_06_da_rt_15min.xlsx", column="日前出清电价"))
    assert "zero on 2025-05-09," in warnings["zero_day"]
    assert "times_disagree" in warnings


def test_clock_changes_are_evened_out():
    name = "smard_day_ahead_2023_2024_hourly.csv"
    table = imported(name, column="Deutschland/Luxemburg")
    assert (len(table.dates), table.periods, table.unit) == (731, 24, "EUR/MWh")
    expected = stated(name, f"starts at {NUMBER}.* is {NUMBER}")
    assert [table.values[0][0], day(table, "2023-10-29")[2]] == pytest.approx(expected)

    table = imported(name := "entsoe_day_ahead_2021_dst.csv")
    assert (len(table.dates), table.periods) == (365, 24)
    expected = stated(name, f"is {NUMBER}.* is {NUMBER}")
    assert [day(table, "2021-10-31")[2], day(table, "2021-03-28")[2]] == pytest.approx(expected)
    assert "clock_change" in warned(table)


@pytest.mark.parametrize("name", ["bdew_h25.csv", "bdew_g25.csv"])
def test_each_column_of_a_standard_profile_is_a_curve(name):
    raw = market_file(name).read_bytes()
    assert "Januar SA" in refused(raw, "column")
    months, kinds, *rows = (line.split(",") for line in raw.decode().splitlines())
    for place in range(1, len(months)):
        [curve] = read(raw, column=f"{months[place]} {kinds[place]}").values
        assert curve == pytest.approx([float(row[place]) / 1000 for row in rows])
