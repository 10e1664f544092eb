"""Customers in a few classes by the shape of their day: k-means, weighted by energy, with nothing random."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats, Indices
from dualtier.scenario.schema import RECENT_DAYS

_MOST_CLASSES = 4
_LEAST_SHARE = 0.01  # of the book's recent energy, in a class
_LEAST_DIFFERENCE = 0.05  # the part of a day's energy that must move to turn one class's shape into another's
_MOST_ITERATIONS = 100

_PARTS_OF_DAY = {_("daytime"): range(8, 17), _("evening"): range(17, 22), _("night"): (22, 23, *range(8))}
_MARKED = 1.1  # a class is named for the part of the day in which its load is this far above its mean


class Group(NamedTuple):
    name: str
    members: list[str]


def group_by_shape(series: Mapping[str, ArrayLike], usable: Callable[[Floats], bool]) -> list[Group]:
    """The largest class first. `series` are [days, periods], and `usable` must hold for each class's sum."""
    labels = sorted(series)
    loads = np.array([series[label] for label in labels], dtype=float)
    days = _by_hour(loads.sum(axis=1)).clip(min=0)
    energy = days.sum(axis=1)
    shapes = days / np.where(energy > 0, energy, 1)[:, None]
    shapes[energy == 0] = days.sum(axis=0) / energy.sum()
    recent = loads[:, -RECENT_DAYS:].sum(axis=(1, 2))

    centres = _split_centres(shapes, energy)
    while True:
        classes, centres = _k_means(shapes, energy, centres)
        sizes = np.bincount(classes, recent, len(centres))
        unfit = [
            index
            for index in sizes.argsort(kind="stable")
            if sizes[index] <= _LEAST_SHARE * abs(sizes.sum())
            or np.sort(np.abs(centres - centres[index]).sum(axis=1))[1:2].sum() < 2 * _LEAST_DIFFERENCE
            or not usable(loads[classes == index].sum(axis=0))
        ]
        if len(centres) == 1 or not unfit:
            break
        centres = np.delete(centres, unfit[0], axis=0)

    order = (-sizes).argsort(kind="stable")
    return [
        Group(name, [label for label, own in zip(labels, classes, strict=True) if own == index])
        for name, index in zip(_names(centres[order]), order, strict=True)
    ]


def _by_hour(days: Floats) -> Floats:
    """[customers, 24], from periods of any length."""
    pieces = math.lcm(days.shape[1], 24) // days.shape[1]
    return np.asarray(days.repeat(pieces, axis=1).reshape(len(days), 24, -1).sum(axis=2))


def _split_centres(shapes: Floats, weights: Floats) -> Floats:
    """To start from: the most scattered class is cut across its principal axis, until there are enough."""

    def mean(part: Indices) -> Floats:
        return np.asarray(np.average(shapes[part], axis=0, weights=weights[part]))

    def scatter(part: Indices) -> Floats:
        offsets = shapes[part] - mean(part)
        return np.asarray((offsets.T * weights[part]) @ offsets)

    parts = [np.flatnonzero(weights)]
    while len(parts) < _MOST_CLASSES:
        widest = int(np.argmax([scatter(part).trace() for part in parts]))
        part = parts[widest]
        beyond = (shapes[part] - mean(part)) @ np.linalg.eigh(scatter(part)).eigenvectors[:, -1] > 0
        if beyond.all() or not beyond.any():
            break
        parts[widest : widest + 1] = part[beyond], part[~beyond]
    return np.array([mean(part) for part in sorted(parts, key=min)])


def _k_means(shapes: Floats, weights: Floats, centres: Floats) -> tuple[Indices, Floats]:
    """Each shape's class, and each class's centre. One that nobody is nearest to stays where it is."""
    for _iteration in range(_MOST_ITERATIONS):
        classes = np.square(shapes[:, None] - centres).sum(axis=2).argmin(axis=1)
        members = (classes == np.arange(len(centres))[:, None]) * weights
        totals = members.sum(axis=1, keepdims=True)
        moved = np.divide(members @ shapes, totals, out=centres.copy(), where=totals > 0)
        if np.array_equal(moved, centres):
            break
        centres = moved
    return classes, centres


def _names(shapes: Floats) -> list[str]:
    """Classes of one kind are numbered."""
    kinds = [*map(_kind, shapes)]
    counts = Counter(kinds)
    return [
        _("{shape} {number}", shape=kind, number=kinds[: index + 1].count(kind)) if counts[kind] > 1 else kind
        for index, kind in enumerate(kinds)
    ]


def _kind(shape: Floats) -> str:
    levels = {name: float(shape[list(hours)].mean() / shape.mean()) for name, hours in _PARTS_OF_DAY.items()}
    highest = max(levels, key=levels.__getitem__)
    return highest if levels[highest] > _MARKED else _("steady")
