import json

import pytest

import dualtier
from dualtier.files.scenarios.reader import PLACES, read_scenario_document
from dualtier.files.yaml import reader

YAML = """\
name: 售电公司：一部，“试算”  # 注释：随意，写
market:
  dates: [2026-03-01, 2026-03-02]
  intra_spot_price:
    - [200, 300, 500, 320]
    - [260, 420, 900, 380]
  contracts:
    - name: annual
      tier: intra
      base_price: 365
retail:
  catalog_price: 450
  packages: [fixed, time_of_use]
  bands: [谷, 平, "峰，尖", 平]
  discount: {min: 5, max: 150}
customers:
  - name: Works
    members: [甲厂（北）, 乙厂]
    base_load: [60, 100, 140, 100]
    self_elasticity: -0.2
    weights: {price: 0.5, risk: 0.3, comfort: 0.2}
"""
LOOKALIKES = {
    ":": "：",
    ",": "，、",
    "[": "［【",
    "]": "］】",
    "{": "｛",
    "}": "｝",
    '"': "“”",
    "-": "－—",
    "#": "＃",
    " ": "\u3000\u00a0",
}


def parse_yaml(raw):
    return reader.parse_yaml(raw, PLACES)


def slips():
    """Every plain mark in the file, with each thing that might be typed for it."""
    for index, plain in enumerate(YAML):
        for typed in LOOKALIKES.get(plain, ""):
            yield index, YAML[:index] + typed + YAML[index + 1 :]
            if plain in ":," and YAML[index + 1] == " ":  # a full-width mark brings its own space
                yield index, YAML[:index] + typed + YAML[index + 2 :]


def test_any_one_slip_of_the_keyboard_is_read_as_meant_or_refused_at_its_character():
    meant, wrong = parse_yaml(YAML.encode()), []
    for index, text in slips():
        line, column = YAML.count("\n", 0, index) + 1, index - YAML.rfind("\n", 0, index)
        try:
            if (read := parse_yaml(text.encode())) != meant:
                wrong.append((text.split("\n")[line - 1], read))
        except dualtier.InvalidInput as error:
            if not str(error).startswith(f"Line {line}, column {column} has"):
                wrong.append((text.split("\n")[line - 1], str(error)))
    assert wrong == []


@pytest.mark.parametrize(
    ("plain", "typed", "said"),
    [
        ("catalog_price: ", "catalog_price：", "Line 12, column 16 has a full-width colon"),
        (": ", "：", "Line 1, column 5 has a full-width colon"),
        (", ", "，", "Line 3, column 21 has a Chinese comma"),
        ("[甲厂（北）, 乙厂]", "【甲厂】", "Line 18, column 14 has a full-width bracket"),
        ("Works", "“Works”", "Line 17, column 11 has a Chinese quotation mark"),
        ("intra\n", "‘intra’\n", "Line 9, column 13 has a Chinese quotation mark"),
        ("    base_load", "\u3000\u3000base_load", "Line 19, column 1 has a full-width space"),
        ("      tier", "  \u3000\u3000tier", "Line 9, column 3 has a full-width space"),
        ("    base_load", "\tbase_load", "Line 19, column 1 has a tab"),
        ("catalog_price: ", "catalog_price:", "needs a space after the colon"),
        (YAML, "# nothing", "it is empty"),
        ("    base_load", "   base_load", "Not valid YAML at line 19"),
    ],
)
def test_a_refusal_names_the_real_cause(plain, typed, said):
    with pytest.raises(dualtier.InvalidInput, match=said):
        parse_yaml(YAML.replace(plain, typed).encode())


def test_full_width_numbers_and_dates_are_read_but_names_keep_their_digits():
    typed = YAML.translate(str.maketrans("0123456789.", "０１２３４５６７８９．")).replace(
        "-０．２", "－０。２"
    )
    assert parse_yaml(typed.encode()) == parse_yaml(YAML.encode())
    assert parse_yaml("name: １号".encode()) == {"name": "１号"}


