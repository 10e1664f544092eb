import json
from datetime import date

import numpy as np
import pytest
import yaml

import dualtier
from dualtier import InvalidInput
from dualtier_cli.jobs import read_scenario
from tests.support.cases import case, market_file
from tests.support.exports import DATES, as_text, as_xlsx, by_day, made_up_values, stamped
from tests.support.processes import run

PRICES, QUARTERS = made_up_values(), np.abs(made_up_values(96)).tolist()


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "prices.xlsx").write_bytes(as_xlsx(stamped(PRICES, header="日前出清电价")))
    (tmp_path / "inter.csv").write_bytes(as_text(by_day(PRICES, [*DATES[1:], date(2024, 3, 2)])))
    (tmp_path / "load.csv").write_bytes(as_text(stamped(QUARTERS, header="有功功率(kW)"), "gbk"))
    return tmp_path


def scenario_with(folder, market, base_load="{file: load.csv}"):
    (folder / "scenario.yaml").write_text(
        f"""\
name: 售电  # a comment
market: {market}
retail: {{catalog_price: 9e2, bands: {["flat"] * 24}, packages: [fixed], discount: {{min: 0, max: 050}}}}
customers:
  - name: no
    base_load: {base_load}
    self_elasticity: -0.2
    weights: {{price: 1, risk: 0, comfort: 0}}
""",
        encoding="utf-8",
    )
    return folder / "scenario.yaml"


def test_import_prints_the_table_alone_or_says_what_it_understood(folder):
    table = json.loads(run("import", folder / "inter.csv", "--json").stdout)
    assert (table["dates"][0], table["values"], table["unit"]) == ("2024-02-29", PRICES, "CNY/MWh")
    summary = run("import", folder / "load.csv", "--periods", 24).stdout
    for fact in (
        "有功功率(kW)",
        "kW (power)",
        "15 minutes",
        "start",
        "3 days × 24",
        "2024-02-28 to 2024-03-01",
    ):
        assert fact in summary


def test_a_doubt_exits_with_2_and_names_the_file_and_the_flag(folder):
    (folder / "a.csv").write_bytes(
        as_text(stamped(PRICES[:1], [date(2026, 1, 2)], spelling="%d/%m/%Y %H:%M"))
    )
    doubt = run("import", "a.csv", "--json", cwd=folder)
    assert (doubt.returncode, doubt.stdout) == (2, "")
    assert doubt.stderr.startswith("a.csv: --date-order: ")
    assert (
        "a.csv: --load-date-order: "
        in run("init", "--prices", "inter.csv", "--load", "a.csv", cwd=folder).stderr
    )
    assert "2026-01-02" in run("import", "a.csv", "--date-order", "dmy", cwd=folder).stdout


def test_series_are_aligned_on_their_shared_dates_and_a_load_becomes_a_typical_day(folder, capsys):
    market = (
        "{intra_spot_price: {file: prices.xlsx, column: 日前出清电价}, inter_spot_price: {file: inter.csv}}"
    )
    scenario = read_scenario(scenario_with(folder, market))
    assert scenario["market"] == {
        "intra_spot_price": PRICES[1:],
        "inter_spot_price": PRICES[:2],
        "dates": ["2024-02-29", "2024-03-01"],
    }
    mean_kw = np.reshape(QUARTERS, (3, 24, 4)).mean(axis=(0, 2))
    assert scenario["customers"][0]["base_load"] == pytest.approx(mean_kw / 1000)
    dropped = [line for line in capsys.readouterr().err.splitlines() if "Dropped" in line]
    assert [line[-11:-1] for line in dropped] == ["2024-02-28", "2024-03-02"]


def test_a_file_is_aligned_with_prices_that_are_written_out(folder):
    dates = "[2024-02-28, 2024-02-29, 2024-03-01]"
    market = f"{{intra_spot_price: {PRICES}, dates: {dates}, inter_spot_price: {{file: inter.csv}}}}"
    aligned = read_scenario(scenario_with(folder, market))["market"]
    assert (aligned["intra_spot_price"], aligned["inter_spot_price"]) == (PRICES[1:], PRICES[:2])


@pytest.mark.parametrize(
    ("days", "kept"),
    [("from: 2024-02-29", [1, 2]), ("to: '2024-02-29'", [0, 1]), ("skip: [2024-02-29]", [0, 2])],
)
def test_a_reference_may_choose_its_days(folder, days, kept):
    scenario = read_scenario(scenario_with(folder, f"{{intra_spot_price: {{file: prices.xlsx, {days}}}}}"))
    assert scenario["market"]["intra_spot_price"] == [PRICES[day] for day in kept]


