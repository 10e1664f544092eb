"""A program written against the release 48fdb91. It is never edited.

Given a URL it computes there, and otherwise in the library.
"""

import json
import sys

import dualtier
import dualtier_client

remote = len(sys.argv) > 1
optimizer = dualtier_client.Client(sys.argv[1], None, retry_seconds=5) if remote else dualtier

scenario = dualtier.example("desk")
plan = optimizer.solve(dualtier.Scenario.model_validate(scenario), seed=1, time_limit_seconds=100)
scored = optimizer.evaluate(scenario, plan.tariffs, {each.name: each.volume for each in plan.contracts})
frontier = optimizer.frontier(scenario, [0, 1], seed=1)
backtest = optimizer.backtest(scenario, train_days=25, test_days=100)
stress = optimizer.stress(scenario, plan, [{"name": "dearer", "price_shift": 50}])
quote = optimizer.quote(scenario, plan.model_dump(mode="json"), [1.0] * len(plan.demand))
try:
    optimizer.solve(scenario | {"risk": {"confidence": 95}})
except (dualtier.InvalidInput, dualtier_client.ServiceError) as error:
    pointers = [fault.pointer.removeprefix("/scenario") for fault in error.faults]

figures = {
    "objective": plan.objective,
    "scored": scored.objective,
    "breakdown": sum(value for _, value in plan.breakdown) - plan.expected_profit + 1,
    "boldest": frontier.points[0].plan.expected_profit,
    "promised": backtest.strategies["plan"].promised_profit,
    "stressed": stress.cases[1].expected_profit,
    "quoted": quote.break_even_price,
}
keys = {
    "packages": sorted(plan.tariffs.model_dump()),
    "strategies": sorted(backtest.strategies),
    "pointers": pointers,
}
print(json.dumps({"figures": figures, "keys": keys}))
