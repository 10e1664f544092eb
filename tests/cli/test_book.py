"""The commands of a book, on one that can be worked by hand."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import dualtier
from dualtier_cli.main import cli
from tests.support.books import meters_csv
from tests.support.plain_book import APRIL, IN_MAY, MAY, flat, hourly_offers, may, plain_book

OFFERS = "名称,月份,时段,买入价(元/MWh)\n直线,{month},全天,305\n"
IN_THE_TWO_MAYS = "--last-month 2026-05 --paths paths.json --forecast load.json"


def save(name, document):
    Path(name).write_text(document if isinstance(document, str) else json.dumps(document), encoding="utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("book.json", plain_book())
    save("paths.json", may()["paths"])
    save("load.json", may()["load"])
    save("offers.csv", OFFERS.format(month="2026-05"))
    return tmp_path


def run(line):
    return CliRunner().invoke(cli, ["book", *line.split()], catch_exceptions=False)


def answer(line):
    ran = run(f"{line} --json")
    assert ran.exit_code == 0, ran.stderr
    return json.loads(ran.stdout)


@pytest.mark.parametrize(
    ("job", "flags", "options"),
    [
        ("settle", "--first-month 2026-04 --time-limit 60", {}),
        ("forecast", "--start 2026-05-02 --end 2026-05-03", {"start": MAY[1], "end": MAY[2]}),
        ("position", f"{IN_THE_TWO_MAYS} --cover-until 2026-04", may(cover_until="2026-04")),
        ("position", "--last-month 2026-05 --seed 3", {"last_month": "2026-05", "seed": 3}),
        ("declare", "--date 2026-05-03", {"date": MAY[2]}),
    ],
)
def test_a_books_command_gives_the_librarys_result(job, flags, options):
    expected = getattr(dualtier.book, job)(plain_book(), **options)

    assert answer(f"{job} book.json {flags}") == expected.model_dump(mode="json")


def test_a_hedge_takes_its_limits_as_flags_and_writes_its_reports(folder):
    flags = "--lot 10 --max-position 50% --max-sale 0 --min-cover 0.1 --report a.html --xlsx a.xlsx --lang zh"
    ran = run(f"hedge book.json --offers offers.csv {IN_THE_TWO_MAYS} {flags}")

    assert "买入“直线” 370 MWh（37 手）" in ran.stdout  # half of 744, in whole lots
    assert "买入“直线” 370 MWh" in (folder / "a.html").read_text(encoding="utf-8")
    assert "交易" in openpyxl.load_workbook("a.xlsx").sheetnames


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("name", ["filled.csv", "filled.xlsx"])
def test_advised_trades_that_are_put_in_the_book_give_the_promised_position(name, language):
    odd = {"shape": [1, 2.5] * 12, "day_weights": {"holiday": 0, "sunday": 0.5}, "buy_price": 301.125}
    offers = hourly_offers([0, 23], buy_price=302) | {"=odd": IN_MAY | odd | {"max_buy": 100}}
    held = {"/trades": {"held": IN_MAY | {"energy": 372, "price": 300}}}
    save("offers.json", offers | hourly_offers([5], sell_price=360))
    save("book.json", plain_book(held))
    advice = answer(f"hedge book.json --offers offers.json {IN_THE_TWO_MAYS} -o {name} --lang {language}")
    save("after.json", plain_book(held | {"/files": {"trades": name}}))
    [after], [promised] = (
        answer(f"position after.json {IN_THE_TWO_MAYS}")["months"],
        advice["after"]["months"],
    )

    assert sorted(each["energy"] > 0 for each in advice["trades"]) == [False, True, True, True]
    for figure in ("profit", "contracted", "exposure"):
        assert after[figure] == pytest.approx(promised[figure])


def test_an_offers_name_is_no_formula_in_a_csv_file(folder):
    save("offers.json", {"=1+1": IN_MAY | {"buy_price": 305}})
    answer(f"hedge book.json --offers offers.json {IN_THE_TWO_MAYS} -o filled.csv")

    assert (folder / "filled.csv").read_text(encoding="utf-8").splitlines()[1].startswith("'=1+1,Buy,")


def test_a_declaration_is_written_for_the_exchanges_form():
    answer("declare book.json -o form.csv --points 96 --unit MW --lang zh")
    answer("declare book.json -o form.xlsx --points 48")
    headings, *rows = csv.reader(Path("form.csv").read_text(encoding="utf-8-sig").splitlines())
    sheet = [*openpyxl.load_workbook("form.xlsx").active.values]

    assert (headings, len(rows)) == (["日期", "时段终点", "电力(MW)"], 96)
    assert (rows[0][:2], rows[-1][:2]) == (["2026-05-01", "00:15"], ["2026-05-01", "24:00"])
    assert float(rows[0][2]) == pytest.approx(1, abs=0.1)
    assert (len(sheet), sheet[1][1]) == (49, "00:30")
    assert sheet[1][2] == pytest.approx(float(rows[0][2]) / 2, abs=0.001)


def test_prospects_are_read_from_a_meter_file_and_hedged_from_the_offers():
    save("new.csv", meters_csv(APRIL, {"P": [[2] * 24] * 30, "Q": [[3] * 24] * 30}))
    save("load.json", may()["load"] | {"P": flat(MAY, 2), "Q": flat(MAY, 3)})
    flags = f"--load new.csv --by 用户 --first-month 2026-05 {IN_THE_TWO_MAYS}"

    for offers, price in (("", 350), ("--offers offers.csv", 305)):
        quotes = answer(f"quote book.json {flags} {offers}")["quotes"]
        assert {each["name"]: each["break_even_price"] for each in quotes} == pytest.approx(
            {"P": price, "Q": price}, abs=0.01
        )


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (
            "hedge book.json --offers past.csv",
            "past.csv: Cell B2: covers days whose price is already known",
        ),
        ("hedge book.json --offers priceless.json", "priceless.json: /x: has no price"),
        ("hedge book.json --offers broken.json", "broken.json: "),
        ("hedge book.json --offers offers.csv --lot -1", "--lot: "),
        ("position book.json --paths load.json", "load.json: /dates: is missing"),
        ("position book.json --forecast paths.json", "paths.json: "),
        ("settle book.json --first-month 2027-01", "--first-month: leaves nothing to settle"),
        ("settle offers.csv", "offers.csv: "),
        ("declare book.json --lean 10%", "--lean: needs at least"),
        ("declare book.json -o form.txt", ".csv or .xlsx"),
        ("hedge book.json --offers offers.csv -o past.csv", "exists already"),
        ("settle book.json --xlsx book.json", "--xlsx: would be written over"),
        ("quote book.json --load offers.csv", "offers.csv: It has 1 rows of values and no column of times"),
    ],
)
def test_a_fault_names_its_file_or_its_flag(line, said):
    save("past.csv", OFFERS.format(month="2026-04"))
    save("priceless.json", {"x": IN_MAY})
    save("broken.json", '{"x": ')
    ran = run(line)

    assert (ran.exit_code, ran.stdout) == (2, "")
    assert said in ran.stderr
