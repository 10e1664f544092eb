"""The choice models: how a class of customers divides itself among the packages."""

from dataclasses import dataclass
from math import log

import numpy as np

from dualtier.documents.shapes import Floats
from dualtier.planning.retail.customers import Customers
from dualtier.scenario.choice import CompetitiveChoice, RelativeChoice


@dataclass(frozen=True)
class Indicators:
    """What customers see in a package, each better when smaller. All are [packages, candidates, classes]."""

    average_price: Floats
    bill_cvar: Floats
    bad_day_price: Floats  # `bill_cvar` for each MWh
    load_shift: Floats  # ‖load − base load‖₂


@dataclass(frozen=True)
class Choice:
    """Utility and share are [packages, candidates, classes]."""

    utility: Floats
    share: Floats
    # How far utility falls short of each floor: the same shape, or [candidates, classes] for a whole class.
    shortfalls: dict[str, Floats]
    loyalty: float = 0  # counted in `utility`, so that at 0 a package is always as good as leaving


def relative_choice(rules: RelativeChoice, seen: Indicators, customers: Customers) -> Choice:
    """score = 1 − (B − min B) / max(max B − min B, indifference · ref);  share = softmax(scale · U)."""

    def score(indicator: Floats, reference: Floats | float) -> Floats:
        above_best = indicator - indicator.min(axis=0)
        return np.asarray(1 - above_best / np.maximum(above_best.max(axis=0), rules.indifference * reference))

    price_weight, risk_weight, comfort_weight = customers.weights.T
    catalog_price = customers.catalog_price
    utility = (
        price_weight * score(seen.average_price, catalog_price)
        + risk_weight * score(seen.bill_cvar, catalog_price * customers.base_energy)
        + comfort_weight * score(seen.load_shift, customers.base_norm)
    )
    best = utility.max(axis=0)
    appeal = np.exp(rules.scale * (utility - best))
    shortfalls = {
        "min_utility": rules.min_utility - utility,
        "min_best_utility": rules.min_best_utility - best,
    }
    return Choice(utility, appeal / appeal.sum(axis=0), shortfalls)


def competitive_choice(
    rules: CompetitiveChoice, seen: Indicators, customers: Customers, rival: Floats
) -> Choice:
    """U = (the rival's felt price − ours) / price_scale.  A nested logit, with μ = 1 − overlap:

    I = μ · ln Σ exp(U/μ);  share = softmax(U/μ) · exp(I) / ((1 − retention) / retention + exp(I))

    That is the same as adding the log of the odds of retention to every U.
    """
    loyalty = log(rules.retention / (1 - rules.retention))
    utility = (rival - felt_price(seen, customers)) / rules.price_scale + loyalty
    log_odds = utility  # of each package against the rival
    if rules.overlap:
        scaled = utility / (1 - rules.overlap)
        top = scaled.max(axis=0)
        log_odds = scaled - rules.overlap * (top + np.log(np.exp(scaled - top).sum(axis=0)))
    best = np.maximum(log_odds.max(axis=0), 0)  # taken out so that exp cannot overflow
    appeal = np.exp(log_odds - best)
    return Choice(utility, appeal / (np.exp(-best) + appeal.sum(axis=0)), {}, loyalty)


def felt_price(seen: Indicators, customers: Customers) -> Floats:
    price_weight, risk_weight, comfort_weight = customers.weights.T
    discomfort = customers.catalog_price * seen.load_shift / customers.base_norm
    return np.asarray(
        price_weight * seen.average_price + risk_weight * seen.bad_day_price + comfort_weight * discomfort
    )
