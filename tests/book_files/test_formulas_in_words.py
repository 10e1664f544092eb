"""Formulas, as a trader types them."""

import numpy as np
import pytest

import dualtier
from dualtier.files.book.reader import book_in
from dualtier.files.tables.schema import LOCAL_LIMITS
from dualtier.settlement.formulas import Formula, as_formula

BOOK = """
name: made up
real_time_price: {2026-05-01: [100, 200, 300, 400]}
catalog_price: 400
bands: {峰: 12:00-18:00, 谷: 18:00-12:00}
indices: {月度加价: {months: {2026-05: 20}}}
customers:
  001:
    terms:
      - values: {服务费: 3, 比例: 0.25}
        price:
"""


def price_of(text):
    book = book_in((BOOK.rstrip() + f" {text}").encode(), ".yaml", None, LOCAL_LIMITS)
    return as_formula(book.customers["001"].terms[0].price)


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("实时价格 + 月度加价 - 1", {"fixed": -1, "follows": {"real_time": 1, "月度加价": 1}}),
        ("实时电价＋月度加价－１", {"fixed": -1, "follows": {"real_time": 1, "月度加价": 1}}),
        ("85% × 380 + 15% × 日前月均价", {"fixed": 323, "follows": {"day_ahead_monthly": 0.15}}),
        ("323+day-ahead monthly mean*0.15", {"fixed": 323, "follows": {"day_ahead_monthly": 0.15}}),
        ("0.5 x real_time_by_period + 5元/MWh", {"fixed": 5, "follows": {"real_time_by_period": 0.5}}),
        ("(实时价格 + 日前价格) / 2", {"follows": {"real_time": 0.5, "day_ahead": 0.5}}),
        (
            "（1 - 比例）× 目录电价 + 比例 × 实时分时均价",
            {"fixed": 300, "follows": {"real_time_by_period": 0.25}},
        ),
        (
            "现货价格 + 服务费，保底 250，封顶 450",
            {"fixed": 3, "follows": {"real_time": 1}, "min": 250, "max": 450},
        ),
        ("500 × 高峰 + 200 × 谷", {"fixed": [200, 200, 500, 200]}),
    ],
)
def test_a_formula_is_read_as_a_trader_means_it(text, formula):
    read, meant = price_of(text), Formula(**formula)
    assert np.allclose(read.fixed, meant.fixed)
    assert (read.follows, read.min, read.max) == (meant.follows, meant.min, meant.max)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("实时价格 + 月加价", '"月加价" is not known'),
        ("实时价格 × 日前价格", "multiplies a price"),
        ("实时价格 +", "cannot be read"),
        ("实时价格 + 1,200", "cannot be read"),
        ("实时价格 + 0.01元/kWh", "is not known"),
        ("实时价格 + 5%", "is a share of"),
        ("(实时价格", "cannot be read"),
        ("实时价格 / 0", "cannot be read"),
        ("实时价格 + [1, 2]", "has 2 values a day"),
    ],
)
def test_a_formula_that_is_unclear_is_refused_at_its_place(text, said):
    with pytest.raises(dualtier.InvalidInput, match=f"/customers/001/terms/0/price.*{said}"):
        price_of(text)
