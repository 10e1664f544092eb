from prometheus_client.parser import text_string_to_metric_families

from tests.support.cases import case
from tests.support.stored_books import run_job, small_book, store, submit


def scrape(http):
    families = text_string_to_metric_families(http.get("/metrics").text)
    return {
        (sample.name, *sample.labels.values()): sample.value
        for family in families
        for sample in family.samples
    }


def test_every_api_process_reports_the_whole_deployment(deploy):
    deployment = deploy("celery")
    other = deployment.serve().http
    deployment.up()
    deployment.ended(deployment.submit(case("tiny-home", {"/name": "slow"})))
    deployment.ended(deployment.submit(case("tiny-home", {"/name": "buggy"})), "failed")
    run_job(deployment, book_id := store(deployment, small_book()))
    running, *_ = [deployment.submit(case("tiny-home", {"/name": "endless"})) for _ in range(3)]
    submit(deployment, book_id)
    deployment.under_way(running)

    expected = {
        ("dualtier_jobs_queued",): 3,
        ("dualtier_jobs_running",): 1,
        ("dualtier_workers_alive",): 1,
        ("dualtier_jobs_ended_total", "optimize", "succeeded"): 1,
        ("dualtier_jobs_ended_total", "optimize", "failed"): 1,
        ("dualtier_job_duration_seconds_bucket", "optimize", "1.0"): 0,
        ("dualtier_job_duration_seconds_bucket", "optimize", "100.0"): 1,
        ("dualtier_job_duration_seconds_count", "optimize"): 1,
        ("dualtier_jobs_ended_total", "book.settle", "succeeded"): 1,
        ("dualtier_job_duration_seconds_count", "book.settle"): 1,
    }
    for figures in map(scrape, (deployment.http, other)):
        assert figures.items() >= expected.items()
        assert figures["dualtier_oldest_queued_job_age_seconds",] > 0
        assert figures["dualtier_job_duration_seconds_sum", "optimize"] >= 2
