"""`init`, its route, and the files that `samples` writes."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import dualtier
from dualtier.files.scenarios.reader import read_scenario_document
from dualtier_cli.main import cli
from tests.starter.test_from_book import BOOK
from tests.support.problems import pointers

FILES = ["--prices", "made-up-prices.csv", "--load", "made-up-load.xlsx"]
METERS = ["--prices", "made-up-prices.csv", "--load", "made-up-meters.csv", "--load-by", "户号"]


def read_scenario(path):
    return read_scenario_document(path, tell=lambda notice: None)


def command(*arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


def started(*arguments, output="scenario.yaml"):
    assert command("init", *arguments, "-o", output).exit_code == 0
    return read_scenario(Path(output))


@pytest.fixture(autouse=True)
def _among_the_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("samples")


def posted(embedded, load="made-up-load.xlsx", **fields):
    files = {"prices": Path("made-up-prices.csv").read_bytes(), "load": Path(load).read_bytes()}
    return embedded.http.post("/v1/tables/scenario", files=files, data=fields)


def test_the_sample_meters_add_up_to_the_sample_load():
    whole, classes = started(*FILES)["customers"], started(*METERS, output="classes.yaml")["customers"]
    assert len(classes) > 1
    assert np.sum([each["load_history"] for each in classes], axis=0) == pytest.approx(
        np.array(whole[0]["load_history"])
    )


def test_the_command_and_the_route_make_the_same_classes_with_the_fees_given(embedded):
    starter = posted(embedded, "made-up-meters.csv", load_by="户号", fee="15", market_fees="8.5").json()
    assert started(*METERS, "--fee", "15", "--market-fees", "8.5") == starter["scenario"]
    assert starter["scenario"]["month"]["fees"] == 8.5
    assert "0010001" in starter["scenario"]["customers"][0]["members"]
    assert not re.search(r"[&*]id\d", Path("scenario.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("fields", [{"fee": "ten"}, {"market_fees": "nan"}, {"fee": "1e12"}])
def test_a_fee_that_is_no_usable_number_is_refused_at_its_field(embedded, fields):
    assert pointers(posted(embedded, **fields)) == {f"/{name}" for name in fields}


def test_a_member_that_is_moved_takes_its_load_along():
    before = started(*METERS)["customers"]
    path = Path("scenario.yaml")
    text = (
        path.read_text(encoding="utf-8")
        .replace('"0010001", ', "")
        .replace('"0030001"', '"0030001", "0010001"')
    )
    path.write_text(text, encoding="utf-8")
    after = read_scenario(path)["customers"]
    gains = [
        np.sum(new["load_history"]) - np.sum(old["load_history"])
        for old, new in zip(before, after, strict=True)
    ]
    assert gains[0] == pytest.approx(-max(gains))
    assert max(gains) == pytest.approx(5.6 * 24 * 60, rel=0.1)  # that plant draws about 5.6 MW


def test_in_chinese_the_comments_and_names_are_chinese_and_the_figures_the_same():
    english, chinese = started(*METERS), started(*METERS, "--lang", "zh", output="中文.yaml")
    comments = re.findall(r"^ *#.*", Path("中文.yaml").read_text(encoding="utf-8"), re.MULTILINE)
    names = [chinese["name"], *chinese["retail"]["bands"]]
    names += [each["name"] for each in chinese["customers"] + chinese["market"]["contracts"]]
    assert all(re.search("[一-鿿]", text) for text in comments + names)
    assert (chinese["assumed"], chinese["month"]) == (english["assumed"], english["month"])


@pytest.mark.parametrize("name", ["scenario.json", "scenario.xlsx"])
def test_json_and_a_workbook_hold_the_numbers_that_yaml_names(name):
    named = started(*METERS)
    assert command("init", *METERS, "-o", name).exit_code == 0
    for sample in Path().glob("made-up-*.*"):
        sample.unlink()
    held = read_scenario(Path(name))

    def rounded(scenario):
        document = json.loads(json.dumps(scenario), parse_float=lambda text: round(float(text), 9))
        return dualtier.Scenario.model_validate(document)

    assert rounded(held) == rounded(named)


@pytest.mark.parametrize("name", ["scenario.yaml", "scenario.json", "scenario.xlsx"])
def test_init_never_writes_over_a_file(name):
    Path(name).write_text("mine")
    refused = command("init", *FILES, "-o", name)
    assert refused.exit_code == 2
    assert "File exists" in refused.stderr
    assert Path(name).read_text() == "mine"


@pytest.mark.parametrize("files", [FILES, METERS])
def test_the_samples_give_a_month_of_a_few_yuan_a_mwh(files):
    plan = dualtier.solve(started(*files))
    assert 2 < plan.margin < 10
    assert plan.load_kept > 0.5
    assert [each.code for each in plan.warnings] == ["assumed_values"]


def test_the_example_month_earns_a_few_yuan_a_mwh_and_buys_contracts():
    plan = dualtier.solve(dualtier.example("month"))
    assert 2 < plan.margin < 10
    assert plan.load_kept > 0.5
    assert sum(sum(each.volume) for each in plan.contracts) > 0
    assert plan.warnings == []


@pytest.mark.parametrize("name", ["july.yaml", "july.xlsx"])
def test_a_book_gives_the_scenario_of_one_of_its_months(name):
    Path("book.json").write_text(json.dumps(BOOK))
    scenario = started("--book", "book.json", "--month", "2026-07", "--fee", "20", output=name)
    assert (scenario["month"], scenario["retail"]["current_fee"]) == ({"days": 31, "fees": 8}, 20)
    assert command("init", "--book", "book.json", "--month", "July").stderr.startswith("--month: ")
    assert "--book and --month" in command("init", "--book", "book.json").stderr
