"""Behind nginx, set up as docs/operating.md says."""

import re

import httpx
import pytest

from dualtier_client import Client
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
