"""No Docker engine is needed: the file is held to the Compose schema, and its commands run as processes."""

import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import yaml

from dualtier_client import Client, ServiceError
from tests.support.cases import ROOT, case
from tests.support.processes import Process, environment, eventually, free_port
from tests.support.servers import PASSWORD, Redis

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_bytes())["services"]
BIN = Path(sys.executable).parent


def test_the_file_follows_the_compose_schema():
    command = [BIN / "check-jsonschema", "--builtin-schema", "compose-spec", COMPOSE]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_only_the_api_is_published_and_workers_can_scale():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert "container_name" not in SERVICES["worker"]
    assert "\nUSER dualtier\n" in (ROOT / "Dockerfile").read_text()


def test_the_number_of_workers_is_kept_in_env_so_that_an_upgrade_keeps_it():
    guide = (ROOT / "docs" / "operating.md").read_text(encoding="utf-8")
    assert SERVICES["worker"]["scale"] == "${WORKERS:-1}"
    assert 'echo "WORKERS=4" >> .env' in guide
    assert not [line for line in guide.splitlines() if "compose up" in line and "--scale" in line]


@pytest.fixture
def start(postgres, tmp_path):
    """Runs a command of the file, with this test's addresses in place of the containers'."""
    running = ExitStack()
    redis, port = running.enter_context(closing(Redis())), free_port()
    addresses = {
        "postgresql://dualtier@postgres:5432/dualtier": postgres.new_database().replace(f":{PASSWORD}", ""),
        "redis://redis:6379/0": redis.url,
        SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"]: PASSWORD,
        "0.0.0.0": "127.0.0.1",
        "5432": str(postgres.port),
    }

    def local(text):
        return addresses.get(text, text.replace("8000", str(port)))

    def started(service, command=None):
        program, *arguments = map(local, command or SERVICES[service]["command"])
        env = environment(**{name: local(value) for name, value in SERVICES[service]["environment"].items()})
        folder = postgres.binaries if service == "postgres" else BIN
        return running.enter_context(closing(Process([folder / program, *arguments], env=env, cwd=tmp_path)))

    with running:
        yield started


def test_the_commands_of_the_file_start_secured_and_run_a_job(start):
    def is_healthy(service):
        with closing(start(service, SERVICES[service]["healthcheck"]["test"][1:])) as check:
            return check.popen.wait() == 0

    assert is_healthy("postgres")
    assert start("migrate").popen.wait() == 0
    assert not is_healthy("api")
    url = start("api").says(r"Listening on (http://[\d.:]+)")[1]
    eventually(lambda: is_healthy("api"))
    for _ in range(2):
        start("worker")
    with Client(url) as client, pytest.raises(ServiceError, match="401"):
        client.solve(case("tiny-home"))
    key = start("api", ["dualtier", "keys", "create", "--tenant", "desk"]).says(r"dt_\w+")[0]
    with Client(url, key) as client:
        assert client.solve(case("tiny-home")).feasible
