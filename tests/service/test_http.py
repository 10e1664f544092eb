"""What RFC 9110 asks of any server."""

import sys

import psutil
import pytest

from tests.support.problems import assert_problem


@pytest.mark.parametrize("path", ["/", "/healthz", "/readyz", "/v1/examples/desk", "/v1/jobs/none"])
def test_head_answers_as_get_does_without_the_body(embedded, path):
    head, get = embedded.http.head(path), embedded.http.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    assert all(head.headers[name] == get.headers[name] for name in ("content-type", "content-length"))


@pytest.mark.parametrize(
    ("path", "allowed"),
    [
        ("/v1/jobs", "GET, HEAD, POST"),
        ("/v1/jobs/any", "DELETE, GET, HEAD"),
        ("/v1/jobs/any/cancel", "POST"),
        ("/static-offline-docs/favicon.png", "GET, HEAD"),
    ],
)
def test_a_405_names_every_method_of_its_path(embedded, path, allowed):
    refused = embedded.http.put(path)
    assert_problem(refused, 405, "method_not_allowed")
    assert refused.headers["Allow"] == allowed


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can limit the files of a running process.")
def test_a_body_that_the_temporary_folder_has_no_room_for_gets_503(deploy):
    deployment, body = deploy("embedded").serve(), b" " * 3_000_000
    server = psutil.Process(deployment.server.popen.pid)
    for room in (0, 2_000_000):  # with none at all, Python finds no temporary folder
        server.rlimit(psutil.RLIMIT_FSIZE, (room, psutil.RLIM_INFINITY))
        for refused in (
            deployment.http.post("/v1/scenarios", content=body),
            deployment.http.post("/v1/tables", files={"file": ("prices.csv", body)}),
        ):
            assert_problem(refused, 503, "out_of_disk_space")
            assert refused.headers["Retry-After"]
