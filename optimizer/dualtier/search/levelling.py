"""Candidates whose packages all cost one class the same on average.

The relative model scores a package against the spread among them, so where that spread vanishes, utilities
change abruptly. Good plans, and sometimes all feasible ones, lie in that sliver, which chance hardly hits.
"""

import numpy as np

from dualtier.documents.fields import PRICE
from dualtier.search.judge import Judge
from dualtier.shapes import Floats

_PASSES = 3


def levelled(genes: Floats, judge: Judge, rng: np.random.Generator) -> Floats:
    """Shift each package's prices as a whole, to the level of one that has none to shift, or else any."""
    genome, desk, members = judge.genome, judge.desk, np.arange(len(genes))
    terms = desk.menu.terms
    package_of = np.array([[*map(str, desk.menu.names)].index(term.path[0]) for term in terms])
    lift = np.array(
        [(term.unit == PRICE) * (-1 if term.path[1].startswith("discount") else 1) for term in terms]
    )
    can_shift = np.isin(range(len(desk.menu.names)), package_of[(lift != 0) & (genome.high > genome.low)])
    anchor = rng.choice(np.flatnonzero(can_shift.all() | ~can_shift), len(genes))
    customer = rng.integers(len(desk.retail.customers.names), size=len(genes))
    for _ in range(_PASSES):
        tariffs = genome.tariffs(genes)
        average = desk.retail.sell(tariffs).indicators.average_price[:, members, customer]
        genes = genome.genes(tariffs + lift * (average[anchor, members] - average)[package_of].T)
        judge.effort.evaluations += len(genes)
    return genes
