from concurrent.futures import ThreadPoolExecutor

import pytest

import dualtier
from dualtier_service.records import JobError
from dualtier_service.settings import Settings
from dualtier_service.store.jobs import Jobs, NewJob
from dualtier_service.store.keys import Keys
from dualtier_service.store.leases import Leases
from dualtier_service.store.migration import migrate
from dualtier_service.store.scenarios import NewScenario
from dualtier_service.store.schema import LOCAL
from dualtier_service.store.schema import jobs as table
from tests.support.cases import answers, case

POOR, BETTER, BEST = (
    dualtier.evaluate(case("tiny-home"), known["tariffs"]) for known in answers("tiny-home")["evaluations"]
)


@pytest.fixture
def jobs(engine):
    migrate(engine)
    return Jobs(engine, LOCAL)


@pytest.fixture
def leases(engine):
    return Leases(engine, Settings())


def queue(jobs):
    return jobs.add(NewJob("optimize", NewScenario("", [], "{}"), {}), most_queued=1000).id


def let_leases_run_out(leases):
    with leases.engine.connect() as connection:
        connection.execute(table.update().values(lease_expires_at=0))
    leases.sweep()


def test_workers_that_race_claim_each_job_once(jobs, leases):
    queued = [queue(jobs) for _ in range(60)]
    with ThreadPoolExecutor(6) as pool:
        claims = pool.map(lambda _: [claim.job_id for claim in iter(leases.claim_next, None)], range(6))
    assert sorted(job_id for by_one in claims for job_id in by_one) == sorted(queued)


def test_tenants_take_turns_however_long_one_backlog_is(jobs, leases):
    Keys(jobs.engine).create("other")
    backlog = [queue(jobs) for _ in range(6)]
    leases.succeed(leases.claim_next(), POOR)
    few = [queue(Jobs(jobs.engine, "other")) for _ in range(2)]
    order = [claim.job_id for claim in iter(leases.claim_next, None) if leases.succeed(claim, POOR)]
    assert order == [few[0], backlog[1], few[1], *backlog[2:]]


def test_a_free_worker_goes_to_the_tenant_with_the_fewest_jobs_running(jobs, leases):
    Keys(jobs.engine).create("other")
    for _ in range(3):
        queue(jobs)
    leases.claim_next()
    few = [queue(Jobs(jobs.engine, "other")) for _ in range(2)]
    leases.succeed(leases.claim_next(), POOR)
    assert leases.claim_next().job_id == few[1]


def test_nothing_is_written_under_a_lease_that_was_taken_away(jobs, leases):
    job_id, late = queue(jobs), leases.claim_next()
    let_leases_run_out(leases)
    current, before = leases.claim_next(), jobs.get(job_id)

    assert leases.renew(late, 0.9, BEST) == "lost"
    assert not leases.succeed(late, BEST)
    assert not leases.fail(late, JobError(code="internal_error", message=""))
    assert not leases.stop(late, BEST)

    assert jobs.get(job_id) == before
    assert leases.succeed(current, POOR)
    assert jobs.result(job_id)[1] == POOR.model_dump_json()


def test_a_second_attempt_does_not_undo_the_progress_or_the_best_plan_of_the_first(jobs, leases):
    job_id = queue(jobs)
    leases.renew(leases.claim_next(), 0.6, BETTER)
    let_leases_run_out(leases)
    leases.renew(leases.claim_next(), 0.1, POOR)
    assert (jobs.get(job_id).progress, jobs.get(job_id).best_objective) == (0.6, BETTER.objective)
