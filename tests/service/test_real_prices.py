import psutil
import pytest

from tests.support.cases import REAL, answers, case


@pytest.mark.parametrize("name", REAL)
def test_a_posted_case_comes_back_near_its_reference_in_little_memory(embedded, name):
    job_id, reference, peak = embedded.submit(case(name)), answers(name)["reference"], 0
    while embedded.job(job_id, wait=0.05)["finished_at"] is None:
        workers = psutil.Process(embedded.server.popen.pid).children()
        peak = max(peak, *(worker.memory_info().rss for worker in workers))
    plan = embedded.result(job_id)
    assert plan["feasible"]
    assert plan["objective"] >= reference - 1e-4 * abs(reference)
    assert peak < 500e6
