"""The sheets of a plan's workbook that lead from the demand to what is bought, for one day."""

from dualtier.documents.printing import start_time
from dualtier.reports.blocks import clock_times, percent, price
from dualtier.reports.calculation import Block, Expression, Sheet, added, dot, least, most, total
from dualtier.reports.input_sheets import InputSheets
from dualtier.reports.plan_tables import PlanTables
from dualtier.reports.revenue_sheets import RevenueSheets
from dualtier.shapes import spread


class PurchaseSheets:
    def __init__(self, tables: PlanTables, inputs: InputSheets, sales: RevenueSheets) -> None:
        self._tables, self._inputs = tables, inputs
        plan, say, market = tables.plan, tables.say, tables.scenario.market
        periods = range(market.periods)
        self.volumes = sheet = Sheet(
            say("Purchases"), say("the MWh of one day. What contracts do not cover is left to spot.")
        )
        sheet.words(say("From"), clock_times(market.periods))
        sheet.words(say("To"), [start_time(each + 1, market.periods) for each in periods])
        self.demand = self._volume(say("Demand"), [total(sales.load.column(each)) for each in periods])
        self.prices = Sheet(
            say("Contract prices"), say("in {unit}, before the charges on top.", unit=tables.horizon.per_mwh)
        )
        self.prices.words(say("From"), clock_times(market.periods))
        self._new = [self._volume(each.name, each.volume) for each in plan.contracts or ()]
        self._held = [
            self._volume(each.name, spread(each.volume, market.periods)) for each in market.held_contracts
        ]
        bought = [*self._new, *self._held]
        net = [added([self.demand.at(each), *(-volume.at(each) for volume in bought)]) for each in periods]
        self.open_position = self._volume(say("Bought on spot"), [most(each, 0) for each in net])
        self.surplus = self._volume(say("Surplus, sold on spot"), [least(each, 0) for each in net])
        self.contracted = added([total(each.column()) for each in bought])
        self.contract_costs = self._contract_costs()
        if market.inter_spot_price:
            sheet.words(say("Bid across provinces"), [percent(each) for each in plan.inter_spot_share])
        if plan.marginal_cost:
            sheet.words(
                say.listed([say("Marginal cost"), tables.horizon.per_mwh]),
                [price(each) for each in plan.marginal_cost],
            )

    def _contract_costs(self) -> dict[str, Expression]:
        """The lines of cost that are the same on every day."""
        say, market, offers = self._tables.say, self._tables.scenario.market, self._tables.model.supply.offers
        held = [
            dot(
                volume.column(),
                self.prices.numbers(each.name, spread(each.price, market.periods), "price").column(),
            )
            for each, volume in zip(market.held_contracts, self._held, strict=True)
        ]
        energy, deviation, transmission = [], [], []
        for index, (offer, block) in enumerate(zip(market.contracts, self._new, strict=False)):
            place, volume = f"/market/contracts/{index}", block.column()
            prices = self.prices.numbers(offer.name, offers.base_price[index], "price").column()
            energy.append(dot(volume, prices))
            if offer.curve_sensitivity:
                heading = say.listed([offer.name, say("Preferred shape")])
                shape = self.prices.numbers(heading, offers.preferred_shape[index], "percent").column()
                off_curve = dot(prices, abs(volume - shape * total(volume)))
                deviation.append(self._inputs.value(f"{place}/curve_sensitivity") * off_curve)
            if offer.transmission_price:
                charge = self._inputs.value(f"{place}/transmission_price") * self._inputs.value(
                    f"{place}/transmission_share"
                )
                transmission.append(charge * total(volume))
        lines = {
            say("Contracts already held"): held,
            say("New contracts"): energy,
            say("Curve deviation"): deviation,
            say("Transmission"): transmission,
        }
        return {name: added(terms) for name, terms in lines.items() if terms}

    def _volume(self, name: str, column: object) -> Block:
        return self.volumes.numbers(self._tables.say("{name}, MWh", name=name), column, "energy")
