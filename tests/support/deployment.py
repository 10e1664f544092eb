"""The real commands, as real processes."""

import json
from contextlib import ExitStack, closing
from functools import cached_property
from pathlib import Path

import httpx

from dualtier_service.settings import Settings
from dualtier_service.store.database import connect
from tests.support.processes import DUALTIER, Process, environment, eventually, run
from tests.support.servers import Redis

SABOTEUR = Path(__file__).with_name("saboteur")


class Deployment(ExitStack):
    """On SQLite with embedded workers, or given a PostgreSQL, on that and a new Redis."""

    def __init__(self, data_dir, postgres=None, **settings):
        super().__init__()
        self.data_dir, self.processes = data_dir, []
        self.env = environment(**settings)
        self.redis = postgres and self.enter_context(closing(Redis()))
        if postgres:
            self.env |= {
                "DUALTIER_DATABASE_URL": postgres.new_database(),
                "DUALTIER_BROKER_URL": self.redis.url,
            }
            migrated = run("migrate", env=self.env)
            assert migrated.returncode == 0, migrated.stderr

    @cached_property
    def engine(self):
        url = self.env.get("DUALTIER_DATABASE_URL")
        engine = connect(Settings(**{"database_url": url} if url else {}).database(self.data_dir))
        self.callback(engine.dispose)
        return engine

    def start(self, *arguments, **options):
        self.processes.append(
            self.enter_context(closing(Process([DUALTIER, *arguments], env=self.env, **options)))
        )
        return self.processes[-1]

    def serve(self, workers=1, port=0):
        self.server = self.start("serve", "--port", port, "--data-dir", self.data_dir, "--workers", workers)
        self.url = self.server.says(r"Listening on (http://[\d.:]+)")[1]
        self.http = self.enter_context(httpx.Client(base_url=self.url, timeout=90))
        return self

    def worker(self, concurrency=1, own_session=False):
        """In a session of its own it gives way to all else on the machine, which would starve a test."""
        worker = self.start("worker", "--concurrency", concurrency, own_session=own_session)
        worker.says("Worker ready")
        return worker

    def up(self, workers=1, own_session=False):
        self.serve(workers)
        if self.redis:
            self.worker(workers, own_session)
        eventually(lambda: self.http.get("/readyz").is_success)
        return self

    def keys(self, *arguments):
        done = run("keys", *arguments, "--data-dir", self.data_dir, "--json", env=self.env)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def new_key(self, tenant):
        """As the headers that carry it."""
        return {"Authorization": f"Bearer {self.keys('create', '--tenant', tenant)['key']}"}

    @property
    def log(self):
        return "".join(process.log for process in self.processes)

    def submit(self, scenario, kind="optimize", callback_url=None, **options):
        request = {"kind": kind, "scenario": scenario, "options": options, "callback_url": callback_url}
        response = self.http.post("/v1/jobs", json=request)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id, wait=0):
        return self.http.get(f"/v1/jobs/{job_id}", params={"wait": wait}).raise_for_status().json()

    def ended(self, job_id, status="succeeded"):
        job = self.job(job_id, wait=80)
        assert job["status"] == status, f"{job}\n{self.log}"
        return job

    def result(self, job_id):
        return self.http.get(f"/v1/jobs/{job_id}/result").raise_for_status().json()

    def under_way(self, job_id):
        """Wait until the job has a plan to its name."""
        eventually(lambda: self.job(job_id)["best_objective"] is not None)
        assert self.job(job_id)["status"] == "running"
