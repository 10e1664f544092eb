"""The packages on sale, with all their tariffs laid out as one row of numbers."""

from collections.abc import Iterator
from functools import reduce
from operator import getitem
from typing import Any

import numpy as np

from dualtier.findings import TOLERANCE, Violation
from dualtier.retail.packages import PACKAGES, Tariffs, Term
from dualtier.retail.prices import Prices
from dualtier.scenario.schema import Retail
from dualtier.shapes import DaysByPeriods, Floats


class Menu:
    def __init__(self, retail: Retail, intra_price: DaysByPeriods, blended_price: DaysByPeriods) -> None:
        self.names = retail.packages
        spot_prices = intra_price.T.copy(), blended_price.T.copy()
        self._packages = [PACKAGES[name](retail, *spot_prices) for name in self.names]
        self.terms: list[Term] = []
        self.columns: list[slice] = []  # each package's part of a row
        self.ordered: list[tuple[int, int]] = []  # pairs of columns, the first of which may not be higher
        for package in self._packages:
            start = len(self.terms)
            self.terms += package.terms()
            self.columns.append(slice(start, len(self.terms)))
            if package.ordered:
                self.ordered.append((start + package.ordered[0], start + package.ordered[1]))
        self.low = np.array([term.low for term in self.terms])
        self.high = np.array([term.high for term in self.terms])

    def prices(self, rows: Floats) -> Iterator[Prices]:
        """Each package's prices under [candidates, terms] of tariffs."""
        for package, columns in zip(self._packages, self.columns, strict=True):
            yield package.prices(rows[:, columns])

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
        for term, value in zip(self.terms, row, strict=True):
            if (excess := max(term.low - value, value - term.high)) > TOLERANCE:
                message = (
                    f"{term.label} is {value:.6g}, which is {excess:.6g} outside the range that "
                    f"retail.{term.constraint} allows: {term.low:.6g} to {term.high:.6g}."
                )
                yield Violation(
                    constraint=term.constraint,
                    package=term.path[0],
                    amount=excess,
                    unit=term.unit,
                    message=message,
                )
        for lower, upper in self.ordered:
            if (excess := row[lower] - row[upper]) > TOLERANCE:
                term, other = self.terms[lower], self.terms[upper]
                yield Violation(
                    constraint=f"{term.path[-1]}_above_{other.path[-1]}",
                    package=term.path[0],
                    amount=excess,
                    unit=term.unit,
                    message=f"{term.label} is {excess:.6g} above {other.label}.",
                )
