import json
import random
import shutil
import subprocess
from datetime import time
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

import dualtier
from dualtier.documents.messages import _, translated
from dualtier.files.scenarios.reader import read_scenario_document, read_uploaded_scenario
from dualtier.files.scenarios.writer import write_scenario
from dualtier.files.tables.schema import Limits
from tests.support.full_scenarios import full_scenario
from tests.support.workbooks import Edited, small_scenario

SETTINGS = "Settings and rules"
DATA = Path(__file__).parent.parent / "data"


@pytest.fixture
def edited(tmp_path):
    return Edited(tmp_path)


def refusal(edited):
    with pytest.raises(dualtier.InvalidInput) as raised:
        edited.read()
    return str(raised.value)


def where(cell):
    return f"Sheet “{cell.parent.title}”, cell {cell.coordinate}:"


def rounded(document):
    return json.loads(json.dumps(document), parse_float=lambda number: float(f"{float(number):.9g}"))


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_workbook_of_each_format_version_still_opens(version, language):
    notices = []
    read = read_scenario_document(DATA / f"workbook-{version}.{language}.xlsx", notices.append)
    assert read == json.loads((DATA / f"workbook-{version}.json").read_text(encoding="utf-8"))
    assert [each for each in notices if each.code != "sheet_missing"] == []


def test_a_newer_format_is_refused_before_its_other_changes_are_met(edited):
    edited.setting("Format version").value = 3
    edited.book["Offers"].title = "Offer"
    assert "format version 3, and this dualtier reads up to 2. Upgrade" in refusal(edited)


