import copy
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dualtier
from dualtier.documents.json_parser import parse_json
from tests.support.cases import REMOVED, case, changed, some_tariffs


def faults_of(scenario, tariffs=None, volumes=None):
    with pytest.raises(dualtier.InvalidInput) as raised:
        dualtier.evaluate(scenario, tariffs or some_tariffs("tiny"), volumes)
    return {fault.pointer: fault.detail for fault in raised.value.faults}


@pytest.mark.parametrize(
    ("pointer", "value", "advice"),
    [
        ("/market/intra_spot_price/1", [1, 2, 3], "3 values, but the prices have 4 periods"),
        ("/market/intra_spot_price/0", [1, 2, 3], "3 values, but the prices have 4 periods"),
        ("/market/intra_spot_price/1/2", float("nan"), "is NaN"),
        ("/market/intra_spot_price/1/2", float("inf"), "is infinite"),
        ("/market/intra_spot_price/1/2", None, "is null"),
        ("/market/intra_spot_price/1/2", "300", "is text"),
        ("/market/intra_spot_price/1/2", True, "must be a number"),
        ("/market/intra_spot_price/1/2", 1e300, "too high"),
        ("/market/intra_spot_price", [], "is empty"),
        ("/market/inter_spot_price", [[1, 2, 3, 4]], "1 rows, but the prices have 3 days"),
        ("/market/probabilities", [0.5, 0.3, 0.1], "sum to 0.9"),
        ("/market/dates", ["2026-01-01"], "Give one for each day"),
        ("/market/inter_fill_ratio", 80, "write it as 0.8"),
        ("/market/max_contract_share", "85%", "Write it as 0.85"),
        ("/market/min_contract_share", 1, "above max_contract_share"),
        ("/market/contracts/0/base_price", -1, "is negative"),
        ("/market/contracts/0/base_price", [1, 2], "2 values"),
        ("/market/contracts/0/tier", "Intra", 'Did you mean "intra"?'),
        ("/market/contracts/0/preference_curve", [0, 0, 0, 0], "is all zeros"),
        ("/market/contracts/0/transmission_price", 20, "only across provinces"),
        ("/market/max_contract_shar", 0.5, 'Did you mean "max_contract_share"?'),
        ("/retail/catalog_price", 0, "positive"),
        ("/retail/catalog_price", REMOVED, "is missing"),
        ("/retail/discount", {"min": 90, "max": 10}, "min (90) is above max (10)"),
        ("/retail/split_ratio", REMOVED, "the menu needs it for: split, capped"),
        ("/retail/choice/model", "competetive", 'Did you mean "competitive"?'),
        ("/retail/choice/min_utilty", 0.1, 'Did you mean "min_utility"?'),
        ("/customers/0/base_load", [1] * 16, "Sum each period's 4 values"),
        ("/customers/0/base_load", [0] * 4, "is zero all day"),
        ("/customers/0/weights", {"price": 0.5, "risk": 0.3, "comfort": 0.3}, "sum to 1.1"),
        ("/customers/0/name", "two\nlines", "control character"),
        ("/customers", [], "is empty"),
        ("/risk/confidence", 95, "write it as 0.95"),
        ("/risk/confidence", 1, "less than 1"),
    ],
)
def test_a_fault_is_named_by_its_pointer_with_what_to_do(pointer, value, advice):
    faults = faults_of(case("tiny", {pointer: value}))
    assert list(faults) == [pointer]
    assert advice in faults[pointer]


@pytest.mark.parametrize(
    "changes",
    [
        {"/name": 7, "/risk/aversion": -1, "/customers/0/self_elasticity": "-0.2"},
        {"/retail/bands": ["flat"], "/market/probabilities": [1, 1, 1], "/customers/0/max_load": [500]},
    ],
    ids=["types", "consistency"],
)
def test_each_pass_returns_all_its_faults_together(changes):
    assert faults_of(case("tiny", changes)).keys() == changes.keys()


def test_a_history_saved_as_text_does_not_bury_the_other_faults():
    faults = faults_of(case("tiny", {"/market/intra_spot_price": [["1"] * 96] * 30, "/risk/aversion": -1}))
    assert "2830 more values" in faults["/market/intra_spot_price"]
    assert "/risk/aversion" in faults


def test_tariffs_and_volumes_must_be_those_of_the_scenario():
    changes = {"/split": REMOVED, "/indexed": {"fee": 1}, "/time_of_use/discounts/peak": REMOVED}
    volumes = {"nobody": [1, 1, 1, 1], case("tiny")["market"]["contracts"][0]["name"]: [1]}
    faults = faults_of(case("tiny"), changed(some_tariffs("tiny"), changes), volumes)
    assert faults.keys() == {
        *(f"/tariffs{pointer}" for pointer in changes),
        *(f"/volumes/{name}" for name in volumes),
    }


@pytest.mark.parametrize("options", [{"seed": -1}, {"seed": 1.5}, {"time_limit_seconds": 0}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(dualtier.InvalidInput, match=next(iter(options))):
        dualtier.solve(case("tiny"), **options)


def test_numpy_arrays_serve_as_series():
    scenario = case("tiny")
    plain = dualtier.evaluate(scenario, some_tariffs("tiny"))
    scenario["market"]["intra_spot_price"] = np.array(scenario["market"]["intra_spot_price"], dtype=float)
    assert dualtier.evaluate(scenario, some_tariffs("tiny")) == plain


@pytest.mark.parametrize(
    ("raw", "advice"),
    [
        (b"", "is empty"),
        (b'{"name": "a",\n}', "line 2"),
        (b'{"risk": {"aversion": 1, "aversion": 2}}', "/risk/aversion: is given twice"),
        ('{"name": "山东"}'.encode("gbk"), "Save the file as UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b"1" * 10_000, "thousands of digits"),
    ],
    ids=["empty", "trailing comma", "repeated key", "GBK", "deep", "long number"],
)
def test_json_that_cannot_be_read_says_why(raw, advice):
    with pytest.raises(dualtier.InvalidInput, match=advice):
        parse_json(raw)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_as_windows_saves_it(encoding):
    assert parse_json('{"name": "山东"}\r\n'.encode(encoding)) == {"name": "山东"}


def pointers_in(value, prefix=""):
    members = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, member in members:
        yield f"{prefix}/{key}"
        yield from pointers_in(member, f"{prefix}/{key}")


ODD_VALUES = [
    REMOVED,
    None,
    True,
    "",
    "x",
    "\ud800",
    0,
    -1,
    1,
    1e-9,
    1e9,
    10**400,
    [],
    [[]],
    [0],
    {},
    {"a": 1},
]


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(st.sampled_from(list(pointers_in(case("tiny-edges")))), st.sampled_from(ODD_VALUES))
def test_any_odd_value_anywhere_gives_a_plan_or_one_of_our_errors(pointer, value):
    scenario = case("tiny-edges", {pointer: value if value is REMOVED else copy.deepcopy(value)})
    try:
        said = dualtier.evaluate(scenario, some_tariffs("tiny-edges")).model_dump_json()
    except dualtier.InvalidInput as error:
        said = error.faults[0].model_dump_json()
    assert json.loads(said, parse_constant=pytest.fail)


@pytest.mark.parametrize("name", ["tiny-home", "tiny-month"])
def test_a_scenario_with_defaults_is_dumped_without_a_warning_and_reads_back(name):
    scenario = dualtier.Scenario.model_validate(case(name))
    assert dualtier.Scenario.model_validate(scenario.model_dump(warnings="error")) == scenario
