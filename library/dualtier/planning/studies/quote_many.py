"""Whom should I sign, and at what price? Every prospect of a list is quoted, each on its own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import Annotated, Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.documents.errors import NoFeasiblePlan
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import ENERGY, PRICE, Answer, Document, Name, NonEmpty, NonNegative, about
from dualtier.documents.findings import Fault, Notice, first_faults
from dualtier.documents.messages import _, located, sentences, some_of
from dualtier.documents.results import Columns, Figure, columns
from dualtier.optimization.progress import Cancelled, OnProgress, Watch
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.options import SearchOptions
from dualtier.planning.studies.break_even import BreakEven, Quoter
from dualtier.planning.studies.given_plan import GivenPlan
from dualtier.planning.studies.held_plan import Holding
from dualtier.planning.studies.quote import below_cost, load_faults
from dualtier.planning.studies.result import StudyOfPlan, labels
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.failures import fails_with_warnings
from dualtier.scenario.meters import Readings, repeated_names
from dualtier.scenario.schema import Scenario

_MOST_NAMED = 20


class Prospect(Document):
    """A customer that may be signed."""

    name: Annotated[Name, about("Unique among the prospects.")]
    load: Annotated[list[NonNegative], about("In each period of a typical day.", ENERGY)]
    load_history: Annotated[
        Readings | None, about("On the price days, [days][periods], for its premium. Needs `month`.", ENERGY)
    ] = None


class QuoteManyOptions(SearchOptions):
    """The options of a `quote_many` job. The seed changes nothing."""

    bulky = frozenset({"plan", "prospects"})

    plan: GivenPlan
    prospects: Annotated[NonEmpty[Prospect], about("Each is priced as if it were the only one to sign.")]

    def faults(self, scenario: Scenario) -> Iterator[Fault]:
        yield from (fault.under("/plan") for fault in self.plan.faults(scenario))
        yield from repeated_names("/prospects", self.prospects)
        yield from first_faults(
            fault.under(f"/prospects/{index}")
            for index, prospect in enumerate(self.prospects)
            for fault in load_faults(prospect.load, prospect.load_history, scenario)
        )


class ProspectQuote(Answer):
    """The figures of a `Quote`. They are null if the prospect cannot be served, and a warning says why."""

    name: Annotated[str, about("As it was given.")]
    energy: Annotated[float, about("Its load in a typical day.", ENERGY)]
    break_even_price: Annotated[
        float | None, about("Any higher fixed price raises the objective.", PRICE)
    ] = None
    break_even_fee: Annotated[
        float | None,
        about("The same for a fee over spot. Null if the price cap leaves none that is enough.", PRICE),
    ] = None
    expected_cost: Annotated[
        float | None, about("What it adds to the expected cost, for each MWh.", PRICE)
    ] = None
    risk_premium: Annotated[float | None, about("The rest of the price. Negative for a hedge.", PRICE)] = None
    spot_cost: Annotated[
        float | None,
        about("The load's expected cost at the province's spot price. Null in early results.", PRICE),
    ] = None
    fees: Annotated[float | None, about("The market's fees on it. Null in early results.", PRICE)] = None


class Quotes(StudyOfPlan):
    """With the plan's tariffs and share held, and contracts bought afresh for each prospect."""

    quotes: Annotated[list[ProspectQuote], about("From the lowest break-even price to the highest.")]

    @property
    def prices(self) -> list[float]:
        return [each.break_even_price for each in self.quotes if each.break_even_price is not None]

    def tables(self) -> dict[str, Columns]:
        return {"quotes": columns(self.quotes, *ProspectQuote.model_fields)}

    def _summary(self) -> list[Figure]:
        unit = f"{self.currency}/MWh"
        return [
            Figure("prospects", len(self.quotes)),
            Figure("lowest break-even price", min(self.prices, default=None), unit, "z,.2f"),
            Figure("highest break-even price", max(self.prices, default=None), unit, "z,.2f"),
        ]


@fails_with_warnings
def quote_many(
    scenario: Scenario | Mapping[str, Any],
    plan: Plan | Mapping[str, Any],
    prospects: Sequence[Mapping[str, Any]],
    *,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> Quotes:
    """`quote` for each prospect, which is `{name, load}`, and under `month` may have a `load_history`."""
    checked = check_scenario(scenario)
    options = QuoteManyOptions.checked(
        checked, plan=plan, prospects=prospects, time_limit_seconds=time_limit_seconds
    )
    watch, holding = (
        Watch(options.time_limit_seconds, on_progress, cancelled),
        Holding.of(options.plan, checked),
    )
    quotes: list[ProspectQuote] = []
    found: dict[str, BreakEven] = {}
    unserved: dict[str, list[str]] = defaultdict(list)  # names, by the reason
    with threadpool_limits(1):
        model = holding.model_for(checked).averse_to_lost_profit(checked.risk.aversion)
        quoter = Quoter(model, holding.sales(model))
        for prospect in options.prospects:
            watch.tell_fraction(len(quotes) / len(options.prospects))
            if watch.stop_reason:
                break
            try:
                found[prospect.name] = quoter.break_even(np.array(prospect.load), prospect.load_history)
                figures = found[prospect.name].figures()
            except NoFeasiblePlan as error:
                figures = {}
                unserved[error.message].append(prospect.name)
            quotes.append(ProspectQuote(name=prospect.name, energy=sum(prospect.load), **figures))
    warnings = [
        *watch.cut_short(len(quotes), len(options.prospects), _("quotes")),
        *(Notice(code="not_priced", message=located(_named(names), why)) for why, names in unserved.items()),
        *_below_cost(found),
        *_above_the_cap(checked, quotes),
        *holding.warnings(model),
        *model.warnings,
    ]
    quotes.sort(key=lambda each: inf if each.break_even_price is None else each.break_even_price)
    return Quotes(
        **labels(checked),
        margin=holding.margin(model),
        load_kept=holding.load_kept(model),
        warnings=warnings,
        quotes=quotes,
    )


def _named(names: list[str]) -> str:
    return some_of(map(quoted, names), _MOST_NAMED)


def _below_cost(found: dict[str, BreakEven]) -> Iterator[Notice]:
    """Each kind of warning once, with the causes of the prospect that is furthest below."""

    def saved(name: str) -> float:
        saving = found[name].price_saving or found[name].fee_saving
        return saving.amount if saving else 0

    by_code: dict[str, dict[str, str]] = defaultdict(dict)
    for name in sorted(found, key=saved, reverse=True):
        for notice in below_cost(found[name]):
            by_code[notice.code][name] = notice.message
    for code, messages in by_code.items():
        first, *others = messages
        alike = _("So it is, by less, for {names}.", names=_named(others)) if others else None
        yield Notice(code=code, message=sentences(located(quoted(first), messages[first]), alike))


def _above_the_cap(scenario: Scenario, quotes: list[ProspectQuote]) -> Iterator[Notice]:
    if not scenario.month or (cap := scenario.month.price_cap) is None:
        return
    if names := [each.name for each in quotes if (each.break_even_price or -inf) > cap]:
        message = _(
            "No fixed price within the month's price cap of {cap:,.2f} makes up for these loads: {names}.",
            cap=cap,
            names=_named(names),
        )
        yield Notice(code="above_price_cap", message=message, pointer="/month/price_cap")
