import pytest

from dualtier_service.settings import Settings
from dualtier_service.store.database import connect


@pytest.fixture(params=["sqlite", "postgresql"])
def settings(request):
    if request.param == "sqlite":
        return {}
    return {"database_url": request.getfixturevalue("postgres").new_database()}


@pytest.fixture
def engine(settings, tmp_path):
    engine = connect(Settings(**settings).database(tmp_path))
    yield engine
    engine.dispose()
