"""A forecast and its record, as JSON has them."""

from datetime import date
from typing import Annotated, Literal

from dualtier.book.results import BookResult
from dualtier.documents.fields import COUNT, ENERGY, FRACTION, Answer, about
from dualtier.documents.results import Columns, Figure, by_period, columns, stacked

PlainRule = Literal["last_day", "week_before", "last_week_mean"]


class RuleError(Answer):
    """What a plain rule would have missed by, on the same days."""

    rule: Annotated[PlainRule, about("The last reading, the last of the same weekday, or the last 7's mean.")]
    error: Annotated[float, about("As the forecast's.", FRACTION)]
    standard_error: Annotated[
        float | None, about("Of its difference from the forecast's. Null with under three weeks.", FRACTION)
    ]


class HorizonError(Answer):
    """The errors of the days that lay this far ahead."""

    days_ahead: Annotated[int, about("Since the last reading.", "days")]
    error: Annotated[float, about("The forecast's.", FRACTION)]
    plain_error: Annotated[float, about("That of the rule which was best in all.", FRACTION)]


class CustomerError(Answer):
    """One customer's part in the errors of the total."""

    id: Annotated[str, about("As in the book.")]
    share_of_error: Annotated[float, about("The shares of all customers add up to 1.", FRACTION)]
    share_of_energy: Annotated[float, about("On the same days.", FRACTION)]
    error: Annotated[float | None, about("Of its own forecast. Null if it used nothing.", FRACTION)]


class ForecastRecord(Answer):
    """Forecasts made on the book's own past, each from what was known then.

    An error is the sum of the absolute misses in each period, over the sum of the absolute load.
    """

    start: Annotated[date, about("The first day that was forecast.")]
    end: Annotated[date, about("The last.")]
    forecasts: Annotated[int, about("How many were made.", COUNT)]
    error: Annotated[float, about("Of the served customers' total.", FRACTION)]
    bias: Annotated[float, about("Positive if the forecasts were too high.", FRACTION)]
    inside_band: Annotated[float, about("The share of periods from `low` to `high`.", FRACTION)]
    plain_rules: Annotated[list[RuleError], about("The best first.")]
    by_days_ahead: Annotated[list[HorizonError], about("The nearest first.")]
    drivers: Annotated[list[CustomerError], about("Up to ten customers who add most to the error.")]


class Forecast(BookResult):
    """The served customers' load. Where a customer has a reading, that stands."""

    dates: Annotated[list[date], about("From `start` to `end`.")]
    load: Annotated[list[list[float]], about("[days][periods].", ENERGY)]
    low: Annotated[list[list[float]], about("One outcome in ten falls below it.", ENERGY)]
    high: Annotated[list[list[float]], about("One outcome in ten lies above it.", ENERGY)]
    customers: Annotated[
        dict[str, list[float]], about("By id, the energy on each day of those served on any.", ENERGY)
    ]
    customer_names: Annotated[dict[str, str], about("By id, for the customers that have a name.")]
    last_reading: Annotated[date | None, about("The day of the book's newest reading.")]
    record: Annotated[ForecastRecord | None, about("Null if the book's past is too short.")]

    def tables(self) -> dict[str, Columns]:
        days = zip(self.dates, self.load, self.low, self.high, strict=True)
        record = self.record
        return {
            "load": stacked(
                "date", ((day, by_period(load=load, low=low, high=high)) for day, load, low, high in days)
            ),
            "customers": stacked(
                "id",
                ((key, {"date": [*self.dates], "energy": energy}) for key, energy in self.customers.items()),
                "date",
                "energy",
            ),
            "plain_rules": columns(record.plain_rules if record else (), *RuleError.model_fields),
            "by_days_ahead": columns(record.by_days_ahead if record else (), *HorizonError.model_fields),
            "drivers": columns(record.drivers if record else (), *CustomerError.model_fields),
        }

    def _summary(self) -> list[Figure]:
        record = self.record
        return [
            Figure("energy", sum(map(sum, self.load)), "MWh", "z,.1f"),
            Figure("days", len(self.dates)),
            Figure("past error", record.error if record else None, format=".1%"),
            Figure("best plain rule's", record.plain_rules[0].error if record else None, format=".1%"),
            Figure("inside the band", record.inside_band if record else None, format=".0%"),
            Figure("customers", len(self.customers)),
        ]
