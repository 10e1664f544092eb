import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from dualtier import book as library
from dualtier.files.book.made_up import DESK, made_up_desk
from dualtier_client import Client, ServiceError, books
from tests.release.test_release import RELEASES
from tests.support.cases import ROOT
from tests.support.processes import environment, run
from tests.support.stored_books import day, small_book


@pytest.fixture
def client(embedded):
    with Client(embedded.url) as client:
        yield client


def test_a_book_is_sent_some_days_at_a_time_and_arrives_whole(client, monkeypatch):
    monkeypatch.setattr(books, "_SLICE_VALUES", 16)
    stored = client.books.get(client.books.store(small_book(5)), start=day(1))
    assert (stored["book"], stored["version"]) == (small_book(5), 1 + 3)


def test_a_book_that_is_refused_part_way_is_not_left_behind(deploy, monkeypatch):
    monkeypatch.setattr(books, "_SLICE_VALUES", 8)
    with Client(deploy("embedded", DUALTIER_MAX_BOOK_READINGS=40).serve().url) as client:
        with pytest.raises(ServiceError, match="DUALTIER_MAX_BOOK_READINGS"):
            client.books.store(small_book(5))
        assert [*client.books] == []


def test_the_client_changes_runs_and_deletes_a_book(client, tmp_path):
    book_id = client.books.store(small_book())
    version = client.books.get(book_id)["version"]
    patch = {
        "real_time_price": pd.DataFrame([[400] * 4], pd.to_datetime([day(4)])),
        "customers": {"A": {"meter": {day(4): np.ones(4)}}, "B": None},
    }
    assert client.books.change(book_id, patch, version=version)["removed"]["customers"] == ["B"]
    with pytest.raises(ServiceError, match="412 book_changed"):
        client.books.change(book_id, {"name": "Late"}, version=version)

    assert client.books.settle(book_id).months[0].profit == pytest.approx(3 * 300)
    client.write_table(client.submit(book_id, "book.declare"), tmp_path / "declared.csv", points=96)
    assert len((tmp_path / "declared.csv").read_bytes().splitlines()) == 1 + 96
    assert [job["kind"] for job in client.jobs(book_id=book_id)] == ["book.declare", "book.settle"]
    client.books.delete(book_id)
    assert book_id not in [each["id"] for each in client.books]


def test_the_client_sends_files_and_prospects_in_arrays(client, tmp_path):
    desk = made_up_desk()
    (tmp_path / "book.json").write_text(desk.book.changed(trades={}).model_dump_json())
    book_id = client.books.start(book=tmp_path / "book.json", name="Mine")["id"]
    again = client.books.add_files(
        book_id, prices=DESK / "prices.csv", meters=[DESK / "met*.csv"], meters_by="户号"
    )
    assert (again["name"], again["changed"]) == ("Mine", False)
    options = {
        "prospects": dict([next(iter(desk.prospects.items()))]),
        "bands": desk.book.bands,
        "first_month": "2026-06",
        "last_month": "2026-06",
    }
    assert (
        client.books.quote(book_id, **options).quotes
        == library.quote(desk.book.changed(trades={}), **options).quotes
    )


def test_the_command_gives_the_same_answer_from_a_server_and_leaves_no_book_there(client, embedded, tmp_path):
    (path := tmp_path / "book.json").write_text(json.dumps(small_book()))
    before = [*client.books]
    here, there = (run("book", "settle", path, "--json", *url) for url in ((), ("--url", embedded.url)))
    assert json.loads(there.stdout) == json.loads(here.stdout)
    refused = run("book", "settle", path, "--first-month", "2027-01", "--url", embedded.url)
    assert (refused.returncode, "--first-month: leaves nothing" in refused.stderr) == (2, True)
    assert [*client.books] == before


def test_the_command_quotes_on_a_server_with_no_offers_and_no_forecast_of_its_own(embedded):
    files = (DESK / "book.yaml", "--load", DESK / "prospects.csv", "--by", "户号", "--last-month", "2026-06")
    quoted = run("book", "quote", *files, "--json", "--url", embedded.url)
    assert quoted.returncode == 0, quoted.stderr
    quotes = json.loads(quoted.stdout)["quotes"]
    assert {each["hedge_cost"] for each in quotes} == {0}
    assert [each["band"] for each in quotes[0]["by_band"]] == ["高峰", "平段", "低谷"]  # the desk's own


@pytest.mark.parametrize("release", ["48fdb91", "70f4144"])  # those before books
def test_a_released_client_meets_no_books_job(client, embedded, release, tmp_path):
    archive = subprocess.run(["git", "archive", release, *RELEASES[release]], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip(f"This copy has no git history, so the client of {release} cannot be taken from it.")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=tmp_path, check=True)
    client.books.settle(client.books.store(small_book()))
    program = (
        "import sys, dualtier_client; from tests.support.cases import case, some_tariffs\n"
        "client = dualtier_client.Client(sys.argv[1]); assert not hasattr(client, 'books')\n"
        "client.evaluate(case('tiny-home'), some_tariffs('tiny-home'))\n"
        "jobs = client.jobs() if hasattr(client, 'jobs') else []  # the first release lists none\n"
        "assert all(job['scenario_id'] and 'book' not in job['kind'] for job in jobs)"
    )
    env = environment(PYTHONPATH=os.pathsep.join(str(tmp_path / part) for part in RELEASES[release]))
    ran = subprocess.run(
        [sys.executable, "-c", program, embedded.url], cwd=ROOT, env=env, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
