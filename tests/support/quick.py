"""`pytest --quick` runs every test that needs no other program and no search for tariffs.

Those two take most of the time. A test is skipped as it reaches either, so none has to be marked.
"""

import subprocess

import pytest

from dualtier.search.alternating import Search
from tests.support.processes import Process
from tests.support.servers import Postgres


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help=__doc__.splitlines()[0])


def _left_to_make_test(*arguments, **options):
    pytest.skip("It starts a program or a search, so only `make test` runs it.")


def pytest_runtest_setup(item):
    if item.config.getoption("quick") and "browser" in item.fixturenames:  # started outside the test's stack
        _left_to_make_test()


@pytest.fixture(scope="session", autouse=True)
def _only_quick_tests(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.config.getoption("quick"):
            for program in (subprocess.Popen, Process, Postgres):  # the last two make files first
                patch.setattr(program, "__init__", _left_to_make_test)
            patch.setattr(Search, "generations", _left_to_make_test)
        yield
