"""What today's tariffs would come to, to set beside a plan."""

from dualtier.planning.evaluate import with_best_purchases
from dualtier.planning.model import Model
from dualtier.planning.plan.schema import CurrentOutcome, Plan
from dualtier.scenario.packages import Tariffs
from dualtier.scenario.schema import Scenario


def current_outcome(scenario: Scenario, plan: Plan) -> CurrentOutcome | None:
    """With the best purchases for them, at the plan's inter-provincial share. None if they are not given."""
    retail, tariffs = scenario.retail, {}
    if retail.current_price is not None:
        tariffs["fixed"] = {"discount": retail.catalog_price - retail.current_price}
    if retail.current_fee is not None:
        tariffs["indexed"] = {"fee": retail.current_fee}
    if not tariffs:
        return None
    today = {
        "retail": retail.model_copy(update={"packages": [*tariffs], "steps": None}),
        "market": scenario.market.model_copy(update={"inter_spot_share": plan.inter_spot_share}),
    }
    model = Model(scenario.model_copy(update=today))
    kept = with_best_purchases(model, model.menu.row(Tariffs.model_validate(tariffs)))
    return CurrentOutcome(**{name: getattr(kept, name) for name in CurrentOutcome.model_fields})
