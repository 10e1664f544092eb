"""Each study against the textbook model, or against figures worked out by hand."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.optimize import brentq

import dualtier
from tests.support.cases import REMOVED, case, changed, some_tariffs
from tests.support.made_up import random_scenario
from tests.support.textbook import Textbook


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-5)


def settled_by_the_book(scenario, plan, volumes=None, load_factor=1):
    """The plan's shares and loads, at the scenario's prices."""
    book, demand, revenue = Textbook(scenario, plan.inter_spot_share), 0, 0
    for customer in plan.customers:
        for name, package in customer.packages.items():
            load = package.share * np.array(package.load) * load_factor
            demand, revenue = (
                demand + load,
                revenue + book.prices(name, plan.tariffs.model_dump()[name]) @ load,
            )
    return book.settle(
        demand, revenue, [each.volume for each in plan.contracts] if volumes is None else volumes
    )


def on_days(scenario, first, last):
    scenario = changed(scenario, {})
    market = scenario["market"]
    for owner in (market, *market["contracts"]):
        for field, value in owner.items():
            if field in ("dates", "probabilities") or (field != "contracts" and np.ndim(value) == 2):
                owner[field] = value[first:last]
    market["probabilities"] = (np.array(market["probabilities"]) / sum(market["probabilities"])).tolist()
    return scenario


@pytest.fixture(scope="module")
def plan():
    return dualtier.evaluate(case("tiny"), some_tariffs("tiny"))


class TestFrontier:
    @pytest.mark.parametrize("strategy", ["per_period", "joint"])
    def test_each_point_is_as_good_as_its_own_solve_with_risk_on_profit(self, strategy):
        scenario = case("tiny", {"/market/inter_spot_strategy": strategy})
        found = dualtier.frontier(changed(scenario, {"/risk/measure": "spot_cost"}), [2, 0, 0.2, 0.5, 8, 2])
        assert [point.aversion for point in found.points] == [0, 0.2, 0.5, 2, 8]
        for point in found.points:
            own = changed(scenario, {"/risk/aversion": point.aversion})
            book = Textbook(own, point.plan.inter_spot_share)
            assert point.plan.objective == close(
                book.best_objective(*book.sales(point.plan.tariffs.model_dump()))
            )
            assert point.plan.objective >= dualtier.solve(own).objective * (1 - 1e-4)

    def test_under_joint_no_point_inherits_a_poor_share_from_a_far_end(self):
        scenario = case("month-joint")
        for point in dualtier.frontier(scenario).points[6:]:
            own = dualtier.solve(changed(scenario, {"/risk/aversion": point.aversion}))
            assert point.plan.objective >= own.objective * 0.994

    @pytest.mark.parametrize("seed", range(6))
    def test_no_point_is_beaten_by_another_and_the_curve_never_doubles_back(self, seed):
        scenario = changed(
            random_scenario(seed, days=12), {"/risk/confidence": 0.8, "/market/min_contract_share": 0}
        )
        points = dualtier.frontier(scenario).points
        assert len(points) == 9
        for point, other in permutations(points, 2):
            assert (
                point.plan.objective
                >= other.plan.expected_profit + point.aversion * other.plan.bad_day_profit - 1e-4
            )
        for bolder, safer in pairwise(point.plan for point in points):
            assert safer.expected_profit <= bolder.expected_profit + 1e-2
            assert safer.bad_day_profit >= bolder.bad_day_profit - 1e-2

    def test_one_that_is_stopped_keeps_its_points_and_says_so(self):
        seen = []
        found = dualtier.frontier(
            case("tiny-home"), on_progress=seen.append, cancelled=lambda: seen[-1].fraction > 0.5
        )
        assert 1 < len(found.points) < 9
        assert "study_cut_short" in [warning.code for warning in found.warnings]
        assert [each.fraction for each in seen] == sorted(each.fraction for each in seen)


class TestBacktest:
    def test_each_strategy_is_planned_on_the_past_and_settled_on_the_day_that_followed(self):
        scenario = case("tiny")
        past, future = on_days(scenario, 0, 2), on_days(scenario, 2, 3)
        plan, neutral = dualtier.solve(past), dualtier.solve(changed(past, {"/risk/aversion": 0}))
        book, room = Textbook(past, plan.inter_spot_share), 0.8 * np.array(plan.demand)
        alone = [room * min(1, offer.get("max_volume", np.inf) / room.sum()) for offer in book.offers]
        costs = [
            (book.probabilities @ price @ volume + off_shape @ np.abs(volume - shape * volume.sum()))
            / volume.sum()
            for (price, shape, off_shape), volume in zip(map(book.terms, book.offers), alone, strict=True)
        ]
        expected = {
            "plan": (plan, None),
            "all_spot": (plan, np.zeros((2, 4))),
            "cheapest_contract": (
                plan,
                [volume * (cost == min(costs)) for volume, cost in zip(alone, costs, strict=True)],
            ),
            "risk_neutral": (neutral, None),
        }

        found = dualtier.backtest(scenario, train_days=2, test_days=5)

        assert found.strategies.keys() == expected.keys()
        for name, decisions in expected.items():
            strategy = found.strategies[name]
            assert strategy.profit_by_day == pytest.approx(settled_by_the_book(future, *decisions).profit)
            assert strategy.promised_profit == pytest.approx(
                book.probabilities @ settled_by_the_book(past, *decisions).profit
            )
        assert "modelled, not observed" in found.warnings[0].message

    def test_no_decision_sees_a_later_price(self):
        dates = [f"2026-03-{day:02}" for day in range(1, 12)]
        scenario = changed(random_scenario(3, days=11, periods=4, contracts=2), {"/market/dates": dates})
        before = dualtier.backtest(scenario, 4, 3)
        after = dualtier.backtest(changed(scenario, {"/market/intra_spot_price/8": [1500] * 4}), 4, 3)

        assert list(map(str, before.dates)) == dates[4:]
        assert [(window.first_day, window.days) for window in before.windows] == [(4, 3), (7, 3), (10, 1)]
        decisions = [
            [window.model_dump(exclude={"mean_profit"}) for window in each.windows]
            for each in (before, after)
        ]
        assert decisions[0][:2] == decisions[1][:2]
        assert decisions[0][2] != decisions[1][2]
        for name, strategy in before.strategies.items():
            same = np.equal(strategy.profit_by_day, after.strategies[name].profit_by_day)
            assert same[[0, 1, 2, 3, 5]].all()
            assert strategy.total_profit == close(sum(strategy.profit_by_day))
            assert [day.profit for day in strategy.worst_days] == sorted(strategy.profit_by_day)[:5]
        assert before.strategies["all_spot"].profit_by_day[4] != after.strategies["all_spot"].profit_by_day[4]

    @pytest.mark.parametrize(
        ("changes", "days", "advice"),
        [
            ({}, (3, 1), "leaves none of the scenario's 3 price days"),
            ({}, (2, 0), "/test_days"),
            (
                {"/market/dates": ["2026-01-02", "2026-01-01", "2026-01-03"]},
                (2, 1),
                "2026-01-01 is out of place",
            ),
            ({"/market/probabilities": [0, 0.5, 0.5]}, (1, 1), "probability 0"),
        ],
    )
    def test_what_cannot_be_walked_is_refused(self, changes, days, advice):
        with pytest.raises(dualtier.InvalidInput, match=advice):
            dualtier.backtest(case("tiny", changes), *days)

    def test_one_that_is_stopped_keeps_its_finished_windows(self):
        seen = []
        found = dualtier.backtest(
            case("tiny-home"), 1, 1, on_progress=seen.append, cancelled=lambda: seen[-1].fraction > 0.6
        )
        assert (len(found.windows), found.warnings[0].code) == (1, "study_cut_short")
        with pytest.raises(dualtier.NoFeasiblePlan, match="ran out of time"):
            dualtier.backtest(case("tiny-home"), 1, 1, time_limit_seconds=1e-6)


class TestStress:
    def test_the_usual_shocks_settle_as_the_textbook_does(self, plan):
        scenario = case("tiny")
        market = scenario["market"]

        def prices(change):
            return {
                f"/market/{field}": change(np.array(market[field], dtype=float)).tolist()
                for field in ("intra_spot_price", "inter_spot_price")
            }

        congestion = 3 * np.array(market["contracts"][1]["congestion_price"])
        expected = {
            "As planned": ({}, 1),
            "Prices 30% higher": (prices(lambda each: 1.3 * each), 1),
            "Prices 30% lower": (prices(lambda each: 0.7 * each), 1),
            "Evening prices at a cap": (prices(lambda each: np.where([0, 0, 0, 1], 3.5 * 450, each)), 1),
            "Negative prices at midday": (prices(lambda each: np.where([0, 0, 1, 0], -0.2 * 450, each)), 1),
            "No inter-provincial bid clears": ({"/market/inter_fill_ratio": 0}, 1),
            "Congestion three times as dear": (
                {"/market/contracts/1/congestion_price": congestion.tolist()},
                1,
            ),
            "Load 10% above plan": ({}, 1.1),
            "Load 10% below plan": ({}, 0.9),
        }

        cases = dualtier.stress(scenario, plan).cases

        assert [each.name for each in cases] == list(expected)
        assert (cases[0].expected_profit, cases[0].cvar) == close((plan.expected_profit, plan.cvar))
        for found, (changes, factor) in zip(cases, expected.values(), strict=True):
            by_the_book = settled_by_the_book(changed(scenario, changes), plan, load_factor=factor)
            assert found.profit_by_day == close(by_the_book.profit), found.name
            assert found.objective == close(by_the_book.objective)

    def test_a_users_own_shock_costs_the_open_position_times_the_shift(self):
        scenario = case("tiny-home", {"/retail/packages": ["fixed"]})
        plan = dualtier.evaluate(scenario, {"fixed": {"discount": 20}}, {"home": [0, 0, 50, 0]})
        shock = {"name": "mine", "periods": [2], "price_shift": 100}
        _, found = dualtier.stress(scenario, plan.model_dump(mode="json"), [shock]).cases
        assert found.change == close(-100 * (plan.demand[2] - 50))

    def test_a_plan_made_for_other_loads_is_held_with_a_warning(self, plan):
        def codes(scenario):
            return [warning.code for warning in dualtier.stress(scenario, plan).warnings]

        assert "plan_of_other_scenario" not in codes(case("tiny"))
        assert "plan_of_other_scenario" in codes(case("tiny", {"/customers/0/base_load/1": 95}))

    def test_a_plan_of_another_scenario_and_a_period_beyond_the_day_are_refused(self, plan):
        with pytest.raises(dualtier.InvalidInput) as raised:
            dualtier.stress(case("tiny-home"), plan, [{"name": "late", "periods": [4]}])
        assert {"/plan/contracts", "/plan/tariffs/indexed", "/shocks/0/periods/0"} <= {
            each.pointer for each in raised.value.faults
        }


class TestQuote:
    @pytest.mark.parametrize("name", ["tiny", "tiny-edges"])
    def test_at_the_break_even_price_the_objective_is_unchanged(self, name):
        plan, load = dualtier.evaluate(case(name), some_tariffs(name)), np.array([5.0, 0, 30, 12])
        book = Textbook(case(name), plan.inter_spot_share)
        demand, revenue = np.array(plan.demand), np.array(plan.revenue_by_day)
        price = brentq(
            lambda price: book.best_objective(demand + load, revenue + price * load.sum()) - plan.objective,
            0,
            2000,
        )

        found = dualtier.quote(case(name, {"/risk/measure": "spot_cost"}), plan, load)

        assert found.break_even_price == close(price)
        assert found.expected_cost + found.risk_premium == close(price)

    def test_with_no_contracts_the_price_is_the_mean_cost_and_a_part_of_the_worst_days_excess(self):
        scenario = case("tiny-home", {"/retail/packages": ["fixed"], "/market/contracts": REMOVED})
        found = dualtier.quote(
            scenario, dualtier.evaluate(scenario, {"fixed": {"discount": 20}}), [0, 0, 10, 0]
        )
        # The period's prices are 500, 700 and 900, the last on the worst day; the aversion is 0.5.
        assert (found.expected_cost, found.risk_premium) == close((700, 0.5 * (900 - 700) / 1.5))

    @pytest.mark.parametrize("name", ["month", "month-competitive", "desk", "half-year"])
    def test_an_evening_load_is_dearer_than_a_midday_one(self, name):
        scenario = case(name)
        plan, hours = (
            dualtier.evaluate(scenario, some_tariffs(name)),
            np.linspace(0, 24, len(scenario["retail"]["bands"]), endpoint=False),
        )
        evening, midday = (
            dualtier.quote(scenario, plan, 1.0 * ((hours >= first) & (hours < first + 4))).break_even_price
            for first in (17, 10)
        )
        assert evening > midday

    def test_what_cannot_be_priced_says_why(self, plan):
        for load, advice in (([1] * 8, "Sum each period's 2 values"), ([0] * 4, "nothing to price")):
            with pytest.raises(dualtier.InvalidInput, match=advice):
                dualtier.quote(case("tiny"), plan, load)
        with pytest.raises(dualtier.NoFeasiblePlan, match="With the prospect"):
            dualtier.quote(
                case("tiny", {f"/market/contracts/{index}/max_volume": 200 for index in (0, 1)}),
                plan,
                [1e4] * 4,
            )
