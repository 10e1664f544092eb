"""Tenants and their keys. A key is 256 random bits, so a plain SHA-256 of it cannot be guessed back."""

import re
from base64 import b64encode
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from secrets import token_bytes, token_hex

import sqlalchemy as sa

from dualtier import InvalidInput
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Answer
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier_service.settings import Settings
from dualtier_service.store.database import take_turns, transaction
from dualtier_service.store.schema import Now, keys, tenants

_ID_IN_KEY = re.compile(r"(?:dt_)?([0-9a-f]{12})(?:_[0-9a-f]{64})?")


class KeyRecord(Answer):
    id: str  # also the part of the key between its underscores
    tenant: str
    created_at: datetime
    revoked_at: datetime | None


@dataclass(frozen=True)
class Keys:
    engine: sa.Engine

    def create(self, tenant: str) -> tuple[KeyRecord, str]:
        """The record, and the key, which cannot be had again. A new name makes a new tenant."""
        if not re.fullmatch(r"\w[\w .@-]{0,63}(?<! )", tenant):
            detail = _(
                "{name} cannot name a tenant. Use up to 64 letters, digits, spaces and .@-_",
                name=quoted(tenant),
            )
            raise InvalidInput([Fault(pointer="", detail=detail)])
        key = f"dt_{(key_id := token_hex(6))}_{token_hex(32)}"
        with transaction(self.engine) as connection:
            take_turns(connection, "keys")
            if not connection.scalar(sa.select(sa.exists().where(tenants.c.name == tenant))):
                secret = f"whsec_{b64encode(token_bytes(32)).decode()}"
                connection.execute(tenants.insert().values(name=tenant, callback_secret=secret))
            connection.execute(
                keys.insert().values(id=key_id, tenant=tenant, digest=_digest(key), created_at=Now())
            )
        return self._records(keys.c.id == key_id)[0], key

    def all(self) -> list[KeyRecord]:
        return self._records(sa.true())

    def revoke(self, id_or_key: str) -> KeyRecord:
        """Its row stays, which is what keeps the service closed after the last key is revoked."""
        named = _ID_IN_KEY.fullmatch(id_or_key)
        this_key = keys.c.id == named[1] if named else sa.false()
        with self.engine.connect() as connection:
            connection.execute(
                keys.update().where(this_key, keys.c.revoked_at.is_(None)).values(revoked_at=Now())
            )
        if not (found := self._records(this_key)):
            raise InvalidInput(
                [Fault(pointer="", detail=_("There is no such key. `dualtier keys list` gives their ids."))]
            )
        return found[0]

    def tenant_of(self, key: str) -> str | None:
        query = sa.select(keys.c.tenant).where(keys.c.digest == _digest(key), keys.c.revoked_at.is_(None))
        with self.engine.connect() as connection:
            tenant: str | None = connection.scalar(query)
        return tenant

    def any_ever_made(self) -> bool:
        with self.engine.connect() as connection:
            return connection.scalar(sa.select(keys.c.id).limit(1)) is not None

    def are_required(self, settings: Settings) -> bool:
        return settings.require_key or self.any_ever_made()

    def callback_secret(self, tenant: str) -> str:
        with self.engine.connect() as connection:
            return str(
                connection.scalar(sa.select(tenants.c.callback_secret).where(tenants.c.name == tenant))
            )

    def _records(self, which: sa.ColumnElement[bool]) -> list[KeyRecord]:
        with self.engine.connect() as connection:
            rows = connection.execute(keys.select().where(which).order_by(keys.c.created_at)).mappings()
            return [KeyRecord.model_validate(row) for row in rows]


def _digest(key: str) -> str:
    return sha256(key.encode()).hexdigest()
