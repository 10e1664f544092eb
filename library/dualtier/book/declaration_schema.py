"""A day-ahead declaration and its record, as JSON has them."""

import datetime
from typing import Annotated, Literal, get_args

import numpy as np

from dualtier.book.results import BookResult
from dualtier.documents.display import start_time
from dualtier.documents.errors import refuse
from dualtier.documents.fields import ENERGY, FRACTION, PRICE, TOTAL, Answer, about
from dualtier.documents.findings import Fault
from dualtier.documents.messages import _, listed
from dualtier.documents.results import Columns, Figure, by_period, columns

Points = Literal[24, 48, 96]
CurveUnit = Literal["MWh", "MW"]


class DeclaredDay(Answer):
    """One past day, declared from what was known before it."""

    date: Annotated[datetime.date, about("The day of delivery.")]
    energy: Annotated[float, about("The served customers' readings.", ENERGY)]
    gain: Annotated[float, about("Of leaning, over declaring the forecast, after recovery.", TOTAL)]
    recovery: Annotated[float, about("On the declaration as it leaned.", TOTAL)]


class DeclarationRecord(Answer):
    """What this lean would have made on the book's own past, before any refund of a high margin."""

    start: Annotated[datetime.date, about("The first day that was declared.")]
    end: Annotated[datetime.date, about("The last.")]
    energy: Annotated[float, about("Metered on those days.", ENERGY)]
    gain: Annotated[float, about("Over declaring the forecast, after recovery. 0 with no lean.", TOTAL)]
    gain_per_mwh: Annotated[float, about("The same, over the energy.", PRICE)]
    standard_error: Annotated[float | None, about("Of `gain_per_mwh`. Null with under three weeks.", PRICE)]
    has_paid: Annotated[bool, about("Whether the gain is more than twice its standard error.")]
    recovery: Annotated[float, about("On the declarations as they leaned.", TOTAL)]
    error: Annotated[float, about("The forecast's absolute misses, over the absolute load.", FRACTION)]
    outside_band: Annotated[
        float | None, about("The share of periods declared outside the band, if there is one.", FRACTION)
    ]
    days: Annotated[list[DeclaredDay], about("Oldest first.")]
    worst_days: Annotated[list[DeclaredDay], about("Up to five on which leaning lost most, worst first.")]


class Declaration(BookResult):
    """What to buy day-ahead."""

    date: Annotated[datetime.date, about("The day of delivery.")]
    lean: Annotated[float, about("As it was asked for.", FRACTION)]
    forecast: Annotated[list[float], about("The served customers' load in each period.", ENERGY)]
    declared: Annotated[list[float], about("What to declare in each period.", ENERGY)]
    expected_spread: Annotated[
        list[float] | None, about("The recent mean of real-time less day-ahead, if both are known.", PRICE)
    ]
    last_reading: Annotated[datetime.date | None, about("The day of the newest reading that was used.")]
    meter_age_days: Annotated[int | None, about("From that day to `date`.", "days")]
    record: Annotated[DeclarationRecord | None, about("Null if too few days have readings and both prices.")]

    def curve(self, points: Points | None = None, unit: CurveUnit = "MWh") -> dict[str, float]:
        """`declared` as an exchange's form takes it, by the time at which each period ends, up to 24:00.

        The periods are the book's, unless `points` is given. One that is split keeps the same power.
        """
        given = {"/points": (points or 24, Points), "/unit": (unit, CurveUnit)}
        refuse(
            Fault(pointer=place, detail=_("Use one of: {choices}.", choices=listed(get_args(choices))))
            for place, (value, choices) in given.items()
            if value not in get_args(choices)
        )
        count = points or len(self.declared)
        energy = np.repeat(self.declared, count).reshape(count, -1).sum(axis=1) / count
        values = energy * count / 24 if unit == "MW" else energy
        return {start_time(end, count): value for end, value in enumerate(values.tolist(), 1)}

    def tables(self) -> dict[str, Columns]:
        return {
            "declared": by_period(
                forecast=self.forecast, declared=self.declared, expected_spread=self.expected_spread
            ),
            "record": columns(self.record.days if self.record else (), *DeclaredDay.model_fields),
        }

    def _heading(self) -> str:
        return f"{super()._heading()} on {self.date}"

    def _summary(self) -> list[Figure]:
        leaned, unit = self.record if self.lean else None, f"{self.currency}/MWh"
        return [
            Figure("declared", sum(self.declared), "MWh", "z,.1f"),
            Figure("forecast", sum(self.forecast), "MWh", "z,.1f"),
            Figure("past gain of the lean", leaned.gain_per_mwh if leaned else None, unit, "z,.2f"),
            Figure("its standard error", leaned.standard_error if leaned else None, unit, "z,.2f"),
            Figure("age of the newest reading", self.meter_age_days, "days"),
        ]
