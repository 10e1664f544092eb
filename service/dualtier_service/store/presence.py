"""Which workers are alive: each says so now and then, and is forgotten when it stops."""

from dataclasses import dataclass, field

import sqlalchemy as sa

from dualtier_service.store.schema import Now, new_id, workers


@dataclass(frozen=True)
class Presence:
    engine: sa.Engine
    seconds: float  # for which one sign of life counts
    id: str = field(default_factory=new_id)

    def renew(self) -> None:
        expiry = {"expires_at": Now() + self.seconds}
        with self.engine.connect() as connection:
            if not connection.execute(
                workers.update().where(workers.c.id == self.id).values(expiry)
            ).rowcount:
                connection.execute(workers.delete().where(workers.c.expires_at < Now()))
                connection.execute(workers.insert().values(id=self.id, **expiry))

    def leave(self) -> None:
        with self.engine.connect() as connection:
            connection.execute(workers.delete().where(workers.c.id == self.id))


def count_workers(engine: sa.Engine) -> int:
    with engine.connect() as connection:
        return connection.execute(
            sa.select(sa.func.count()).where(workers.c.expires_at >= Now())
        ).scalar_one()
