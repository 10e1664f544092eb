"""Write the made-up files of `dualtier samples`, laid out as exports are: python -m scripts.make_samples"""

import csv
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import xlsxwriter

from dualtier.documents.display import clock_time
from scripts.made_up import CUSTOMERS, DATES, PROSPECTS, meters, spot_market
from scripts.made_up_desk import desk_files

FOLDER = Path(__file__).parents[1] / "cli/dualtier_cli/samples"
DESK = Path(__file__).parents[1] / "library/dualtier/files/book/made-up-desk"
Row = Sequence[object]


def ends(minutes: int) -> list[str]:
    return [clock_time(minute) for minute in range(minutes, 1441, minutes)]


def price_rows() -> Iterator[Row]:
    yield ["现货市场出清电价（虚构数据） Made-up prices: no real market"]
    yield []
    yield ["日期", "时刻", "日前出清电价(元/MWh)", "实时出清电价(元/MWh)"]
    for day, day_ahead, real_time in zip(DATES, *spot_market(), strict=True):
        for end, *prices in zip(ends(60), day_ahead, real_time, strict=True):
            yield [f"{day.year}/{day.month}/{day.day}", end, *(f"{price:.2f}" for price in prices)]


def meter_rows() -> Iterator[Row]:
    yield ["用户分时电量（虚构数据） Made-up meters: no real customers"]
    yield ["单位：kWh"]
    yield ["户号", "户名", "日期", *ends(60)]
    for customer, load in zip(CUSTOMERS, meters(), strict=True):
        for day, hours in list(zip(DATES, load, strict=True))[customer.first_day :]:
            yield [customer.number, customer.name, day, *(round(1000 * energy) for energy in hours)]


def account_rows() -> Iterator[Row]:
    yield ["零售合同台账（虚构数据） Made-up accounts: no real customers"]
    yield ["单位：元/MWh"]
    yield ["户号", "户名", "套餐", "电价", "高峰电价", "平段电价", "低谷电价", "联动比例", "服务费"]
    for index, *terms in (
        (0, "固定价格", 338, "", "", "", "", ""),
        (1, "固定价与现货联动", 345, "", "", "", "30%", ""),
        (4, "固定价格", 290, "", "", "", "", ""),
        (8, "分时电价", "", 495, 360, 135, "", ""),
        (9, "固定价格", 360, "", "", "", "", ""),
        (11, "固定价格", 360, "", "", "", "", ""),
    ):
        yield [CUSTOMERS[index].number, CUSTOMERS[index].name, *terms]
    yield ["其他", "", "现货联动", "", "", "", "", "", 16]


def purchase_rows() -> Iterator[Row]:
    """May's contracts cover 90% of April's mean load. Each day, the load of a week before is declared."""
    april, may = (DATES.index(date(2026, month, 1)) for month in (4, 5))
    load, prices = meters().sum(axis=0), spot_market()[1]
    volumes, contract_prices = 0.9 * load[april:may].mean(axis=0), prices[may:].mean(axis=0) + 16
    yield ["购电明细（虚构数据） Made-up purchases: no real retailer"]
    yield ["日期", "时刻", "合约电量(MWh)", "合约均价(元/MWh)", "日前申报电量(MWh)"]
    for day in range(may, len(DATES)):
        for end, volume, price, declared in zip(
            ends(60), volumes, contract_prices, load[day - 7], strict=True
        ):
            yield [DATES[day], end, f"{volume:.1f}", f"{price:.0f}", f"{declared:.1f}"]


def prospect_rows() -> Iterator[Row]:
    yield ["意向用户分时电量（虚构数据） Made-up prospects: no real customers"]
    yield ["单位：kWh"]
    yield ["户名", "日期", *ends(60)]
    for prospect, load in zip(PROSPECTS, meters(PROSPECTS), strict=True):
        for day, hours in list(zip(DATES, load, strict=True))[prospect.first_day :]:
            yield [prospect.name, day, *(round(1000 * energy) for energy in hours)]


def load_rows() -> Iterator[Row]:
    """All the meters together, as power every 15 minutes. Each hour's energy is theirs exactly."""
    hourly = 1000 * meters().sum(axis=0)
    ramp = np.outer(np.gradient(hourly, axis=1), [-3 / 8, -1 / 8, 1 / 8, 3 / 8]).round()
    quarters = (hourly.reshape(-1, 1) + ramp).round().reshape(len(DATES), 96)
    yield ["用户负荷曲线（虚构数据） Made-up load: no real customers"]
    yield ["单位：kW"]
    yield ["日期", *ends(15)]
    yield from ([day, *power] for day, power in zip(DATES, quarters, strict=True))


def write_csv(name: str, rows: Iterable[Row], folder: Path = FOLDER) -> None:
    with (folder / name).open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def write_xlsx(name: str, rows: Iterable[Row]) -> None:
    with xlsxwriter.Workbook(FOLDER / name, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        workbook.set_properties({"created": datetime(2026, 6, 1, tzinfo=UTC)})  # the same bytes on every run
        sheet = workbook.add_worksheet("负荷")
        sheet.set_column(0, 0, 12)
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)


if __name__ == "__main__":
    write_csv("made-up-prices.csv", price_rows())
    write_csv("made-up-meters.csv", meter_rows())
    write_csv("made-up-accounts.csv", account_rows())
    write_csv("made-up-prospects.csv", prospect_rows())
    write_csv("made-up-purchases.csv", purchase_rows())
    write_xlsx("made-up-load.xlsx", load_rows())
    for name, rows in desk_files().items():
        write_csv(name, rows, DESK)
