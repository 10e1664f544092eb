"""`dualtier book init`, the made-up desk, and a real retailer's files."""

import json
from collections import defaultdict
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import dualtier
from dualtier.files.book.made_up import made_up_desk
from tests.support.books import real_meters, real_prices
from tests.support.cases import market_file
from tests.support.desks import HOUR_ENDS, command, meters_csv, prices_csv, write

FILES = ["--prices", "prices", "--meters", "meters/*.csv", "--by", "户号", "--accounts", "accounts.csv"]


@pytest.fixture(autouse=True)
def _among_the_files(tmp_path, monkeypatch):
    (folder := tmp_path / "desk").mkdir()
    monkeypatch.chdir(folder)


def started(accounts, *flags, output="book.yaml"):
    write(Path(), {"prices/a.csv": prices_csv(), "meters/a.csv": meters_csv(), "accounts.csv": accounts})
    return command("book", "init", *FILES, *flags, "-o", output)


def profits(path):
    return [month.profit for month in dualtier.book.settle(dualtier.book.read(path)).months]


@pytest.mark.parametrize("name", ["book.yaml", "book.xlsx"])
def test_a_new_book_holds_terms_and_trades_and_moves_with_its_files(tmp_path, name):
    write(Path(), {"trades.csv": "名称,月份,电力(MW),电价\n6月,2026-06,1,290", "books/.keep": ""})
    flags = "--trades", "trades.csv", "--market-fees", 5
    assert started("户号,套餐,电价\n*,固定价格,320", *flags, output=f"books/{name}").exit_code == 0
    for table in ("accounts.csv", "trades.csv"):
        Path(table).unlink()
    moved = Path().resolve().rename(tmp_path / "moved") / "books" / name
    assert profits(moved) == [2 * 72 * 15, 72 * 15 + 24 * 10]
    assert dualtier.book.read(moved).assumed == ["/rules/reference", "/rules/cover"]


def test_a_book_is_never_written_over():
    Path("book.yaml").write_text("mine")
    assert "Not written" in started("户号,套餐,电价\n*,固定价格,320").stderr
    assert Path("book.yaml").read_text() == "mine"


def test_fees_and_bands_that_were_guessed_are_marked_as_assumed():
    said = started("户号,套餐,峰电价,平电价,谷电价\n*,分时电价,500,350,200").stderr
    assert "hours are guessed" in said
    assert {"/rules/fees", "/bands"} < set(dualtier.book.read("book.yaml").assumed)


def test_one_message_leads_from_shandongs_usual_package_to_a_working_book():
    ran = started(
        "户号,套餐,价差\n001,参考价格联动,-1\n002,参考价格联动,",
        "--market-fees",
        0,
        "--lang",
        "zh",
        output="book.xlsx",
    )
    assert ran.exit_code == 0
    assert ran.stderr.splitlines()[-1] == (
        '"参考价格联动" 按“实时价格 + 月度加价 + 价差”计费。请在“指数”表中填入交易中心发布的各月 "月度加价"。'
    )
    workbook = openpyxl.load_workbook("book.xlsx")
    for _name, month, figure, *_periods in workbook["指数"].rows:
        figure.value = {"2026-05": 20, "2026-06": 10}.get(month.value, figure.value)
    workbook.save("book.xlsx")
    assert profits("book.xlsx") == [48 * 19 + 96 * 20, 24 * 9 + 48 * 10]


def test_an_unknown_package_waits_in_the_book_for_its_formula():
    ran = started("户号,套餐,绿证费\n001,绿电,3\n002,绿电,4", "--market-fees", 0)
    assert (ran.exit_code, ran.stderr.count("绿电")) == (2, 1)
    with pytest.raises(dualtier.InvalidInput, match="has no formula"):
        profits("book.yaml")
    text = Path("book.yaml").read_text(encoding="utf-8")
    write(Path(), {"book.yaml": text.replace("绿电: {}", "绿电: 实时价格 + 绿证费")})
    assert profits("book.yaml")[1] == 24 * 3 + 48 * 4


