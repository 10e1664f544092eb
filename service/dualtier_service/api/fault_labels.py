"""What a trader calls the parts of a request that are not the scenario's."""

from dualtier.documents.findings import Fault
from dualtier.documents.messages import _
from dualtier.kinds import KINDS

_FILES = {"prices": _("Price file"), "load": _("Load file"), "meters": _("Meter readings")}

# By a field's name, wherever it stands: in a job's options, or in the form of an upload.
LABELS = {
    "book_id": _("Stored book"),
    "by": _("Column of customers"),
    "callback_url": _("Callback address"),
    "column": _("Column of values"),
    "date_order": _("Order of a date's parts"),
    "decimal": _("Decimal mark"),
    "encoding": _("Encoding"),
    "file": _("File"),
    "kind": _("Kind of job"),
    "multiplier": _("Meter multiplier"),
    "name": _("Name"),
    "periods": _("Periods a day"),
    "quantity": _("What the values are"),
    "registers": _("Register readings"),
    "repeats": _("Repeated rows"),
    "scenario": _("Scenario"),
    "scenario_id": _("Stored scenario"),
    "seed": _("Seed"),
    "shares": _("Share of a meter"),
    "sheet": _("Sheet"),
    "stamps": _("Times mark the start or the end"),
    "time_column": _("Column of times"),
    "time_limit_seconds": _("Time limit"),
    "unit": _("Unit"),
    "where": _("Filter"),
} | {name: label for kind in KINDS.values() for name, label in kind.labels.items()}


def with_label(fault: Fault) -> Fault:
    """A fault in a scenario has its label already."""
    return fault.model_copy(update={"label": fault.label or _label(*fault.pointer.split("/")[1:3])})


def _label(field: str = "", option: str = "") -> str | None:
    if field == "options":
        return LABELS.get(option)
    file, _underscore, option = field.partition("_")
    if file in _FILES and option in LABELS:
        return _("{whole}: {part}", whole=_FILES[file], part=LABELS[option])
    return _FILES.get(field) or LABELS.get(field)
