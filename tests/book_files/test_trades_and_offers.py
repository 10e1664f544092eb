"""The tables of trades and of offers. July 2026 has 31 days, of which 23 are workdays."""

import csv
import io

import numpy as np
import pytest

import dualtier
from dualtier.book.trade_cells import trade_rows
from dualtier.book.trades import Trade
from dualtier.files.book.offers_table import read_offers
from dualtier.files.book.reader import with_files
from dualtier.files.book.schema import File
from dualtier.files.tables.schema import LOCAL_LIMITS
from tests.support.desks import DAYS, HOUR_ENDS, hours, small_book, uploaded

JULY = {"start": "2026-07-01", "end": "2026-07-31"}
EVENING = Trade(**JULY, shape=hours(18, 22), energy=1240, price=400)


def trades_in(text):
    return uploaded("trades", text).trades


@pytest.mark.parametrize(
    "table",
    [
        "名称,方向,开始日期,结束日期,时段,总电量(MWh),电价(元/MWh)\na,买入,2026-07-01,2026-07-31,18:00-22:00,1240,400",
        "合同名称,买卖方向,交割月份,时段,日电量（兆瓦时）,成交价格\na,买,2026年7月,高峰,40,400",
        "name,side,month,hours,MW,price\na,Buy,Jul-26,peak,10,400",
        "名称,月份,时段,电力(kW),电价(元/kWh)\na,202607,18-22,10000,0.4",
        "名称,月份,时段,电量(MWh/天),电价\na,2026/7/1,18：00～22：00,40,400",
        "名称,月份,时段,月电量(万千瓦时),电价\na,2026.07,峰段,124,400",
        "名称,交割期,时段,电量,电价\na,2026.7.1-2026.7.31,18点至22点,10MW,0.4元/度",
        "名称,开始日期,结束日期,开始时间,结束时间,总电量,电价\na,20260701,20260731,18:00,22:00,1240,400",
        "name;from;to;hours;total volume;price\na;01.07.2026;31.07.2026;18:00-22:00;1.240,0;400,0",
        "名称,月份,时段,电力(MW),总电量,电价\na,2026-07,高峰,10,1240,400",
        "持仓明细\n单位：万kWh\n序号,名称,月份,时段,总电量,电价,金额(元)\n1,a,2026-07,高峰,124,400,496000\n合计,,,,124,,496000\n注：略",
        "名称,月份,时段,总电量,电价\n,,,万kWh,元/kWh\na,2026-07,高峰,124,0.4",
        "名称,月份,时段,总电量,单位,电价\na,2026-07,高峰,124,万kWh,400",
        "名称,月份,时段,总电量,电量单位,电价,电价单位\na,2026-07,高峰,124,万kWh,40,分/kWh",
        "名称,月份,时段,总电量,电价\na,2026-07,高峰,124,400\n单位：万kWh",
        "名称,月份,时段,总电量,电价\na,2026-07,高峰,124,400\n注：电量单位为万千瓦时",
        "电量单位：万kWh 电力单位：kW\n名称,月份,时段,总电量,电力,电价\na,2026-07,高峰,124,10000,400",
        "```\n| 名称 | 月份 | 时段 | 总电量 | 电价 |\n|---|:-:|:--|--:|--:|\n"
        "| **a** | 2026-07 | 高峰 | 1240 | **400** |\n"
        "| **合计** | | | **1240** | |\n```",
        '```json\n[{"名称": "a", "月份": "2026-07", "时段": "高峰", "总电量": 1240, "电价": 400}]\n```',
    ],
)
def test_one_trade_is_the_same_however_it_is_written(table):
    assert trades_in(table) == {"a": EVENING}


@pytest.mark.parametrize("row", ["卖出,1240", "卖出,-1240", "sell,(1240)", ",-1240"])
def test_a_sale_is_negative_once(row):
    assert trades_in(f"名称,月份,电价,方向,总电量\na,2026-07,400,{row}")["a"].energy == -1240


