from datetime import date
from io import BytesIO

import openpyxl

from dualtier.reports.blocks import Report, TableBlock, money
from dualtier.reports.cell_references import cell, cells
from dualtier.reports.language import Speaker
from dualtier.reports.workbook import as_workbook


def test_a_formula_holds_its_value_a_date_is_a_date_and_a_name_is_neither():
    rows = [
        ["=1+1", date(2026, 1, 31), money(2)],
        ["2026-02-01", date(2026, 2, 1), money(3, f"{cell(0, 2, 'By day')}+1")],
        ["In all", "", money(5, f"SUM({cells(range(2), 2)})")],
    ]
    sheets = {"By day": TableBlock(["Name", "Day", "Money"], rows, has_total=True)}
    report = Report(
        kind="Any", title="", lead=[], headlines=[], banners=[], sections=[], footer="", sheets=sheets
    )
    file = as_workbook(report, Speaker("en"))
    formulas, values = (
        openpyxl.load_workbook(BytesIO(file), data_only=only)["By day"] for only in (False, True)
    )

    assert [each.value for each in formulas["C"]][1:] == [2, "='By day'!C2+1", "=SUM(C2:C3)"]
    assert [each.value for each in values["C"]][1:] == [2, 3, 5]
    assert values["B2"].value.date() == date(2026, 1, 31)
    assert [each.data_type for each in formulas["A"]] == ["s"] * 4
