"""Jobs that hold a whole book of customers."""

import pytest

from dualtier_client import Client
from tests.support.books import figures_of, tiny_options, tiny_scenario, tiny_statement
from tests.support.cases import REMOVED
from tests.support.problems import pointers


def test_the_client_settles_a_month_on_the_server(embedded):
    with Client(embedded.url) as client:
        months = client.settle(tiny_scenario(), **tiny_options()).model_dump()["months"]
    assert figures_of(months) == pytest.approx(figures_of(tiny_statement()["months"]), abs=1e-6)


def test_a_settlement_that_cannot_be_made_is_refused_before_it_is_queued(embedded):
    request = {
        "kind": "settle",
        "scenario": tiny_scenario({"/market/dates": REMOVED}),
        "options": tiny_options({"/accounts/1/name": "A"}),
    }
    refused = embedded.http.post("/v1/jobs", json=request)
    assert pointers(refused) == {"/scenario/market/dates", "/options/accounts/1/name"}