@pytest.mark.parametrize("name", ["0420017", "1.10", "1e3", "0x1F", "1_000", "true", "2026-03-01", "+86"])
def test_names_that_look_like_numbers_keep_their_text(name):
    text = """
      name: NAME
      retail: {bands: [NAME], band_order: [NAME], bounds: {time_of_use: {discounts: {NAME: {min: 010}}}}}
      customers: [{name: &id NAME, members: [*id, NAME], base_load: {file: NAME, column: NAME, periods: 24}}]
    """.replace("NAME", name)
    assert parse_yaml(text.encode()) == {
        "name": name,
        "retail": {
            "bands": [name],
            "band_order": [name],
            "bounds": {"time_of_use": {"discounts": {name: {"min": 10}}}},
        },
        "customers": [
            {
                "name": name,
                "members": [name, name],
                "base_load": {"file": name, "column": name, "periods": 24},
            }
        ],
    }


def test_a_class_may_borrow_anothers_fields():
    read = parse_yaml(b"customers: [&first {name: 01, self_elasticity: -0.2}, {<<: *first, name: 02}]")
    assert read["customers"] == [{"name": name, "self_elasticity": -0.2} for name in ("01", "02")]


def test_aliases_that_would_fill_the_memory_are_refused():
    levels = ["a0: &a0 [1, 1]", *(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]" for n in range(60))]
    with pytest.raises(dualtier.InvalidInput, match="too many for YAML"):
        parse_yaml("\n".join(levels).encode())


def bands(tmp_path, given, periods=24, suffix="yaml"):
    path = tmp_path / f"scenario.{suffix}"
    text = f'{{"market": {{"intra_spot_price": [{[1] * periods}]}}, "retail": {{"bands": {given}}}}}'
    path.write_text(text, encoding="utf-8")
    return "".join(read_scenario_document(path, pytest.fail)["retail"]["bands"])


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_bands_can_be_given_by_clock_time(tmp_path, suffix):
    given = {
        "P": ["08:00-11:00", "17:00-21:00"],
        "V": "23:00-07:00",
        "F": ["7-8, 11:00～17：00", "21:00-23:00"],
    }
    assert bands(tmp_path, json.dumps(given), 24, suffix) == "VVVVVVVFPPPFFFFFFPPPPFFV"


@pytest.mark.parametrize(
    ("given", "periods", "expected"),
    [
        ("{峰: [00:15-00:45], 谷: [00:45-次日00:15]}", 96, "谷峰峰" + "谷" * 93),
        ("{01: [12:00-00:00], 02: [24:00-12:00]}", 2, "0201"),
        ("{峰: ０８：００－１２：００、16:00—20:00, 谷: 20:00-08:00 12:00-16:00}", 6, "谷谷峰谷峰谷"),
        ("{A: 00:00-24:00}", 1, "A"),
    ],
)
def test_clock_times_are_read_as_they_are_published(tmp_path, given, periods, expected):
    assert bands(tmp_path, given, periods) == expected


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ("{A: [01:00-08:00], B: [09:00-24:00]}", "/retail/bands: No band covers 00:00-01:00, 08:00-09:00"),
        (
            "{A: [22:00-08:00], B: [07:00-22:00]}",
            '/retail/bands/B/0: "07:00-22:00" overlaps the band "A" at 07:00',
        ),
        ("{A: [00:00-08:30], B: [08:30-24:00]}", "08:30 falls within a period.* Use 08:00 or 09:00"),
        ("{A: [08:00-08:00]}", "ends as it starts"),
        ("{A: [00:00-25:00]}", "is not a range of clock time"),
        ("{A: [8]}", "is not a range of clock time"),
        ("{}", "No band covers 00:00-24:00"),
    ],
)
def test_clock_times_must_cover_each_period_once(tmp_path, given, said):
    with pytest.raises(dualtier.InvalidInput, match=said):
        bands(tmp_path, given)