def test_packages_may_be_defined_on_a_sheet_of_the_accounts():
    workbook = openpyxl.Workbook()
    for sheet, rows in (
        (workbook.active, ["户号,套餐", "*,绿电"]),
        (workbook.create_sheet(), ["套餐名称,价格公式", "绿电,实时价格+7"]),
    ):
        for row in rows:
            sheet.append(row.split(","))
    workbook.save("accounts.xlsx")
    write(Path(), {"prices/a.csv": prices_csv(), "meters/a.csv": meters_csv()})
    command("book", "init", *FILES[:-1], "accounts.xlsx", "--market-fees", 0, "-o", "book.yaml")
    assert profits("book.yaml")[1] == 72 * 7


def test_the_made_up_desk_earns_a_few_yuan_a_mwh_and_must_buy_for_june():
    command("samples")
    book, offers, prospects = made_up_desk()
    assert dualtier.book.read("made-up-desk/book.yaml").model_dump() == book.model_dump()
    assert all(2 < month.profit / month.energy < 8 for month in dualtier.book.settle(book).months)
    assert (book.first_open_day - book.first_unmetered_day, book.file_warnings) == (
        np.timedelta64(2, "D"),
        (),
    )
    assert dualtier.book.position(book).months[-1].cover_recovery > 50_000
    assert (len(offers), len(prospects)) == (25, 3)


def export_shandong(month):
    """A file a day of prices, and one of meters."""
    markets = {"日前": real_prices("dayAheadPriceYuanMwh"), "实时": real_prices("realtimePriceYuanMwh")}
    files = defaultdict(lambda: f"单位：MWh\n户号,日期,{HOUR_ENDS}")
    for day in (day for day in markets["实时"] if day.startswith(month)):
        rows = (f"{day},{n + 1}:00,{markets['日前'][day][n]},{markets['实时'][day][n]}" for n in range(24))
        files[f"prices/{day}.csv"] = "\n".join(["日期,时刻,日前电价(元/MWh),实时电价(元/MWh)", *rows])
    for customer, days in real_meters().items():
        for day in (day for day in days if day.startswith(month)):
            files[f"meters/{day}.csv"] += f"\n{customer},{day},{','.join(map(str, days[day]))}"
    write(Path(), files)


def test_on_real_daily_exports_may_is_settled_and_then_june_with_no_edit():
    export_shandong("2026-05")
    write(Path(), {"accounts.csv": "户号,套餐,服务费\n*,现货加服务费,12"})
    assert command("book", "init", *FILES, "--market-fees", 9, "-o", "book.xlsx").exit_code == 0
    meters = real_meters().values()
    energy = [
        sum(sum(days[day]) for days in meters for day in days if day.startswith(month))
        for month in ("2026-05", "2026-06")
    ]
    assert profits("book.xlsx") == pytest.approx([3 * energy[0]])
    export_shandong("2026-06")
    assert profits("book.xlsx") == pytest.approx([3 * each for each in energy])
    assert len(dualtier.book.read("book.xlsx").file_warnings) <= 2


@pytest.mark.parametrize("month", ["2026-04", "2026-05", "2026-06"])
def test_with_one_adder_a_month_the_real_bills_of_shandongs_usual_package_are_met(month):
    """The adder is the median one. A customer whose billed and metered energy differ has no fair test."""
    export_shandong(month)
    write(Path(), {"accounts.csv": "户号,套餐\n*,参考价格联动"})
    command("book", "init", *FILES, "-o", "book.yaml")
    written, bills = (
        Path("book.yaml").read_text(encoding="utf-8"),
        {
            each["customerAlias"]: each
            for each in json.loads(market_file("shandong_2026h1_customer_statements.json").read_bytes())
            if (each["settlementMonth"], each["packageName"]) == (month, "参考价格联动")
            and each["settledEnergyMwh"] > 0
        },
    )

    def misses(adder):
        write(Path(), {"book.yaml": written.replace(f'"{month}":', f'"{month}": {adder}')})
        [settled] = dualtier.book.settle(dualtier.book.read("book.yaml")).months
        return [
            real["retailRevenueYuan"] / real["settledEnergyMwh"] - each.revenue / each.energy
            for each in settled.accounts
            if (real := bills.get(each.name)) and abs(each.energy / real["settledEnergyMwh"] - 1) < 0.01
        ]

    missed = misses(adder := np.median(misses(0)).round(2))
    print(f"{month}: {len(missed)} of {len(bills)} bills, adder {adder}, deviation {np.std(missed):.2f}")
    assert len(missed) > 100
    assert abs(np.median(missed)) < 0.01
    assert np.std(missed) < 2.5
