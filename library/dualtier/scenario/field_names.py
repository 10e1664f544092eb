"""How a message names a field of the scenario: by its pointer in English, and by its label in Chinese."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dualtier.documents.errors import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.messages import named
from dualtier.scenario.labels import FIELDS, label_of


def field_name(pointer: str, document: object = None) -> str:
    return named(pointer, label_of(pointer, document))


def field_names(pointers: Iterable[str], document: object) -> Iterator[str]:
    """The same field of several classes or contracts is named once."""
    alike = defaultdict(list)
    for pointer in pointers:
        alike[re.sub(r"/\d+/", "/*/", pointer)].append(pointer)
    for pattern, places in alike.items():
        if len(places) > 1 and pattern in FIELDS:
            yield named(pattern, FIELDS[pattern].label)
        else:
            yield from (field_name(place, document) for place in places)


def labelled(faults: Iterable[Fault], document: object, root: str = "") -> Iterator[Fault]:
    """Those that point into the scenario, which stands at `root`, get their field's label."""
    for fault in faults:
        within = fault.pointer.removeprefix(root) if fault.pointer.startswith(f"{root}/") else ""
        label = label_of(within, document)
        yield fault if label == within else fault.model_copy(update={"label": label})


@contextmanager
def labelling(document: object, root: str = "") -> Iterator[None]:
    """`labelled`, for the faults that are raised within."""
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(labelled(error.faults, document, root)) from None
