from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from dualtier_service.store.database import transaction
from dualtier_service.store.migration import migrate
from dualtier_service.store.schema import metadata, workers
from tests.support.processes import environment, run


@pytest.fixture
def run_migrate(settings, tmp_path):
    env = environment(**{f"DUALTIER_{name.upper()}": value for name, value in settings.items()})
    return lambda *_: run("migrate", "--data-dir", tmp_path, env=env)


def test_the_migrations_build_the_tables_that_the_code_expects(engine):
    migrate(engine)
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_migrating_is_safe_from_several_processes_at_once_and_again_afterwards(run_migrate):
    with ThreadPoolExecutor() as pool:
        outcomes = [*pool.map(run_migrate, range(4)), run_migrate()]
    assert [(outcome.returncode, outcome.stderr) for outcome in outcomes] == [(0, "")] * 5


def test_a_migration_that_fails_changes_nothing(engine, run_migrate):
    with engine.connect() as connection:
        connection.exec_driver_sql("CREATE TABLE workers (of_another_program INTEGER)")
    assert run_migrate().returncode == 2
    assert sa.inspect(engine).get_table_names() == ["workers"]


def test_a_database_newer_than_the_code_is_refused(engine, run_migrate):
    migrate(engine)
    with engine.connect() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    refused = run_migrate()
    assert refused.returncode == 2
    assert "newer than dualtier" in refused.stderr


def test_a_transaction_that_fails_leaves_nothing(engine):
    migrate(engine)

    def insert_twice():
        with transaction(engine) as connection:
            for _ in range(2):
                connection.execute(workers.insert().values(id="same", expires_at=0))

    with pytest.raises(sa.exc.IntegrityError):
        insert_twice()
    with engine.connect() as connection:
        assert connection.execute(workers.select()).all() == []
