"""A table as one tenant sees it. Every query for a caller is narrowed by `mine`."""

from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import sqlalchemy as sa

from dualtier.documents.fields import Answer
from dualtier.documents.messages import _
from dualtier_service.errors import Refused, not_found
from dualtier_service.records import Page
from dualtier_service.store.schema import Now, is_id, new_id

_Item = TypeVar("_Item", bound=Answer)
Query = sa.Select[*tuple[Any, ...]]


@dataclass(frozen=True)
class Retry:
    """What tells a repeated POST from a new one."""

    idempotency_key: str
    request_digest: str


@dataclass(frozen=True)
class Owned:
    table: ClassVar[sa.Table]

    engine: sa.Engine
    tenant: str

    @property
    def mine(self) -> sa.ColumnElement[bool]:
        return self.table.c.tenant == self.tenant

    def has_seen(self, idempotency_key: str) -> bool:
        with self.engine.connect() as connection:
            seen = sa.exists().where(self.mine, self.table.c.idempotency_key == idempotency_key)
            return bool(connection.scalar(sa.select(seen)))

    def require(self, connection: sa.Connection, given_id: str) -> None:
        self._one(connection, sa.select(self.table.c.id), given_id)

    def _this(self, given_id: str) -> sa.ColumnElement[bool]:
        return self.mine & is_id(self.table.c.id, given_id)

    def _one(self, connection: sa.Connection, query: Query, given_id: str) -> sa.RowMapping:
        row = connection.execute(query.where(self._this(given_id))).mappings().first()
        if row is None:
            raise not_found(self.table.name.removesuffix("s"), given_id)
        return row

    def _page(self, query: Query, item: type[_Item], cursor: int | None, limit: int) -> Page[_Item]:
        """Newest first, by cursor, which neither skips nor repeats an item while others come and go."""
        number = self.table.c.number
        query = query.where(self.mine, sa.true() if cursor is None else number < cursor)
        with self.engine.connect() as connection:
            rows = connection.execute(query.order_by(number.desc()).limit(limit + 1)).mappings().all()
        next_cursor = str(rows[limit - 1]["number"]) if len(rows) > limit else None
        return Page[item](items=[item.model_validate(row) for row in rows[:limit]], next_cursor=next_cursor)  # type: ignore[valid-type]

    def _created_before(self, connection: sa.Connection, retry: Retry | None) -> str | None:
        """The id of what the same request has already created."""
        if not retry:
            return None
        columns = self.table.c
        query = sa.select(columns.id, columns.request_digest)
        earlier = connection.execute(
            query.where(self.mine, columns.idempotency_key == retry.idempotency_key)
        ).first()
        if earlier and earlier.request_digest != retry.request_digest:
            message = _("This Idempotency-Key was used with another body. Give each new request a new key.")
            raise Refused(422, "idempotency_key_reused", message)
        return str(earlier.id) if earlier else None

    def _insert(self, connection: sa.Connection, retry: Retry | None, **row: Any) -> str:
        row |= {"id": new_id(), "tenant": self.tenant, **(vars(retry) if retry else {})}
        connection.execute(self.table.insert().values(created_at=Now()), row)
        return str(row["id"])
