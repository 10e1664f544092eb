"""What a trader calls the parts of a request that are not the scenario's."""

from dualtier.documents.findings import Fault
from dualtier.documents.messages import _

_FILES = {"prices": _("Price file"), "load": _("Load file")}

# By a field's name, wherever it stands: in a job's options, or in the form of an upload.
LABELS = {
    "accounts": _("Accounts"),
    "aversions": _("Risk aversions"),
    "by": _("Column of customers"),
    "callback_url": _("Callback address"),
    "column": _("Column of values"),
    "contracts": _("Contracts delivered"),
    "date_order": _("Order of a date's parts"),
    "day_ahead_price": _("Day-ahead price"),
    "decimal": _("Decimal mark"),
    "declaration_band": _("Declaration band"),
    "declared": _("Energy declared day-ahead"),
    "encoding": _("Encoding"),
    "file": _("File"),
    "kind": _("Kind of job"),
    "load": _("The prospect's load"),
    "load_history": _("Load history"),
    "multiplier": _("Meter multiplier"),
    "name": _("Name"),
    "periods": _("Periods a day"),
    "plan": _("Plan"),
    "prospects": _("Prospects"),
    "quantity": _("What the values are"),
    "real_time_price": _("Real-time price"),
    "reference_price": _("Reference price"),
    "repeats": _("Repeated rows"),
    "scenario": _("Scenario"),
    "scenario_id": _("Stored scenario"),
    "seed": _("Seed"),
    "sheet": _("Sheet"),
    "shocks": _("Shocks"),
    "stamps": _("Times mark the start or the end"),
    "start_from": _("Tariffs to start from"),
    "tariffs": _("Tariffs"),
    "test_days": _("Days to hold"),
    "time_column": _("Column of times"),
    "time_limit_seconds": _("Time limit"),
    "train_days": _("Days to plan on"),
    "unit": _("Unit"),
    "volumes": _("Contract volumes"),
    "where": _("Filter"),
}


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
