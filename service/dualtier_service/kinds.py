"""The kinds of job that the service offers: those whose document it stores."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Literal

from dualtier.documents.results import Result
from dualtier.kinds import KINDS, OPTIMIZE, SCENARIO

OFFERED_KINDS = {name: kind for name, kind in KINDS.items() if kind.reads is SCENARIO}
DEFAULT_KIND = OPTIMIZE.name

if TYPE_CHECKING:
    KindName = str
    AnyResult = Result
else:
    KindName = Literal[tuple(OFFERED_KINDS)]
    AnyResult = reduce(or_, (kind.result for kind in OFFERED_KINDS.values()))
