"""What every result can do in a notebook: show its summary, and give its figures as tables."""

from collections.abc import Iterable, Mapping
from html import escape
from importlib.metadata import version
from typing import Any, NamedTuple

from dualtier.documents.display import start_time
from dualtier.documents.fields import Answer
from dualtier.documents.messages import Message

VERSION = version("dualtier")

Columns = dict[str, list[Any]]

_MOST_NOTES = 10


class Figure(NamedTuple):
    """A line of a summary. One whose value is None is left out."""

    label: str
    value: float | None
    unit: str = ""
    format: str = "z,.0f"

    def __str__(self) -> str:
        return f"{self.value:{self.format}} {self.unit}".rstrip()


class Result(Answer):
    """A subclass gives `tables` and `_summary`. Its name, `violations` and `warnings` are shown too."""

    def tables(self) -> dict[str, Columns]:
        """The figures as {name: columns}. `pandas.DataFrame` takes each, and no value is rounded."""
        raise NotImplementedError

    def _summary(self) -> list[Figure]:
        raise NotImplementedError

    def _heading(self) -> str:
        name = getattr(self, "scenario_name", None) or getattr(self, "book_name", None)
        return type(self).__name__ + (f" for {name!r}" if name else "")

    def _figures(self) -> list[Figure]:
        return [figure for figure in self._summary() if figure.value is not None]

    def _findings(self) -> dict[str, list[str]]:
        warnings = getattr(self, "warnings", [])
        findings = {
            "violations": getattr(self, "violations", []),
            "assumed values": [each for each in warnings if each.code == "assumed_values"],
            "warnings": [each for each in warnings if each.code != "assumed_values"],
        }
        return {kind: [each.message for each in found] for kind, found in findings.items() if found}

    def __repr__(self) -> str:
        parts = [f"{figure.label} {figure}" for figure in self._figures()[:4]]
        parts += [f"has {kind}" for kind in self._findings()]
        return f"<{self._heading()}: {'; '.join(parts)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th style="text-align: left">{escape(figure.label)}</th><td>{escape(str(figure))}</td></tr>'
            for figure in self._figures()
        )
        parts = [f"<p><b>{escape(self._heading())}</b></p><table>{rows}</table>"]
        for kind, messages in self._findings().items():
            more = [f"And {len(messages) - _MOST_NOTES} more."] if len(messages) > _MOST_NOTES else []
            items = "".join(f"<li>{escape(message)}</li>" for message in messages[:_MOST_NOTES] + more)
            parts.append(f"<p><b>{kind.capitalize()}</b></p><ul>{items}</ul>")
        parts.append(f"<p><code>.tables()</code> has {escape(', '.join(self.tables()))}.</p>")
        # The classes keep a notebook from reading dollar signs in a user's text as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def columns(rows: Iterable[Mapping[str, Any] | Answer], *names: str) -> Columns:
    """These fields of each row. A table with no rows still has its columns."""
    records = [dict(row) for row in rows]
    return {name: [_plain(record[name]) for record in records] for name in names}


def _plain(value: Any) -> Any:
    return str(value) if isinstance(value, Message) else value


def by_period(**series: list[Any] | None) -> Columns:
    """A row for each period, from 0, with its start time. A series that is None is left out."""
    given = {name: list(values) for name, values in series.items() if values is not None}
    periods = range(len(next(iter(given.values()))))
    return {"period": list(periods), "start": [start_time(each, len(periods)) for each in periods], **given}


def by_day(**series: list[Any] | None) -> Columns:
    """A row for each day, from 0. A series that is None is left out."""
    given = {name: list(values) for name, values in series.items() if values is not None}
    return {"day": list(range(len(next(iter(given.values()))))), **given}


def stacked(key: str, tables: Iterable[tuple[object, Columns]], *names: str) -> Columns:
    """The tables one below another, told apart by the column `key`. `names` are the columns of none."""
    whole: Columns = {name: [] for name in (key, *names)}
    for label, table in tables:
        whole[key] += [label] * len(next(iter(table.values())))
        for name, values in table.items():
            whole.setdefault(name, []).extend(values)
    return whole


def volumes_table(volumes: Mapping[str, list[float]]) -> Columns:
    """A row for each contract and period."""
    tables = ((name, by_period(volume=volume)) for name, volume in volumes.items())
    return stacked("contract", tables, "period", "start", "volume")
