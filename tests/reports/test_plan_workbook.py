"""A trader can follow a plan's workbook from its inputs down to its profit."""

import shutil
import subprocess
from datetime import date
from io import BytesIO

import numpy as np
import openpyxl
import pytest

import dualtier
from dualtier.reports.workbook import as_workbook
from tests.support.cases import case, changed, some_tariffs
from tests.support.made_up import random_scenario, random_tariffs
from tests.support.reports import rendered, report

EVERY_PACKAGE = ["fixed", "time_of_use", "split", "capped", "indexed", "linked"]
LINKED = {"ratio": 0.6, "discount": 40}


def under_every_rule():
    """With held contracts, both markets, a load that goes with prices, and rules that all bite."""
    scenario = case("tiny")
    prices = np.array(scenario["market"]["intra_spot_price"])
    history = (scenario["customers"][0]["base_load"] * (1 + prices / 2000)).tolist()
    month = {
        "days": 31,
        "fees": 7,
        "price_cap": 385,
        "margin_refund": {"threshold": 1, "share": 0.7},
        "cover": {"contract_price": 380, "min": 0.8, "max": 0.82, "multiple": 1.2},
    }
    changes = {
        "/month": month,
        "/market/contracts/0/base_price": 280,
        "/retail/packages": EVERY_PACKAGE,
        "/retail/fee": {"min": 0, "max": 50},
        "/customers/0/load_history": history,
        "/market/held_contracts": [{"name": "signed", "volume": [90, 5, 5, 5], "price": 350}],
    }
    return changed(scenario, changes), some_tariffs("tiny") | {"indexed": {"fee": 9}, "linked": LINKED}


def plans():
    scenario, tariffs = under_every_rule()
    yield "month-en", scenario, dualtier.evaluate(scenario, tariffs), "en"
    yield "month-zh", scenario, dualtier.evaluate(scenario, tariffs), "zh"
    for name in ("tiny", "tiny-edges", "tiny-home"):
        yield name, case(name), dualtier.evaluate(case(name), some_tariffs(name)), "en"


def assert_comes_to_the_plan(workbook, plan):
    days, (_, _, _, by_outcome, _, breakdown, *_) = plan.month_days or 1, workbook.worksheets
    close = {"rel": 1e-9, "abs": 1e-9 * days * plan.breakdown.revenue}
    assert [row[-1] / days for row in [*by_outcome.values][1:]] == pytest.approx(plan.profit_by_day, **close)
    _, revenue, *_, profit = breakdown.values
    assert (revenue[1] / days, profit[1] / days) == pytest.approx(
        (plan.breakdown.revenue, plan.expected_profit), **close
    )
    assert profit[2] == pytest.approx(plan.margin, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_values_of_the_formulas_are_the_plans(seed):
    scenario = random_scenario(seed)
    plan = dualtier.evaluate(scenario, random_tariffs(scenario, 0))
    _, workbook = rendered(plan, scenario)
    if plan.breakdown:
        assert_comes_to_the_plan(workbook, plan)
    else:
        assert [row[-1] for row in workbook["Daily profit"].values][1:] == pytest.approx(plan.revenue_by_day)


def test_fees_refund_and_recovery_have_their_lines_for_the_whole_month():
    scenario, tariffs = under_every_rule()
    plan = dualtier.evaluate(scenario, tariffs)
    page, workbook = rendered(plan, scenario)
    lines = {row[0]: row[1] for row in workbook["Breakdown"].values}
    for title, per_day in {
        "Market fees": -7 * sum(plan.demand),
        "Margin refunded": plan.breakdown.refund,
        "Recovery on cover": plan.breakdown.cover_recovery,
    }.items():
        assert per_day < -1
        assert lines[title] == pytest.approx(31 * per_day)
        assert f"{title}{31 * per_day:,.0f}" in page.text


@pytest.mark.skipif(not shutil.which("soffice"), reason="Install libreoffice-calc to recalculate workbooks.")
def test_libreoffice_recalculates_the_formulas_to_the_plans_profit_and_follows_a_changed_input(tmp_path):
    made = {}
    for name, scenario, plan, language in plans():
        # openpyxl drops the values of formulas, so what comes back is LibreOffice's own.
        workbook = openpyxl.load_workbook(BytesIO(as_workbook(*report(plan, scenario, language))))
        workbook.save(tmp_path / f"{name}.xlsx")
        made[name] = plan
        if name == "month-en":
            next(row for row in workbook["Inputs"] if row[0].value == "Market fees")[1].value = 12
            workbook.save(tmp_path / "changed.xlsx")
            volumes = {each.name: each.volume for each in plan.contracts}
            made["changed"] = dualtier.evaluate(changed(scenario, {"/month/fees": 12}), plan.tariffs, volumes)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run([*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    for name, plan in made.items():
        assert_comes_to_the_plan(
            openpyxl.load_workbook(tmp_path / "out" / f"{name}.xlsx", data_only=True), plan
        )


def test_the_workbook_has_the_inputs_with_those_assumed_marked_and_the_prices_by_real_dates():
    days = [date(2026, 3, day) for day in (1, 2, 3)]
    scenario = case("tiny", {"/market/dates": list(map(str, days)), "/assumed": ["/retail/catalog_price"]})
    _, workbook = rendered(dualtier.evaluate(scenario, some_tariffs("tiny")), scenario)

    assert [row for row in workbook["Inputs"].values if row[3] == "Assumed"] == [
        ("Catalog price", scenario["retail"]["catalog_price"], "CNY/MWh", "Assumed")
    ]
    _, *rows = workbook["Spot prices"].values
    assert [row[0].date() for row in rows] == days
    assert [list(row[1:]) for row in rows] == scenario["market"]["intra_spot_price"]
    assert workbook["Daily profit"]["A2"].value.date() == days[0]


def test_no_formula_grows_with_the_number_of_contracts():
    """Excel refuses a workbook with a formula of more than 8,192 characters."""
    offer = case("tiny")["market"]["contracts"][1] | {"min_volume": 0}
    scenario = case("tiny", {"/market/contracts": [offer | {"name": f"offer {each}"} for each in range(80)]})
    made = report(dualtier.evaluate(scenario, some_tariffs("tiny")), scenario)
    workbook = openpyxl.load_workbook(BytesIO(as_workbook(*made)))
    assert (
        max(len(cell.value) for sheet in workbook for row in sheet for cell in row if cell.data_type == "f")
        < 300
    )
