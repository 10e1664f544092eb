"""What a report counts over. Results are for one day, and a month's report shows them for all its days."""

from dataclasses import dataclass
from typing import Self

from dualtier.documents.display import tail
from dualtier.documents.messages import _
from dualtier.planning.plan.schema import Plan
from dualtier.planning.studies.result import Study
from dualtier.reports.blocks import Figure, Headline, energy, money, percent, price
from dualtier.reports.language import Speaker


@dataclass(frozen=True)
class Horizon:
    say: Speaker
    currency: str
    confidence: float
    is_month: bool
    days: int  # that money and energy are shown for

    @classmethod
    def of(cls, result: Plan | Study, say: Speaker) -> Self:
        days = result.month_days
        return cls(say, say.currency(result.currency), result.confidence, days is not None, days or 1)

    def either(self, of_a_day: str, of_a_month: str, **values: object) -> str:
        """Two templates or messages, of which one is said."""
        return self.say(of_a_month if self.is_month else of_a_day, **values)

    def money(self, per_day: float | None) -> Figure:
        return money(None if per_day is None else per_day * self.days)

    def energy(self, per_day: float) -> Figure:
        return energy(per_day * self.days)

    def scaled(self, per_day: list[float]) -> list[float]:
        return [each * self.days for each in per_day]

    @property
    def per_mwh(self) -> str:
        return self.say("{currency}/MWh", currency=self.currency)

    @property
    def money_unit(self) -> str:
        say = self.say
        if self.days > 1:
            return say("{currency} a month", currency=self.currency)
        return say("{currency} a day", currency=self.currency)

    @property
    def energy_unit(self) -> str:
        return self.say("MWh a month") if self.days > 1 else self.say("MWh a day")

    @property
    def tail(self) -> str:
        return tail(self.confidence)

    @property
    def bad_profit(self) -> str:
        return self.either(_("Profit on bad days"), _("Profit in bad months"))

    @property
    def note(self) -> str:
        """What the money in a table is."""
        if not self.is_month:
            return self.say(
                "Money is in {unit}. Bad days are the worst {tail}.", unit=self.money_unit, tail=self.tail
            )
        return self.say(
            "Money is in {currency}, for a month of {days} days. Bad months are the worst {tail}.",
            currency=self.currency,
            days=self.days,
            tail=self.tail,
        )

    def leading(self, margin: float | None, load_kept: float | None) -> list[Headline]:
        """The two figures with which every summary opens. A study stored without them has neither."""
        both = [
            Headline(self.say("Margin"), price(margin), self.per_mwh),
            Headline(self.say("Load kept"), percent(load_kept), ""),
        ]
        return [each for each in both if each.figure.value is not None]

    def footer(self, version: str) -> str:
        say = self.say
        if not self.is_month:
            return say(
                "Made by dualtier {version}, for one typical day. Customers' response is modelled, "
                "not observed.",
                version=version,
            )
        return say(
            "Made by dualtier {version}, for a month of {days} days. Customers' response is modelled, not "
            "observed.",
            version=version,
            days=self.days,
        )