@pytest.mark.parametrize("columns", ["交易类型,总电量\n卖出", "备注,总电量\n卖", "备注,卖出总电量\n"])
def test_with_no_column_of_sides_another_cell_or_the_heading_makes_a_sale(columns):
    assert trades_in(f"{columns},1240,a,2026-07,400".replace("\n", ",名称,月份,电价\n"))["a"].energy == -1240


def test_the_option_unit_serves_the_columns_of_its_kind_and_where_is_not_passed_over():
    table = "名称,月份,总电量,电价\na,2026-07,124,40"
    read = (uploaded("trades", table, unit=unit).trades["a"] for unit in ("万kWh", "分/kWh"))
    assert [(each.energy, each.price) for each in read] == [(1240, 40), (124, 400)]
    for option, given in (("unit", "吨"), ("where", "名称=a")):
        with pytest.raises(dualtier.InvalidInput, match=f"trades.csv: {option}"):
            uploaded("trades", table, **{option: given})


def test_a_days_volume_counts_only_the_days_on_which_it_delivers():
    trade = trades_in("名称,月份,日类型,日电量,电价\na,2026-07,工作日,10,400")["a"]
    assert (trade.energy, trade.day_weights) == (230, {"saturday": 0, "sunday": 0, "holiday": 0})


def test_rows_under_merged_cells_are_trades_of_their_own():
    table = "名称,方向,月份,时段,总电量,电价\n月度,卖出,2026-07,高峰,10,400\n,,,低谷,20,200"
    assert {key: (each.energy, each.shape) for key, each in trades_in(table).items()} == {
        "月度 高峰": (-10, hours(18, 22)),
        "月度 低谷": (-20, hours(0, 8)),
    }


def test_a_name_that_is_broken_over_two_lines_is_one_line():
    assert [*trades_in('名称,月份,总电量,电价\n"年度\n双边",2026-07,10,400')] == ["年度 双边"]


def test_a_trade_that_is_listed_twice_counts_twice_with_a_warning():
    book = uploaded("trades", "名称,月份,总电量,电价" + "\na,2026-05,310,400" * 2)
    assert [*book.trades] == ["a", "a (2)"]
    assert "trade_repeated" in [each.code for each in dualtier.book.settle(book).warnings]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("名称,月份,电量(MWh),电价\na,2026-07,40,400", "Cell C1.*could be a total or a day's volume"),
        ("名称,开始,结束,月电量,电价\na,2026-07,2026-09,40,400", "Cell D1.*could be a total"),
        ("名称,方向,月份,总电量,电价\na,买入,2026-07,-40,400", "Cell B2.*volume is negative"),
        ("名称,方向,月份,总电量,电价\na,,2026-07,40,400", "Cell B2.*side is missing"),
        ("名称,月份,总电量,电价\na,2026-07,40,0.4", "Cell D1.*look per kWh"),
        ("名称,月份,总电量,电价\na,2026-07,40,", "Cell D2.*not an amount"),
        ("名称,月份,总电量,电价\na,7月,40,400", "Cell B2.*not a date"),
        ("名称,月份,总电量,电价\na,2026.1,40,400", "Cell B2.*not a date"),
        ("名称,开始,结束,总电量,电价\na,2026-07-09,2026-07-01,40,400", "Cell C2.*before the start"),
        ("名称,开始,结束,总电量,电价\na,01/07/2026,01/08/2026,40,400", "day or the month is first"),
        ("名称,月份,时段,总电量,电价\na,2026-07,尖峰,40,400", "Cell C2.*none of the book's bands"),
        ("名称,月份,时段,总电量,电价\na,2026-07,18:30-22:00,40,400", "Cell C2.*falls within a period"),
        ("名称,月份,时段,总电量,电价\na,2026-07,18,40,400", "Cell C2.*not a range"),
        ("名称,月份,总电量,日电量,电价\na,2026-07,40,40,400", "Row 2.*volumes disagree"),
        ("名称,月份,总电量,电价\na,2026-07,40,400\n,,40,400", "Row 3.*days are missing"),
        ("单位：万\n名称,月份,总电量,电价\na,2026-07,40,400", "Cell C2.*unit .* is not known"),
        ("单位：kWh、MWh\n名称,月份,总电量,电价\na,2026-07,40,400", "Cell C2.*unit .* is not known"),
        ("名称,月份,总电量,电价\na,2026-07,40,400\n7月小计,2026-07,40,400", "Cell A3.*named as a total"),
        ("名称,月份,总电量,电价\n7月卖出,2026-07,40,400", "Cell A2.*speaks of a sale"),
        ("名称,日期,月份,总电量,电价\na,2026-06-20,2026-07,40,400", "Cell B2.*day of the deal"),
        ("名称,总电量,电价\na,40,400", "headings of a trades table"),
    ],
)
def test_a_slip_in_a_trades_table_is_refused_at_its_cell(table, said):
    with pytest.raises(dualtier.InvalidInput, match=said):
        trades_in(table)


