import numpy as np
import pytest

from tests.support.exports import by_day, made_up_values, read, refused, stamped, warned

TWOS = [[2.0] * 96]
# What 2 of each is in a quarter of an hour.
UNITS = {
    "CNY/MWh": (2, "CNY/MWh"),
    "元/兆瓦时": (2, "CNY/MWh"),
    "元/千千瓦时": (2, "CNY/MWh"),
    "元／ＭＷｈ": (2, "CNY/MWh"),
    "元/(MW·h)": (2, "CNY/MWh"),
    "元/千瓦时": (2000, "CNY/MWh"),
    "元/度": (2000, "CNY/MWh"),
    "RMB / kWh": (2000, "CNY/MWh"),
    "yuan per kwh": (2000, "CNY/MWh"),
    "分/kWh": (20, "CNY/MWh"),
    "厘/千瓦时": (2, "CNY/MWh"),
    "元/万kWh": (0.2, "CNY/MWh"),
    "EUR/kWh": (2000, "EUR/MWh"),
    "€/MWh": (2, "EUR/MWh"),
    "ct/kWh": (20, "EUR/MWh"),
    "p/kWh": (20, "GBP/MWh"),
    "$/MWh": (2, "USD/MWh"),
    "W": (5e-7, "MWh"),
    "kW": (0.0005, "MWh"),
    "千瓦": (0.0005, "MWh"),
    "MW": (0.5, "MWh"),
    "万千瓦": (5, "MWh"),
    "万kW": (5, "MWh"),
    "GW": (500, "MWh"),
    "Wh": (2e-6, "MWh"),
    "kWh": (0.002, "MWh"),
    "KWH": (0.002, "MWh"),
    "kW·h": (0.002, "MWh"),
    "度": (0.002, "MWh"),
    "mwh": (2, "MWh"),
    "万kWh": (20, "MWh"),
    "万度": (20, "MWh"),
    "10⁴kWh": (20, "MWh"),
    "万·kWh": (20, "MWh"),
    "十万千瓦时": (200, "MWh"),
    "千万千瓦时": (20_000, "MWh"),
    "thousand kWh": (2, "MWh"),
    "millions of kWh": (2000, "MWh"),
    "亿千瓦时": (200_000, "MWh"),
}


@pytest.mark.parametrize("unit", UNITS)
def test_a_unit_may_be_given_or_stand_in_the_header_a_title_a_row_or_a_column(unit):
    header, *body = stamped(TWOS, header="value")
    for table in (
        read([header, *body], unit=unit),
        read(stamped(TWOS, header=f"数值（{unit}）")),
        read(stamped(TWOS, header=f"Value [{unit}]")),
        read(by_day(TWOS, title=f"单位：{unit}")),
        read([header, ["", unit], *body]),
        read([[*header, "unit"], *([*row, unit] for row in body)]),
    ):
        assert (table.values[0][0], table.unit, table.warnings) == (
            pytest.approx(UNITS[unit][0]),
            UNITS[unit][1],
            [],
        )


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("priceYuanKwh", 2000),
        ("price_eur_per_mwh", 2),
        ("price_per_kwh", 2000),
        ("PRICE_CT_KWH", 20),
        ("loadKw", 0.0005),
        ("Interval kWh", 0.002),
        ("LOAD_MW", 0.5),
        ("Feeder 1.2 kW", 0.0005),
        ("load_wan_kwh", 20),
        ("万达广场电量(kWh)", 0.002),
        ("30MW电站发电量(kWh)", 0.002),
        ("用电量/kWh", 0.002),
        ("负荷/MW", 0.5),
        ("电量万kWh", 20),
        ("电价元/千瓦时", 2000),
        ("用户1 kWh", 0.002),
        ("meter_104_kwh", 0.002),
    ],
)
def test_a_unit_is_found_among_a_headers_words(header, value):
    assert read(stamped(TWOS, header=header)).values[0][0] == pytest.approx(value)


@pytest.mark.parametrize(
    "header", ["price (öre/kWh)", "电量(1000kWh)", "heat (GJ)", "电价(分)", "元/MW", "kVA"]
)
def test_a_unit_that_is_not_known_is_not_taken_for_mwh(header):
    assert "Give the unit" in refused(stamped(TWOS, header=header), "unit")


