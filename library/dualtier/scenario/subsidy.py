"""The inter-provincial subsidy: a yearly fund, shared out by energy and by renewable energy."""

from typing import Annotated

from dualtier.documents.fields import FRACTION, PURE, Document, NonNegative, Positive, Share, Yearly, about


class SubsidyUser(Document):
    """One of those who share the fund."""

    energy: Annotated[Yearly, about("Energy used in the year.", "MWh/year")]
    renewable_energy: Annotated[Yearly, about("Renewable energy used in the year.", "MWh/year")]
    correction: Annotated[NonNegative, about("A factor on this user's weight.", PURE)] = 1


class Subsidy(Document):
    """The fund, and who shares it."""

    annual_fund: Annotated[Yearly, about("The whole fund.", "currency/year")]
    energy_weight: Annotated[
        Share, about("The part shared out by energy. The rest goes by renewable energy.", FRACTION)
    ]
    days_in_year: Annotated[Positive, about("The days over which the fund is spread.", "days")] = 365
    own: Annotated[SubsidyUser, about("The retailer.")]
    others: Annotated[list[SubsidyUser], about("Everyone else who shares the fund.")] = []


def daily_subsidy(subsidy: Subsidy | None) -> float:
    """The retailer's part of one day's fund. No decision changes it."""
    if subsidy is None:
        return 0.0
    users = [subsidy.own, *subsidy.others]
    by_energy = _parts([user.energy for user in users])
    by_renewables = _parts([user.renewable_energy for user in users])
    weights = [
        (subsidy.energy_weight * energy + (1 - subsidy.energy_weight) * renewables) * user.correction
        for user, energy, renewables in zip(users, by_energy, by_renewables, strict=True)
    ]
    return _parts(weights)[0] * subsidy.annual_fund / subsidy.days_in_year


def _parts(amounts: list[float]) -> list[float]:
    total = sum(amounts)
    return [amount / total if total else 0.0 for amount in amounts]