@pytest.mark.parametrize(
    "table",
    [
        "日期,时刻,合约电量(MWh),合约电价(元/MWh)\n"
        + "\n".join(f"{DAYS[0]},{n:02}:00,2,{300 + n}" for n in range(1, 25)),
        "日期,时刻,合约电量,合约电价\n,,MWh,元/MWh\n"
        + "\n".join(f"46172,{n}:00,2,{300 + n}" for n in range(1, 25)),
        "合约名称,日期,时刻,合约电量(MWh),合约电价(元/MWh)\n"
        + "\n".join(
            ("年\t度" if n % 2 else "**年度**") + f",{DAYS[0]},{n}:00,2,{300 + n}" for n in range(1, 25)
        ),
        f"日期,类型,{','.join(f'{n}点' for n in range(1, 25))}\n{DAYS[0]},电量(MWh){',2' * 24}\n"
        f"{DAYS[0]},电价(元/MWh),{','.join(str(300 + n) for n in range(1, 25))}",
    ],
)
def test_curves_are_trades_by_date(table):
    [trade] = trades_in(table).values()
    assert (trade.volume.to_json(), trade.price.to_json()) == (
        {DAYS[0]: [2] * 24},
        {DAYS[0]: [*range(301, 325)]},
    )


def curve(volume, day=DAYS[0], side=None):
    rows = (f"{day},{n:02}:00,{volume},300" + f",{side}" * (side is not None) for n in range(1, 25))
    return "\n".join(["日期,时刻,合约电量(MWh),合约电价(元/MWh)" + ",买卖方向" * (side is not None), *rows])


@pytest.mark.parametrize(("volume", "warned"), [(2, ["side_assumed"]), (0, []), (-2, [])])
def test_a_curves_blank_side_is_warned_of_where_it_makes_a_purchase(volume, warned):
    table = curve(1, side="卖出") + "\n" + curve(volume, DAYS[1], "").partition("\n")[2]
    warnings = uploaded("trades", table).file_warnings
    assert [each.code for each in warnings] == warned
    assert all("blank on line 26," in each.message for each in warnings)


def test_curves_with_no_name_are_one_trade_unless_they_differ_on_a_day():
    def trades(*tables):
        files = [File("trades", f"{n}.csv", each.encode()) for n, each in enumerate(tables)]
        return with_files(small_book(), files, LOCAL_LIMITS).trades

    [trade] = trades(curve(2), curve(2), curve(1, DAYS[1])).values()
    assert trade.volume.values.sum() == 72
    with pytest.raises(dualtier.InvalidInput, match=r"1\.csv: It and 0\.csv .* 2026-05-30.*合约名称"):
        trades(curve(2), curve(1))


@pytest.mark.parametrize("language", ["en", "zh"])
def test_trades_that_are_laid_out_as_rows_are_read_as_the_same_trades(language):
    trades = {
        "晚峰": EVENING,
        "flat": Trade(**JULY, energy=-0.1 - 0.2, price=1.5, group="月度"),
        "solar": Trade(
            **JULY, energy=7, shape=[*np.hanning(24)], price=[*range(24)], day_weights={"sunday": 0.5}
        ),
        "night": Trade(**JULY, energy=7, shape=[1 - each for each in hours(6, 22)], price=-20),
    }
    csv.writer(text := io.StringIO(), delimiter="\t").writerows(trade_rows(trades, language))
    assert trades_in(text.getvalue()) == trades


