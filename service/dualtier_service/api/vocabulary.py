"""All that the page is told as it starts: its words, and the fields of its documents and forms."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, get_args, get_origin

from dualtier.book.labels import LABELS as BOOK_LABELS
from dualtier.documents.fields import FRACTION
from dualtier.documents.messages import Language, _, catalogue, translated
from dualtier.files.book import trades_table
from dualtier.files.book.workbook import layout
from dualtier.files.tables.schema import BY_COLUMNS, PERIODS_A_DAY, ImportOptions
from dualtier.files.workbooks.layout import BAND, HOURS, Column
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

_TRADES = trades_table.COLUMNS
_FIGURE = replace(layout.FIGURE, title=BOOK_LABELS["price"], kind="number")
# The page edits a book in the columns of its workbook. What a book keys by id or month is a table of rows.
_BOOK_TABLES = {
    "customers": {
        "id": replace(layout.ID, help=""),
        "name": layout.NAME,
        **layout.TERMS,
        "package": replace(layout.TERMS["package"], help=_("A label.")),
        "price": replace(layout.TERMS["price"], help=layout.FORMULAS),
    },
    "trades": {
        **{key: _TRADES[key] for key in ("name", "side", "start", "end")},
        "shape": _TRADES["hours"],
        "energy": replace(_TRADES["energy"], help=""),
        **{key: _TRADES[key] for key in ("price", "group", "day_weights")},
    },
    "indices": {"name": layout.INDEX, "month": layout.MONTH, "value": _FIGURE},
    "fallbacks": {"name": layout.INDEX, "otherwise": replace(layout.TERMS["price"], help=layout.FORMULAS)},
    "expected_price": {"month": layout.MONTH, "value": _FIGURE},
    "expected_energy": {"id": layout.USER, "month": layout.MONTH, "energy": layout.MWH},
    "calendar": {"date": layout.DATE, "type": layout.DAY_TYPE},
    "bands": {"name": BAND, "hours": HOURS},
}
_BOOK_COLUMNS = {
    **{
        each.pattern: each
        for section in (*layout.SECTIONS.values(), layout.COVER.columns)
        for each in section
    },
    **{f"/rows/{table}/*/{key}": each for table, row in _BOOK_TABLES.items() for key, each in row.items()},
}


@cache
def vocabulary(language: Language) -> dict[str, Any]:
    words = {
        "fields": {pattern: _field(pattern, field) for pattern, field in FIELDS.items()},
        "choice_models": {
            get_args(model.model_fields["model"].annotation)[0]: [*model.model_fields][1:]
            for model in (RelativeChoice, CompetitiveChoice)
        },
        "book_fields": {pattern: _book_field(each) for pattern, each in _BOOK_COLUMNS.items()},
        "book_labels": BOOK_LABELS,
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


def _book_field(column: Column) -> dict[str, Any]:
    return {
        "label": column.title,
        "help": column.help,
        "unit": unit_label(column.unit, CURRENCY),
        "percent": column.unit == FRACTION,
        "type": column.kind if column.kind in ("number", "flag") else "text",
        "axes": ["period"] if column in (_FIGURE, _TRADES["price"]) else [],
        "single": True,
        "choices": column.choices,
        "width": column.width if column.kind in ("text", "date", "formula") else None,
        **({} if column.default is None else {"default": column.default}),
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
