"""NumPy's arrays and pandas' DataFrames and Series, as the lists and objects that a document holds.

pandas is never imported: its objects are known by their methods. What each becomes depends on its field.
"""

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

import numpy as np
from pydantic import BaseModel

from dualtier.documents import axes
from dualtier.documents.errors import refuse
from dualtier.documents.findings import Fault, pointer
from dualtier.documents.messages import _, listed
from dualtier.documents.series import Rows, Series

_PLAIN = {bool, int, float, str, date, type(None)}


def is_pandas(value: object) -> bool:
    return hasattr(value, "to_numpy") and hasattr(value, "index")


def without_arrays(
    model: type[BaseModel], document: Any, dates: Sequence[Any] | None = None, daily: Container[str] = ()
) -> tuple[Any, list[date] | None]:
    """A copy that JSON could hold, and the dates of its tables' rows, if they have any.

    All tables must be of the same days, which are `dates` if those are given. `daily` names the fields that
    hold one value for each day. Raises `InvalidInput` where labels show that values would be misread.
    """
    conversion = _Conversion(daily)
    plain = conversion.of(document, _Shape(models=(model,)), "")
    refuse([*conversion.faults, *_other_days(conversion.days, dates)])
    return plain, axes.dates_of(next(iter(conversion.days.values()), []))


@dataclass(frozen=True)
class _Shape:
    """All that a field may hold."""

    models: tuple[type[BaseModel], ...] = ()
    items: "_Shape | None" = None  # of a list
    members: "_Shape | None" = None  # of a dict
    is_dated: bool = False  # a `Series`

    def at(self, key: object) -> "_Shape":
        shapes = (shape for model in self.models if (shape := _fields(model).get(key)))
        return next(shapes, self.members or _Shape())


@cache
def _fields(model: type[BaseModel]) -> dict[object, _Shape]:
    return {name: _shape([info.annotation]) for name, info in model.model_fields.items()}


def _shape(annotations: list[Any]) -> _Shape:
    kinds = [kind for annotation in annotations for kind in _alternatives(annotation)]
    is_dated = Series in kinds
    kinds += [Rows] * is_dated
    items, members = ([get_args(kind)[-1] for kind in kinds if get_origin(kind) is of] for of in (list, dict))
    return _Shape(
        tuple(kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)),
        _shape(items) if items else None,
        _shape(members) if members else None,
        is_dated,
    )


def _alternatives(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for each in get_args(annotation) for kind in _alternatives(each)]
    return [annotation]


