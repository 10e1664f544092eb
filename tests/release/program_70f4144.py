"""A program written against the release 70f4144. It is never edited.

Given a URL it computes there, and otherwise in the library. Its loads are made up.
"""

import json
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import dualtier
import dualtier_client

remote = len(sys.argv) > 1
optimizer = dualtier_client.Client(sys.argv[1], None, retry_seconds=5, lang="zh") if remote else dualtier

example = dualtier.example("month")
dates = example["market"]["dates"]
with TemporaryDirectory() as name:
    folder = Path(name)
    (folder / "month.json").write_text(json.dumps(example))
    scenario = dualtier.read_scenario(folder / "month.json", on_notice=lambda notice: None)
    readings = [
        f"{date} {hour:02}:00,{1 + hour / 10 + day % 7 / 5:.1f}"
        for day, date in enumerate(dates)
        for hour in range(24)
    ]
    (folder / "mill.csv").write_text("\n".join(["time,load (MWh)", *readings]))
    table = dualtier.read_table(folder / "mill.csv")
    load = table.values

    plan = optimizer.solve(scenario, seed=1, time_limit_seconds=100)
    again = optimizer.solve(scenario, start_from=plan.tariffs, seed=2)
    scored = optimizer.evaluate(scenario, plan.tariffs)
    quote = optimizer.quote(scenario, plan, load[0], load_history=load)
    prospects = [{"name": "mill", "load": load[0], "load_history": load}, {"name": "flat", "load": [2] * 24}]
    quotes = optimizer.quote_many(scenario, plan, prospects)
    accounts = [{"name": "mill", "load": load, "tariffs": {"indexed": {"fee": 15}}}]
    contracts = [{"name": "annual", "volume": 1, "price": 345}]
    statement = optimizer.settle(scenario, accounts, contracts=contracts)

    if remote:
        with optimizer as client:
            job_id = client.submit(scenario, "settle", name="结算", accounts=accounts, contracts=contracts)
            assert client.result(job_id, cancelled=lambda: False).months == statement.months
            client.write_report(job_id, folder / "statement.html")
            client.write_report(job_id, folder / "statement.xlsx", lang="zh")
            assert {job["id"]: job["name"] for job in client.jobs("succeeded")}[job_id] == "结算"
            client.delete(job_id)
            assert job_id not in [job["id"] for job in client.jobs()]
    else:
        dualtier.write_report(statement, scenario, folder / "statement.html")
        dualtier.write_report(statement, scenario, folder / "statement.xlsx", lang="zh")
    assert "mill" in (folder / "statement.html").read_text(encoding="utf-8")
    assert zipfile.is_zipfile(folder / "statement.xlsx")

figures = {
    "read": sum(map(sum, load)),
    "objective": plan.objective,
    "again": again.objective,
    "scored": scored.objective,
    "quoted": quote.break_even_price,
    **{f"quoted {each.name}": each.break_even_price for each in quotes.quotes},
    **{line: statement.total(line) for line in ("energy", "revenue", "contracts", "fees", "profit")},
    "tabled": sum(statement.tables()["months"]["profit"]),
    "margin": statement.margin,
}
keys = {
    "month_days": plan.month_days,
    "ranked": [each.name for each in quotes.quotes],
    "months": [each.month for each in statement.months],
    "packages": statement.packages,
}
print(json.dumps({"figures": figures, "keys": keys}))
