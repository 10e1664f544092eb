"""Stored scenarios."""

import json
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from dualtier.findings import Notice
from dualtier_service.errors import Conflict, NotFound
from dualtier_service.records import Page, ScenarioRecord
from dualtier_service.store.paging import newest_first
from dualtier_service.store.schema import Now, has_id, new_id, scenarios

_RECORDS = sa.select(*(column for column in scenarios.c if column.name != "document"))


@dataclass(frozen=True)
class NewScenario:
    """A document that has passed its checks. It is kept as it was sent, with no defaults filled in."""

    document: dict[str, Any]
    warnings: list[Notice]

    def insert(self, connection: sa.Connection) -> str:
        row = {
            "id": (scenario_id := new_id()),
            "name": self.document["name"],
            "warnings": [warning.model_dump() for warning in self.warnings],
            "document": json.dumps(self.document, separators=(",", ":")),
        }
        connection.execute(scenarios.insert().values(created_at=Now()), row)
        return scenario_id


@dataclass(frozen=True)
class Scenarios:
    engine: sa.Engine

    def add(self, scenario: NewScenario) -> ScenarioRecord:
        with self.engine.connect() as connection:
            query = _RECORDS.where(scenarios.c.id == scenario.insert(connection))
            return ScenarioRecord.model_validate(connection.execute(query).mappings().one())

    def get(self, scenario_id: str) -> tuple[ScenarioRecord, Any]:
        """The record, and the document."""
        with self.engine.connect() as connection:
            row = (
                connection.execute(scenarios.select().where(has_id(scenarios, scenario_id)))
                .mappings()
                .first()
            )
        if row is None:
            raise NotFound("scenario", scenario_id)
        return ScenarioRecord.model_validate(row), json.loads(row["document"])

    def page(self, cursor: int | None, limit: int) -> Page[ScenarioRecord]:
        return newest_first(self.engine, _RECORDS, ScenarioRecord, cursor, limit)

    def delete(self, scenario_id: str) -> None:
        try:
            with self.engine.connect() as connection:
                deleted = connection.execute(
                    scenarios.delete().where(has_id(scenarios, scenario_id))
                ).rowcount
        except sa.exc.IntegrityError:
            message = "Jobs use this scenario, so it is kept: a result can always be traced to its input."
            raise Conflict("scenario_in_use", message) from None
        if not deleted:
            raise NotFound("scenario", scenario_id)
