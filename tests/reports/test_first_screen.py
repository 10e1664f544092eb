"""What a plan and its studies say first."""

import pytest

import dualtier
from tests.support.cases import case
from tests.support.reports import printed, rendered, report

RIVAL = {"model": "competitive", "rival_fee": 14, "price_scale": 2, "retention": 0.9}
ON_SPOT = {
    "/retail/packages": ["indexed"],
    "/retail/fee": {"min": 0, "max": 40},
    "/retail/choice": RIVAL,
    "/customers/0/self_elasticity": 0,
    "/customers/0/cross_elasticity": 0,
    "/month": {"fees": 8},
}


def lead(result, scenario):
    return " ".join(report(result, scenario)[0].lead)


def test_a_plan_stands_beside_todays_tariffs_where_they_are_known():
    scenario = case("tiny", ON_SPOT | {"/retail/current_fee": 14})
    plan, today = dualtier.solve(scenario), dualtier.evaluate(scenario, {"indexed": {"fee": 14}})
    assert plan.current.expected_profit == pytest.approx(today.expected_profit)
    assert f"at spot price + {plan.tariffs.indexed.fee:.2f}" in lead(plan, scenario)
    said = lead(plan, scenario)
    assert "a fee of 14.00 over spot. With its own best purchases, that would keep 90.0%" in said
    assert "current" not in dualtier.solve(case("tiny", ON_SPOT)).model_dump()


def test_a_class_that_mostly_leaves_is_named_with_its_customers():
    scenario = case("tiny", ON_SPOT | {"/customers/0/name": "shops", "/customers/0/members": ["a", "b"]})
    dear, usual = (dualtier.evaluate(scenario, {"indexed": {"fee": fee}}) for fee in (30, 14))
    assert f"{dear.customers[0].lost_share:.1%} of “shops” (customers: 2)" in lead(dear, scenario)
    assert "leave for the rival" not in lead(usual, scenario)


@pytest.mark.parametrize(("daily", "said"), [(0.011, "0.33 MWh of “"), (0.04, "buy 1.20 MWh")])
def test_a_volume_under_one_mwh_is_too_small_to_trade(daily, said):
    scenario = case("tiny", ON_SPOT)
    volumes = {scenario["market"]["contracts"][0]["name"]: [daily, 0, 0, 0]}
    text = lead(dualtier.evaluate(scenario, {"indexed": {"fee": 14}}, volumes), scenario)
    assert said in text
    assert ("Sign no new contract" in text) == ("too small to trade" in text) == (30 * daily < 1)


def test_a_negative_discount_is_a_surcharge():
    scenario = case("tiny", {"/retail/packages": ["fixed"], "/retail/discount/min": -20})
    assert "Surcharge 3.50" in printed(dualtier.evaluate(scenario, {"fixed": {"discount": -3.5}}), scenario)


@pytest.mark.parametrize("elasticity", [0, -0.3])
def test_a_load_is_drawn_only_if_it_moves(elasticity):
    scenario = case("tiny", ON_SPOT | {"/customers/0/self_elasticity": elasticity})
    page, _workbook = rendered(dualtier.evaluate(scenario, {"indexed": {"fee": 14}}), scenario)
    assert (f"Load of {scenario['customers'][0]['name']}" in page.charts) == bool(elasticity)


def test_the_backtests_headline_names_the_rule_that_did_best():
    scenario = case("tiny", ON_SPOT | {f"/market/contracts/{each}/base_price": 900 for each in (0, 1)})
    backtest = dualtier.backtest(scenario, 2, 1)
    assert "Best rule: All on spot, in all" in [
        each.label for each in report(backtest, scenario)[0].headlines
    ]
    assert "The best simple rule was “All on spot”" in lead(backtest, scenario)


def test_a_break_even_below_spot_cost_and_fees_is_explained_and_not_advised():
    """Each MWh more of load spares 100 of recovery on a surplus of contracts."""
    prices = {
        "intra_spot_price": [[300] * 4] * 3,
        "held_contracts": [{"name": "h", "volume": 999, "price": 300}],
    }
    month = {"fees": 8, "drift": {"price_level": 0}, "cover": {"contract_price": 200, "max": 1}}
    scenario = case("tiny", ON_SPOT | {"/market": prices, "/month": month, "/risk/aversion": 0})
    plan = dualtier.evaluate(scenario, {"indexed": {"fee": 14}})
    quote = dualtier.quote(scenario, plan, [1, 2, 3, 4])
    assert (quote.spot_cost, quote.fees, quote.break_even_price) == pytest.approx((300, 8, 208))
    assert "ask a fixed price above 308.00" in lead(quote, scenario)
    assert "ask a fee above 8.00" in lead(quote, scenario)
    many = dualtier.quote_many(scenario, plan, [{"name": "new", "load": [1, 2, 3, 4]}])
    assert many.quotes[0].spot_cost == pytest.approx(300)
    for result in (quote, many):
        [warning] = [each for each in result.warnings if each.code == "below_spot_cost"]
        assert warning.message.endswith("on: recovery on contract cover 100.00.")

    early = dualtier.Quote.model_validate(quote.model_dump(exclude={"spot_cost", "fees"}) | {"warnings": []})
    assert "Spot cost" not in printed(early, scenario)


def test_a_load_that_is_left_to_spot_breaks_even_at_its_spot_cost_and_fees():
    market = {"intra_spot_price": case("tiny")["market"]["intra_spot_price"]}
    scenario = case("tiny", ON_SPOT | {"/market": market, "/risk/aversion": 0})
    quote = dualtier.quote(scenario, dualtier.evaluate(scenario, {"indexed": {"fee": 14}}), [1, 2, 3, 4])
    assert quote.break_even_price == pytest.approx(quote.spot_cost + 8)
    assert "below_spot_cost" not in [each.code for each in quote.warnings]


def test_a_cheap_offer_is_named_as_the_cause_of_a_low_break_even():
    offer = {"name": "cheap", "tier": "intra", "base_price": 290}
    market = {"intra_spot_price": [[300] * 4] * 3, "contracts": [offer]}
    scenario = case("tiny", ON_SPOT | {"/market": market, "/risk/aversion": 0})
    quote = dualtier.quote(scenario, dualtier.evaluate(scenario, {"indexed": {"fee": 14}}), [1, 2, 3, 4])
    assert "on: buying below the province's spot price 10.00." in quote.warnings[0].message
