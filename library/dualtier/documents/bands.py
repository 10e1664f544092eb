"""Time-of-use bands: their usual names, and a guess at their hours."""

import math

from dualtier.documents.messages import _
from dualtier.documents.shapes import Periods

# The usual names have a translation. Any other is the user's own word.
BANDS = {str(band): band for band in (_("deep_valley"), _("valley"), _("flat"), _("peak"), _("sharp_peak"))}


def thirds_by_price(mean_price: Periods) -> list[str]:
    """Each period's band. Where periods are shorter, whole hours stay together."""
    spans = math.gcd(len(mean_price), 24)
    ranks = mean_price.reshape(spans, -1).mean(axis=1).argsort().argsort()
    names = [BANDS[("valley", "flat", "peak")[3 * rank // spans]] for rank in ranks]
    return [name for name in names for _period in range(len(mean_price) // spans)]
