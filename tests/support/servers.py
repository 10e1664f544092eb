"""Servers of the tests' own, on free ports of loopback, from the programs that the machine has."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import psycopg
import pytest

from tests.support.processes import Process, environment, free_port

PASSWORD = "never-to-be-logged"

_AS_UNPRIVILEGED = {"user": "nobody"} if os.geteuid() == 0 else {}  # PostgreSQL refuses to run as root


def _program(name, package):
    """On PATH, or where Debian puts it. Debian and conda-forge have the same names for these packages."""
    debian = [*sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True), "/usr/sbin"]
    if not (found := shutil.which(name, path=os.pathsep.join(map(str, [*os.get_exec_path(), *debian])))):
        pytest.skip(f"There is no {name}. Install the package {package}, from Debian or from conda-forge.")
    return Path(found)


def _new_home():
    home = Path(tempfile.mkdtemp())
    if _AS_UNPRIVILEGED:
        shutil.chown(home, "nobody")
    return home


class Postgres:
    def __init__(self):
        self.binaries = _program("postgres", "postgresql").resolve().parent
        self.home, self.port, self._numbers = _new_home(), free_port(), count()
        (self.home / "password").write_text(PASSWORD)
        self._options = {"cwd": self.home, "env": environment(LC_ALL="C"), **_AS_UNPRIVILEGED}
        initdb = [self.binaries / "initdb", "data", "-U", "dualtier", "-E", "UTF8", "--no-sync"]
        subprocess.run(
            [*initdb, "-A", "scram-sha-256", "--pwfile=password"],
            capture_output=True,
            check=True,
            **self._options,
        )
        self.start()

    def start(self):
        command = [self.binaries / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", self.port]
        self._process = Process([*command, "-k", self.home], **self._options)
        self._process.says("ready to accept connections")

    def stop(self):
        """As in a crash: connections are cut, and the next start recovers from the log."""
        self._process.popen.send_signal(signal.SIGQUIT)
        self._process.popen.wait()
        self._process.close()

    def url(self, database):
        return f"postgresql://dualtier:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def new_database(self, options=""):
        self.execute(f"CREATE DATABASE {(name := f'test_{next(self._numbers)}')} {options}")
        return self.url(name)

    def close(self):
        self.stop()
        shutil.rmtree(self.home)


class Redis:
    """It keeps nothing on disk, so it always comes back empty."""

    def __init__(self, *options):
        self.port, self._options = free_port(), options
        self.url = f"redis://:{PASSWORD}@127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = [_program("redis-server", "redis-server"), "--bind", "127.0.0.1", "--port", self.port]
        self.process = Process([*command, "--save", "", "--requirepass", PASSWORD, *self._options])
        self.process.says("Ready to accept connections")

    def close(self):
        self.process.close()


@contextmanager
def pgbouncer(postgres):
    """In transaction mode, with so few server connections that clients must share them. Yields its port."""
    program, port = _program("pgbouncer", "pgbouncer"), free_port()
    with _folder() as home:
        (home / "users").write_text(f'"dualtier" "{PASSWORD}"')
        (home / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\ndefault_pool_size = 2\n"
        )
        with closing(Process([program, "pgbouncer.ini"], cwd=home, **_AS_UNPRIVILEGED)) as process:
            process.says("process up")
            yield port


@contextmanager
def nginx(locations):
    """With these `location` blocks. Yields its URL."""
    program, port = _program("nginx", "nginx"), free_port()
    folders = "".join(
        f"{use}_temp_path {use};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    with _folder() as home:
        (home / "nginx.conf").write_text(
            "daemon off; pid nginx.pid; error_log stderr notice; events {}"
            f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {locations} }} }}"
        )
        command = [program, "-p", home, "-c", "nginx.conf", "-e", "stderr"]
        with closing(Process(command, **_AS_UNPRIVILEGED)) as process:
            process.says("start worker process")
            yield f"http://127.0.0.1:{port}"


@contextmanager
def _folder():
    try:
        yield (home := _new_home())
    finally:
        shutil.rmtree(home)
