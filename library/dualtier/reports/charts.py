"""Charts, described for `assets/charts.js`, which draws them with Chart.js."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, floor, log10
from typing import Any, Literal

import numpy as np

# Okabe and Ito's colours, which the colour-blind can tell apart. Lines differ in their dashes too.
BLUE, ORANGE, GREEN, RED, SKY, PINK, YELLOW = COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#f0e442",
)  # fmt: skip
INK, GREY, MIST = "#1c2430", "#8a929c", "#dfe3e8"
DASHES = ((), (7, 3), (2, 2), (10, 3, 2, 3), (4, 4))


@dataclass(frozen=True)
class Series:
    name: str
    values: Sequence[Any]  # numbers, None for a gap, [from, to] for a floating bar, or {x, y} for a point
    shape: Literal["bars", "line", "steps", "points"]
    colour: str
    dash: Sequence[int] = ()


@dataclass(frozen=True)
class Chart:
    """With no `labels`, the x axis is of numbers. Bars are stacked unless they are `side_by_side`."""

    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    labels: Sequence[str] | None = None
    sideways: bool = False  # then the labels run down the side
    side_by_side: bool = False
    span: tuple[float, float | None] | None = None  # of the values' axis, where it is not left to the data
    small: bool = False


def nth(index: int, name: str, values: Sequence[Any], shape: Literal["bars", "line", "steps"]) -> Series:
    return Series(name, values, shape, COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)])


def on_one_axis(charts: Sequence[Chart]) -> list[Chart]:
    """With the same span of values, which holds them all and ends on round numbers, and the same legend."""
    values = [value for chart in charts for value in _reached(chart)] or [0]
    low, high = min(values), max(values)
    size = (high - low) or 1
    power = 10 ** floor(log10(size))
    step = next(power * each for each in (0.2, 0.5, 1, 2) if size <= 6 * power * each)
    span = floor(low / step + 1e-6) * step, max(ceil(high / step - 1e-6) * step, low + step)
    unused = {each.name: replace(each, values=[]) for chart in charts for each in chart.series}
    return [
        replace(chart, span=span, series=[*(unused | {each.name: each for each in chart.series}).values()])
        for chart in charts
    ]


def _reached(chart: Chart) -> list[float]:
    """Every value that is drawn, and the ends of the stacks of bars."""
    stacked = [each.values for each in chart.series if each.shape == "bars" and np.ndim(each.values) == 1]
    ends = [np.maximum(stacked, 0).sum(axis=0), np.minimum(stacked, 0).sum(axis=0)] if stacked else []
    return [
        float(value) for each in (*ends, *(each.values for each in chart.series)) for value in np.ravel(each)
    ]
