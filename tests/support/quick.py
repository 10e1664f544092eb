"""`pytest --quick` runs every test that needs no other program, no search for tariffs and no real data.

Those take most of the time. A test is skipped as it reaches one of them, so none has to be marked.
"""

import subprocess

import pytest

from dualtier.planning.search.alternation import Search
from tests.support import cases
from tests.support.processes import Process
from tests.support.servers import Postgres


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help=__doc__.splitlines()[0])


def _left_to_make_test(*arguments, **options):
    pytest.skip("It needs a program, a search or real data, so only `make test` runs it.")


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
            patch.setattr(cases, "shared_file", _left_to_make_test)
        yield
