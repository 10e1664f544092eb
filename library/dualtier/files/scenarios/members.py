"""A file of many customers, shared out among the classes that name them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dualtier.documents.explanations import quoted
from dualtier.documents.findings import Fault, Notice
from dualtier.documents.messages import _, some_of
from dualtier.files.tables.schema import Table

_MOST_NAMED = 20


def sum_of(table: Table, members: Sequence[str]) -> Table:
    """Summed in the order of their labels, so that the order of rows and of members changes nothing."""
    series = table.series or {}
    values = np.sum([series[label] for label in sorted(members)], axis=0)
    return table.model_copy(update={"values": values.tolist(), "series": None})


def misplaced(file: str, table: Table, classes: Mapping[str, Sequence[object]]) -> Iterator[Fault]:
    """`classes` has the members of each class that reads this table, by the class's pointer."""
    series, first = table.series or {}, dict[str, str]()
    for place, members in classes.items():
        if not members and len(classes) > 1:
            detail = _(
                "is missing, so this class would take every customer in {file}, which another class "
                "reads too. List its members.",
                file=file,
            )
            yield Fault(pointer=f"{place}/members", detail=detail)
        for index, member in enumerate(members):
            here = f"{place}/members/{index}"
            if not isinstance(member, str):
                detail = _("is not text. Put it in quotes, with any zeros that it starts with.")
            elif member not in series:
                detail = _(
                    "{member} is not in {file}, which has {labels}. Correct it or remove it.",
                    member=quoted(member),
                    file=file,
                    labels=some_of(map(quoted, series)),
                )
            elif first.setdefault(member, here) != here:
                detail = _(
                    "{member} is already at {place}, so its load would count twice. Keep one of the two.",
                    member=quoted(member),
                    place=first[member],
                )
            else:
                continue
            yield Fault(pointer=here, detail=detail)


def left_out(file: str, table: Table, classes: Mapping[str, Sequence[object]]) -> Iterator[Notice]:
    series, named = table.series or {}, {member for members in classes.values() for member in members}
    if named and (others := [label for label in series if label not in named]):
        message = _(
            "These customers in {file} are in no class, so their load ({energy:,.1f} MWh in that file) "
            "is left out: {labels}. Add each to a class's members.",
            file=file,
            energy=np.sum([series[label] for label in others]),
            labels=some_of(map(quoted, others), _MOST_NAMED),
        )
        yield Notice(code="customers_left_out", pointer="/customers", message=message)
