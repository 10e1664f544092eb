"""All that is checked before anything is stored. It needs no database, so it can run in another process."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from dualtier import Scenario
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import _, listed, sentences
from dualtier.documents.validation import check_types
from dualtier.optimization.options import JobOptions
from dualtier.planning.search.options import SearchOptions
from dualtier.scenario.consistency import inconsistencies
from dualtier.scenario.field_names import labelling
from dualtier.scenario.labels import value_at
from dualtier_service.api.requests import REQUESTS, JobRequest, ScenarioJobRequest, UnknownJobRequest
from dualtier_service.books.days import Snapshot
from dualtier_service.callbacks import objection
from dualtier_service.kinds import DEFAULT_KIND
from dualtier_service.limits import over_limit
from dualtier_service.settings import Settings, setting_name
from dualtier_service.store.jobs import NewJob
from dualtier_service.store.scenarios import NewScenario


@dataclass(frozen=True)
class Submission:
    job: NewJob
    options: Any  # only if the job reads what is stored, as they must then still be fitted to it
    digest: str


def admit_scenario(body: bytes, settings: Settings) -> tuple[NewScenario, str]:
    """The scenario to store, and the request's digest."""
    document = parse_json(body)
    return NewScenario.of(document, checked_scenario(document, settings)), digest_of(document)


def checked_scenario(document: object, settings: Settings) -> Scenario:
    with labelling(document):
        scenario = check_types(Scenario, document)
        refuse(_document_faults(scenario, settings))
    return scenario


def admit_job(body: bytes, settings: Settings) -> Submission:
    document = parse_json(body)
    kind = document.get("kind", DEFAULT_KIND) if isinstance(document, dict) else None
    refuse(_too_many_customers(document, settings))  # first, as checking so many values takes seconds
    with labelling(value_at(document, ["scenario"]), "/scenario"):
        request = check_types(REQUESTS.get(str(kind), UnknownJobRequest), document)
        refuse(_request_faults(request, settings))
    reads: NewScenario | str = document.get("book_id") or document.get("scenario_id")
    if isinstance(request, ScenarioJobRequest) and request.scenario:
        reads = NewScenario.of(document["scenario"], request.scenario)
    options, bulky = request.options, set(request.options.bulky)
    job = NewJob(
        request.kind,
        reads,
        options.model_dump(mode="json", exclude=bulky),
        request.callback_url,
        request.name,
        options.model_dump_json(include=bulky) if bulky else None,
    )
    return Submission(job, None if isinstance(reads, NewScenario) else options, digest_of(document))


def fit_stored_scenario(options: Any, document: str) -> None:
    refuse(_faults(options, check_types(Scenario, json.loads(document))))


def fit_stored_book(options: JobOptions, book: Snapshot) -> None:
    """The checks need the dates of the meters' readings, but not their values."""
    refuse(fault.under("/options") for fault in options.faults(book.opened()))


def _faults(options: SearchOptions, scenario: Scenario) -> Iterator[Fault]:
    yield from (fault.under("/scenario") for fault in options.document_faults(scenario))
    yield from (fault.under("/options") for fault in options.faults(scenario))


def _request_faults(request: JobRequest, settings: Settings) -> Iterator[Fault]:
    if isinstance(request, ScenarioJobRequest):
        yield from _scenario_faults(request, settings)
    if seconds := request.options.time_limit_seconds:
        yield from over_limit("/options/time_limit_seconds", seconds, "max_search_seconds", settings)
    if request.callback_url is not None and (detail := objection(request.callback_url, settings)):
        yield Fault(pointer="/callback_url", detail=detail)


def _scenario_faults(request: ScenarioJobRequest, settings: Settings) -> Iterator[Fault]:
    if request.scenario and request.scenario_id:
        yield Fault(
            pointer="/scenario", detail=_("is given, and so is scenario_id. Give exactly one of the two.")
        )
    elif request.scenario:
        yield from (fault.under("/scenario") for fault in _document_faults(request.scenario, settings))
        yield from _faults(request.options, request.scenario)
    elif not request.scenario_id:
        yield Fault(
            pointer="/scenario", detail=_("is missing, and so is scenario_id. Give exactly one of the two.")
        )


def _document_faults(scenario: Scenario, settings: Settings) -> Iterator[Fault]:
    market = scenario.market
    sizes = [
        ("/market/intra_spot_price", market.days, "max_days"),
        ("/market/intra_spot_price/0", market.periods, "max_periods"),
        ("/market/contracts", len(market.contracts), "max_contracts"),
        ("/customers", len(scenario.customers), "max_classes"),
    ]
    oversized = [fault for place, size, limit in sizes for fault in over_limit(place, size, limit, settings)]
    yield from oversized or inconsistencies(scenario)


def _too_many_customers(document: Any, settings: Settings) -> Iterator[Fault]:
    for option in ("accounts", "prospects"):
        if isinstance(customers := value_at(document, ["options", option]), list):
            series = (
                each for customer in customers if isinstance(customer, dict) for each in customer.values()
            )
            days = (day for each in series if isinstance(each, list) for day in each)
            readings = sum(len(day) if isinstance(day, list) else 1 for day in days)
            yield from size_faults(f"/options/{option}", settings, len(customers), readings)


def size_faults(place: str, settings: Settings, customers: int, readings: int) -> Iterator[Fault]:
    if customers > settings.max_customers or readings > settings.max_readings:
        detail = _(
            "{customers:,} customers with {readings:,} meter readings are too many for one job.",
            customers=customers,
            readings=readings,
        )
        yield Fault(pointer=place, detail=sentences(detail, advice_on_a_large_job(settings)))


def advice_on_a_large_job(settings: Settings, *also: str) -> str:
    """Not fewer days: caps, refunds and cover are worked out on the whole month."""
    limits = (*also, "max_customers", "max_readings", "max_values", "max_body_bytes")
    return _(
        "Keep many customers in a book, and use `dualtier book settle` or `dualtier book quote`. To send "
        "them in one job, the operator must raise each of these limits that it passes: {limits}.",
        limits=listed(f"{setting_name(limit)}={getattr(settings, limit)}" for limit in limits),
    )


def digest_of(document: Any) -> str:
    """The same for a retry that orders or spaces its fields differently."""
    return sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
