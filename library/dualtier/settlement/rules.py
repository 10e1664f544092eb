"""What a province's rules take back at the end of a month. Energy and money may be totals, or per day."""

import numpy as np
from numpy.typing import ArrayLike

from dualtier.documents.shapes import Floats
from dualtier.scenario.month import Month


def margin_refund(month: Month, margin: ArrayLike, energy: ArrayLike) -> Floats:
    """share · (margin − threshold · V)⁺, with V the metered energy."""
    share, threshold = (rule.share, rule.threshold) if (rule := month.margin_refund) else (0, 0)
    return np.asarray(share * np.maximum(margin - np.multiply(threshold, energy), 0.0))


def cover_recovery(month: Month, contracted: float, energy: ArrayLike, mean_spot_price: ArrayLike) -> Floats:
    """multiple · ((min · V − C)⁺ · gap⁺ + (C − max · V)⁺ · (−gap)⁺),   gap = contract price − spot price."""
    if not (rule := month.cover):
        return np.zeros(np.shape(energy))
    gap = np.subtract(rule.contract_price, mean_spot_price)
    short = np.maximum(np.multiply(rule.min, energy) - contracted, 0)
    long = 0 if rule.max is None else np.maximum(contracted - np.multiply(rule.max, energy), 0)
    return np.asarray(rule.multiple * (short * np.maximum(gap, 0) + long * np.maximum(-gap, 0)))
