"""Behind nginx, set up as docs/operating.md says."""

import json
import re
from contextlib import closing
from http.client import HTTPConnection

import httpx
import pytest

from dualtier_client import Client, ServiceError
from tests.support.cases import ROOT, case
from tests.support.deployment import Deployment
from tests.support.problems import assert_problem
from tests.support.servers import nginx

GUIDE = (ROOT / "docs" / "operating.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    settings = dict(re.findall(r"^export (DUALTIER_\w+)=(\S+)", GUIDE, re.MULTILINE))
    with Deployment(tmp_path_factory.mktemp("data"), **settings) as deployment:
        yield deployment.up()


@pytest.fixture(params=["/", ""], ids=["prefix stripped", "prefix passed on"])
def proxy(request, deployment):
    location = re.search(r"```nginx\n(.*?)```", GUIDE, re.DOTALL)[1]
    with nginx(location.replace("http://127.0.0.1:8000/", deployment.url + request.param)) as url:
        yield url


def test_a_caller_needs_a_key_and_can_follow_every_location(deployment, proxy):
    assert_problem(httpx.get(f"{proxy}/dualtier/v1/jobs"), 401, "unauthorized")
    key = deployment.keys("create", "--tenant", "desk")["key"]
    with httpx.Client(base_url=proxy, headers={"Authorization": f"Bearer {key}"}) as http:
        for resource, body in (("scenarios", case("tiny-home")), ("jobs", {"scenario": case("tiny-home")})):
            created = http.post(f"/dualtier/v1/{resource}", json=body)
            assert http.get(created.headers["Location"]).json()["id"] == created.json()["id"]
    with Client(f"{proxy}/dualtier", key) as client:
        assert client.solve(case("tiny-home")).feasible


def test_the_docs_load_their_files_and_try_requests_under_the_prefix(proxy):
    paths = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", httpx.get(f"{proxy}/dualtier/docs").text)
    assert "/dualtier/openapi.json" in paths
    assert {httpx.get(proxy + path).status_code for path in paths} == {200}
    assert httpx.get(f"{proxy}/dualtier/openapi.json").json()["servers"] == [{"url": "/dualtier"}]


def test_only_a_start_with_no_key_warns_of_proxies(embedded, deployment):
    assert ["through a proxy" in each.log for each in (embedded, deployment)] == [True, False]


def test_the_proxy_passes_on_the_largest_body_that_any_route_admits(embedded):
    """Each route names its limit when it is told of a body beyond it."""
    limits = []
    for path, methods in embedded.http.get("/openapi.json").json()["paths"].items():
        for media_type in methods.get("post", {}).get("requestBody", {}).get("content", ()):
            with closing(HTTPConnection("127.0.0.1", embedded.http.base_url.port)) as caller:
                headers = {"Content-Type": f"{media_type}; boundary=x", "Content-Length": 10**11}
                caller.request("POST", path, headers=headers)
                detail = json.load(caller.getresponse())["detail"]
            limits += (int(most.replace(",", "")) for most in re.findall(r"over ([\d,]+) bytes", detail))
    assert 10**8 < max(limits) <= int(re.search(r"client_max_body_size (\d+)m;", GUIDE)[1]) * 2**20


def test_the_client_says_that_a_proxy_refused_a_body_for_its_size(deployment):
    location = f"location / {{ proxy_pass {deployment.url}; client_max_body_size 100; }}"
    with nginx(location) as url, Client(url) as client, pytest.raises(ServiceError) as refused:
        client.solve(case("tiny-home"))
    assert (refused.value.status, refused.value.code) == (413, "body_too_large")
    assert "client_max_body_size" in refused.value.detail
