"""The statement of a scenario's months."""

from typing import Annotated

from dualtier.documents.fields import ENERGY, Answer, about
from dualtier.documents.findings import Notice
from dualtier.scenario.packages import PackageName
from dualtier.settlement.statement import SettledMonth, SettledMonths


class Bought(Answer):
    """The energy behind a month's `contracts` and `day_ahead`."""

    contracted: Annotated[float, about("Delivered under contracts.", ENERGY)]
    declared: Annotated[float, about("Bought day-ahead.", ENERGY)]


class Statement(SettledMonths):
    """What months that have happened came to."""

    scenario_name: Annotated[str, about("The scenario's name.")]
    currency: Annotated[str, about("The scenario's currency.")]
    version: Annotated[str, about("The version of dualtier that made it.")]
    warnings: Annotated[list[Notice], about("What deserves a second look.")]
    months: Annotated[list[SettledMonth], about("Oldest first.")]
    bought: Annotated[dict[str, Bought], about("By month.")]
    packages: Annotated[dict[str, PackageName], about("Each account's package, by its name.")]

    def _labels(self, account: str) -> dict[str, str | None]:
        return {"package": self.packages[account]}
