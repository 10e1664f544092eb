"""What has been sold: all that the buying side needs to know of the selling side."""

from dataclasses import dataclass

from dualtier.documents.shapes import Floats


@dataclass(frozen=True)
class Sales:
    """Of one set of tariffs, or of a population of them on a leading axis."""

    demand: Floats  # [..., periods], as expected
    revenue: Floats  # [..., days]
    premium: Floats  # [...]: what the demand costs beyond the month's mean prices

    def __add__(self, other: "Sales") -> "Sales":
        return Sales(self.demand + other.demand, self.revenue + other.revenue, self.premium + other.premium)

    def __getitem__(self, candidate: int | None) -> "Sales":
        """As for an array: one candidate's sales, or with None, a population of one."""
        return Sales(self.demand[candidate], self.revenue[candidate], self.premium[candidate])
