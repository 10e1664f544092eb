"""The kinds of job, by the document that they read."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Literal

from dualtier.documents.results import Result
from dualtier.kinds import BOOK, KINDS, OPTIMIZE, SCENARIO

DEFAULT_KIND = OPTIMIZE.name

if TYPE_CHECKING:
    ScenarioKindName = str
    BookKindName = str
    KindName = str
    AnyResult = Result
else:
    ScenarioKindName = Literal[tuple(name for name, kind in KINDS.items() if kind.reads is SCENARIO)]
    BookKindName = Literal[tuple(name for name, kind in KINDS.items() if kind.reads is BOOK)]
    KindName = Literal[tuple(KINDS)]
    AnyResult = reduce(or_, (kind.result for kind in KINDS.values()))
