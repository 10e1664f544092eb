"""The packages on sale, with all their tariffs laid out as one row of numbers."""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from operator import getitem
from typing import Any

import numpy as np

from dualtier.documents.findings import TOLERANCE, Violation
from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats
from dualtier.scenario.package_prices import PackagePrice
from dualtier.scenario.packages import PACKAGES, MenuRules, Tariffs
from dualtier.scenario.terms import Term


class Menu:
    def __init__(self, retail: MenuRules) -> None:
        self.names = retail.packages
        self._packages = [PACKAGES[name](retail) for name in self.names]
        self.terms: list[Term] = []
        self._columns: list[slice] = []  # each package's part of a row
        for package in self._packages:
            start = len(self.terms)
            self.terms += package.terms()
            self._columns.append(slice(start, len(self.terms)))
        self.orders = [order for package in self._packages for order in package.orders()]

    def formulas(self, rows: Floats) -> Iterator[PackagePrice]:
        """Each package's formula under [candidates, terms] of tariffs."""
        for package, columns in zip(self._packages, self._columns, strict=True):
            yield package.formula(rows[:, columns])

    def row(self, tariffs: Tariffs) -> Floats:
        nested = tariffs.model_dump()
        return np.array([reduce(getitem, term.path, nested) for term in self.terms])

    def tariffs(self, row: Floats) -> Tariffs:
        nested: dict[str, Any] = {}
        for term, value in zip(self.terms, row.tolist(), strict=True):
            *parents, key = term.path
            reduce(lambda branch, parent: branch.setdefault(parent, {}), parents, nested)[key] = value
        return Tariffs.model_validate(nested)

    def violations(self, row: Floats) -> Iterator[Violation]:
        values = dict(zip(self.terms, row.tolist(), strict=True))
        for term, value in values.items():
            yield from term.violations(value)
        for order in self.orders:
            for lower, upper in pairwise(order.terms):
                if (excess := values[lower] - values[upper]) > TOLERANCE:
                    message = _(
                        "{lower} is {excess:.6g} above {upper}.",
                        lower=lower.label,
                        excess=excess,
                        upper=upper.label,
                    )
                    yield lower.violation(order.constraint, excess, message)
