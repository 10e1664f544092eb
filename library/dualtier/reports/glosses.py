"""Translations by code, for text that has no template of its own."""

from dualtier.documents.messages import _
from dualtier.scenario.terms import LIMITS

# The first release stored its warnings as plain English, which only their codes can translate.
WARNINGS = {
    "base_load_beyond_limits": _("A class's base load is outside its own limits."),
    "expected_loss": _("The plan is expected to make a loss."),
    "few_days": _("The price days are too few for this confidence."),
    "large_self_elasticity": _("A self-elasticity is so large that it may be a percentage."),
    "lookalike_bands": _("Two bands have almost the same name, but are priced apart."),
    "modelled": _("The spot prices are the history's. Offers and customers' response are modelled."),
    "negative_retail_price": _("The largest discount is above the catalog price."),
    "plan_of_other_scenario": _("The plan was made for other figures. Its shares and loads are held."),
    "positive_self_elasticity": _("A self-elasticity is positive. Check its sign."),
    "price_unit": _("A price looks per kWh. Give all prices per MWh."),
    "repeated_date": _("A date is repeated, and counts twice."),
    "search_cut_short": _("The search ended early, so a better plan may exist."),
    "start_not_feasible": _("The starting tariffs break a rule of this scenario."),
    "study_cut_short": _("The study ended early, and is not complete."),
    "tariff_on_bound": _("A tariff is on one of its limits."),
    "zero_price_day": _("A price day is zero throughout, so its prices may be missing."),
}

RULES = LIMITS | {
    "max_contract_share": _("Contract cap"),
    "max_volume": _("Most on offer"),
    "min_best_utility": _("Utility of the best package"),
    "min_contract_share": _("Least contract cover"),
    "min_utility": _("Utility of every package"),
    "min_volume": _("Least to be bought"),
    "positive_load": _("Some load on every package"),
    "steps": _("Steps of the tariffs"),
    "fixed_shape": _("Fixed shape"),
}