@pytest.mark.skipif(not shutil.which("soffice"), reason="Install libreoffice-calc to save workbooks.")
def test_libreoffice_keeps_the_scenario_and_computes_its_formulas(edited, tmp_path):
    edited.setting("Catalog price").value = "=400+55"
    edited.cell("Offers", "annual", "Most on offer").value = '=IF(1>2,5,"")'
    edited.book.save(edited.path)
    edited.setting("Risk aversion").value = "=1/0"
    edited.book.save(tmp_path / "error.xlsx")
    scenarios = {f"{seed}.xlsx": full_scenario(seed) for seed in range(6)}
    for name, scenario in scenarios.items():
        write_scenario(scenario, tmp_path / name, "zh")
    profile, saved = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", tmp_path / "saved"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", saved]
    subprocess.run([*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True)

    for name, scenario in scenarios.items():
        assert rounded(read_scenario_document(saved / name, pytest.fail)) == rounded(scenario)
    computed = dualtier.read_scenario(saved / "scenario.xlsx")
    assert (computed.retail.catalog_price, computed.market.contracts[0].max_volume) == (455, None)
    with pytest.raises(dualtier.InvalidInput, match=r"cell B\d+: holds the error #DIV/0!"):
        dualtier.read_scenario(saved / "error.xlsx")


@pytest.mark.parametrize("seed", range(6))
def test_rows_and_columns_may_be_inserted_and_reordered(tmp_path, seed):
    scenario, rng = full_scenario(seed), random.Random(seed)
    scenario["market"]["dates"] = [
        f"2026-03-{day + 1:02}" for day in range(len(scenario["market"]["intra_spot_price"]))
    ]
    edited, shuffled = Edited(tmp_path, scenario, rng.choice(["en", "zh"])), openpyxl.Workbook()
    lists = ("Offers", "Held contracts", "Classes", "Packages", "Members", "Subsidy", "Assumed values")
    in_order = {translated(_(name), each) for name in lists for each in ("en", "zh")}
    shuffled.active["A1"] = "A sheet of notes, with =SUM(1) and 42"
    for sheet in rng.sample(edited.book.worksheets, len(edited.book.worksheets)):
        rows, columns = [list(row) for row in sheet.values], list(range(sheet.max_column))
        if sheet.freeze_panes:
            top = sheet[sheet.freeze_panes].row - 1
            if sheet.title not in in_order:
                rows[top:] = rng.sample(rows[top:], len(rows) - top)
            rows = [
                [*row, None, "my note"] if index >= top else [*row, None, None]
                for index, row in enumerate(rows)
            ]
            rows[top - 1][-1] = "备注"
            columns = rng.sample(range(len(rows[0])), len(rows[0]))
            rows.insert(rng.randrange(len(rows)), [None] * len(columns))
        copy = shuffled.create_sheet(sheet.title)
        for number, row in enumerate(rows, 1):
            for index, column in enumerate(columns, 1):
                cell = copy.cell(number, index, row[column])
                cell.data_type = "s" if isinstance(row[column], str) else cell.data_type
    edited.book = shuffled
    assert rounded(edited.read()) == rounded(scenario)
    assert edited.notices == []


@pytest.mark.parametrize(
    ("label", "typed", "field", "value"),
    [
        ("Confidence", "80%", ("risk", "confidence"), 0.8),
        ("Confidence", "５７ ％", ("risk", "confidence"), 0.57),
        ("Catalog price", " 1,450.5 ", ("retail", "catalog_price"), 1450.5),
        ("Catalog price", "４５０．５", ("retail", "catalog_price"), 450.5),
        ("Market fees", "－3。5", ("month", "fees"), -3.5),
        ("Days in the month", "31", ("month", "days"), 31),
        ("Inter-provincial bidding", "联合优化", ("market", "inter_spot_strategy"), "joint"),
        ("Inter-provincial bidding", "JOINT ", ("market", "inter_spot_strategy"), "joint"),
    ],
)
def test_a_value_is_read_however_it_was_typed(edited, label, typed, field, value):
    edited.setting(label).value = typed
    assert edited.read()[field[0]][field[1]] == value


def test_dates_times_and_series_are_read_however_they_were_typed(edited):
    edited.cell("Spot prices", "2026-03-02", "06:00").value = "４２０"
    edited.find("Spot prices", "2026-03-01").value = "2026年3月1日"
    edited.find("Spot prices", "12:00").value = time(12)
    for start, end in (("18:00", "24:00"), ("12:00", "18:00"), ("06:00", "12:00"), ("00:00", "6:00")):
        edited.find("Load", start).value = end
    edited.book["Held contracts"].sheet_state = "hidden"
    assert edited.read() == small_scenario()


@pytest.mark.parametrize(
    ("sheet", "row", "column", "typed", "said"),
    [
        ("Offers", "annual", "Most on offer", "=1000+500", "formula with no stored value"),
        ("Offers", "annual", "Most on offer", "#N/A", "holds the error #N/A"),
        ("Offers", "annual", "Most on offer", "1,5", "is not a number"),
        ("Offers", "annual", "Most on offer", -1, "is negative"),
        ("Offers", "annual", "Base price", "80%", "is a percentage"),
        ("Offers", "annual", "Base price", None, "is missing"),
        ("Offers", "annual", "Base price", "In detail", "“Curves” has no row for it"),
        ("Offers", "annual", "Tier", "local", "Choose one of: Intra-provincial, Inter-provincial"),
        ("Offers", "annual", "Transmission price", 20, "applies only across provinces"),
        ("Offers", "wind", "Base price", 300, "is also given in detail"),
        ("Held contracts", "007", "Name", "wind", "is already at"),
        ("Classes", "shops", "Weight of price", 0.6, "sum to 1.1"),
        ("Spot prices", "2026-03-02", "12:00", None, "is blank"),
        ("Spot prices", "2026-03-02", "12:00", 1e12, "is too high"),
        ("Spot prices", "2026-03-02", "Date", "46083", "is not a date"),
        ("Spot prices", "2026-03-02", "Date", "2", "is no date"),
        ("Load", "works", "06:00", -4, "is negative"),
        ("Load", "works", "Class", "factory", "is not on the sheet “Classes”"),
        ("Load", "works", "Unit", "kWh", "nothing is converted"),
        ("Load history", "2026-03-02", "Date", "2026-03-01", "one row too many"),
        ("Load history", "2026-03-02", "18:00", -1, "is negative"),
        ("Bands", "peak", "Clock times", "06:00-18:00", 'overlaps the band "flat" at 06:00'),
        ("Bands", "peak", "Clock times", "12:00-17:00", "Use 12:00 or 18:00"),
        ("Bands", "peak", "Order of price", 1, "already another band's"),
        ("Packages", "Time of use", "Packages on sale", "Fixed price", "is already at"),
        (SETTINGS, "Confidence", "Value", 90, "write it as 0.9"),
        (SETTINGS, "Catalog price", "Value", None, "is missing"),
        (SETTINGS, "Format version", "Value", None, "Put back"),
    ],
)
def test_a_fault_names_its_sheet_and_cell(edited, sheet, row, column, typed, said):
    cell = edited.cell(sheet, row, column)
    cell.value = typed
    message = refusal(edited)
    assert where(cell) in message
    assert said in message


def test_a_fault_names_the_sheet_where_a_missing_series_belongs(edited):
    edited.book["Load"].delete_rows(edited.find("Load", "works").row)
    assert "/customers/0/base_load: Sheet “Load”" in refusal(edited)


@pytest.mark.parametrize(
    ("sheet", "label", "typed", "said"),
    [
        (SETTINGS, "Risk aversion", "Risk aversoin", "If it means “Risk aversion”"),
        (SETTINGS, "Risk aversion", "λ", "If it means “Risk aversion”"),
        (SETTINGS, "Risk aversion", None, "If it means “Risk aversion”"),
        (SETTINGS, "Risk aversion", "置信水平", "“Confidence” stands twice"),
        ("Offers", "Most on offer", "Maximum", "If it means “Most on offer”"),
        ("Offers", "Most on offer", "Least to be bought", "stands twice"),
        ("Offers", "Most on offer", "Most on offer\nkWh", "nothing is converted"),
        ("Spot prices", "12:00", "6:00", "06:00 heads two columns"),
    ],
)
def test_a_mistyped_or_repeated_label_is_a_fault(edited, sheet, label, typed, said):
    cell = edited.find(sheet, label)
    cell.value = typed
    message = refusal(edited)
    assert where(cell) in message
    assert said in message


def test_a_period_that_lost_its_column_is_named(edited):
    edited.book["Spot prices"].delete_cols(edited.find("Spot prices", "12:00").column)
    assert "has no column for 12:00" in refusal(edited)


def test_settings_that_lost_their_values_say_so(edited):
    edited.book[SETTINGS].delete_cols(2)
    assert "has no column “Value”" in refusal(edited)


def test_more_values_than_periods_are_not_cut_short(edited):
    edited.cell("Load", "works", "18:00").offset(column=1).value = 90
    assert f"{where(edited.find('Load', '18:00').offset(column=1))} is blank, but numbers" in refusal(edited)


@pytest.mark.parametrize("length", [0, 3, 2000])
def test_a_workbook_that_was_cut_short_is_refused(edited, length):
    edited.path.write_bytes(edited.path.read_bytes()[:length])
    with pytest.raises(dualtier.InvalidInput, match="Save it again, as plain xlsx"):
        dualtier.read_scenario(edited.path)


def test_a_renamed_sheet_is_not_taken_for_an_empty_one(edited):
    edited.book["Held contracts"].title = "Signed in 2026"
    assert "Rename it “Held contracts”" in refusal(edited)


def test_all_that_is_not_read_is_told(edited):
    edited.book.copy_worksheet(edited.book["Offers"])
    del edited.book["Members"]
    edited.book[SETTINGS].append(["My margin", 12])
    edited.setting("Days in the month").offset(column=2).value = 28
    edited.setting("Sharpness of choice").value = 3
    assert edited.read() == small_scenario()
    told = [
        "“Offers Copy” is not read",
        "no sheet “Members”",
        "not a known label",
        "To change the setting",
        "Choice model",
    ]
    assert all(words in notice.message for words, notice in zip(told, edited.notices, strict=True))


def test_the_months_values_may_stay_while_it_is_turned_off(tmp_path):
    scenario = small_scenario()
    del scenario["customers"][1]
    edited = Edited(tmp_path, scenario)
    edited.setting("Plan a month").value = "No"
    assert "month" not in edited.read()
    assert [notice.pointer for notice in edited.notices] == ["/month/fees"]


def test_the_zero_that_some_programs_store_for_a_formula_is_not_its_value(edited):
    edited.setting("Market fees").value = "=4+4"
    with xlsxwriter.Workbook(edited.path, {"default_date_format": "yyyy-mm-dd"}) as copy:
        for sheet in edited.book:
            worksheet = copy.add_worksheet(sheet.title)
            for number, row in enumerate(sheet.values):
                worksheet.write_row(number, 0, row)
    with pytest.raises(dualtier.InvalidInput, match="no stored value"):
        dualtier.read_scenario(edited.path)


def test_a_workbook_has_no_formula_and_a_list_for_each_choice(tmp_path):
    edited = Edited(tmp_path, small_scenario(name="=1+1"))
    assert {cell.data_type for sheet in edited.book for row in sheet.rows for cell in row} <= {"s", "n", "d"}
    tier = edited.cell("Offers", "annual", "Tier").offset(row=20)
    [rule] = [rule for rule in tier.parent.data_validations.dataValidation if tier.coordinate in rule.sqref]
    sheet, cells = rule.formula1.split("!")
    assert [row[0].value for row in edited.book[sheet][cells]] == ["Intra-provincial", "Inter-provincial"]


def test_a_table_is_not_taken_for_a_scenario(tmp_path):
    openpyxl.Workbook().save(path := tmp_path / "prices.xlsx")
    with pytest.raises(dualtier.InvalidInput, match="not a scenario's workbook"):
        dualtier.read_scenario(path)


@pytest.mark.parametrize("suffix", ["xlsx", "yaml", "json"])
@pytest.mark.parametrize("limits", [Limits(file_bytes=500), Limits(cells=50)])
def test_an_upload_is_held_to_the_limits(tmp_path, suffix, limits):
    write_scenario(small_scenario(), path := tmp_path / f"scenario.{suffix}")
    with pytest.raises(dualtier.InvalidInput, match=r"than|over"):
        read_uploaded_scenario(path.read_bytes(), limits, pytest.fail)
