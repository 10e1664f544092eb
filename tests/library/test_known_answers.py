import pytest

import dualtier
from tests.support.cases import MONTHS, REAL, TINY, answers, case


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("name", TINY + REAL + MONTHS)
def test_evaluations_match_a_separate_implementation(name):
    for known in answers(name)["evaluations"]:
        given_share = {"/market/inter_spot_share": known["inter_spot_share"]} if name == "month-joint" else {}
        plan = dualtier.evaluate(case(name, given_share), known["tariffs"])

        assert plan.feasible == known["feasible"]
        assert plan.breakdown.subsidy == close(known["subsidy"])
        for figure in (
            "objective",
            "expected_profit",
            "cvar",
            "inter_spot_share",
            "demand",
            "revenue_by_day",
        ):
            assert getattr(plan, figure) == close(known[figure]), figure
        for customer, known_customer in zip(plan.customers, known["customers"], strict=True):
            assert customer.name == known_customer["name"]
            for package, figures in known_customer["packages"].items():
                assert customer.packages[package].model_dump(include=set(figures)) == close(figures)
