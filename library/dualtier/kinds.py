"""The kinds of job. The service, the workers, the client and the command all read this table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, Concatenate, Generic, TypeVar

from dualtier import book
from dualtier.book.consistency import check_book
from dualtier.book.declaration import DeclareOptions
from dualtier.book.forecast import ForecastOptions
from dualtier.book.offers import HedgeOptions
from dualtier.book.outlook_options import PositionOptions
from dualtier.book.quote import BookQuoteOptions
from dualtier.book.statement import BookSettleOptions
from dualtier.documents.messages import _
from dualtier.documents.results import Result
from dualtier.optimization.options import JobOptions
from dualtier.planning.evaluate import EvaluateOptions, evaluate
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.options import OptimizeOptions
from dualtier.planning.solve import solve
from dualtier.planning.statement.options import SettleOptions
from dualtier.planning.statement.schema import Statement
from dualtier.planning.statement.settle import settle
from dualtier.planning.studies.backtest import BacktestOptions, backtest
from dualtier.planning.studies.backtest_schema import Backtest
from dualtier.planning.studies.frontier import Frontier, FrontierOptions, frontier
from dualtier.planning.studies.quote import Quote, QuoteOptions, quote
from dualtier.planning.studies.quote_many import QuoteManyOptions, Quotes, quote_many
from dualtier.planning.studies.stress import Stress, StressOptions, stress
from dualtier.reports.backtest import backtest_report
from dualtier.reports.blocks import Report
from dualtier.reports.book.declaration import declaration_report
from dualtier.reports.book.forecast import forecast_report
from dualtier.reports.book.hedge import hedge_report
from dualtier.reports.book.position import position_report
from dualtier.reports.book.quotes import book_quotes_report
from dualtier.reports.book.statement import book_statement_report
from dualtier.reports.frontier import frontier_report
from dualtier.reports.language import Speaker
from dualtier.reports.plan_report import plan_report
from dualtier.reports.quote import quote_report
from dualtier.reports.quotes import quotes_report
from dualtier.reports.statement import statement_report
from dualtier.reports.stress import stress_report
from dualtier.scenario.consistency import check_scenario
from dualtier.scenario.schema import Scenario

_Document = TypeVar("_Document")
_Result = TypeVar("_Result", bound=Result)


@dataclass(frozen=True)
class DocumentType(Generic[_Document]):
    """What a kind of job reads."""

    name: str
    check: Callable[[object], _Document]
    is_source_of: Callable[[_Document, Any], bool]  # as far as the result shows


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[_Document, _Result]):
    """Its parts must agree on the document and the result, and mypy holds them to it."""

    name: str
    purpose: str
    reads: DocumentType[_Document]
    function: Callable[Concatenate[_Document, ...], _Result]  # takes each of its own options by name
    options: type[JobOptions]
    result: type[_Result]
    report: Callable[[_Result, _Document, Speaker], Report]
    labels: Mapping[str, str] = field(default_factory=dict)  # what a trader calls its own options

    def run(self, document: Any, **arguments: Any) -> _Result:
        """Any job may be given a seed and a time limit. A function with no use for one does not get it."""
        parameters = signature(self.function).parameters
        if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
            unused = JobOptions.model_fields.keys() - parameters.keys()
            arguments = {name: each for name, each in arguments.items() if name not in unused}
        return self.function(document, **arguments)


def _is_scenario_of(scenario: Scenario, result: Any) -> bool:
    if isinstance(result, Plan) and (
        len(result.demand) != scenario.market.periods
        or [each.name for each in result.customers] != [each.name for each in scenario.customers]
        or len(result.revenue_by_day) % scenario.market.days
        or result.month_days != scenario.month_days
    ):
        return False
    return bool(result.scenario_name == scenario.name)


SCENARIO = DocumentType("scenario", check_scenario, _is_scenario_of)
BOOK = DocumentType("book", check_book, lambda source, result: result.book_name == source.name)

KINDS: dict[str, Kind[Any, Any]] = {}


def _listed(kind: Kind[_Document, _Result]) -> Kind[_Document, _Result]:
    """Written straight into the table, a kind would take the table's `Any`, and go unchecked."""
    KINDS[kind.name] = kind
    return kind


def kind_of(result: object) -> Kind[Any, Any] | None:
    """Kinds that share a class of result also share their document and their report."""
    by_result = {kind.result: kind for kind in KINDS.values()}
    return next((by_result[each] for each in type(result).__mro__ if each in by_result), None)


def report_of(result: Result, document: Any, say: Speaker) -> Report:
    kind = kind_of(result)
    assert kind, "Every result is that of a kind."
    return kind.report(result, document, say)