@pytest.mark.parametrize("header", ["load", "月度电量", "price", "y"])
def test_with_no_unit_mwh_is_assumed_and_said(header):
    table = read(stamped(TWOS, header=header))
    assert table.values == TWOS
    assert "MWh" in warned(table)["unit_assumed"]


def test_a_unit_may_follow_each_value_and_another_unit_is_a_gap():
    table = read(stamped([["1,200.5 kWh"] * 24, ["3 MWh", *["2 kWh"] * 23]], header="value"))
    assert (table.values, len(table.skipped)) == ([[1.2005] * 24], 1)


def test_the_unit_given_overrides_the_header_and_says_so():
    table = read(stamped(TWOS, header="MWh"), unit="kWh")
    assert (table.values[0][0], list(warned(table))) == (0.002, ["unit_overridden"])
    assert "not a known unit" in refused(stamped(TWOS), "unit", unit="barrels")
    assert "price and not power" in refused(stamped(TWOS), "quantity", quantity="power")


def test_resampling_averages_prices_and_sums_energy():
    values = made_up_values(96)
    hours = np.reshape(values, (3, 24, 4))
    for header, expected in (("元/MWh", hours.mean(2)), ("MWh", hours.sum(2)), ("MW", hours.mean(2))):
        assert read(stamped(values, header=header), periods=24).values == pytest.approx(expected)
    assert "averaged" in refused(stamped(values, header="y"), "quantity", periods=24)


def test_finer_periods_repeat_a_price_and_share_out_energy():
    assert read(stamped(TWOS), periods=288).values == [[2] * 288]
    table = read(stamped([[2.0] * 24], header="MWh"), periods=96)
    assert (table.values, list(warned(table))) == ([[0.5] * 96], ["periods_split"])


@pytest.mark.parametrize(
    ("titles", "header"),
    [
        ([["基准价：0.4元/千瓦时"]], "电价"),
        ([["基准价 0.4（元/千瓦时）"]], "电价"),
        ([["Capped at 40 ct/kWh"]], "price"),
        ([["Capped at $2/kWh"]], "price"),
        ([["总用电量：7.5万千瓦时"]], "用电量"),
        ([["总用电量：1000kWh"]], "用电量"),
        ([["容量：0.5万千瓦"]], "用电量"),
        ([["三十万千瓦机组"]], "用电量"),
        ([["容量(kW)：800"]], "用电量"),
        ([["容量(kW)", 2000]], "用电量"),
        ([["户名", "容量(kW)"], ["甲厂", 800]], "用电量"),
        ([], "30万千瓦机组电量"),
    ],
)
def test_the_unit_of_a_number_in_a_title_is_not_that_of_the_values(titles, header):
    table = read([*titles, *stamped(TWOS, header=header)])
    assert (table.values, list(warned(table))) == (TWOS, ["unit_assumed"])


@pytest.mark.parametrize(
    "title",
    [
        ["限价1500元/兆瓦时", "单位：元/千瓦时"],
        ["单位：元/千瓦时", 2026],
        ["表1（元/千瓦时）"],
        ["电价(元/千瓦时) 2026年3月"],
        ["电价(元/千瓦时) 2026-03-01"],
    ],
)
def test_a_title_with_numbers_may_still_state_the_unit(title):
    table = read([title, *stamped(TWOS, header="电价")])
    assert (table.values[0][0], table.warnings) == (2000, [])


@pytest.mark.parametrize(
    "unit",
    [
        "x1000 kWh",
        "kWh x 1000",
        "'000 kWh",
        "kWh, 000s",
        "10³kWh",
        "1e3 kWh",
        "MkWh",
        "百千瓦时",
        "万亿kWh",
        "ten thousand kWh",
        "kWh in thousands",
        "Mio. kWh",
        "千元/MWh",
        "500 kWh",
    ],
)
def test_a_multiplier_that_is_not_known_is_not_dropped(unit):
    assert "Give the unit" in refused(stamped(TWOS, header=f"value ({unit})"), "unit")
    assert "Give the unit" in refused([[f"Unit: {unit}"], *stamped(TWOS, header="value")], "unit")


def test_a_multiplier_with_no_unit_is_not_dropped():
    assert "Give the unit" in refused(stamped(TWOS, header="energy (thousands)"), "unit")
    assert "Give the unit" in refused([["单位：万"], *stamped(TWOS, header="电量(kWh)")], "unit")
