"""All that the page is told as it starts: its words, and the fields of a scenario and of a file's options."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, get_args, get_origin

from dualtier.documents.fields import FRACTION
from dualtier.documents.messages import Language, _, catalogue, translated
from dualtier.files.tables.schema import BY_COLUMNS, PERIODS_A_DAY, ImportOptions
from dualtier.scenario.choice import CompetitiveChoice, RelativeChoice
from dualtier.scenario.labels import FIELDS, FieldLabel, unit_label
from dualtier.scenario.schema import Retail
from dualtier_service.api.fault_labels import LABELS

CURRENCY = "{currency}"  # the page puts the scenario's own in its place

_FILE_CHOICES = {
    "quantity": {"price": _("Prices"), "energy": _("Energy"), "power": _("Power")},
    "periods": {str(periods): str(periods) for periods in PERIODS_A_DAY},
    "stamps": {"start": _("Start"), "end": _("End")},
    "date_order": {"ymd": _("Year, month, day"), "dmy": _("Day, month, year"), "mdy": _("Month, day, year")},
    "decimal": {"point": _("A point: 1,234.5"), "comma": _("A comma: 1.234,5")},
    "repeats": {"first": _("The first"), "last": _("The last"), "mean": _("Their mean")},
    "multiplier": {"apply": _("Multiply by it"), "ignore": _("It is already counted")},
    "registers": {"differences": _("Take their differences"), "ignore": _("They are energy already")},
    "shares": {"apply": _("Multiply by it"), "ignore": _("It is already counted")},
}
# Of options that also take other text.
_FILE_SUGGESTIONS = {"by": {BY_COLUMNS: _("None: each customer has a column")}}


@cache
def vocabulary(language: Language) -> dict[str, Any]:
    words = {
        "fields": {pattern: _field(pattern, field) for pattern, field in FIELDS.items()},
        "choice_models": {
            get_args(model.model_fields["model"].annotation)[0]: [*model.model_fields][1:]
            for model in (RelativeChoice, CompetitiveChoice)
        },
        "labels": LABELS,
        "file_options": {
            option: {
                "label": LABELS.get(option, option),
                "choices": _FILE_CHOICES.get(option, {}),
                "titles": _FILE_SUGGESTIONS.get(option, {}),
                "repeats": _holds_a_list(info.annotation),
            }
            for option, info in ImportOptions.model_fields.items()
        },
    }
    return {"catalogue": {} if language == "en" else catalogue(language), **worded(words, language)}


def worded(value: Any, language: Language) -> Any:
    """JSON, with every message in it translated."""
    if isinstance(value, Mapping):
        return {key: worded(each, language) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [worded(each, language) for each in value]
    return translated(value, language) if isinstance(value, str) else value


def _field(pattern: str, field: FieldLabel) -> dict[str, Any]:
    default = field.info.default
    if pattern == "/retail/choice/model":
        default = Retail.model_fields["choice"].default.model
    return {
        "label": field.label,
        "help": field.help,
        "unit": unit_label(field.heading_unit, CURRENCY),
        "percent": field.unit == FRACTION,
        "type": _type(pattern, field),
        "axes": field.axes,
        "single": any(kind in (int, float) for kind in _types_outside_lists(field.info.annotation)),
        "choices": field.choices,
        **({"default": default} if isinstance(default, str | int | float | list) else {}),
    }


def _type(pattern: str, field: FieldLabel) -> str:
    if any(other.startswith(f"{pattern}/") for other in FIELDS):
        return "group"
    kinds = [*_types(field.info.annotation)]
    return "flag" if bool in kinds else "number" if int in kinds or float in kinds else "text"


def _holds_a_list(annotation: Any) -> bool:
    return any(get_origin(kind) is list for kind in _types(annotation))


def _types(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _types(argument)


def _types_outside_lists(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in () if get_origin(annotation) is list else get_args(annotation):
        yield from _types_outside_lists(argument)
