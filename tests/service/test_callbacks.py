import queue
import signal
import socket
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook

from dualtier_service import callbacks
from dualtier_service.callbacks import objection
from dualtier_service.records import Job
from dualtier_service.settings import Settings
from tests.support.cases import case
from tests.support.problems import pointers
from tests.support.processes import eventually, free_port
from tests.support.stored_books import small_book, store


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.put(
            (self.path, self.rfile.read(int(self.headers["Content-Length"])), dict(self.headers))
        )
        if self.path == "/trickle":
            with suppress(OSError):  # until the caller hangs up
                self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
                while True:
                    time.sleep(0.5)
                    self.wfile.write(b"z")
            return
        self.send_response(self.server.statuses.pop(0) if self.server.statuses else 204)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.calls, server.statuses, server.host = queue.Queue(), [], f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_a_callback_is_signed_follows_no_redirect_and_is_retried_across_a_restart(deploy, receiver, mode):
    deployment = deploy(mode, DUALTIER_CALLBACK_HOSTS=receiver.host).up()
    verifier = Webhook(deployment.http.get("/v1/callback-secret").json()["secret"])
    receiver.statuses += [307, 500]
    job_id = deployment.submit(case("tiny-home"), callback_url=f"http://{receiver.host}/hook?desk=1")

    deployment.server.says("cannot be announced yet: status 500")
    deployment.server.kill()
    deployment.serve()

    eventually(lambda: deployment.job(job_id)["callback_status"] == "delivered")
    calls = list(receiver.calls.queue)
    assert [(path, headers["webhook-id"]) for path, _, headers in calls] == [
        ("/hook?desk=1", f"msg_{job_id}")
    ] * 3
    for _, body, headers in calls:
        event = verifier.verify(body, headers)
        assert (event["type"], event["data"]["id"]) == ("job.succeeded", job_id)

    receiver.calls.queue.clear()
    request = {"kind": "book.settle", "book_id": store(deployment, small_book())}
    job = deployment.http.post("/v1/jobs", json=request | {"callback_url": f"http://{receiver.host}/"}).json()
    event = verifier.verify(*receiver.calls.get(timeout=60)[1:])
    assert event["data"].items() >= (request | {"id": job["id"], "status": "succeeded"}).items()


def test_a_job_that_never_ran_is_announced_too_and_410_ends_the_retries(deploy, receiver):
    deployment = deploy("celery", DUALTIER_CALLBACK_HOSTS=receiver.host).serve()
    receiver.statuses.append(410)
    job_id = deployment.submit(case("tiny-home"), callback_url=f"http://{receiver.host}/")
    deployment.http.post(f"/v1/jobs/{job_id}/cancel")
    eventually(lambda: deployment.job(job_id)["callback_status"] == "abandoned")
    [(_, body, _)] = receiver.calls.queue
    assert b'"job.cancelled"' in body


def test_a_receiver_that_trickles_is_cut_off_and_holds_up_neither_another_tenant_nor_a_stop(deploy, receiver):
    deployment = deploy("celery", DUALTIER_CALLBACK_HOSTS=receiver.host).serve()
    slow, other = deployment.new_key("slow"), deployment.new_key("other")

    def announce(key, path):
        deployment.http.headers.update(key)
        job_id = deployment.submit(case("tiny-home"), callback_url=f"http://{receiver.host}{path}")
        deployment.http.post(f"/v1/jobs/{job_id}/cancel")
        return job_id

    backlog = [announce(slow, "/trickle") for _ in range(40)]
    job_id = announce(other, "/prompt")

    eventually(lambda: deployment.job(job_id)["callback_status"] == "delivered")
    assert receiver.calls.qsize() < len(backlog) / 2
    deployment.server.says("cannot be announced yet: TimeoutError")
    deployment.server.popen.send_signal(signal.SIGTERM)
    assert deployment.server.popen.wait(30) == 0


def test_a_failure_outside_httpxs_own_errors_counts_as_a_try_and_loopback_takes_no_proxy(deploy, receiver):
    """No client can be made with this proxy, so nothing is sent to the second host, nor is it looked up."""
    proxy = {"all_proxy": f"socks4://127.0.0.1:{free_port()}", "no_proxy": ""}
    deployment = deploy("embedded", DUALTIER_CALLBACK_HOSTS=f"{receiver.host},desk.invalid", **proxy).up()
    near, far = (
        deployment.submit(case("tiny-home"), callback_url=f"http://{host}/")
        for host in (receiver.host, "desk.invalid")
    )
    eventually(lambda: deployment.job(near)["callback_status"] == "delivered")
    eventually(lambda: deployment.log.count(f"Job {far} cannot be announced yet: ValueError") >= 2)


def test_by_default_no_host_is_allowed(embedded, receiver):
    request = {"scenario": case("tiny-home"), "callback_url": f"http://{receiver.host}/"}
    assert pointers(embedded.http.post("/v1/jobs", json=request)) == {"/callback_url"}


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://Hooks.Example/a?b=c", True),
        ("http://hooks.example:9000/", True),
        ("http://desk.example:8080/", True),
        ("http://desk.example/", False),
        ("https://hooks.example.other.example/", False),
        ("https://hooks.example@other.example/", False),
        ("https://other.example/hooks.example", False),
        ("https://user:password@hooks.example/", False),
        ("ftp://hooks.example/", False),
        ("http://hooks.example:99999/", False),
        ("https://hooks.example/\r\nHost: x", False),
        ("", False),
    ],
)
def test_only_the_hosts_on_the_list_are_allowed(url, allowed):
    """The URLs are only read here. Nothing calls them."""
    assert (objection(url, Settings(callback_hosts="hooks.example, desk.example:8080")) is None) == allowed


def test_a_name_lookup_counts_towards_the_deadline(monkeypatch):
    """The resolver is a stand-in that hangs, so no name is looked up and nothing is sent."""
    released, ended = threading.Event(), threading.Event()

    def hang(*arguments, **hints):
        released.wait(10)
        ended.set()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    monkeypatch.setattr(callbacks, "_DEADLINE_SECONDS", 0.2)
    monkeypatch.setattr(callbacks, "_signed", lambda job, secret: ("{}", {}))
    failure = callbacks._post(Job.model_construct(callback_url="http://localhost/"), "")

    assert (failure, ended.is_set()) == ("TimeoutError", False)
    released.set()
    assert ended.wait(5)