def offers_in(text):
    return read_offers(text.encode(), small_book())[0]


def test_an_offer_has_its_prices_and_its_most_volumes():
    table = "名称,月份,时段,买入价,卖出价,最大买入电力(MW),最大卖出总电量\n"
    table += "a,2026-07,高峰,410,400,10,50\nb,2026-07,,,330,,"
    assert offers_in(table) == {
        "a": JULY
        | {"shape": hours(18, 22), "buy_price": 410, "sell_price": 400, "max_buy": 1240, "max_sell": 50},
        "b": JULY | {"sell_price": 330},
    }


def test_a_row_with_no_price_is_left_out_with_a_warning():
    offers, [warning] = read_offers("名称,月份,买入价\na,2026-07,410\nb,2026-07,".encode(), small_book())
    assert (list(offers), warning.code, "3" in warning.message) == (["a"], "offers_unpriced", True)


ASKS, BIDS = (",".join(str(first + hour) for hour in range(24)) for first in (305, 300))


@pytest.mark.parametrize(
    "table",
    [
        f"月份,方向,{HOUR_ENDS}\n2026-07,买入,{ASKS}\n2026-07,卖出,{BIDS}",
        f"名称,月份,项目,{','.join(f'{n}点' for n in range(1, 25))}\n"
        f"竞价,2026-07,买入价,{ASKS}\n,,卖出价,{BIDS}",
        f'month,hours,ask,bid\n2026-07,hourly,"[{ASKS}]","[{BIDS}]"',
        "月份,时段,买入价,卖出价\n"
        + "\n".join(f"{'' if n else '2026-07'},{n + 1},{305 + n},{300 + n}" for n in range(24)),
        "月份,时刻,卖一价,买一价\n" + "\n".join(f"2026-07,{n}:00,{305 + n},{300 + n}" for n in range(24)),
        "月份,时段,买入价,卖出价\n" + "\n".join(f"2026-07,{n + 1}:00,{305 + n},{300 + n}" for n in range(24)),
    ],
)
def test_one_row_or_one_block_gives_an_auctions_hourly_products(table):
    offers = offers_in(table)
    assert [*offers.values()] == [
        JULY | {"shape": hours(n, n + 1), "buy_price": 305 + n, "sell_price": 300 + n} for n in range(24)
    ]
    assert [*offers][18].endswith("18:00-19:00")


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("名称,月份,电价\na,2026-07,400", "to buy or to sell at"),
        ("名称,月份,买入价,卖出价\na,2026-07,400,410", "Cell D2: 410 is above the buying price"),
        ("名称,月份,方向,电价\na,2026-07,买入,400\na,2026-07,卖出,410", "Cell D3: 410 is above"),
        ("名称,月份,买入价\na,2026-06,400", "Cell B2.*already known.*2026-06-02"),
        ("名称,月份,买入价\na,2062-07,400", "Cell B2.*Check the year"),
        ("名称,月份,买入价,最大买入总电量\na,2026-07,400,1e14", "Cell D2.*too high"),
        (f"名称,月份,买入价\n{'a' * 300},2026-07,400", "Cell A2.*too long"),
        ("名称,月份,买入价(%)\na,2026-07,400", "Cell C1.*not money per MWh"),
        ("名称,月份,买入价,买价\na,2026-07,400,390", "Cell D1.*mean the same"),
        ("名称,月份,买入价,最大买入量\na,2026-07,400,10", "Cell D1.*could be a total"),
        ("名称,月份,时段,买入价\na,2026-07,尖峰,400", "Cell C2.*none of the book's bands"),
        ("名称,买入价\na,400", "headings of an offers table"),
    ],
)
def test_a_slip_in_an_offers_table_is_refused_at_its_cell(table, said):
    with pytest.raises(dualtier.InvalidInput, match=said):
        offers_in(table)
