import shutil
import subprocess
from io import BytesIO

import openpyxl
import pytest

import dualtier
from dualtier.reports.workbook import as_workbook
from tests.support.books import scenario_on, tiny_options, tiny_scenario
from tests.support.cases import some_tariffs
from tests.support.reports import FORMULA, MARKUP, printed, rendered, report

SCENARIO = tiny_scenario()
STATEMENT = dualtier.settle(
    SCENARIO, **tiny_options({"/accounts/0/name": FORMULA, "/accounts/1/name": MARKUP})
)


def test_a_month_reads_like_a_statement_and_customers_who_lose_most_come_first():
    text = printed(STATEMENT, SCENARIO)
    assert "Revenue 693.000 433.08 300,122.00 Contracts for difference 80.000 60.00 -4,800.00" in text
    assert "Recovery on declarations – – -832.00 Profit 693.000 6.01 4,161.80" in text
    by_profit, by_margin = text.split("Customers by profit")[1].split("Customers by margin")
    assert by_profit.index("1 C ") < by_profit.index("3 D ") < by_profit.index(f"4 {FORMULA} ")
    assert by_margin.index("1 D ") < by_margin.index("2 C ")


def test_in_chinese_it_is_in_the_markets_terms_and_names_stay_text():
    page, workbook = rendered(STATEMENT, SCENARIO, "zh")
    assert all(term in page.text for term in ("日前市场电费", "偏差收益回收", "只结算了 2 天", MARKUP))
    assert [cell.data_type for cell in workbook["分户分月明细"]["B"] if cell.value == FORMULA] == ["s", "s"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="Install libreoffice-calc to recalculate workbooks.")
def test_the_workbooks_formulas_hold_the_values_that_libreoffice_finds(tmp_path):
    written = as_workbook(*report(STATEMENT, SCENARIO))
    formulas = openpyxl.load_workbook(BytesIO(written))
    formulas.save(tmp_path / "bare.xlsx")  # without their values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "bare.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    held, found = (
        openpyxl.load_workbook(each, data_only=True)
        for each in (BytesIO(written), tmp_path / "out/bare.xlsx")
    )
    for sheet, rows in (("Statement", 2), ("Customers by month", 8), ("Customers by profit", 4)):
        _headings, *body, total = held[sheet].values
        assert (len(body), total[-2]) == (rows, pytest.approx(4161.8 - 21220))
        assert all(cell.data_type == "f" for cell in [*formulas[sheet].rows][-1][3:])
        for ours, theirs in zip([*body, total], [*found[sheet].values][1:], strict=True):
            assert ours[3:] == pytest.approx(theirs[3:], abs=1e-6)


def test_a_long_book_is_shown_by_its_ends_and_the_workbook_has_it_all():
    scenario = scenario_on([[300]], ["2026-01-01"])
    accounts = [
        {"name": f"no. {fee}", "load": [[1]], "tariffs": {"indexed": {"fee": fee}}}
        for fee in range(-100, 200)
    ]
    page, workbook = rendered(dualtier.settle(scenario, accounts), scenario)
    assert [*page.charts["Profit by customer"]["labels"]] == [
        f"no. {fee}" for fee in (*range(-100, -85), *range(195, 200))
    ]
    assert "You lost money on 100 of them, 5,050 CNY in all" in page.text
    assert workbook["Customers by month"].max_row == 1 + 300 + 1


def test_quotes_are_ranked_in_the_report_and_the_workbook():
    plan = dualtier.evaluate(SCENARIO, some_tariffs("tiny-month"))
    prospects = [{"name": MARKUP, "load": [0, 0, 1, 0]}, {"name": FORMULA, "load": [1, 0, 0, 0]}]
    page, workbook = rendered(dualtier.quote_many(SCENARIO, plan, prospects), SCENARIO)
    assert page.charts["Break-even price by prospect"]["labels"] == [FORMULA, MARKUP]
    assert [row[:3] for row in workbook["Quotes"].values][1:] == [(1, FORMULA, 2), (2, MARKUP, 2)]
