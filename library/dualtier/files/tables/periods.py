"""Values in longer or shorter periods."""

import math
from collections.abc import Iterator

import numpy as np

from dualtier.documents.findings import Notice
from dualtier.documents.messages import _
from dualtier.documents.shapes import Floats


def regrouped(values: Floats, periods: int, mean: bool = False) -> Floats:
    """With this many periods along the last axis."""
    if periods == (given := values.shape[-1]):
        return values
    pieces = math.lcm(periods, given) // given
    fine = (np.repeat(values, pieces, axis=-1) if pieces > 1 else values).reshape(
        *values.shape[:-1], periods, -1
    )
    return np.asarray(fine.mean(axis=-1) if mean else fine.sum(axis=-1) / pieces)


def about_splitting(before: int, after: int) -> Iterator[Notice]:
    if before % after:
        message = _(
            "{before} periods a day are cut into {after}, as if nothing changed within each.",
            before=before,
            after=after,
        )
        yield Notice(code="periods_split", message=message)
