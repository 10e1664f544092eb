"""For the page: a file of meter readings as the options of a quote, for one prospect or for many."""

from typing import Any

from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import Language, _, translated
from dualtier.files.customers.prospects import prospects_of
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import Limits
from dualtier.files.tables.series import notices_of, resampled
from dualtier_service.api.admission import checked_scenario
from dualtier_service.api.uploads import Upload, UploadForm
from dualtier_service.settings import Settings


class _Form(UploadForm):
    documents = frozenset({"scenario"})


FORM = _Form(scenario="scenario_", load="load_")


def quote_request(
    document: Upload, readings: Upload, settings: Settings, language: Language, limits: Limits
) -> dict[str, Any]:
    """The job's `kind` and its `options` but for the plan, and the `warnings` about the file."""
    scenario, only = (
        checked_scenario(parse_json(document.body.read()), settings),
        translated(_("Customer"), language),
    )
    with readings.opened() as (raw, options):
        table = resampled(import_table(raw, options, limits, "energy", billing=True), scenario.market.periods)
        loads, notices = prospects_of(table, scenario, only)
    warnings = [*notices_of(table, "/load"), *notices]
    return {
        "kind": "quote_many" if table.series else "quote",
        "options": {"prospects": [{"name": name, **load} for name, load in loads.items()]}
        if table.series
        else loads[only],
        "warnings": [each.model_dump(mode="json", context={"language": language}) for each in warnings],
    }
