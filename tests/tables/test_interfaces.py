"""`by`, several `where` and a fault's choices are the same on the command, over HTTP and in a scenario."""

import json
import shutil

import pytest
from click.testing import CliRunner

import dualtier
from dualtier.files.tables.schema import LOCAL_LIMITS, Limits
from dualtier_cli.tables import import_file
from tests.support.cases import ROOT

FILE = ROOT / "tests" / "data" / "awkward" / "two-where.csv"
WHERE = ["户号=205", "数据类型=正向"]


def test_the_command_takes_where_twice_and_by():
    def printed(*flags):
        return json.loads(CliRunner().invoke(import_file, [str(FILE), "--json", *flags]).stdout)

    assert printed("--where", WHERE[0], "--where", WHERE[1])["values"][0][0] == 0.1
    book = printed("--by", "户号", "--where", WHERE[1])
    assert (list(book["series"]), book["values"][0][0]) == (["205", "1317"], 1.0)


def test_a_form_takes_where_twice_and_is_offered_choices(embedded):
    def answer(**options):
        return embedded.http.post("/v1/tables", files={"file": FILE.read_bytes()}, data=options).json()

    assert answer(where=WHERE)["values"][0][0] == 0.1
    assert answer(by="户号", where=WHERE[1])["series"]["1317"][0][0] == 0.9
    assert [(each["pointer"], each["choices"]) for each in answer()["errors"]] == [
        ("/by", ["户号"]),
        ("/where", ["户号=205", "户号=1317"]),
    ]
    assert "choices" not in answer(periods="seven")["errors"][0]


@pytest.mark.parametrize(
    ("options", "first"), [({"where": WHERE}, 0.1), ({"by": "户号", "where": WHERE[1]}, 1.0)]
)
def test_a_file_reference_takes_where_twice_and_by(tmp_path, options, first):
    scenario = {
        "name": "One meter file",
        "market": {"intra_spot_price": [[300] * 24]},
        "retail": {
            "catalog_price": 600,
            "bands": ["flat"] * 24,
            "packages": ["fixed"],
            "discount": {"min": 0, "max": 9},
        },
        "customers": [
            {
                "name": "all",
                "base_load": {"file": FILE.name, **options},
                "self_elasticity": -0.2,
                "weights": {"price": 1, "risk": 0, "comfort": 0},
            }
        ],
    }
    shutil.copy(FILE, tmp_path)
    (tmp_path / "scenario.json").write_text(json.dumps(scenario))
    assert dualtier.read_scenario(tmp_path / "scenario.json").customers[0].base_load[0] == pytest.approx(
        first
    )


@pytest.mark.parametrize(("limits", "periods"), [(Limits(), 24), (LOCAL_LIMITS, 96)])
def test_the_limits_admit_a_month_of_2000_customers_in_the_longest_layout(limits, periods):
    row, rows = "3700000001,某某有限公司,2026-03-01,00:15,1234.567\r\n", 2_000 * 31 * periods
    assert rows * len(row.encode()) <= limits.file_bytes
    assert rows * len(row.split(",")) <= limits.cells
