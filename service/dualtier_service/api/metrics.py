"""/metrics"""

from collections.abc import Iterator
from dataclasses import dataclass

import sqlalchemy as sa
from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

from dualtier.kinds import KINDS
from dualtier_service.api.state import Database
from dualtier_service.store.presence import count_workers
from dualtier_service.store.statistics import BUCKET_SECONDS, all_ended, backlog

router = APIRouter(tags=["Health"])


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(engine: Database) -> PlainTextResponse:
    """For Prometheus. They are of the whole deployment, and name no tenant."""
    return PlainTextResponse(generate_latest(_Figures(engine)), media_type="text/plain; version=0.0.4")


@dataclass(frozen=True)
class _Figures(Collector):
    engine: sa.Engine

    def collect(self) -> Iterator[Metric]:
        queued, running = backlog(self.engine, "queued"), backlog(self.engine, "running")
        yield GaugeMetricFamily("dualtier_jobs_queued", "Jobs that wait for a worker.", queued.jobs)
        yield GaugeMetricFamily("dualtier_jobs_running", "Jobs that a worker holds.", running.jobs)
        yield GaugeMetricFamily(
            "dualtier_oldest_queued_job_age_seconds", "0 if none is queued.", queued.oldest_seconds
        )
        yield GaugeMetricFamily(
            "dualtier_workers_alive", "Workers heard from lately.", count_workers(self.engine)
        )
        yield from self._of_ended_jobs()

    def _of_ended_jobs(self) -> Iterator[Metric]:
        outcomes = CounterMetricFamily(
            "dualtier_jobs_ended", "Jobs that have ended.", labels=["kind", "status"]
        )
        durations = HistogramMetricFamily(
            "dualtier_job_duration_seconds", "Of jobs that succeeded.", labels=["kind"]
        )
        ended = all_ended(self.engine)
        for kind in KINDS:
            by_status = {
                status: [tally for tally in ended if (tally.kind, tally.status) == (kind, status)]
                for status in ("succeeded", "failed", "cancelled")
            }
            for status, tallies in by_status.items():
                outcomes.add_metric([kind, status], sum(tally.jobs for tally in tallies))
            buckets = [
                (str(most), sum(tally.jobs for tally in by_status["succeeded"] if tally.bucket <= place))
                for place, most in enumerate([*map(float, BUCKET_SECONDS), "+Inf"])
            ]
            durations.add_metric([kind], buckets, sum(tally.seconds for tally in by_status["succeeded"]))
        yield from (outcomes, durations)