OPTIMIZE = _listed(
    Kind(
        name="optimize",
        purpose="Find the best tariffs and purchases.",
        reads=SCENARIO,
        function=solve,
        options=OptimizeOptions,
        result=Plan,
        report=plan_report,
        labels={"start_from": _("Tariffs to start from")},
    )
)
EVALUATE = _listed(
    Kind(
        name="evaluate",
        purpose="Score your own tariffs, with the best purchases or with your own.",
        reads=SCENARIO,
        function=evaluate,
        options=EvaluateOptions,
        result=Plan,
        report=plan_report,
        labels={"tariffs": _("Tariffs"), "volumes": _("Contract volumes")},
    )
)
FRONTIER = _listed(
    Kind(
        name="frontier",
        purpose="What does safety cost? Plans over a range of risk aversions.",
        reads=SCENARIO,
        function=frontier,
        options=FrontierOptions,
        result=Frontier,
        report=frontier_report,
        labels={"aversions": _("Risk aversions")},
    )
)
BACKTEST = _listed(
    Kind(
        name="backtest",
        purpose="Would it have worked? Plan on past days, and settle on those that followed.",
        reads=SCENARIO,
        function=backtest,
        options=BacktestOptions,
        result=Backtest,
        report=backtest_report,
        labels={"train_days": _("Days to plan on"), "test_days": _("Days to hold")},
    )
)
STRESS = _listed(
    Kind(
        name="stress",
        purpose="What breaks it? Hold a plan still, and settle it under shocks.",
        reads=SCENARIO,
        function=stress,
        options=StressOptions,
        result=Stress,
        report=stress_report,
        labels={"plan": _("Plan"), "shocks": _("Shocks")},
    )
)
QUOTE = _listed(
    Kind(
        name="quote",
        purpose="What can I offer this customer? The break-even price for a load.",
        reads=SCENARIO,
        function=quote,
        options=QuoteOptions,
        result=Quote,
        report=quote_report,
        labels={"plan": _("Plan"), "load": _("The prospect's load"), "load_history": _("Load history")},
    )
)
QUOTE_MANY = _listed(
    Kind(
        name="quote_many",
        purpose="What can I offer these customers? The break-even price of each, ranked.",
        reads=SCENARIO,
        function=quote_many,
        options=QuoteManyOptions,
        result=Quotes,
        report=quotes_report,
        labels={"plan": _("Plan"), "prospects": _("Prospects")},
    )
)
SETTLE = _listed(
    Kind(
        name="settle",
        purpose="What did the month come to? Bill each customer on its meter, and settle the purchases.",
        reads=SCENARIO,
        function=settle,
        options=SettleOptions,
        result=Statement,
        report=statement_report,
        labels={
            "accounts": _("Accounts"),
            "real_time_price": _("Real-time price"),
            "day_ahead_price": _("Day-ahead price"),
            "reference_price": _("Reference price"),
            "declared": _("Energy declared day-ahead"),
            "declaration_band": _("Declaration band"),
            "contracts": _("Contracts delivered"),
        },
    )
)

_MONTHS = {"first_month": _("First month"), "last_month": _("Last month")}
_OUTLOOK = _MONTHS | {
    "cover_until": _("Last month whose cover is charged"),
    "paths": _("Your own paths"),
    "load": _("Your own forecast"),
}
_TRADING = _OUTLOOK | {
    "offers": _("Products on offer"),
    "max_position": _("Most held, over the load"),
    "max_sale": _("Most sold, of what is held"),
    "min_cover": _("Least contract cover"),
}
BOOK_SETTLE = _listed(
    Kind(
        name="book.settle",
        purpose="What did the month come to? Bill each customer, and settle the trades.",
        reads=BOOK,
        function=book.settle,
        options=BookSettleOptions,
        result=book.BookStatement,
        report=book_statement_report,
        labels=_MONTHS,
    )
)
BOOK_FORECAST = _listed(
    Kind(
        name="book.forecast",
        purpose="What will the customers use? Their load, with its band and its record.",
        reads=BOOK,
        function=book.forecast,
        options=ForecastOptions,
        result=book.Forecast,
        report=forecast_report,
        labels={"start": _("Start date"), "end": _("End date")},
    )
)
BOOK_POSITION = _listed(
    Kind(
        name="book.position",
        purpose="Where do I stand? Expected profit, the bad case, exposure and cover, by month.",
        reads=BOOK,
        function=book.position,
        options=PositionOptions,
        result=book.Position,
        report=position_report,
        labels=_OUTLOOK,
    )
)
BOOK_HEDGE = _listed(
    Kind(
        name="book.hedge",
        purpose="What do I trade? The offers to buy and sell, and up to what price.",
        reads=BOOK,
        function=book.hedge,
        options=HedgeOptions,
        result=book.Hedge,
        report=hedge_report,
        labels=_TRADING | {"lot": _("Size of a lot")},
    )
)
BOOK_DECLARE = _listed(
    Kind(
        name="book.declare",
        purpose="What do I declare for tomorrow? The curve to buy day-ahead.",
        reads=BOOK,
        function=book.declare,
        options=DeclareOptions,
        result=book.Declaration,
        report=declaration_report,
        labels={"date": _("Day of delivery"), "lean": _("Lean")},
    )
)
BOOK_QUOTE = _listed(
    Kind(
        name="book.quote",
        purpose="What can I offer these prospects? Each one's break-even price, built up from its costs.",
        reads=BOOK,
        function=book.quote,
        options=BookQuoteOptions,
        result=book.BookQuotes,
        report=book_quotes_report,
        labels=_TRADING | {"prospects": _("Prospects"), "bands": _("Bands")},
    )
)
