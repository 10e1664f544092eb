from pathlib import Path

import psutil

from tests.support.cases import case


def test_jobs_run_at_a_lower_priority_than_the_api(service):
    job_id = service.ended(service.submit(case("tiny-home")))["id"]
    solver = int(service.processes[-1].says(rf'"process": (\d+), "message": "Job {job_id} started')[1])
    assert psutil.Process(solver).nice() >= 10
    assert psutil.Process(service.server.popen.pid).nice() == psutil.Process().nice()
    if Path("/proc/self/autogroup").exists():  # a Celery worker has its own session here, as under `setsid`
        sessions = [Path(f"/proc/{pid}/autogroup").read_text() for pid in (service.server.popen.pid, solver)]
        assert [each.split()[-1] for each in sessions] == ["0", "10" if service.redis else "0"]
