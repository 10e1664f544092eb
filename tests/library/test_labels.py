import re

import pytest

from dualtier.documents.messages import translated
from dualtier.scenario.labels import FIELDS, label_of, unit_label

DOCUMENT = {
    "market": {
        "intra_spot_price": [[0] * 24, [0] * 24],
        "dates": ["2026-03-01", "2026-03-02"],
        "contracts": [{"name": "{annual}"}, {"name": 7}],
    }
}


@pytest.mark.parametrize("pointer", FIELDS)
def test_every_field_has_a_label_and_help_in_both_languages_that_do_not_speak_of_json(pointer):
    field = FIELDS[pointer]
    for text in (field.label, field.help, *field.choices.values()):
        assert not re.search(r"[`\[_]|^/", text)
        assert re.search("[一-鿿]", translated(text, "zh"))
    assert field.unit in (None, "pure number") or unit_label(field.unit, "CNY")


@pytest.mark.parametrize(
    ("pointer", "english", "chinese"),
    [
        ("/risk/aversion", "Risk aversion", "风险厌恶系数"),
        ("/retail/fee/min", "Range of the fee: Lowest", "服务费限值的下限"),
        ("/market/contracts/0", "Offer “{annual}”", "待选合约“{annual}”"),
        (
            "/market/contracts/1/base_price/8",
            "Offer 2: Base price, 08:00",
            "第 2 个待选合约的基准价（08:00）",
        ),
        (
            "/market/intra_spot_price/1/23",
            "Intra-provincial spot price, 2026-03-02, 23:00",
            "省内现货价格（2026-03-02）（23:00）",
        ),
        (
            "/retail/bounds/time_of_use/discounts/a~1b/max",
            "Time of use: Discount “a/b”: Highest",
            "分时电价的优惠“a/b”的上限",
        ),
    ],
)
def test_a_place_is_named_with_its_item_day_and_period(pointer, english, chinese):
    label = label_of(pointer, DOCUMENT)
    assert (label, translated(label, "zh")) == (english, chinese)


def test_without_the_scenario_items_days_and_periods_are_counted_from_one():
    assert label_of("/customers/0/load_history/2/0") == "Class 1: Load history, day 3, period 1"


@pytest.mark.parametrize(
    "pointer",
    ["", "/", "/risks", "/risk/aversion/0", "/customers/x/name", "/retail/bounds/free", "/customers/*"],
)
def test_a_place_that_no_scenario_has_keeps_its_pointer(pointer):
    assert label_of(pointer, DOCUMENT) == pointer
