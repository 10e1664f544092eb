"""The files of a made-up desk on the morning of 21 May 2026. Its `book.yaml` is written by hand."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from dualtier.documents.display import clock_time
from scripts.made_up import CUSTOMERS, DATES, PROSPECTS, Customer, meters, spot_market

Row = Sequence[object]

TODAY = DATES.index(date(2026, 5, 21))
METER_DELAY = 2  # days behind the prices
SIGNED = [CUSTOMERS[index] for index in (0, 1, 2, 4, 5, 8, 9, 11)]
HOUR_ENDS = [clock_time(60 * hour) for hour in range(1, 25)]


def _title(chinese: str, english: str) -> Row:
    return [f"{chinese}（虚构数据） Made-up {english}"]


def _prices() -> Iterator[Row]:
    day_ahead, real_time = spot_market()
    yield _title("现货出清电价", "prices")
    yield ["单位：元/MWh"]
    yield ["日期", "类型", *HOUR_ENDS]
    for day in range(TODAY + 1):
        yield [DATES[day], "日前", *day_ahead[day].round().astype(int)]
        if day < TODAY:
            yield [DATES[day], "实时", *real_time[day].round().astype(int)]


def _meters(customers: list[Customer], english: str) -> Iterator[Row]:
    yield _title("用户分时电量", english)
    yield ["单位：kWh"]
    yield ["户号", "户名", "日期", *HOUR_ENDS]
    for customer, load in zip(customers, meters(customers), strict=True):
        for day in range(customer.first_day, TODAY - METER_DELAY):
            yield [customer.number, customer.name, DATES[day], *(round(1000 * each) for each in load[day])]


def _declared() -> Iterator[Row]:
    """Each day, the load of a week before."""
    load = meters(SIGNED).sum(axis=0)
    yield _title("日前申报电量", "declarations")
    yield ["单位：MWh"]
    yield ["日期", *HOUR_ENDS]
    yield from ([DATES[day], *load[day - 7].round(1)] for day in range(7, TODAY + 1))


def _accounts() -> Iterator[Row]:
    yield _title("零售合同", "accounts")
    yield ["单位：元/MWh"]
    yield [
        "户号",
        "户名",
        "开始日期",
        "结束日期",
        "套餐",
        "电价",
        "高峰电价",
        "平段电价",
        "低谷电价",
        "联动比例",
        "服务费",
    ]
    for index, start, end, *terms in (
        (0, "03-01", "12-31", "固定价格", 349, "", "", "", "", ""),
        (1, "03-01", "12-31", "固定价与现货联动", 365, "", "", "", "15%", ""),
        (2, "03-01", "12-31", "参考价格联动", "", "", "", "", "", 1),
        (3, "03-01", "04-30", "参考价格联动", "", "", "", "", "", 2),
        (3, "05-01", "12-31", "固定价格", 281, "", "", "", "", ""),
        (4, "03-01", "12-31", "参考价格联动", "", "", "", "", "", 3),
        (5, "03-01", "12-31", "分时电价", "", 460, 385, 140, "", ""),
        (6, "03-01", "12-31", "固定价格", 372, "", "", "", "", ""),
        (7, "04-10", "12-31", "现货联动", "", "", "", "", "", 16),
    ):
        yield [SIGNED[index].number, SIGNED[index].name, f"2026-{start}", f"2026-{end}", *terms]


def _trades() -> Iterator[Row]:
    yield _title("中长期交易", "trades")
    yield ["名称", "方向", "开始日期", "结束日期", "时段", "总电量(MWh)", "电价(元/MWh)", "分组"]
    yield ["2026 年度双边", "买入", "2026-03-01", "2026-12-31", "全天", 73_440, 338, "年度"]
    for month, days, energy, price in ((3, 31, 3_900, 341), (4, 30, 3_900, 343), (5, 31, 3_600, 334)):
        yield [
            f"{month} 月月度竞价",
            "买入",
            f"2026-{month:02}-01",
            f"2026-{month:02}-{days}",
            "全天",
            energy,
            price,
            "月度",
        ]
    yield ["5 月晚峰挂牌", "买入", "2026-05-01", "2026-05-31", "18:00-22:00", 620, 470, "月度"]
    yield ["5 月中旬午间转让", "卖出", "2026-05-11", "2026-05-20", "低谷", 100, 105, "月内"]


def _offers() -> Iterator[Row]:
    """A little over the mean of the last 60 days, and as far under it to sell."""
    expected = np.round(spot_market()[1][TODAY - 60 : TODAY]).mean(axis=0)
    yield _title("6 月集中竞价", "offers")
    yield ["名称", "月份", "时段", "买入价(元/MWh)", "卖出价(元/MWh)", "最大买入总电量(MWh)"]
    yield ["6 月直线", "2026-06", "全天", round(expected.mean() + 3), "", 3000]
    for hour, price in enumerate(expected):
        hours = f"{clock_time(60 * hour)}-{HOUR_ENDS[hour]}"
        yield ["6 月分时", "2026-06", hours, round(price + 4), round(price - 4), ""]


def desk_files() -> dict[str, Iterator[Row]]:
    return {
        "prices.csv": _prices(),
        "meters.csv": _meters(SIGNED, "meters"),
        "declared.csv": _declared(),
        "accounts.csv": _accounts(),
        "trades.csv": _trades(),
        "offers.csv": _offers(),
        "prospects.csv": _meters(PROSPECTS[:3], "prospects"),
    }
