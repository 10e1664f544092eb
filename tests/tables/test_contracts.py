"""Contract curves in the layouts that traders keep. A purchase of 2 MWh at 400, and a sale of 1 at 350."""

from datetime import date

import numpy as np
import pytest

from dualtier import InvalidInput
from dualtier.files.tables.contracts.curves import read_contract_curves
from dualtier.files.tables.schema import ImportOptions, Limits
from tests.support.exports import as_text, as_xlsx, clock

DAYS = ["2026-05-01", "2026-05-02"]
POINTS = [f"{hour}点" for hour in range(1, 25)]
DEALS = [("年度", "买入", 2, 400), ("月内", "卖出", 1, 350)]


def read(rows, periods=24, save=as_text, **options):
    return read_contract_curves(save(rows), ImportOptions(**options), Limits(), periods)


def refused(rows):
    with pytest.raises(InvalidInput) as error:
        read(rows)
    return error.value.faults[0].detail


def by_hour(header, *rows, step=60):
    times = [(day, clock(minute)) for day in DAYS for minute in range(step, 1441, step)]
    return [["日期", "时刻", *header], *([*time, *row] for row in rows for time in times)]


def in_pairs(volume="电量", price="电价", merged=False, scale=1):
    rows = [["合同名称", "买卖方向", "日期", "数据项", *POINTS]]
    for name, side, energy, cost in DEALS:
        for day in DAYS:
            rows.append([name, side, day, volume, *[energy * scale] * 24])
            rows.append([*(["", "", ""] if merged else [name, side, day]), price, *[cost / scale] * 24])
    return rows


LAYOUTS = {
    "sides": by_hour(["合约名称", "买卖方向", "电量(MWh)", "电价(元/MWh)"], *DEALS),
    "only sides": by_hour(["交易类型", "电量", "电价"], *(deal[1:] for deal in DEALS)),
    "signs": by_hour(["合同编号", "电量", "电价"], [1001, 2, 400], [1002, -1, 350]),
    "a sale with a sign": by_hour(["方向", "电量", "电价"], ["购入", 2, 400], ["售出", -1, 350]),
    "English": by_hour(
        ["Deal", "B/S", "Volume kWh", "Price CNY/kWh"], ["a", "B", 2e3, 0.4], ["a", "S", 1e3, 0.35]
    ),
    "power": by_hour(["Trade", "Side", "MW", "Price"], ["a", "Buy", 2, 400], ["b", "Sell", 1, 350], step=15),
    "counterparties": by_hour(["售方", "电量", "电价"], ["甲电厂", 2, 400], ["乙售电公司", -1, 350]),
    "columns": by_hour(["年度合约电量", "年度合约电价", "月度合约电量", "月度合约电价"], [2, 400, -1, 350]),
    "columns of sides": by_hour(["买入电量", "买入均价", "卖出电量", "卖出均价"], [2, 400, 1, 350]),
    "pairs": in_pairs(),
    "pairs with units": in_pairs("电量(kWh)", "电价(元/kWh)", scale=1000),
    "pairs under a title": [["单位：MWh、元/MWh"], *in_pairs()],
    "pairs with merged cells": in_pairs(merged=True),
    "pairs with a total": [[*row, "合计" if row[0] == "合同名称" else 48] for row in in_pairs()],
    "a price for each row": [
        ["日期", "合同名称", "方向", "电价", *POINTS],
        *([day, name, side, price, *[volume] * 24] for name, side, volume, price in DEALS for day in DAYS),
    ],
    "two series in a row": [
        [
            "日期",
            "方向",
            *(f"电量{hour}" for hour in range(1, 25)),
            *(f"电价{hour}" for hour in range(1, 25)),
        ],
        *([day, side, *[volume] * 24, *[price] * 24] for _, side, volume, price in DEALS for day in DAYS),
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_each_contract_with_its_sign_and_its_price(layout):
    purchase, sale = read(LAYOUTS[layout]).contracts
    assert purchase.dates == sale.dates == [*map(date.fromisoformat, DAYS)]
    for found, expected in zip([*purchase[2:], *sale[2:]], [2, 400, -1, 350], strict=True):
        assert found == pytest.approx(np.full((2, 24), expected))


def test_contracts_keep_their_names_and_their_own_days():
    rows = [row for row in in_pairs() if row[:3] != ["月内", "卖出", DAYS[0]]]
    found = [(each.name, len(each.dates)) for each in read(rows, save=as_xlsx).contracts]
    assert found == [("年度", 2), ("月内 sell", 1)]


def test_a_total_beside_its_parts_and_other_columns_count_once():
    header = ["实际电量", "实时电价", "合约电量", "合约均价", "年度合约电量", "年度合约电价"]
    [contract] = read(by_hour(header, [9, 500, 3, 380, 2, 400])).contracts
    assert (contract.volume.sum(), contract.price.mean()) == (3 * 48, 380)


def test_a_purchase_and_a_sale_within_one_period_keep_their_money():
    rows = by_hour(["电量", "电价"], [1, 400], step=30)
    for row in rows[2::2]:
        row[2:] = -1, 350
    assert sum(np.vdot(each.volume, each.price) for each in read(rows).contracts) == 48 * 50


def test_hours_that_a_contract_never_covers_need_no_rows_but_a_lost_row_is_pointed_out():
    rows = by_hour(["合约名称", "电量", "电价"], ["a", 1, 400], ["b", 2, 300])
    peak = [row for row in rows if row[2] != "b" or "18:00" <= row[1] <= "20:00"]
    curves = read(peak, unit="MWh")
    assert [each.volume.sum() for each in curves.contracts] == [48, 12]
    assert "volumes_missing" not in [each.code for each in curves.notices]
    assert DAYS[0] in read([*peak[:3], *peak[4:]]).notices[-1].message


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["买入", 1, ""], "a volume but no price on 2026-05-01 from 04:00"),
        (["买入", "待定", 400], 'line 6 is "待定"'),
        (["置换", 1, 400], "Write 买入 or 卖出"),
    ],
)
def test_a_row_that_cannot_be_priced_is_refused(row, cause):
    rows = by_hour(["买卖方向", "电量", "电价"], ["买入", 1, 400])
    rows[5][2:] = row
    assert cause in refused(rows)


def test_volumes_are_never_taken_for_their_own_prices():
    assert "no prices" in refused([["日期", *POINTS], *([day, *[2] * 24] for day in DAYS)])
