"""The bundled scenarios. All their figures are made up."""

import json
from importlib.resources import files
from typing import Any

from dualtier.documents.errors import InvalidInput
from dualtier.documents.explanations import quoted, suggestion
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _

EXAMPLES = {
    "desk": _(
        "Made up: a retail desk with a rival, contracts already held, five bands and an indexed package."
    ),
    "paper": _("Made up: the setting of the method's paper, with four packages and floors on utility."),
    "month": _("Made up: a desk's month on metered load, with fees, a price cap, a refund and a cover rule."),
}


def example(name: str = "desk") -> dict[str, Any]:
    """A fresh copy of a bundled scenario, as JSON has it."""
    if name not in EXAMPLES:
        detail = _(
            "There is no example called {name}. {suggestion}",
            name=quoted(name),
            suggestion=suggestion(name, EXAMPLES),
        )
        raise InvalidInput([Fault(pointer="", detail=detail)])
    scenario: dict[str, Any] = json.loads(files(__name__).joinpath(f"{name}.json").read_bytes())
    return scenario