def test_yaml_has_no_surprises(folder):
    scenario = read_scenario(scenario_with(folder, "{}"))
    retail = scenario["retail"]
    assert (scenario["customers"][0]["name"], retail["catalog_price"], retail["discount"]["max"]) == (
        "no",
        900,
        50,
    )


@pytest.mark.parametrize(
    ("market", "cause"),
    [
        ("{intra_spot_price: {file: absent.csv}}", "absent.csv: Cannot be read"),
        ("{intra_spot_price: {file: prices.xlsx, colum: a}}", 'Did you mean "column"?'),
        ("{intra_spot_price: {file: prices.xlsx, form: 2024-01-01}}", 'Did you mean "from"?'),
        ("{intra_spot_price: {file: prices.xlsx, from: 2025-01-01}}", "runs from 2024-02-28"),
        ("{intra_spot_price: {file: prices.xlsx, to: 2024-02-30}}", "/market/intra_spot_price/to: "),
        ("{intra_spot_price: {file: load.csv}}", "prices are needed"),
        (
            "{intra_spot_price: {file: prices.xlsx, to: 2024-02-28}, inter_spot_price: {file: inter.csv}}",
            "no date",
        ),
        ("{dates: [], dates: []}", "duplicate key"),
        ("[1, 2", "Not valid YAML at line 3"),
        ("!!python/object/apply:os.getcwd []", "Not valid YAML"),
    ],
)
def test_a_fault_in_a_scenario_file_says_where(folder, market, cause):
    with pytest.raises(InvalidInput, match=r"scenario\.yaml: ") as error:
        read_scenario(scenario_with(folder, market))
    assert cause in str(error.value)


def test_a_scenario_in_yaml_is_the_same_as_in_json():
    solved = run("solve", "-", "--json", input=yaml.safe_dump(case("tiny")))
    assert json.loads(solved.stdout)["objective"] == dualtier.solve(case("tiny")).objective


def test_files_are_read_before_anything_is_sent(folder, embedded):
    path = scenario_with(folder, "{intra_spot_price: {file: prices.xlsx}}")
    here, there = (run("solve", path, "--json", *where) for where in ([], ["--url", embedded.url]))
    assert json.loads(there.stdout)["objective"] == json.loads(here.stdout)["objective"]


def test_init_writes_what_the_service_would_and_marks_each_guess(folder, embedded):
    (folder / "prices.xlsx").write_bytes(
        as_xlsx(stamped([QUARTERS[0], [0] * 96, QUARTERS[2]], header="电价"))
    )
    (folder / "load.csv").write_bytes(as_text(stamped(np.abs(PRICES).tolist(), header="load")))
    (folder / "plans").mkdir()
    command = [
        "init",
        "--prices",
        "prices.xlsx",
        "--load",
        "load.csv",
        "--load-unit",
        "kWh",
        "-o",
        "plans/a.yaml",
    ]
    assert run(*command, cwd=folder).returncode == 0
    files = {
        name: (folder / file).read_bytes() for name, file in (("prices", "prices.xlsx"), ("load", "load.csv"))
    }
    starter = embedded.http.post("/v1/tables/scenario", files=files, data={"load_unit": "kWh"}).json()
    assert read_scenario(folder / "plans/a.yaml") == starter["scenario"]
    assert starter["scenario"]["market"]["dates"] == ["2024-02-28", "2024-03-01"]
    text = (folder / "plans/a.yaml").read_text(encoding="utf-8")
    assert all(f"# ASSUMED. {each['note']}" in text for each in starter["assumed"])
    assert "File exists" in run(*command, cwd=folder).stderr


def test_two_commands_make_a_plan_of_shandongs_files(tmp_path):
    prices = market_file("shandong_2026h1_da_rt_hourly.json")
    load = market_file("shandong_2026h1_retailer_portfolio_hourly.json")
    scenario = run("init", "--prices", prices, "--load", load).stdout
    assert len(scenario.splitlines()) < 60
    (tmp_path / "scenario.yaml").write_text(scenario, encoding="utf-8")
    plan = json.loads(run("solve", tmp_path / "scenario.yaml", "--json").stdout)
    assert (plan["feasible"], len(plan["profit_by_day"])) == (True, 2 * 60)
