"""Whether the database takes writes. One that is read-only, locked or on a full disk still answers reads."""

import sqlalchemy as sa

from dualtier_service.store.schema import Now, jobs, write_check


def check_writes(engine: sa.Engine) -> float:
    """Raises if a worker could not renew its lease now. Returns the database's time after the check."""
    with engine.connect() as connection:
        connection.execute(jobs.update().where(sa.false()).values(lease=None))  # waits for the table's lock
        connection.execute(write_check.update().values(written_at=Now()))
        return connection.execute(sa.select(Now())).scalar_one()
