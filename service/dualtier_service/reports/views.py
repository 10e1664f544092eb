"""The report that goes with each kind of result."""

from dualtier import Backtest, Frontier, Plan, Quote, Scenario, Stress
from dualtier_service.records import Result
from dualtier_service.reports.backtest import backtest_report
from dualtier_service.reports.blocks import Report
from dualtier_service.reports.frontier import frontier_report
from dualtier_service.reports.language import Speaker
from dualtier_service.reports.plan_report import plan_report
from dualtier_service.reports.quote import quote_report
from dualtier_service.reports.stress import stress_report


def report_of(result: Result, scenario: Scenario, say: Speaker) -> Report:
    match result:
        case Plan():
            return plan_report(result, scenario, say)
        case Frontier():
            return frontier_report(result, scenario, say)
        case Backtest():
            return backtest_report(result, scenario, say)
        case Stress():
            return stress_report(result, scenario, say)
        case Quote():
            return quote_report(result, scenario, say)
