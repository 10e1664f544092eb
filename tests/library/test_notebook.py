"""From a scenario file to a plan, its tables and a report, with no server and no command."""

import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import dualtier
from tests.library.test_frames import DATES, FIXED, LOAD, PRICES, scenario


@pytest.fixture(scope="module")
def plan():
    return dualtier.evaluate(scenario(), FIXED, {"annual": [10, 20, 30, 40]})


@pytest.fixture(scope="module")
def results(plan):
    dated = scenario(dates=DATES)
    return {
        "optimize": dualtier.solve(dated),
        "evaluate": plan,
        "frontier": dualtier.frontier(dated, [0, 1]),
        "backtest": dualtier.backtest(dated, 2, 1),
        "stress": dualtier.stress(dated, plan),
        "quote": dualtier.quote(dated, plan, LOAD),
        "quote_many": dualtier.quote_many(dated, plan, [{"name": "Mill", "load": LOAD}]),
        "settle": dualtier.settle(dated, [{"name": "Works", "load": [LOAD] * 3, "tariffs": FIXED}]),
    }


def test_every_result_has_tables_a_short_repr_and_a_summary(results):
    for kind, result in results.items():
        frames = [pd.DataFrame(columns) for columns in result.tables().values()]

        assert not frames[0].empty, kind
        assert len(repr(result)) < 300, kind
        assert "Made up" in str(result), kind
        assert "CNY" in result._repr_html_(), kind


def test_a_plans_tables_hold_its_figures(plan):
    tables = {name: pd.DataFrame(columns) for name, columns in plan.tables().items()}
    by_day = [430 * 390 - 365 * 100 - 50 * a - 80 * b - 110 * c - 50 * d for a, b, c, d in PRICES]

    assert tables["tariffs"].iloc[0].tolist() == ["fixed", "discount", None, 20]
    assert tables["volumes"].iloc[1].tolist() == ["annual", 1, "06:00", 20]
    assert tables["periods"].intra_spot.tolist() == [50, 80, 110, 50]
    assert tables["days"].profit.tolist() == pytest.approx(by_day)
    assert tables["breakdown"].amount.sum() == pytest.approx(sum(by_day) / 3)
    assert f"margin {sum(by_day) / 3 / 390:.2f} CNY/MWh; load kept 100%" in repr(plan)


def test_a_plan_with_no_purchases_still_has_its_tables():
    offer = {"name": "annual", "tier": "intra", "base_price": 365, "min_volume": 9000}
    plan = dualtier.evaluate(scenario(contracts=[offer]), FIXED)
    tables = {name: pd.DataFrame(columns) for name, columns in plan.tables().items()}

    assert tables["volumes"].empty
    assert not tables["violations"].empty
    assert "has violations" in repr(plan)


def test_the_summary_shows_assumed_values_and_keeps_a_users_text_as_text():
    hostile = {"name": "<script>", "currency": "<b>", "assumed": ["/retail/catalog_price"]}
    offer = {"name": "<img>", "tier": "intra", "base_price": 365}
    page = dualtier.evaluate(scenario(contracts=[offer]) | hostile, FIXED)._repr_html_()

    assert "/retail/catalog_price" in page
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script", "<img", "<b>/MWh"))


def test_a_scenario_is_read_with_its_files_and_what_was_noticed_is_heard(tmp_path, caplog):
    hours = pd.date_range("2026-03-01", periods=72, freq="h", name="time")
    pd.Series(range(300, 372), hours, name="price").drop(hours[30]).to_csv(tmp_path / "prices.csv")
    document = scenario({"file": "prices.csv", "periods": 4})
    (tmp_path / "scenario.json").write_text(json.dumps(document))

    read = dualtier.read_scenario(str(tmp_path / "scenario.json"))
    dualtier.read_scenario(tmp_path / "scenario.json", on_notice=(heard := []).append)

    assert read.market.dates == [DATES[0], DATES[2]]
    assert read.market.intra_spot_price[0] == [302.5, 308.5, 314.5, 320.5]
    assert "2026-03-02" in caplog.text
    assert "days_skipped" in [notice.code for notice in heard]
    assert len(repr(read)) < 200


def test_a_report_is_a_page_or_a_workbook_as_its_name_says(plan, tmp_path):
    dualtier.write_report(plan, scenario(), tmp_path / "plan.html", lang="zh")
    dualtier.write_report(plan, scenario(), str(tmp_path / "plan.XLSX"))

    assert "期望利润" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert openpyxl.load_workbook(tmp_path / "plan.XLSX").sheetnames


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"path": "plan.pdf"}, "/path"),
        ({"lang": "cn"}, "/lang"),
        ({"scenario": scenario(PRICES[:2])}, "/scenario"),
        ({"result": {}}, "/result"),
        ({"path": "nowhere/plan.html"}, ""),
    ],
)
def test_a_report_that_cannot_be_right_is_not_written(plan, change, pointer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(dualtier.InvalidInput) as raised:
        dualtier.write_report(**{"result": plan, "scenario": scenario(), "path": "plan.html"} | change)

    assert [fault.pointer for fault in raised.value.faults] == [pointer]
    assert not any(tmp_path.iterdir())


_HEAVY = {"alembic", "babel", "celery", "fastapi", "jinja2", "ortools", "pandas", "python_calamine", "ruamel"}
_HEAVY |= {"sqlalchemy", "starlette", "xlsxwriter", "dualtier.files", "dualtier_service"}


@pytest.mark.parametrize(
    ("package", "unwanted"), [("dualtier", {"httpx", "dualtier.reports"}), ("dualtier_client", set())]
)
def test_an_import_loads_no_reader_template_solver_or_server(package, unwanted):
    code = f"import sys, {package}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert set(loaded.split()) & (_HEAVY | unwanted) == set()
