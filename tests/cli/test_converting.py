import json

import pytest
from click.testing import CliRunner

from dualtier_cli.main import cli
from tests.support.cases import case, some_tariffs
from tests.support.workbooks import Edited, small_scenario


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.json").write_text(json.dumps(case("tiny")))
    return lambda command: CliRunner().invoke(cli, command)


def test_a_scenario_is_the_same_after_every_format(run, tmp_path):
    for command in ("convert a.json b.xlsx --lang zh", "convert b.xlsx c.yaml", "convert c.yaml d.json"):
        assert run(command).exit_code == 0
    assert json.loads((tmp_path / "d.json").read_text()) == case("tiny")


def test_a_command_gives_the_same_answer_for_a_workbook(run, tmp_path):
    (tmp_path / "tariffs.json").write_text(json.dumps(some_tariffs("tiny")))
    run("convert a.json a.xlsx")
    plans = [
        json.loads(run(f"evaluate {name} --tariffs tariffs.json --json").stdout)
        for name in ("a.json", "a.xlsx")
    ]
    assert plans[0]["objective"] == plans[1]["objective"]


@pytest.mark.parametrize(
    ("target", "said"),
    [("b.csv", ".json, .yaml or .xlsx"), ("a.json", "same file"), ("no/b.xlsx", "Cannot be written")],
)
def test_a_target_that_will_not_do_is_refused(run, target, said):
    result = run(f"convert a.json {target}")
    assert (result.exit_code, said in result.stderr) == (2, True)


def test_a_fault_in_a_chinese_workbook_is_told_in_chinese(run, tmp_path):
    edited = Edited(tmp_path, small_scenario(), "zh")
    cell = edited.cell("待选合约", "annual", "合约电量上限")
    cell.value = -1
    edited.book.save(edited.path)
    result = run("convert scenario.xlsx b.json --lang zh")
    assert f"“待选合约”表 {cell.coordinate} 单元格" in result.stderr
    assert not (tmp_path / "b.json").exists()
