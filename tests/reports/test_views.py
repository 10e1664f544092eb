import re
from io import BytesIO

import numpy as np
import openpyxl
import pytest

import dualtier
from dualtier.reports.workbook import as_workbook
from tests.support.cases import answers, case, some_tariffs
from tests.support.made_up import random_scenario, random_tariffs
from tests.support.reports import FORMULA, MARKUP, ODD_NAMES, rendered, report


@pytest.fixture(scope="module")
def results():
    scenario = case("tiny", ODD_NAMES)
    plan = dualtier.solve(scenario)
    return {
        "optimize": plan,
        "frontier": dualtier.frontier(scenario, [0, 2]),
        "backtest": dualtier.backtest(scenario, 1, 1),
        "stress": dualtier.stress(scenario, plan, [{"name": MARKUP, "periods": [1], "price_shift": 90}]),
        "quote": dualtier.quote(scenario, plan, [1, 2, 3, 4]),
    }


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("kind", ["optimize", "frontier", "backtest", "stress", "quote"])
def test_every_view_stands_alone_has_units_and_keeps_names_as_text(results, kind, language):
    page, _ = rendered(results[kind], case("tiny", ODD_NAMES), language)
    workbook = openpyxl.load_workbook(
        BytesIO(as_workbook(*report(results[kind], case("tiny", ODD_NAMES), language)))
    )
    assert (page.tags.count("script"), "i" in page.tags, page.links) == (3, False, ["data:,"])
    assert page.charts
    assert all(
        chart["y_title"] and all(each["name"] for each in chart["series"]) for chart in page.charts.values()
    )
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if FORMULA in str(cell.value) or MARKUP in str(cell.value)} == {
        "s"
    }
    assert FORMULA in [cell.value for cell in cells]


def test_the_report_opens_with_the_decision_and_the_warnings_and_its_charts_add_up():
    known = answers("tiny-home")["evaluations"][0]
    plan = dualtier.evaluate(case("tiny-home"), known["tariffs"])
    page, _ = rendered(plan, case("tiny-home"))

    assert re.search(
        r"Load kept\s*97.0%.*Expected profit\s*17,362.*Sell, in CNY.*At confidence 0.95.*What to charge",
        page.text,
        re.DOTALL,
    )
    prices = page.series("Expected package prices against the spot price")
    assert prices["Fixed price"] == pytest.approx([450 - 79.21] * 4)
    assert prices["Spot plus fee"][2] == pytest.approx(700 + 32.98)
    assert prices["Intra-provincial spot, on 90% of days"][0] == [-40, 260]
    purchases = page.series("Purchases by source against demand")
    assert purchases.pop("Demand") == pytest.approx(known["demand"])
    assert np.sum(list(purchases.values()), axis=0) == pytest.approx(known["demand"])
    assert page.series("From revenue down to profit")["Expected profit"][-1] == pytest.approx(
        [0, known["expected_profit"]]
    )
    assert [day for day in page.series("Profit on each price day")["Bad days"] if day] == pytest.approx(
        [-known["cvar"]]
    )


def test_the_workbook_has_numbers_as_numbers_and_periods_as_clock_times():
    plan = dualtier.evaluate(case("tiny-home"), some_tariffs("tiny-home"), {"home": [10, 20, 30, 40]})
    _, workbook = rendered(plan, case("tiny-home"))
    assert workbook.sheetnames[:4] == ["Summary", "Tariffs", "Purchases", "Daily profit"]
    assert list(workbook["Summary"].values)[3] == (
        "Expected profit",
        pytest.approx(plan.expected_profit),
        "CNY a day",
    )
    assert list(workbook["Tariffs"].values)[1][:4] == (
        "Fixed price",
        "Discount",
        79.21,
        pytest.approx(370.79),
    )
    heading, *periods = workbook["Purchases"].values
    assert [(*row[:2], row[heading.index("home, MWh per period")]) for row in periods] == [
        ("00:00", "06:00", 10), ("06:00", "12:00", 20), ("12:00", "18:00", 30), ("18:00", "24:00", 40),
    ]  # fmt: skip
    assert [row[-1] for row in workbook["Daily profit"].values][1:] == pytest.approx(plan.profit_by_day)


def test_a_tariff_on_a_fine_grid_is_shown_in_full():
    tariffs = some_tariffs("tiny") | {"fixed": {"discount": 12.345}, "split": {"ratio": 0.33125}}
    page, _ = rendered(dualtier.evaluate(case("tiny"), tariffs), case("tiny"))
    assert re.search(r"437.655\s*Discount 12.345.*33.125%", page.text, re.DOTALL)


@pytest.mark.parametrize("seed", range(35, 50))
def test_any_plan_can_be_shown_even_one_with_no_purchases(seed):
    scenario = random_scenario(seed, contracts=6 if seed == 35 else None, classes=14 if seed == 36 else None)
    plan = dualtier.evaluate(scenario, random_tariffs(scenario, 0))
    page, _ = rendered(plan, scenario, "zh")
    assert ("不能直接使用" in page.text) != plan.feasible
    if plan.spot:
        purchases = page.series("分来源购电量与用电量")
        assert purchases.pop("用电量") == pytest.approx(np.sum(list(purchases.values()), axis=0))
