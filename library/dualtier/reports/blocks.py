"""What a report is made of. Text in a block is plain text, and a number is still a number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from dualtier.documents.findings import Notice
from dualtier.documents.printing import as_published, start_time
from dualtier.reports.charts import Chart
from dualtier.reports.language import Speaker

Style = Literal["text", "money", "price", "energy", "percent", "number", "tariff", "ratio"]

_FORMATS = {"money": "z,.0f", "price": "z,.2f", "energy": "z,.2f", "percent": "z.1%", "number": "z,.6g"}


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
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    has_total: bool = False  # its last row, which is shown in bold

    def holds_figures(self, column: int) -> bool:
        return any(isinstance(row[column], Figure) for row in self.rows)


@dataclass(frozen=True)
class Headline:
    label: str
    figure: Figure
    unit: str


@dataclass(frozen=True)
class Caution:
    text: str
    detail: str | None = None  # in English, with the particulars
    is_grave: bool = False


def warned_of(notices: Sequence[Notice], say: Speaker) -> Iterator[Caution]:
    """One for each kind of warning."""
    for code in dict.fromkeys(notice.code for notice in notices):
        messages = [notice.message for notice in notices if notice.code == code]
        first, *others = filter(None, [say.gloss("warning", code), *messages])
        yield Caution(first, " ".join(others) or None)


@dataclass(frozen=True)
class Section:
    title: str
    note: str = ""
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()


@dataclass(frozen=True)
class Report:
    kind: str  # in words
    title: str
    lead: Sequence[str]  # the decision, in plain words
    headlines: Sequence[Headline]
    cautions: Sequence[Caution]
    sections: Sequence[Section]
    footer: str
    sheets: dict[str, Table] = field(default_factory=dict)  # the workbook's, after its summary


def clock_times(periods: int) -> list[str]:
    return [start_time(period, periods) for period in range(periods)]


def spans(chosen: Sequence[bool]) -> list[str]:
    """The stretches of the day whose periods are chosen, as 07:00–09:00."""
    padded = [False, *chosen, False]
    edges = [
        start_time(period, len(chosen))
        for period in range(len(chosen) + 1)
        if padded[period] != padded[period + 1]
    ]
    return [f"{start}–{end}" for start, end in zip(edges[::2], edges[1::2], strict=True)]