@dataclass
class _Conversion:
    daily: Container[str]
    faults: list[Fault] = field(default_factory=list)
    days: dict[str, list[Any]] = field(default_factory=dict)  # the labels of each table's rows

    def of(self, value: Any, shape: _Shape, place: str) -> Any:
        if is_pandas(value):
            value = self._unlabelled(value, shape, place)
        value = _python(value)
        if isinstance(value, Mapping) and (shape.models or shape.members):
            return {
                _python(key): self.of(each, shape.at(key), place + pointer(key))
                for key, each in value.items()
            }
        if isinstance(value, list | tuple) and shape.items and not set(map(type, value)) <= _PLAIN:
            return [self.of(each, shape.items, f"{place}/{index}") for index, each in enumerate(value)]
        return value

    def _unlabelled(self, value: Any, shape: _Shape, place: str) -> Any:
        if shape.is_dated and (value.ndim == 2 or not shape.items or axes.moments(list(value.index))):
            return self._dated(value, place)
        if (shape.models or shape.members) and not (
            shape.items and value.ndim == 1 and not _are_names(value.index)
        ):
            return self._object(value, place)
        if shape.items and shape.items.models and value.ndim == 2:
            return _records(value)
        takes_table = bool(shape.items and shape.items.items)
        if value.ndim == 2 and value.shape[1] == 1:
            value = value.iloc[:, 0]
        elif value.ndim == 2 and not takes_table and value.shape[0] == 1:
            value = value.iloc[0]
        if takes_table and value.ndim == 1 and value.index.nlevels == 2 and value.index.is_unique:
            value = value.unstack()
        if value.index.nlevels > 1:
            return self._refuse(place, _("has several levels in its index. Keep one row for each day."))
        if value.ndim == 1:
            return self._series(value, place, takes_table)
        if takes_table:
            return self._table(value, place)
        detail = _(
            "is a table of {rows} rows and {columns} columns, but takes one series. "
            "Pick one, or take a mean.",
            rows=value.shape[0],
            columns=value.shape[1],
        )
        return self._refuse(place, detail)

    def _dated(self, value: Any, place: str) -> Any:
        """A series keeps its own dates, which need not be those of any other."""
        rows = self._unlabelled(value, _Shape(items=_Shape(items=_Shape())), place)
        dates = axes.dates_of(self.days.pop(place, []))
        if rows is None or not len(rows):
            return {}
        if not dates or np.ndim(rows) != 2:
            return self._refuse(place, _("has no dates in its index. Give a row for each date."))
        if len(set(dates)) < len(dates):
            return self._refuse(place, _("has the same label twice. Keep the one that you mean."))
        return dict(zip(dates, rows, strict=True))

    def _object(self, value: Any, place: str) -> Any:
        """By a Series' index or a DataFrame's columns, unless it is the rows that are named."""
        if value.ndim == 2 and _are_names(value.index) and not _are_names(value.columns):
            value = value.T
        names = [str(name) for name, _member in value.items()]
        if len(set(names)) < len(names):
            return self._refuse(place, _("has the same label twice. Keep the one that you mean."))
        return {str(name): member for name, member in value.items()}

    def _series(self, series: Any, place: str, takes_table: bool) -> Any:
        labels, values = list(series.index), series.to_numpy(dtype=object)
        if place.rpartition("/")[2] in self.daily:
            self._note_days(labels, place)
            return values
        if not (stamps := axes.moments(labels)):
            return self._in_order(labels, values, place)
        if axes.dates_of(labels):
            return self._refuse(
                place, _("has one value for each date, but takes one for each period of a day.")
            )
        if not (days := axes.whole_days(stamps)):
            detail = _(
                "has times that are not whole days of equal periods, in order. "
                "dualtier.read_table reads such a series, and says which days it leaves out."
            )
            return self._refuse(place, detail)
        if takes_table:
            self._note_days(days, place)
            return values.reshape(len(days), -1)
        if len(days) > 1:
            detail = _(
                "covers {days} days, but takes one typical day. Give each period's mean.", days=len(days)
            )
            return self._refuse(place, detail)
        return values

    def _table(self, frame: Any, place: str) -> Any:
        rows, columns = list(frame.index), list(frame.columns.get_level_values(-1))
        if rows != columns:  # else it is periods by periods
            if axes.dates_of(columns) or axes.are_clock_times(rows):
                detail = _("has its days as columns. Give a row for each day: transpose it with .T.")
                return self._refuse(place, detail)
            self._note_days(rows, place)
        return self._in_order(columns, frame.to_numpy(dtype=object), place)

    def _in_order(self, labels: list[Any], values: Any, place: str) -> Any:
        if axes.are_periods_in_order(labels):
            return values
        detail = _(
            "has labels that are not a day's periods in order: {labels}. Sort them, fill any gap, and move "
            "dates into the index.",
            labels=listed([*labels[:4], "…", labels[-1]] if len(labels) > 6 else labels),
        )
        return self._refuse(place, detail)

    def _note_days(self, labels: list[Any], place: str) -> None:
        """Rising row numbers say nothing of the days."""
        if dates := axes.dates_of(labels):
            self.days[place] = dates
        elif not all(isinstance(label, int) for label in labels) or labels != sorted(labels):
            self.days[place] = labels

    def _refuse(self, place: str, detail: str) -> None:
        self.faults.append(Fault(pointer=place, detail=detail))


def _python(value: Any) -> Any:
    """An array as lists, and a scalar as Python's own. A missing value is NaN, which the checks refuse."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind == "M":
        days = value.astype("datetime64[D]")
        return (days if np.all(days == value) else value.astype("datetime64[us]")).tolist()
    if hasattr(value, "to_pydatetime") and isinstance(value, datetime):
        return math.nan if value != value else value.date() if value.time() == time() else value
    if hasattr(value, "tolist"):
        return value.tolist()
    return math.nan if type(value).__name__ == "NAType" else value


def _are_names(labels: Any) -> bool:
    return labels.inferred_type == "string" and not axes.are_clock_times(list(labels))


def _records(frame: Any) -> list[dict[str, Any]]:
    """An object for each row. An empty cell is a field that is left out."""
    if frame.index.name and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    rows = zip(frame.to_dict("records"), frame.notna().to_dict("records"), strict=True)
    return [{name: cell for name, cell in row.items() if filled[name]} for row, filled in rows]


def _other_days(days: dict[str, list[Any]], dates: Sequence[Any] | None) -> Iterator[Fault]:
    due = list(map(str, dates or next(iter(days.values()), [])))
    for place, labels in days.items():
        for row, (label, day) in enumerate(zip(map(str, labels), due, strict=False), 1):
            if label != day:
                detail = _(
                    "has {label} in row {row}, where the scenario has {day}. Give every table the same days, "
                    "in the same order.",
                    label=label,
                    row=row,
                    day=day,
                )
                yield Fault(pointer=place, detail=detail)
                break
