"""The kinds of job. The service, the workers, the client and the command all read this table."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Any, Literal

from dualtier.documents.fields import Answer
from dualtier.planning.evaluate import EvaluateOptions
from dualtier.planning.plan.schema import Plan
from dualtier.planning.search.options import OptimizeOptions, SearchOptions
from dualtier.planning.statement.options import SettleOptions
from dualtier.planning.statement.schema import Statement
from dualtier.planning.studies.backtest import BacktestOptions
from dualtier.planning.studies.backtest_schema import Backtest
from dualtier.planning.studies.frontier import Frontier, FrontierOptions
from dualtier.planning.studies.quote import Quote, QuoteOptions
from dualtier.planning.studies.quote_many import QuoteManyOptions, Quotes
from dualtier.planning.studies.stress import Stress, StressOptions
from dualtier.reports.backtest import backtest_report
from dualtier.reports.blocks import Report
from dualtier.reports.frontier import frontier_report
from dualtier.reports.language import Speaker
from dualtier.reports.plan_report import plan_report
from dualtier.reports.quote import quote_report
from dualtier.reports.quotes import quotes_report
from dualtier.reports.statement import statement_report
from dualtier.reports.stress import stress_report
from dualtier.scenario.schema import Scenario


@dataclass(frozen=True)
class Kind:
    function: str  # its name in `dualtier`, which is also that of the client's method
    purpose: str
    options: type[SearchOptions]
    result: type[Answer]
    report: Callable[[Any, Scenario, Speaker], Report]
    ignores: tuple[str, ...] = ()  # what any job may be given, but this function has no use for


KINDS = {
    "optimize": Kind("solve", "Find the best tariffs and purchases.", OptimizeOptions, Plan, plan_report),
    "evaluate": Kind(
        "evaluate",
        "Score your own tariffs, with the best purchases or with your own.",
        EvaluateOptions,
        Plan,
        plan_report,
        ignores=("seed", "time_limit_seconds"),
    ),
    "frontier": Kind(
        "frontier",
        "What does safety cost? Plans over a range of risk aversions.",
        FrontierOptions,
        Frontier,
        frontier_report,
    ),
    "backtest": Kind(
        "backtest",
        "Would it have worked? Plan on past days, and settle on those that followed.",
        BacktestOptions,
        Backtest,
        backtest_report,
    ),
    "stress": Kind(
        "stress",
        "What breaks it? Hold a plan still, and settle it under shocks.",
        StressOptions,
        Stress,
        stress_report,
        ignores=("seed",),
    ),
    "quote": Kind(
        "quote",
        "What can I offer this customer? The break-even price for a load.",
        QuoteOptions,
        Quote,
        quote_report,
        ignores=("seed",),
    ),
    "quote_many": Kind(
        "quote_many",
        "What can I offer these customers? The break-even price of each, ranked.",
        QuoteManyOptions,
        Quotes,
        quotes_report,
        ignores=("seed",),
    ),
    "settle": Kind(
        "settle",
        "What did the month come to? Bill each customer on its meter, and settle the purchases.",
        SettleOptions,
        Statement,
        statement_report,
        ignores=("seed",),
    ),
}
DEFAULT_KIND = "optimize"

if TYPE_CHECKING:
    KindName = str
    AnyResult = Answer
else:
    KindName = Literal[tuple(KINDS)]
    AnyResult = reduce(or_, (kind.result for kind in KINDS.values()))


def report_of(result: AnyResult, scenario: Scenario, say: Speaker) -> Report:
    kind = next(kind for kind in KINDS.values() if isinstance(result, kind.result))
    return kind.report(result, scenario, say)
