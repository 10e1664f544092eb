"""From a trader's files to a statement: through the command, and over HTTP."""

import json

import pytest
from click.testing import CliRunner

from dualtier_cli.main import cli
from tests.support.books import (
    figures_of,
    hourly_csv,
    meters_csv,
    tiny_options,
    tiny_scenario,
    tiny_statement,
)
from tests.support.cases import REMOVED
from tests.support.problems import pointers

OPTIONS, MARKET = tiny_options(), tiny_scenario()["market"]
DATES, LOADS = MARKET["dates"], {each["name"]: each["load"] for each in OPTIONS["accounts"]}
ACCOUNTS = """用户,套餐,电价,服务费,联动比例,保底价,封顶价
A,固定价格,480
C,固定价与现货联动,440,,20%
D,保底封顶,,,50%,350,520
其他,现货联动,,20
"""
PRICES = hourly_csv(
    DATES, {"日前价格(元/MWh)": OPTIONS["day_ahead_price"], "实时价格(元/MWh)": MARKET["intra_spot_price"]}
)
FILES = {
    "scenario": json.dumps(tiny_scenario()),
    "meters": meters_csv(DATES, LOADS),
    "accounts": ACCOUNTS,
    "day_ahead_price": PRICES,
    "real_time_price": PRICES,
    "declared": hourly_csv(
        DATES, {"申报电量(MW)": [[each / 6 for each in day] for day in OPTIONS["declared"]]}
    ),
}
EXPECTED = figures_of(tiny_statement()["months"])


@pytest.fixture
def settle(tmp_path, monkeypatch):
    def command(*flags, status=0, **changes):
        for name, text in (FILES | changes).items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        files = [f"--{name.replace('_', '-')}={name}" for name in FILES | changes if name != "scenario"]
        arguments = ["settle", "scenario", *files, "--by", "用户", "--declaration-band", "20%", *flags]
        done = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        assert done.exit_code == status, done.output
        return json.loads(done.stdout) if "--json" in flags else done.output

    monkeypatch.chdir(tmp_path)
    return command


def said(statement, code):
    return " ".join(notice["message"] for notice in statement["warnings"] if notice["code"] == code)


def test_the_files_of_the_tiny_months_give_their_statement(settle):
    statement = settle("--json")
    assert figures_of(statement["months"]) == pytest.approx(EXPECTED, abs=1e-6)
    assert said(statement, "default_tariffs").endswith('"B".')


def test_days_are_matched_by_date_and_those_left_out_are_named_with_their_energy(settle):
    loads = {name: [days[2], [1] * 4] for name, days in LOADS.items()}
    statement = settle("--json", meters=meters_csv(["2026-02-01", "2026-02-02"], loads))
    assert figures_of(statement["months"]) == pytest.approx(
        figures_of(tiny_statement()["months"][1:]), abs=1e-6
    )
    assert "not settled: 2026-01-30 to 2026-01-31." in said(statement, "days_dropped")
    assert "16.000 MWh is not billed" in said(statement, "days_dropped")


def test_one_month_may_be_settled_alone(settle):
    statement = settle("--json", "--month", "2026-01")
    assert [month["profit"] for month in statement["months"]] == pytest.approx([4161.8])
    assert not said(statement, "days_dropped")


def test_contracts_from_files_settle_against_the_price_that_is_named(settle):
    curve = hourly_csv(DATES, {"合约电量(MWh)": [[1] * 4] * 3, "合约均价(元/MWh)": [[400] * 4] * 3})
    statement = settle("--json", "--reference", "day-ahead", contract_volume=curve, contract_price=curve)
    assert statement["months"][1]["contracts"] == pytest.approx(6 * (4 * 400 - 250 - 400 - 820 - 390))


@pytest.mark.parametrize(
    ("flags", "changes", "message"),
    [
        ([], {"accounts": ACCOUNTS.replace("20%", "20")}, "accounts: Cell E3"),
        ([], {"scenario": json.dumps(tiny_scenario({"/market/dates": REMOVED}))}, "scenario: /market/dates"),
        ([], {"meters": meters_csv(["2025-01-01"], {"A": [[1] * 4]})}, "meters: It has 2025-01-01, but"),
        ([], {"meters": meters_csv(DATES, {"A": [[1] * 4, [1, -1, 1, 1], [1] * 4]})}, '"A" on 2026-01-31'),
        ([], {"contract_price": PRICES}, "--contract-volume: is missing"),
        (["--month", "2026-05"], {}, "--month: The scenario has prices only for 2026-01-30 to 2026-02-01"),
    ],
)
def test_a_fault_names_its_file_or_flag(settle, flags, changes, message):
    assert message in settle(*flags, status=2, **changes)


def upload(service, fields, **changes):
    files = {name: text.encode() for name, text in (FILES | changes).items() if text}
    return service.http.post("/v1/tables/accounts", files=files, data=fields)


def test_the_service_turns_the_same_files_into_a_job(embedded):
    given = upload(embedded, {"meters_by": "用户"}).raise_for_status().json()
    assert ("default_tariffs", "/accounts") in [(each["code"], each["pointer"]) for each in given["warnings"]]
    job = embedded.ended(
        embedded.submit(given["scenario"], "settle", **given["options"], declaration_band=0.2)
    )
    assert figures_of(embedded.result(job["id"])["months"]) == pytest.approx(EXPECTED, abs=1e-6)


def test_the_service_points_at_the_field_of_the_form(embedded):
    by = {"meters_by": "用户"}
    assert "/meters_by" in pointers(upload(embedded, {}, declared=None))
    assert pointers(upload(embedded, by, accounts=None)) == {"/accounts"}
    assert pointers(upload(embedded, by, accounts="用户,套餐\nA,无此套餐")) == {"/accounts"}
    assert pointers(upload(embedded, by, scenario="[")) == {"/scenario"}
