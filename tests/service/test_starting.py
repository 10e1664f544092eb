import socket

import pytest

from tests.support.problems import assert_problem
from tests.support.processes import environment, eventually, free_port, run
from tests.support.servers import PASSWORD

NOBODY_THERE = free_port()
DATABASE = f"postgresql://dualtier:{PASSWORD}@127.0.0.1:{NOBODY_THERE}/dualtier"
BROKER = f"redis://:{PASSWORD}@127.0.0.1:{NOBODY_THERE}/0"
BOTH = {"DUALTIER_DATABASE_URL": DATABASE, "DUALTIER_BROKER_URL": BROKER}


@pytest.mark.parametrize(
    ("command", "settings", "advice"),
    [
        ("serve", {"DUALTIER_DATABASE_URL": DATABASE}, "DUALTIER_BROKER_URL is not"),
        ("worker", {"DUALTIER_BROKER_URL": BROKER}, "DUALTIER_DATABASE_URL is not"),
        ("worker", {}, "A worker needs"),
        (
            "serve",
            BOTH | {"DUALTIER_DATABASE_URL": DATABASE.replace("://", ":")},
            "Write it as postgresql://",
        ),
        ("serve", BOTH | {"DUALTIER_DATABASE_URL": DATABASE.replace(":never", ":a@never")}, "%40"),
        (
            "serve",
            BOTH | {"DUALTIER_BROKER_URL": BROKER.replace("logged", "logged/x")},
            "Write it as redis://",
        ),
        ("serve", BOTH | {"DUALTIER_BROKER_URL": ""}, "DUALTIER_BROKER_URL is malformed"),
        ("worker", BOTH | {"DUALTIER_BROKER_URL": f"{BROKER}?health_check_interval=30"}, "Only rediss://"),
        ("serve", {"DUALTIER_ROOT_PATH": "dualtier"}, "Write it as /dualtier"),
        ("serve", {"DUALTIER_LEASE_SECONDS": "soon"}, "DUALTIER_LEASE_SECONDS is malformed"),
        ("serve", {"DUALTIER_DATABSE_URL": DATABASE}, "Did you mean DUALTIER_DATABASE_URL?"),
        ("migrate", BOTH, "Cannot use the database at 127.0.0.1:"),
    ],
)
def test_a_bad_setting_stops_the_start_and_no_password_is_shown(tmp_path, command, settings, advice):
    refused = run(command, *["--port", 0] * (command == "serve"), env=environment(**settings), cwd=tmp_path)
    assert refused.returncode == 2
    assert advice in refused.stderr
    assert PASSWORD not in refused.stdout + refused.stderr
    assert "Traceback" not in refused.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", [["serve", "--port", 0], ["worker"]])
def test_a_shared_database_must_be_migrated_first(postgres, command):
    refused = run(*command, env=environment(**BOTH | {"DUALTIER_DATABASE_URL": postgres.new_database()}))
    assert refused.returncode == 2
    assert "Run `dualtier migrate` first" in refused.stderr


def test_a_port_in_use_is_a_plain_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = run("serve", "--port", taken.getsockname()[1], cwd=tmp_path)
    assert refused.returncode == 2
    assert "Choose another" in refused.stderr


def test_on_its_own_the_service_listens_on_loopback_and_is_ready_with_no_broker(embedded):
    assert embedded.url.startswith("http://127.0.0.1:")
    assert embedded.http.get("/healthz").json()["status"] == "ok"
    assert embedded.http.get("/readyz").json()["checks"] == {"database": True, "broker": None, "worker": True}


def test_the_service_starts_while_the_broker_is_down_and_readyz_says_what_is_missing(deploy):
    deployment = deploy("celery")
    deployment.redis.close()
    deployment.serve()

    def checks():
        return deployment.http.get("/readyz").json()["checks"]

    assert_problem(deployment.http.get("/readyz"), 503, "not_ready")
    assert checks() == {"database": True, "broker": False, "worker": False}
    deployment.redis.start()
    assert checks() == {"database": True, "broker": True, "worker": False}
    worker = deployment.worker()
    eventually(lambda: deployment.http.get("/readyz").is_success)
    worker.kill()
    eventually(lambda: checks() == {"database": True, "broker": True, "worker": False})
    assert not deployment.data_dir.exists()
