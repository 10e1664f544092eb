import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.support.cases import case


def test_jobs_run_at_a_lower_priority_than_the_api(service):
    job_id = service.ended(service.submit(case("tiny-home")))["id"]
    solver = int(service.processes[-1].says(rf'"process": (\d+), "message": "Job {job_id} started')[1])
    assert psutil.Process(solver).nice() >= 10
    assert psutil.Process(service.server.popen.pid).nice() == psutil.Process().nice()


def test_a_worker_lowers_a_session_that_it_leads_and_no_other():
    if not Path("/proc/self/autogroup").exists():
        pytest.skip("This system does not share its cores by session.")
    program = (
        "from dualtier_workers.priority import lower_priority; lower_priority();"
        "print(open('/proc/self/autogroup').read().split()[-1])"
    )
    as_leader = [sys.executable, "-c", program]
    as_member = ["sh", "-c", '"$@"; exit', "sh", *as_leader]
    printed = [subprocess.check_output(each, start_new_session=True) for each in (as_leader, as_member)]
    assert printed == [b"10\n", b"0\n"]
