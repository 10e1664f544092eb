"""A program written against the release 0.2.0. It is never edited.

Given a URL it computes there, and otherwise in the library. Its book is made up. Its figures rest on its own
paths and loads, so that a better forecast is no break.
"""

import json
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import dualtier
import dualtier_client

CASE = Path(__file__).parents[1] / "data" / "book" / "made-up-1.json"
book, given = dualtier.book.read(CASE), json.loads(CASE.with_suffix(".options.json").read_bytes())
own = {"paths": given["paths"], "load": {key: given["load"][key] for key in book.customers}}
correction = {"rules": {"fees": 9}, "trades": {"resold": None}}

client = dualtier_client.Client(sys.argv[1], None, retry_seconds=5) if len(sys.argv) > 1 else None
if client:
    desk, subject = client.books, client.books.store(book)
    desk.change(subject, correction, version=desk.get(subject)["version"])
    assert subject in [each["id"] for each in desk]
else:
    document = book.model_dump(mode="json", exclude_unset=True)
    document["rules"] |= correction["rules"]
    del document["trades"]["resold"]
    desk, subject = dualtier.book, dualtier.book.Book.model_validate(document)

statement = desk.settle(subject, first_month="2026-04", last_month="2026-05")
forecast = desk.forecast(subject, start="2026-05-20", end="2026-05-22")
position = desk.position(subject, **own, cover_until="2026-06", seed=1)
hedge = desk.hedge(subject, **own, **given["hedge"], time_limit_seconds=100)
declaration = desk.declare(subject, date="2026-05-14", lean=0.1)
quotes = desk.quote(subject, **given["quote"], paths=given["paths"], load=given["load"])

with TemporaryDirectory() as name:
    page, workbook = Path(name, "hedge.html"), Path(name, "hedge.xlsx")
    if client:
        [job] = [each["id"] for each in client.jobs(book_id=subject) if each["kind"] == "book.hedge"]
        client.write_report(job, page)
        client.write_report(job, workbook, lang="zh")
        desk.delete(subject)
    else:
        dualtier.write_report(hedge, subject, page)
        dualtier.write_report(hedge, subject, workbook, lang="zh")
    assert "rest of May" in page.read_text(encoding="utf-8")
    assert zipfile.is_zipfile(workbook)

scenario = dualtier.example("month")
scenario["retail"]["choice"]["retention"] = 0.9
plan = (client or dualtier).solve(scenario, seed=1)

figures = {
    **{f"settled {each.month}": each.profit for each in statement.months},
    "tabled": sum(statement.tables()["accounts"]["revenue"]),
    "objective": position.objective,
    "bad case": position.bad_case_profit,
    "exposure": position.months[1].exposure[1],
    "hedged": hedge.after.objective,
    "worth": hedge.worth["rest of May"],
    **{f"quoted {each.name}": each.break_even_price for each in quotes.quotes},
    **{f"{each.name} with the book": each.with_book for each in quotes.quotes},
    "retained": plan.objective,
}
keys = {
    "provisional": statement.provisional,
    "forecast": [str(day) for day in forecast.dates],
    "customers": sorted(forecast.customers),
    "declared": [str(declaration.date), len(declaration.declared), len(declaration.forecast)],
    "steps": max(len(trade.bids) for trade in hedge.trades),
}
print(json.dumps({"figures": figures, "keys": keys}))
