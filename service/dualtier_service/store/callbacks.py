"""Callbacks that are owed. They are kept in the job's row, so they outlive any process."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from dualtier_service.store.schema import Now, jobs

_DUE = jobs.c.callback_due_at.between(0, Now()) & jobs.c.finished_at.is_not(None)


@dataclass(frozen=True)
class Delivery:
    job_id: str
    tenant: str
    attempt: int


@dataclass(frozen=True)
class Callbacks:
    engine: sa.Engine

    def tenants_with_due(self) -> Sequence[str]:
        with self.engine.connect() as connection:
            return connection.scalars(sa.select(jobs.c.tenant).where(_DUE).distinct()).all()

    def claim_due(self, tenant: str, seconds: float) -> Delivery | None:
        """It falls due again after so long, unless its outcome is noted first."""
        due = (_DUE, jobs.c.tenant == tenant)
        query = sa.select(jobs.c.id, jobs.c.tenant, jobs.c.callback_attempts + 1).where(*due)
        with self.engine.connect() as connection:
            while row := connection.execute(query.order_by(jobs.c.callback_due_at).limit(1)).first():
                delivery = Delivery(*row)
                unclaimed = (jobs.c.id == delivery.job_id, jobs.c.callback_attempts == delivery.attempt - 1)
                claim = {"callback_attempts": delivery.attempt, "callback_due_at": Now() + seconds}
                if connection.execute(jobs.update().where(*unclaimed, *due).values(claim)).rowcount:
                    return delivery
        return None

    def retry(self, delivery: Delivery, seconds: float) -> None:
        self._note(delivery, callback_due_at=Now() + seconds)

    def settle(self, delivery: Delivery, status: Literal["delivered", "abandoned"]) -> None:
        self._note(delivery, callback_due_at=None, callback_status=status)

    def _note(self, delivery: Delivery, **outcome: object) -> None:
        latest = (jobs.c.id == delivery.job_id, jobs.c.callback_attempts == delivery.attempt)
        with self.engine.connect() as connection:
            connection.execute(jobs.update().where(*latest).values(outcome))
