import asyncio
import mimetypes
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import pytest
from fastapi import FastAPI
from playwright.sync_api import expect

import dualtier_service
from dualtier.files.tables.schema import ImportOptions
from dualtier.scenario.packages import PACKAGES
from dualtier_service.api.page import add_the_page
from dualtier_service.api.vocabulary import vocabulary
from tests.support.cases import case
from tests.web.acting import find_plan, open_scenario

PREFIX = "/desk/tools"
SCRIPTS = [
    file
    for file in (Path(dualtier_service.__file__).parent / "web").rglob("*.js")
    if "vendor" not in file.parts
]


@pytest.fixture
def behind_a_proxy(deploy):
    """The address of a service under a prefix, which its proxy takes off. Nothing else is passed on."""
    service = deploy("embedded", DUALTIER_ROOT_PATH=PREFIX).up()

    class Proxy(BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            answer = httpx.Response(404)
            if self.path.startswith(f"{PREFIX}/"):
                path = self.path.removeprefix(PREFIX)
                answer = service.http.request(self.command, path, content=body, headers=self.headers.items())
            self.send_response_only(answer.status_code)
            for name, value in answer.headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer.content)

        do_GET = do_POST = forward  # noqa: N815

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{proxy.server_port}{PREFIX}/"
        proxy.shutdown()


def test_the_page_works_under_a_path_prefix(behind_a_proxy, visit):
    page = open_scenario(visit(behind_a_proxy), case("tiny"))
    find_plan(page)
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("/v1/jobs/{id}/result").first).to_be_visible()


def test_files_have_their_types_whatever_the_system_says(monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("main.js")[0] == "text/plain"
    add_the_page(app := FastAPI())
    types = {
        "/static/main.js": "text/javascript",
        "/static/page.css": "text/css",
        "/assets/charts.js": "text/javascript",
        "/assets/report.css": "text/css",
    }
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")
    with ThreadPoolExecutor(1) as thread:  # the browser's driver has this thread's event loop
        for path, media_type in types.items():
            answer = thread.submit(asyncio.run, client.get(path)).result()
            assert answer.headers["Content-Type"] == f"{media_type}; charset=utf-8"


def test_the_pages_own_routes_are_not_in_the_spec(embedded):
    assert [path for path in embedded.http.get("/openapi.json").json()["paths"] if "page" in path] == []


def test_every_option_of_a_file_has_a_label_and_every_choice_a_title():
    options = vocabulary("zh")["file_options"]
    for name, schema in ImportOptions.model_json_schema()["properties"].items():
        assert not options[name]["label"].isascii()
        assert set(schema["anyOf"][0].get("enum", ())) <= options[name]["choices"].keys()


def test_no_script_names_a_package():
    names = "|".join([*PACKAGES, *(package.title for package in PACKAGES.values())])
    assert [
        file.name for file in SCRIPTS if re.search(rf"[\"'`/]({names})[\"'`/]", file.read_text("utf-8"))
    ] == []


def test_no_sentence_hides_from_the_catalogue_in_a_template_literal():
    assert [file.name for file in SCRIPTS if re.search(r"\$\{[^}]*\bsay\(", file.read_text("utf-8"))] == []
