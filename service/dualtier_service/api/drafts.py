"""What the page is told of a scenario while it is edited. Faults are usual then, so they are no refusal."""

from collections.abc import Iterator
from math import isnan
from typing import Any

from dualtier import InvalidInput
from dualtier.documents.fields import FRACTION
from dualtier.documents.findings import Fault, Notice, pointer
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import Language, _
from dualtier.documents.validation import check_types
from dualtier.scenario.labels import unit_label, value_at
from dualtier.scenario.menu import Menu
from dualtier.scenario.packages import PACKAGES, MenuRules
from dualtier.scenario.terms import Term
from dualtier_service.api.admission import admit_scenario
from dualtier_service.api.vocabulary import CURRENCY, worded
from dualtier_service.settings import Settings


def review(body: bytes, settings: Settings, language: Language) -> Any:
    """The scenario's faults or else its warnings, and the terms of the packages on its menu."""
    document = parse_json(body)
    faults: list[Fault] = []
    warnings: list[Notice] = []
    try:
        warnings = [Notice.model_validate(each) for each in admit_scenario(body, settings)[0].warnings]
    except InvalidInput as error:
        faults = error.faults
    answer = {
        "faults": [{"pointer": each.pointer, "label": each.label, "detail": each.detail} for each in faults],
        "warnings": [{"pointer": each.pointer, "message": each.message} for each in warnings],
        "terms": [*map(_described, _terms(value_at(document, ["retail"])))],
    }
    return worded(answer, language)


def _terms(retail: Any) -> list[Term]:
    """A limit that is half typed must not hide the terms, or there would be nowhere to finish it."""
    for rules in _ever_fewer_rules(retail if isinstance(retail, dict) else {}):
        try:
            return Menu(check_types(MenuRules, rules)).terms
        except InvalidInput:
            continue
    return []


def _ever_fewer_rules(retail: dict[str, Any]) -> Iterator[dict[str, Any]]:
    rules = {key: value for key, value in retail.items() if key in MenuRules.model_fields}
    yield rules
    yield {key: value for key, value in rules.items() if key != "bounds"}
    yield {key: value for key, value in rules.items() if key in ("catalog_price", "bands", "packages")}


def _described(term: Term) -> dict[str, Any]:
    def of_its_band(title: str) -> str:
        return _("{kind} “{name}”", kind=title, name=term.band) if term.band else title

    is_discount = term.sign < 0
    limits = {"least": term.least, "most": term.most} if not isnan(term.least) else {}
    return {
        "pointer": pointer(*term.path),
        "package": next(each.title for name, each in PACKAGES.items() if name == term.path[0]),
        "title": of_its_band(term.title),
        "published": of_its_band(_("Price") if is_discount else term.title),
        "unit": unit_label(term.unit, CURRENCY),
        "percent": term.unit == FRACTION,
        "origin": term.origin,
        "sign": term.sign,
        "middle": term.on_grid((term.least + term.most) / 2) if limits else None,
        **{end: round(value, 9) for end, value in limits.items()},
    }
