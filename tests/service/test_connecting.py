"""The ways in which operators reach their PostgreSQL and Redis."""

import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import quote

import psycopg
import pytest
import sqlalchemy as sa

from dualtier_service.store.database import connect
from dualtier_service.urls import postgresql_url, redis_url
from tests.support.cases import case
from tests.support.processes import environment, eventually, free_port, run
from tests.support.servers import PASSWORD, Postgres, Redis, pgbouncer


def test_all_works_behind_pgbouncer_in_transaction_mode(deploy, postgres):
    deployment = deploy("celery")
    with pgbouncer(postgres) as port:
        pooled = postgres.new_database().replace(f":{postgres.port}/", f":{port}/")
        deployment.env["DUALTIER_DATABASE_URL"] = pooled
        assert run("migrate", env=deployment.env).returncode == 0
        deployment.up()
        with ThreadPoolExecutor(8) as callers:
            job_ids = list(callers.map(deployment.submit, [case("tiny-home")] * 8))
            list(callers.map(deployment.ended, job_ids * 10))
        with psycopg.connect(pooled) as other_program:  # no setting is left on the connections that it shares
            assert other_program.execute("SHOW idle_in_transaction_session_timeout").fetchone() == ("0",)
        assert "does not answer" not in deployment.log


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
@pytest.mark.parametrize("command", ["migrate", "worker"])
def test_a_database_that_cannot_hold_chinese_is_refused_at_the_start(postgres, encoding, command):
    url = postgres.new_database(f"ENCODING {encoding} TEMPLATE template0")
    broker = f"redis://127.0.0.1:{free_port()}"
    refused = run(command, env=environment(DUALTIER_DATABASE_URL=url, DUALTIER_BROKER_URL=broker))
    assert refused.returncode == 2
    assert f"has the encoding {encoding}" in refused.stderr


@pytest.mark.parametrize(
    "place",
    [
        "127.0.0.1:{closed},127.0.0.1:{port}/{name}",
        "/{name}?host=127.0.0.1,127.0.0.1&port={closed},{port}",
        "/{name}?host=127.0.0.1:{closed}&host=127.0.0.1:{port}",
        "{quoted_folder}:{port}/{name}",
        "/{name}?host={folder}&port={port}",
    ],
)
def test_a_url_may_name_several_hosts_or_a_socket(postgres, place):
    place = place.format(
        closed=free_port(),
        port=postgres.port,
        name=postgres.new_database().rpartition("/")[2],
        folder=postgres.home,
        quoted_folder=quote(str(postgres.home), safe=""),
    )
    migrated = run(
        "migrate", env=environment(DUALTIER_DATABASE_URL=f"postgresql://dualtier:{PASSWORD}@{place}")
    )
    assert (migrated.returncode, migrated.stderr) == (0, "")
    assert PASSWORD not in migrated.stdout


def test_of_several_hosts_the_one_that_takes_writes_is_used(postgres):
    with closing(Postgres()) as demoted:
        demoted.execute("ALTER DATABASE postgres SET default_transaction_read_only = on")
        url = postgres.url("postgres").replace("@", f"@127.0.0.1:{demoted.port},")
        with (engine := connect(postgresql_url(url))).connect() as connection:
            assert connection.scalar(sa.select(sa.func.inet_server_port())) == postgres.port
        engine.dispose()


def test_pgconnect_timeout_sets_how_long_a_silent_server_is_waited_for(monkeypatch):
    monkeypatch.setenv("PGCONNECT_TIMEOUT", "4")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        began = time.monotonic()
        with pytest.raises(sa.exc.OperationalError, match="timeout"):
            connect(postgresql_url(f"postgresql://127.0.0.1:{silent.getsockname()[1]}/none")).connect()
    assert time.monotonic() - began > 3.5  # the default is 2


def test_a_write_that_gave_up_on_a_lock_does_not_happen_later(postgres):
    engine = connect(postgresql_url(url := postgres.new_database()), wait_seconds=1)
    with psycopg.connect(url, autocommit=True) as holder:
        holder.execute("CREATE TABLE held (number INTEGER)")
        with holder.transaction():
            holder.execute("LOCK TABLE held")
            with pytest.raises(sa.exc.OperationalError, match="locked"), engine.connect() as connection:
                connection.exec_driver_sql("INSERT INTO held VALUES (1)")
            eventually(lambda: not holder.execute("SELECT 1 FROM pg_locks WHERE NOT granted").fetchall())
        assert holder.execute("SELECT * FROM held").fetchall() == []
    engine.dispose()


def test_redis_over_tls_works_with_celerys_spelling_of_its_options(deploy, tmp_path):
    certificate, key, port = tmp_path / "redis.crt", tmp_path / "redis.key", free_port()
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = [
        "--tls-port",
        port,
        "--tls-cert-file",
        certificate,
        "--tls-key-file",
        key,
        "--tls-auth-clients",
        "no",
    ]
    deployment = deploy("celery")
    with closing(Redis(*tls)):
        deployment.env["DUALTIER_BROKER_URL"] = (
            f"rediss://:{PASSWORD}@127.0.0.1:{port}/0?ssl_cert_reqs=CERT_REQUIRED&ssl_ca_certs={certificate}"
        )
        deployment.up().ended(deployment.submit(case("tiny-home")))


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("redis://host/0?ssl_cert_reqs=required", "Only rediss://"),
        ("rediss://host/0?db=3", "Only rediss://"),
        ("rediss://host/0?ssl_cert_reqs=yes", "required, optional, none"),
        ("rediss://host/0?ssl_ca_certs=no-such.pem", "is not there"),
        ("redis://:pass;word@host/0", "%3B"),
    ],
)
def test_a_redis_url_that_its_two_readers_would_read_differently_is_refused(url, advice):
    with pytest.raises(ValueError, match=advice):
        redis_url(url)
