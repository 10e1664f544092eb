import pytest

from tests.support.workbooks import Edited, small_scenario

MARKS = [
    "/retail/catalog_price",
    "/retail/bands",
    "/risk",
    "/market/contracts",
    "/customers/1/self_elasticity",
]


@pytest.fixture
def edited(tmp_path):
    return Edited(tmp_path, small_scenario(assumed=MARKS))


def is_yellow(cell):
    return cell.fill.fgColor.rgb == "FFFFF2CC"


def test_assumed_values_are_yellow_and_the_first_sheet_says_so(edited):
    assert "assumed" in edited.book.worksheets[0]["A2"].value
    assert [cell.value for cell in edited.book["Settings and rules"]["B"][3:] if is_yellow(cell)] == [
        450,
        0.9,
        0.5,
    ]
    assert is_yellow(edited.cell("Curves", "wind", "06:00"))
    assert is_yellow(edited.cell("Classes", "shops", "Self-elasticity"))
    assert not is_yellow(edited.cell("Classes", "works", "Self-elasticity"))
    assert edited.read()["assumed"] == MARKS


def test_with_nothing_assumed_nothing_is_yellow(tmp_path):
    assert not any(is_yellow(cell) for sheet in Edited(tmp_path).book for row in sheet.rows for cell in row)


def test_overtyping_a_value_clears_its_mark_and_no_other(edited):
    edited.setting("Catalog price").value = 451
    edited.setting("Risk aversion").value = 1
    edited.cell("Bands", "valley", "Clock times").value = "00:00-06:00"
    edited.cell("Bands", "peak", "Clock times").value = "12:00-24:00"
    edited.cell("Curves", "wind", "06:00").value = 301
    assert edited.read()["assumed"] == [
        "/risk/confidence",
        "/market/contracts/0",
        "/market/contracts/1/tier",
        "/customers/1/self_elasticity",
    ]


def test_a_value_that_is_right_can_be_checked_off(edited):
    edited.cell("Assumed values", "Catalog price", "Checked").value = "Yes"
    edited.book["Assumed values"].delete_rows(edited.find("Assumed values", "Risk").row)
    assert edited.read()["assumed"] == ["/retail/bands", "/market/contracts", "/customers/1/self_elasticity"]


def test_a_mark_follows_its_row_when_it_is_moved_and_renamed(edited):
    works, shops = (edited.book["Classes"][edited.find("Classes", name).row] for name in ("works", "shops"))
    for first, second in zip(works, shops, strict=True):
        first.value, second.value = second.value, first.value
    for sheet in ("Classes", "Load history", "Load history"):
        edited.find(sheet, "shops").value = "malls"
    assert edited.read()["assumed"][-1] == "/customers/0/self_elasticity"


def test_an_offer_of_ones_own_is_not_assumed(edited):
    sheet, row = edited.book["Offers"], edited.find("Offers", "annual").row
    sheet.insert_rows(row)
    for column, value in enumerate(["mine", "Intra-provincial", 365], 1):
        sheet.cell(row, column, value)
    assert edited.read()["assumed"][3:5] == ["/market/contracts/1", "/market/contracts/2"]


def test_marks_stay_if_the_record_of_their_values_is_lost(edited):
    del edited.book["dualtier"]
    assert edited.read()["assumed"] == MARKS


def test_a_load_whose_unit_is_assumed_is_listed_as_such_and_is_not_yellow(tmp_path):
    book = Edited(tmp_path, small_scenario(assumed=["/customers/0/base_load"])).book
    cells = [cell for sheet in book for row in sheet.iter_rows(min_row=3) for cell in row]
    assert not any(map(is_yellow, cells))
    assert sum("Only the unit" in str(cell.value) for cell in cells) == 1
