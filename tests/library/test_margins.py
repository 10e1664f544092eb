"""Each marginal value lies between the one-sided finite differences of the textbook model."""

from functools import reduce
from operator import getitem

import numpy as np
import pytest

import dualtier
from tests.support.cases import answers, case, changed, some_tariffs
from tests.support.made_up import random_scenario, random_tariffs
from tests.support.textbook import Textbook

EASIER = {"max_contract_share": 1, "min_contract_share": -1, "max_volume": 1, "min_volume": -1}


def assert_between(value, objective_at, step):
    """A side on which there is no purchase at all has no bound."""
    below, here, above = (objective_at(each) for each in (-step, 0, step))
    slopes = [
        np.inf if below is None else (here - below) / step,
        -np.inf if above is None else (above - here) / step,
    ]
    slack = 1e-3 * (abs(value) + 1)
    assert min(slopes) - slack <= value <= max(slopes) + slack


def at(document, pointer):
    return reduce(getitem, (int(key) if key.isdecimal() else key for key in pointer.split("/")[1:]), document)


@pytest.fixture(scope="module")
def plans():
    scenarios = [
        case("tiny"),
        case("tiny-edges"),
        *(random_scenario(seed, contracts=2) for seed in range(30)),
    ]
    pairs = [(each, dualtier.evaluate(each, random_tariffs(each, 1))) for each in scenarios]
    return [(scenario, plan) for scenario, plan in pairs if plan.contracts is not None]


def test_the_marginal_cost_is_the_price_at_which_one_more_mwh_breaks_even(plans):
    for scenario, plan in plans:
        book = Textbook(scenario, plan.inter_spot_share)
        income = 1 + book.risk["aversion"] * (book.risk["measure"] == "profit")
        for period, cost in zip(np.eye(book.periods), plan.marginal_cost, strict=True):

            def objective(more, book=book, plan=plan, period=period):
                return book.best_objective(plan.demand + more * period, np.array(plan.revenue_by_day))

            assert_between(-income * cost, objective, 1e-3)


def test_each_limit_on_contracts_is_worth_what_easing_it_gains_and_the_others_nothing(plans):
    seen = set()
    for scenario, plan in plans:
        worth = {limit.pointer: limit.worth for limit in plan.binding_limits}
        owners = ["/market", "/market/contracts/0", "/market/contracts/1"]
        for owner, field in (
            (owner, field) for owner in owners for field in EASIER if field in at(scenario, owner)
        ):

            def objective(eased, scenario=scenario, plan=plan, pointer=f"{owner}/{field}", field=field):
                value = at(scenario, pointer) + EASIER[field] * eased
                book = Textbook(changed(scenario, {pointer: value}), plan.inter_spot_share)
                return book.best_objective(np.array(plan.demand), np.array(plan.revenue_by_day))

            assert_between(worth.get(f"{owner}/{field}", 0), objective, 1e-5 if "share" in field else 1e-3)
        seen |= {limit.constraint for limit in plan.binding_limits}
    assert seen >= EASIER.keys()


def test_a_tariff_on_its_bound_is_worth_what_moving_it_past_gains():
    scenario, best = case("tiny-home"), answers("tiny-home")["evaluations"][-1]["tariffs"]
    book = Textbook(scenario, [0] * 4)
    [limit] = [each for each in dualtier.evaluate(scenario, best).binding_limits if each.tariff]
    assert (limit.tariff, limit.pointer) == ("indexed.fee", "/retail/fee")
    assert_between(
        limit.worth,
        lambda lower: book.best_objective(*book.sales(changed(best, {"/indexed/fee": -lower}))),
        1e-3,
    )


def test_a_band_order_that_binds_is_worth_what_breaking_it_gains():
    scenario = case(
        "tiny-home", {"/retail/packages": ["time_of_use"], "/retail/band_order": ["peak", "valley"]}
    )
    plan, book = dualtier.solve(scenario), Textbook(scenario, [0] * 4)
    [limit] = [each for each in plan.binding_limits if each.constraint == "band_order"]
    tariffs, band = plan.tariffs.model_dump(), limit.tariff.split(".")[-1]
    pointer, direction = f"/time_of_use/discounts/{band}", 1 if band == "valley" else -1

    def objective(past):
        return book.best_objective(
            *book.sales(changed(tariffs, {pointer: at(tariffs, pointer) + direction * past}))
        )

    assert_between(limit.worth, objective, 1e-3)


def test_a_floor_on_utility_that_binds_is_named_with_no_figure():
    record = answers("month-tight")["evaluations"][-1]
    floors = [
        each
        for each in dualtier.evaluate(case("month-tight"), record["tariffs"]).binding_limits
        if each.customer
    ]
    on_a_floor = {
        each["name"]
        for each in record["customers"]
        if max(package["utility"] for package in each["packages"].values()) < 0.6 + 1e-6
    }
    assert {each.customer for each in floors if each.constraint == "min_best_utility"} == on_a_floor != set()
    assert {each.worth for each in floors} == {None}


def test_a_traders_own_volumes_have_no_marginal_values():
    plan = dualtier.evaluate(case("tiny-home"), some_tariffs("tiny-home"), {})
    assert (plan.marginal_cost, plan.binding_limits) == (None, None)


@pytest.mark.parametrize(
    ("limit", "worth"), [("/market/contracts/0/max_volume", 10), ("/market/max_contract_share", 2000)]
)
@pytest.mark.parametrize("spot_price", [[500, 300], [300, 500]])
@pytest.mark.parametrize("shape", [{"curve_sensitivity": 0.5}, {"fixed_shape": True}])
def test_a_limit_of_zero_is_worth_what_the_first_purchase_gains(limit, worth, spot_price, shape):
    """Only a flat purchase pays: it costs 390 and saves 400 a MWh, on 200 MWh of demand."""
    offer = {"name": "flat", "tier": "intra", "base_price": 390, **shape}
    weights = {"price": 1, "risk": 0, "comfort": 0}
    scenario = {
        "name": "by hand",
        "market": {"intra_spot_price": [spot_price], "contracts": [offer]},
        "retail": {
            "catalog_price": 450,
            "bands": ["day", "day"],
            "packages": ["fixed"],
            "discount": {"min": 0, "max": 50},
        },
        "customers": [{"name": "all", "base_load": [100, 100], "self_elasticity": 0, "weights": weights}],
        "risk": {"aversion": 0},
    }
    plan = dualtier.evaluate(changed(scenario, {limit: 0}), {"fixed": {"discount": 10}})
    assert {each.pointer: each.worth for each in plan.binding_limits} == {limit: pytest.approx(worth)}
