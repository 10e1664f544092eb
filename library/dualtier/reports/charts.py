"""Charts, described for `assets/charts.js`, which draws them with Chart.js."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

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
    most: float | None = None
    small: bool = False


def nth(index: int, name: str, values: Sequence[Any], shape: Literal["bars", "line", "steps"]) -> Series:
    return Series(name, values, shape, COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)])
