from contextlib import ExitStack, closing

import pytest

from tests.support.deployment import SABOTEUR, Deployment
from tests.support.servers import Postgres


@pytest.fixture(scope="session")
def postgres():
    with closing(Postgres()) as server:
        yield server


@pytest.fixture(scope="session")
def embedded(tmp_path_factory):
    """A service with default settings, which tests share and so must not harm."""
    with Deployment(tmp_path_factory.mktemp("data"), PYTHONPATH=SABOTEUR) as deployment:
        yield deployment.up(workers=2)


@pytest.fixture(scope="session")
def celery(postgres, tmp_path_factory):
    """The same, on PostgreSQL and Redis."""
    with Deployment(tmp_path_factory.mktemp("unused"), postgres, PYTHONPATH=SABOTEUR) as deployment:
        yield deployment.up(workers=2)


@pytest.fixture(params=["embedded", "celery"])
def service(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def deploy(request, tmp_path):
    """Makes a deployment of the test's own, with a short lease and nothing started yet."""

    def deployment(mode, **settings):
        postgres = request.getfixturevalue("postgres") if mode == "celery" else None
        settings = {"PYTHONPATH": SABOTEUR, "DUALTIER_LEASE_SECONDS": 3} | settings
        return started.enter_context(Deployment(tmp_path / "data", postgres, **settings))

    with ExitStack() as started:
        yield deployment
