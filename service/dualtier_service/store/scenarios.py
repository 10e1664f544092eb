"""Stored scenarios."""

import json
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from dualtier import Scenario
from dualtier.documents.messages import _
from dualtier.scenario.warnings import scenario_warnings
from dualtier_service.errors import Refused, not_found
from dualtier_service.records import Page, ScenarioRecord
from dualtier_service.store.database import empty_log, take_turns, transaction
from dualtier_service.store.owned import Owned, Retry
from dualtier_service.store.schema import scenarios

_RECORDS = sa.select(scenarios.c.number, *(scenarios.c[field] for field in ScenarioRecord.model_fields))


@dataclass(frozen=True)
class NewScenario:
    name: str
    warnings: list[dict[str, Any]]
    document: str  # as it was sent, with no defaults filled in

    @classmethod
    def of(cls, document: Any, checked: Scenario) -> "NewScenario":
        warnings = [warning.model_dump() for warning in scenario_warnings(checked)]
        return cls(checked.name, warnings, json.dumps(document, separators=(",", ":")))


class Scenarios(Owned):
    table = scenarios

    def add(self, scenario: NewScenario, retry: Retry | None = None) -> ScenarioRecord:
        with transaction(self.engine) as connection:
            if retry:
                take_turns(connection, f"scenarios of {self.tenant}")
            stored = self._created_before(connection, retry)
            stored = stored or self._insert(connection, retry, sent_with_job=False, **vars(scenario))
            return ScenarioRecord.model_validate(self._one(connection, _RECORDS, stored))

    def add_for_job(self, connection: sa.Connection, scenario: NewScenario) -> str:
        return self._insert(connection, None, sent_with_job=True, **vars(scenario))

    def get(self, scenario_id: str) -> tuple[ScenarioRecord, str]:
        """The record, and the document as JSON."""
        with self.engine.connect() as connection:
            row = self._one(connection, scenarios.select(), scenario_id)
        return ScenarioRecord.model_validate(row), row["document"]

    def page(self, cursor: int | None, limit: int) -> Page[ScenarioRecord]:
        return self._page(_RECORDS, ScenarioRecord, cursor, limit)

    def delete(self, scenario_id: str) -> None:
        try:
            with self.engine.connect() as connection:
                deleted = connection.execute(scenarios.delete().where(self._this(scenario_id))).rowcount
        except sa.exc.IntegrityError:
            message = _("Jobs use this scenario, so it is kept: a result can always be traced to its input.")
            raise Refused(409, "scenario_in_use", message) from None
        if not deleted:
            raise not_found("scenario", scenario_id)
        empty_log(self.engine)
