"""One number in a package's tariffs, with its limits and its grid."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor

from dualtier.documents.bands import BANDS
from dualtier.documents.findings import TOLERANCE, Violation, pointer
from dualtier.documents.messages import _, named

LIMITS = {
    "band_order": _("Order of the bands"),
    "bounds": _("Bounds on a tariff"),
    "discount": _("Range of discounts"),
    "fee": _("Range of the fee"),
    "floor_above_cap": _("Floor at or below the cap"),
    "split_ratio": _("Range of the spot price's weight"),
}


@dataclass(frozen=True)
class Term:
    path: tuple[str, ...]  # where it stands in `Tariffs`; the first key is the package
    package_title: str
    title: str
    constraint: str  # the field of `retail` that limits it
    least: float  # as the scenario has them; NaN if it lacks that field
    most: float
    step: float | None
    unit: str
    sign: int  # which way it moves the package's prices as a whole: 1, -1, or 0 for a ratio
    origin: float | None  # customers see the price origin + sign · value; None for a ratio or a fee
    is_whole_price: bool = False  # that price is all that they pay, in every period

    @property
    def label(self) -> str:
        band = self.band and BANDS.get(self.band, self.band)
        title = _("{title} ({band})", title=self.title, band=band) if band else self.title
        return named(".".join(self.path), _("{package} · {term}", package=self.package_title, term=title))

    @property
    def limited_by(self) -> str:
        """The field that limits it, for a message."""
        return named(f"retail.{self.constraint}", LIMITS[self.constraint])

    @property
    def band(self) -> str | None:
        return self.path[2] if len(self.path) > 2 else None

    def price(self, value: float) -> float | None:
        return None if self.origin is None else self.origin + self.sign * value

    @property
    def pointer(self) -> str:
        """Where the scenario gives its limits."""
        return pointer("retail", self.constraint, *(self.path if self.constraint == "bounds" else ()))

    @property
    def low(self) -> float:
        """The lowest value on the grid, which is above `high` if none is within the limits."""
        return self.on_grid(ceil((self.least - _SLACK) / self.step) * self.step) if self.step else self.least

    @property
    def high(self) -> float:
        return self.on_grid(floor((self.most + _SLACK) / self.step) * self.step) if self.step else self.most

    def on_grid(self, value: float) -> float:
        """The nearest multiple of the step, as a person would write it: 0.3, not 0.30000000000000004."""
        return float(round(value / self.step) * Decimal(repr(self.step))) if self.step else value

    def violations(self, value: float) -> Iterator[Violation]:
        if (excess := max(self.least - value, value - self.most)) > TOLERANCE:
            yield self.violation(
                self.constraint,
                excess,
                _(
                    "{tariff} is {value:.6g}, which is {excess:.6g} outside the range that "
                    "{field} allows: {least:.6g} to {most:.6g}.",
                    tariff=self.label,
                    value=value,
                    excess=excess,
                    field=self.limited_by,
                    least=self.least,
                    most=self.most,
                ),
            )
        if (off_grid := abs(value - self.on_grid(value))) > TOLERANCE:
            yield self.violation(
                "steps",
                off_grid,
                _(
                    "{tariff} is {value:.12g}, which is no multiple of {step:g}.",
                    tariff=self.label,
                    value=value,
                    step=self.step,
                ),
            )

    def violation(self, constraint: str, amount: float, message: str) -> Violation:
        return Violation(
            constraint=constraint, package=self.path[0], amount=amount, unit=self.unit, message=message
        )


@dataclass(frozen=True)
class Order:
    """Terms, of which none may be above the next."""

    constraint: str
    terms: list[Term]


_SLACK = TOLERANCE / 10  # a limit that is on the grid must not be lost to the rounding of its division
