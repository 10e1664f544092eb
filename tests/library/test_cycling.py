"""A made-up month whose LP has coefficients of rounding size, on which GLOP's dual simplex never ends."""

import json
from pathlib import Path

import pytest

import dualtier
from dualtier.optimization import glop
from tests.support.textbook_month import TextbookMonth

CASE = json.loads((Path(__file__).parents[1] / "data" / "made-up-cycling-lp.json").read_text("utf-8"))


@pytest.mark.parametrize("rounding", [glop._ROUNDING, 0], ids=["left out", "left in"])
def test_coefficients_of_rounding_size_do_not_keep_a_solve_from_ending(monkeypatch, rounding):
    monkeypatch.setattr(glop, "_ROUNDING", rounding)
    plan = dualtier.evaluate(CASE["scenario"], CASE["tariffs"])
    book = TextbookMonth(CASE["scenario"], plan.inter_spot_share)
    assert plan.objective == pytest.approx(book.best_objective(*book.sales(CASE["tariffs"])))
