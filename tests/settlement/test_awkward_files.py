"""The made-up files of tests/data/awkward through `settle`. Each right value is worked by hand."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from dualtier_cli.main import cli

AWKWARD = Path(__file__).parents[1] / "data" / "awkward"


@pytest.fixture
def settle(monkeypatch):
    def command(*flags, meters="meters.csv", accounts="accounts.csv", status=0):
        files = ["scenario.json", "--meters", meters, "--accounts", accounts]
        done = CliRunner().invoke(cli, ["settle", *files, "--by", "户名", "--json", *flags])
        assert done.exit_code == status, done.output
        if status:
            return done.output
        statement = json.loads(done.stdout)
        return statement["months"][0] | {each["code"]: each["message"] for each in statement["warnings"]}

    monkeypatch.chdir(AWKWARD)
    return command


@pytest.mark.parametrize(
    ("file", "contracts"),
    [
        ("contract-weights.csv", 48 * (1 * 100 + 3 * 20)),
        ("several-contracts.csv", 48 * (1 * 100 + 3 * 20)),
        ("sold-contract.csv", 2_400),
        ("no-contract-blank.csv", 3_600),
    ],
)
def test_contracts_settle_at_the_sum_of_each_volume_times_its_own_price(settle, file, contracts):
    month = settle("--contract-volume", file, "--contract-price", file)
    assert (month["energy"], month["contracts"]) == pytest.approx((96, contracts))
    assert month["profit"] == pytest.approx(48 * 400 + 48 * 300 - 96 * 300 - contracts)


def test_bills_on_one_spot_price_and_costs_on_another_are_pointed_out(settle):
    month = settle("--real-time-price", "indexed-price.csv", accounts="accounts-indexed.csv")
    assert all(figure in month["spot_prices_differ"] for figure in ("300.0", "500.0", "19,200 CNY"))
    assert "spot_prices_differ" not in settle("--real-time-price", "indexed-price.csv")


def test_registers_are_billed_only_by_their_differences(settle):
    flags, file = ["--meters-multiplier", "apply"], "register-billed.csv"
    assert "--meters-registers" in settle(*flags, meters=file, status=2)
    assert settle(*flags, "--meters-registers", "differences", meters=file)["energy"] == pytest.approx(143.5)


def test_one_customers_registers_among_others_energy_are_found(settle):
    refusal = settle(meters="one-register.csv", status=2)
    assert ("乙厂" in refusal, "甲厂" in refusal) == (True, False)
    month = settle("--meters-registers", "differences", meters="one-register.csv")
    assert [each["energy"] for each in month["accounts"]] == pytest.approx([72 * 1.3, 71 * 0.05])


def test_a_spike_is_named_with_its_date_and_its_money(settle):
    assert '"甲厂" on 2026-05-02 (4,800.000 MWh, 1,440,000 CNY)' in settle(meters="spike.csv")["spike"]


def test_a_shared_meter_is_billed_once(settle):
    assert "分摊比例" in settle(meters="shared-meter.csv", status=2)
    month = settle("--meters-shares", "apply", meters="shared-meter.csv")
    assert [each["energy"] for each in month["accounts"]] == pytest.approx([0.65 * 48, 0.35 * 48])


def test_export_and_generation_are_not_billed(settle):
    files = {"meters": "not-consumption.csv", "accounts": "accounts-default.csv"}
    assert "计量点用途" in settle(**files, status=2)
    assert settle("--meters-where", "计量点用途=用电", **files)["energy"] == pytest.approx(48)
