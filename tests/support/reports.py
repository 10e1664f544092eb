"""Reports, read back as their readers would see them."""

import json
from html.parser import HTMLParser
from io import BytesIO

import openpyxl
import pytest

from dualtier.kinds import kind_of, report_of
from dualtier.reports.language import Speaker
from dualtier.reports.page import as_page
from dualtier.reports.terminal import as_text
from dualtier.reports.workbook import as_workbook

MARKUP, FORMULA = "<script>alert('{x}')</script>", "=1+1"
ODD_NAMES = {
    "/name": FORMULA,
    "/currency": "<i>",
    "/customers/0/name": MARKUP,
    "/market/contracts/0/name": FORMULA,
    "/market/contracts/1/name": MARKUP,
    "/retail/bands": [FORMULA, MARKUP, "a.b", MARKUP],
}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.charts, self.text, self.links = [], {}, "", []
        self.feed(html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]
        if tag == "canvas":
            chart = json.loads(dict(attributes)["data-chart"], parse_constant=pytest.fail)
            self.charts[chart["title"]] = chart

    def handle_data(self, data):
        self.text += data if self.lasttag not in ("script", "style") else ""

    def series(self, title):
        return {series["name"]: series["values"] for series in self.charts[title]["series"]}


def report(result, scenario, language="en"):
    return report_of(result, kind_of(result).reads.check(scenario), say := Speaker(language)), say


def rendered(result, scenario, language="en"):
    """The page, and the workbook with the values of its formulas."""
    made = report(result, scenario, language)
    return Page(as_page(*made)), openpyxl.load_workbook(BytesIO(as_workbook(*made)), data_only=True)


def printed(result, scenario, language="en"):
    """What a wide terminal shows, with single spaces."""
    return " ".join(as_text(*report(result, scenario, language), 400).split())


def texts(result, scenario, language):
    """Of the terminal, the page with its charts, and the workbook."""
    page, workbook = rendered(result, scenario, language)
    drawn = [
        text
        for chart in page.charts.values()
        for text in (
            chart["x_title"],
            chart["y_title"],
            *(each["name"] for each in chart["series"]),
            *(chart["labels"] or ()),
        )
    ]
    cells = [
        str(value) for sheet in workbook for row in sheet.values for value in row if isinstance(value, str)
    ]
    shown = page.text.split("\n", 1)[1].split(scenario["name"], 1)[1]  # after the window's title
    return [
        printed(result, scenario, language),
        " ".join([*shown.split(), *drawn]),
        " ".join(cells + workbook.sheetnames),
    ]
