"""What a trader calls each field of a book."""

from collections.abc import Iterable, Iterator

from dualtier.documents.findings import Fault, keys_of
from dualtier.documents.messages import _, named

# By the field's own key, wherever it stands.
LABELS = {
    "name": _("Name"),
    "currency": _("Currency"),
    "real_time_price": _("Real-time price"),
    "day_ahead_price": _("Day-ahead price"),
    "declared": _("Declared energy"),
    "indices": _("Indices"),
    "months": _("Monthly figures"),
    "otherwise": _("When there is no figure"),
    "customers": _("Customers"),
    "meter": _("Meter readings"),
    "terms": _("Terms"),
    "start": _("Start date"),
    "end": _("End date"),
    "price": _("Price"),
    "cap": _("Price cap"),
    "package": _("Package"),
    "fixed": _("Fixed part"),
    "follows": _("Follows"),
    "min": _("Lower limit"),
    "max": _("Upper limit"),
    "trades": _("Trades"),
    "energy": _("Total volume"),
    "volume": _("Volume by date"),
    "shape": _("Shape of the day"),
    "day_weights": _("Weights by type of day"),
    "group": _("Group"),
    "rules": _("Rules"),
    "reference": _("Reference price of contracts"),
    "fees": _("Market fees"),
    "price_cap": _("Price cap"),
    "margin_refund": _("Margin refund"),
    "threshold": _("Threshold"),
    "share": _("Share"),
    "declaration_band": _("Declaration band"),
    "cover": _("Rule on cover"),
    "contract_price": _("Market's contract price"),
    "spot_price": _("Spot price"),
    "multiple": _("Multiple recovered"),
    "short_factor": _("Factor when short"),
    "long_factor": _("Factor when long"),
    "over": _("Window"),
    "by_period": _("By period"),
    "expected_price": _("Expected price"),
    "expected_energy": _("Expected energy"),
    "calendar": _("Calendar"),
    "risk": _("Risk"),
    "confidence": _("Confidence"),
    "aversion": _("Risk aversion"),
    "assumed": _("Assumed values"),
    # Only in a book's own file.
    "files": _("Files"),
    "bands": _("Bands"),
    "packages": _("Packages"),
    "catalog_price": _("Catalog price"),
    "hours": _("Hours"),
}
_KEYED_BY_USERS = {"indices", "customers", "trades", "follows", "expected_energy", "packages", "bands"}
_LISTS = {"terms", "cover", "shape", "fixed"}


def label_of(pointer: str) -> str:
    """Such as: Customers “1001”: Terms 2: Price."""
    label, above = "", ""
    for key in keys_of(pointer):
        if above in _KEYED_BY_USERS:
            label, above = _("{kind} “{name}”", kind=label, name=key), ""
        elif above in _LISTS and key.isascii() and key.isdigit():
            label, above = _("{kind} {number}", kind=label, number=int(key) + 1), ""
        else:
            part, above = LABELS.get(key, key), key
            label = _("{whole}: {part}", whole=label, part=part) if label else part
    return label


def customer_title(key: str, name: str | None) -> str:
    return f"{key} {name}" if name and name != key else key


def field_names(pointers: Iterable[str]) -> list[str]:
    """For a message."""
    return [named(pointer, label_of(pointer)) for pointer in pointers]


def labelled(faults: Iterable[Fault]) -> Iterator[Fault]:
    for fault in faults:
        is_known = fault.pointer and keys_of(fault.pointer)[0] in LABELS
        yield fault.model_copy(update={"label": label_of(fault.pointer)}) if is_known else fault
