"""What a report is made of. Text in a block is plain text, and a number is still a number."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from dualtier.documents.display import as_published, start_time
from dualtier.documents.findings import Notice
from dualtier.reports.charts import Chart
from dualtier.reports.glosses import WARNINGS
from dualtier.reports.language import Speaker

Style = Literal["text", "money", "price", "energy", "volume", "percent", "number", "tariff", "ratio"]

_FORMATS = {
    "money": "z,.0f",
    "price": "z,.2f",
    "energy": "z,.2f",
    "volume": "z,.3f",
    "percent": "z.1%",
    "number": "z,.6g",
}


@dataclass(frozen=True)
class Figure:
    value: float | None
    style: Style
    formula: str | None = None  # that gives `value` in a workbook. Never made of a user's text

    def __str__(self) -> str:
        if self.value is None:
            return "–"
        if self.style in _FORMATS:
            return format(self.value, _FORMATS[self.style])
        return as_published(self.value) if self.style == "tariff" else f"{as_published(100 * self.value)}%"


Cell = str | Figure | date


def money(value: float | None, formula: str | None = None) -> Figure:
    return Figure(value, "money", formula)


def price(value: float | None, formula: str | None = None) -> Figure:
    return Figure(value, "price", formula)


def energy(value: float | None, formula: str | None = None) -> Figure:
    return Figure(value, "energy", formula)


def percent(value: float | None, formula: str | None = None) -> Figure:
    return Figure(value, "percent", formula)


def number(value: float | None, formula: str | None = None) -> Figure:
    return Figure(value, "number", formula)


@dataclass(frozen=True)
class TableBlock:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    has_total: bool = False  # its last row, which is shown in bold
    caption: str = ""
    is_folded: bool = False  # a page shows only its caption, until it is opened

    def holds_figures(self, column: int) -> bool:
        return any(isinstance(row[column], Figure) for row in self.rows)


@dataclass(frozen=True)
class Page:
    """A table under its own heading, which a workbook prints on a page by itself."""

    title: str
    lines: Sequence[str]
    table: TableBlock


Sheets = Mapping[str, TableBlock | Sequence[Page]]


@dataclass(frozen=True)
class Headline:
    label: str
    figure: Figure
    unit: str


@dataclass(frozen=True)
class Banner:
    text: str
    detail: str | None = None
    is_grave: bool = False
    is_assumption: bool = False


def warned_of(notices: Sequence[Notice], say: Speaker) -> Iterator[Banner]:
    """One for each kind of warning."""
    for code in dict.fromkeys(notice.code for notice in notices):
        first, *others = dict.fromkeys(
            say.stored(each.message) or (say(WARNINGS[code]) if code in WARNINGS else each.message)
            for each in notices
            if each.code == code
        )
        if code == "assumed_values":
            yield Banner(say.sentences(first, *others), is_assumption=True)
        else:
            yield Banner(first, say.sentences(*others) or None)


@dataclass(frozen=True)
class Section:
    title: str
    note: str = ""
    charts: Sequence[Chart] = ()
    tables: Sequence[TableBlock] = ()
    is_folded: bool = False  # a page shows only its title, until it is opened


@dataclass(frozen=True)
class Report:
    kind: str  # in words
    title: str
    lead: Sequence[str]  # the decision, in plain words
    headlines: Sequence[Headline]
    banners: Sequence[Banner]
    sections: Sequence[Section]
    footer: str
    # The workbook's, after its summary. A function, where they take long to make.
    sheets: Sheets | Callable[[], Sheets] = field(default_factory=dict)
    outcome: TableBlock | None = None  # what the decision comes to, shown right after the lead

    @property
    def assumptions(self) -> list[Banner]:
        """These are shown before all else."""
        return [each for each in self.banners if each.is_assumption]

    @property
    def warnings(self) -> list[Banner]:
        return [each for each in self.banners if not each.is_assumption]


def side_by_side(columns: Sequence[Mapping[str, Cell]]) -> list[list[Cell]]:
    """A row for each name that has a value in some column."""
    blank = price(None)
    names = dict.fromkeys(name for column in columns for name in column)
    rows: list[list[Cell]] = [[name, *(column.get(name, blank) for column in columns)] for name in names]
    return [
        row for row in rows if any(isinstance(each, str | date) or each.value is not None for each in row[1:])
    ]


def clock_times(periods: int) -> list[str]:
    return [start_time(period, periods) for period in range(periods)]
