import pytest

from dualtier.documents.findings import keys_of
from dualtier.files.scenarios.reader import read_scenario_document
from dualtier.files.scenarios.writer import write_scenario
from dualtier.scenario.labels import FIELDS, field_at
from tests.support.full_scenarios import full_scenario, pointers_in

SEEDS = range(24)


def test_the_made_up_scenarios_use_every_field():
    used = {field_at(keys_of(place))[0] for seed in SEEDS for place in pointers_in(full_scenario(seed))}
    assert FIELDS.keys() - used == set()


@pytest.mark.parametrize("suffix", ["xlsx", "yaml", "json"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_scenario_is_read_back_exactly_as_it_was_written(tmp_path, seed, suffix):
    scenario, path, notices = full_scenario(seed), tmp_path / f"scenario.{suffix}", []
    write_scenario(scenario, path, "zh" if seed % 2 else "en")
    assert read_scenario_document(path, notices.append) == scenario
    assert notices == []
