"""Large and packed bodies cost the API itself little, and one tenant's do not hold up another's."""

import gzip
import json
import re
import shutil
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from dualtier.files.tables.formats.workbooks import XLS
from dualtier_service.store.keys import Keys
from tests.support.cases import case
from tests.support.deployment import Deployment
from tests.support.exports import as_text, as_xlsx, made_up_values, stamped
from tests.support.problems import assert_problem
from tests.support.processes import eventually

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It reads and limits a process's memory.")

MEGABYTE = 10**6
ROOM = 100 * MEGABYTE
ROWS = stamped(made_up_values(24))
PACKED = gzip.compress(as_text(ROWS))


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    settings = {"DUALTIER_MAX_WAITING_BYTES": ROOM, "DUALTIER_MAX_UNPACKED_BYTES": 10 * MEGABYTE}
    with Deployment(tmp_path_factory.mktemp("data"), **settings) as api:
        keys = Keys(api.serve().engine)
        api.tenants = [{"Authorization": f"Bearer {keys.create(name)[1]}"} for name in "abcde"]
        api.process = psutil.Process(api.server.popen.pid)
        upload(api, as_text(ROWS)).raise_for_status()
        yield api


def upload(api, content, tenant=0, **options):
    return api.http.post("/v1/tables", files={"file": content}, data=options, headers=api.tenants[tenant])


def readers(api):
    """The processes that read requests, which are forks of one of the API's children."""
    return [reader for each in api.process.children() for reader in each.children()]


@contextmanager
def growth_below(api, most):
    """Of the API's own memory, at its peak."""

    def peak():
        status = Path(f"/proc/{api.process.pid}/status").read_text()
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])

    before = peak()
    yield
    assert peak() - before < most


def flat_meters(customers):
    head = "meter,date," + ",".join(f"{hour:02}:00" for hour in range(24))
    days = [date(2026, 1, 1) + timedelta(day) for day in range(31)]
    rows = (f"m{meter},{day}" + ",1" * 24 for meter in range(customers) for day in days)
    return "\n".join([head, *rows]).encode()


def test_a_small_archive_of_many_readings_is_unpacked_and_answered_apart_from_the_api(api):
    with growth_below(api, 30 * MEGABYTE):
        answer = upload(api, gzip.compress(flat_meters(1000)), by="meter", unit="MWh")
    assert answer.json()["values"] == [[1000] * 24] * 31


def test_a_small_file_that_spreads_over_many_meters_and_days_is_read_apart_too(api):
    days = [date(2026, 1, 1) + timedelta(day) for day in range(250)]
    rows = (f"m{day},{day} 00:{minute:02},1" for day in days for minute in (0, 15, 30, 45))
    with growth_below(api, 30 * MEGABYTE):
        answer = upload(api, "\n".join(["meter,time,kWh", *rows]).encode(), by="meter")
    assert "No day is complete" in answer.json()["detail"]


def test_a_workbook_is_read_apart_and_the_death_of_its_reader_is_a_503(api):
    others, rows = readers(api), [line.split(",") for line in flat_meters(200).decode().splitlines()]
    with ThreadPoolExecutor() as callers:
        answer = callers.submit(upload, api, as_xlsx(rows))
        [reader] = eventually(lambda: {*readers(api)} - {*others})
        reader.kill()
    assert_problem(answer.result(), 503, "out_of_memory")


def test_readers_import_nothing_from_the_operators_folder_and_outlast_a_sweep_of_the_temporary_one(
    deploy, tmp_path, monkeypatch
):
    (tmp_path / "numpy.py").write_text("open('imported', 'w')")
    monkeypatch.chdir(tmp_path)
    with TemporaryDirectory() as temporary:
        service = deploy("embedded", TMPDIR=temporary).serve()
        service.http.post("/v1/tables", files={"file": PACKED}).raise_for_status()
        assert "start slowly" not in service.log
        for folder in Path(temporary).iterdir():
            shutil.rmtree(folder)
        service.http.post("/v1/tables", files={"file": PACKED}).raise_for_status()
    assert "start slowly" in service.log
    assert not (tmp_path / "imported").exists()


def test_a_tenants_uploads_wait_on_disk_within_a_bound_and_hold_up_no_other_tenant(api):
    others, large = readers(api), XLS + bytes(25 * MEGABYTE)
    with ThreadPoolExecutor(5) as callers, ExitStack() as frozen:
        slow = gzip.compress(flat_meters(2000))  # so that its reader is caught at work
        running = [callers.submit(upload, api, slow, by="meter", unit="MWh") for _ in range(2)]
        for reader in eventually(lambda: len(new := {*readers(api)} - {*others}) == 2 and new):
            reader.suspend()
            frozen.callback(reader.resume)
        before = api.process.memory_info().rss
        waiting = [callers.submit(upload, api, large) for _ in range(3)]  # 2 × 20 + 3 × 25 MB are too many
        refused = eventually(lambda: [each.result() for each in waiting if each.done()])[0]

        assert "DUALTIER_MAX_WAITING_BYTES" in assert_problem(refused, 429, "too_many_uploads")["detail"]
        assert refused.headers["Retry-After"]
        assert upload(api, PACKED, tenant=1).status_code == 200
        assert api.process.memory_info().rss - before < 20 * MEGABYTE
        assert sum(each.done() for each in running + waiting) == 1
    assert [each.result().status_code for each in running] == [200, 200]
    assert sorted(each.result().status_code for each in waiting) == [422, 422, 429]


def test_a_full_service_takes_only_small_bodies_until_callers_leave(api):
    def validate(padding):
        body = json.dumps(case("tiny-home")) + padding
        return api.http.post("/v1/scenarios/validate", content=body, headers=api.tenants[4])

    with ExitStack() as callers:
        for tenant in api.tenants[:4]:
            caller = callers.enter_context(socket.create_connection(("127.0.0.1", api.http.base_url.port)))
            head = f"POST /v1/scenarios HTTP/1.1\r\nHost: localhost\r\nContent-Length: {ROOM}\r\n"
            head += f"Authorization: {tenant['Authorization']}\r\nExpect: 100-continue\r\n\r\n"
            caller.sendall(head.encode())
            assert b" 100 " in caller.recv(100)
        assert_problem(validate(" " * MEGABYTE), 503, "busy")
        assert validate("").status_code == 200
    eventually(lambda: validate(" " * MEGABYTE).status_code == 200)


def test_a_file_beyond_a_limit_is_told_which_setting_that_is(api):
    refused = upload(api, gzip.compress(bytes(11 * MEGABYTE)))
    assert "DUALTIER_MAX_UNPACKED_BYTES" in assert_problem(refused, 422, "invalid_input")["detail"]


def test_a_reader_that_cannot_have_the_memory_it_needs_is_a_503(api):
    others = readers(api)
    with ThreadPoolExecutor() as callers:
        answer = callers.submit(upload, api, flat_meters(4000), by="meter", unit="MWh")
        [reader] = eventually(lambda: {*readers(api)} - {*others})
        cap = api.process.memory_info().data  # enough to start on
        reader.rlimit(psutil.RLIMIT_DATA, (cap, cap))
    assert answer.result().headers["Retry-After"]
    assert_problem(answer.result(), 503, "out_of_memory")
    assert upload(api, as_text(ROWS)).status_code == 200
