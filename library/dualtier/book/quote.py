"""What to ask of a prospect, built up from costs that can be seen."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from threadpoolctl import threadpool_limits

from dualtier.book.break_even import BreakEven, NewLoad, Pricer
from dualtier.book.calendar import month_of, months_on
from dualtier.book.consistency import check_book, period_faults
from dualtier.book.limits import refuse_arbitrage
from dualtier.book.offers import TradingOptions
from dualtier.book.outlook import MonthOutlook, Outlook
from dualtier.book.products import Products
from dualtier.book.quote_schema import BookQuote, BookQuotes, EffectOnBook, QuotedBand, QuotedMonth
from dualtier.book.results import labels
from dualtier.book.schema import Book, Metered
from dualtier.documents.bands import thirds_by_price
from dualtier.documents.errors import NoFeasiblePlan, refuse
from dualtier.documents.explanations import quoted
from dualtier.documents.fields import Name, about
from dualtier.documents.findings import Fault, Notice, first_faults, pointer
from dualtier.documents.messages import _, located, some_of
from dualtier.documents.shapes import Floats
from dualtier.optimization.progress import Cancelled, OnProgress, Stopping, Watch

_USUAL_MONTHS = 3
_NOTICEABLE = 0.5  # of a price


class BookQuoteOptions(TradingOptions):
    """The options of a `book.quote` job. By default, the three months after the first open day's."""

    bulky = TradingOptions.bulky | {"prospects"}

    prospects: Annotated[dict[Name, Metered], about("By id. Each would be served on all days of the months.")]
    bands: Annotated[
        list[Name] | None,
        about(
            "The time-of-use band of each period. If absent, those of the book's file, "
            "or else thirds of the day by the expected spot price."
        ),
    ] = None

    def meters(self, book: Book) -> dict[str, Metered]:
        return {**book.customers, **self.prospects}

    def faults(self, book: Book) -> Iterator[Fault]:
        if not self.prospects:
            yield Fault(pointer="/prospects", detail=_("is empty. Give at least one item."))
        yield from first_faults(self._prospect_faults(book))
        yield from period_faults("/bands", self.bands or None, book)
        yield from super().faults(book)

    def _usual_months(self, book: Book) -> tuple[str, str]:
        first = self.first_month or months_on(month_of(book.first_open_day), 1)
        return first, months_on(first, _USUAL_MONTHS - 1)

    def _prospect_faults(self, book: Book) -> Iterator[Fault]:
        for key, prospect in self.prospects.items():
            yield from period_faults(pointer("prospects", key, "meter"), prospect.meter, book)
            if key in book.customers:
                detail = _("is the id of a customer in the book. To quote its renewal, give it another id.")
                yield Fault(pointer=pointer("prospects", key), detail=detail)
            elif not prospect.meter and key not in self.load:
                yield Fault(
                    pointer=pointer("prospects", key, "meter"), detail=_("is empty. Give at least one item.")
                )


def quote(
    book: Book | Mapping[str, Any],
    prospects: Mapping[str, Any],
    *,
    offers: Mapping[str, Any] | None = None,
    bands: Sequence[str] | None = None,
    max_position: float = 1.2,
    max_sale: float = 1,
    min_cover: float = 0,
    first_month: str | None = None,
    last_month: str | None = None,
    cover_until: str | None = None,
    paths: Mapping[str, Any] | None = None,
    load: Mapping[str, Any] | None = None,
    seed: int = 0,
    time_limit_seconds: float | None = None,
    on_progress: OnProgress = None,
    cancelled: Cancelled = None,
) -> BookQuotes:
    """The break-even fixed price of each prospect, `{id: {name?, meter}}`, hedged from `offers`.

    A run that is stopped gives the quotes that it has done. Raises `InvalidInput` or `NoFeasiblePlan`.
    """
    book = check_book(book)
    options = BookQuoteOptions.checked(
        book,
        prospects=prospects,
        offers={} if offers is None else offers,
        bands=[*book.bands] if bands is None else bands,
        max_position=max_position,
        max_sale=max_sale,
        min_cover=min_cover,
        first_month=first_month,
        last_month=last_month,
        cover_until=cover_until,
        paths=paths,
        load={} if load is None else load,
        seed=seed,
        time_limit_seconds=time_limit_seconds,
    )
    with threadpool_limits(1):
        return _quotes(
            Outlook(book, options), options, Watch(options.time_limit_seconds, on_progress, cancelled)
        )


def _quotes(outlook: Outlook, options: BookQuoteOptions, watch: Watch) -> BookQuotes:
    book, keys = outlook.book, list(options.prospects)
    months = [outlook.month(name)[0] for name in outlook.months]
    forecasts = np.concatenate([outlook.expected_load(keys, month.days) for month in months], axis=1)
    energies = forecasts.sum(axis=(1, 2))
    unused = _("is expected to use no energy in those months, so it has no price. Remove it.")
    refuse(
        first_faults(
            Fault(pointer=pointer("prospects", keys[each]), detail=unused)
            for each in np.flatnonzero(energies <= 0)
        )
    )
    products = Products(options.offers, book, months, len(outlook.risk.probabilities))
    refuse_arbitrage(products)
    part = 1 / (len(keys) + 1)
    pricer = Pricer(outlook, options, months, products, energies.min(), watch.stopping(0, part))
    quotes: list[BookQuote] = []
    warnings: list[Notice] = []
    for (key, prospect), forecast in zip(options.prospects.items(), forecasts, strict=True):
        stop = watch.stopping(part * (len(quotes) + 1), part / 2)
        if stop(0):
            break
        by_path = forecast * np.where(
            prospect.meter.has(outlook.days)[:, None], 1, outlook.load_factor_of(prospect.meter)
        )
        loads = [
            NewLoad(forecast[days], by_path[:, days])
            for days in (outlook.within(month.days) for month in months)
        ]
        found = _quote(key, prospect, loads, pricer, options.bands, stop, warnings)
        if watch.stop_reason:  # before its price was exact
            break
        quotes.append(found)
    return BookQuotes(
        **labels(book),
        warnings=[
            *watch.cut_short(len(quotes), len(keys), _("prospects")),
            *_cheap_offers(quotes),
            *warnings,
            *outlook.warnings(),
        ],
        first_month=outlook.months[0],
        last_month=outlook.months[-1],
        months_without_recovery=[
            name for name in outlook.months if book.rules.cover and not options.charges_cover_in(name, book)
        ],
        quotes=quotes,
    )


def _quote(
    key: str,
    prospect: Metered,
    loads: list[NewLoad],
    pricer: Pricer,
    bands: list[str] | None,
    stop: Stopping,
    warnings: list[Notice],
) -> BookQuote:
    months = pricer.alone(loads)
    alone, lines = pricer.price_alone(months, stop), [month.delivery.lines.means() for month in months]
    energies = np.array([each["energy"] for each in lines])
    costs = {
        "spot_cost": np.array([each["day_ahead"] + each["real_time"] for each in lines]),
        "fees": np.array([each["fees"] for each in lines]),
        "hedge_cost": alone.hedge_cost,
    }
    premium = alone.price - sum(each.sum() for each in costs.values()) / energies.sum()

    def built_up(which: slice) -> dict[str, Any]:
        energy = energies[which].sum()
        parts = {name: cost[which].sum() / (energy or 1) + 0.0 for name, cost in costs.items()} | {
            "risk_premium": premium
        }
        return {"energy": energy, **parts, "break_even_price": sum(parts.values())}

    whole = built_up(slice(None))
    try:
        with_book = pricer.price_with_book(loads, alone, stop)
    except NoFeasiblePlan as error:
        with_book = None
        warnings.append(
            Notice(
                code="no_price_with_book",
                message=located(key, error.message),
                pointer=pointer("prospects", key),
            )
        )
    return BookQuote(
        name=key,
        label=prospect.name,
        **whole,
        fee_over_spot=alone.price - whole["spot_cost"],
        by_band=list(_by_band(months, bands, alone.price - whole["spot_cost"])),
        months=[
            QuotedMonth(month=month_of(month.days[0]), **built_up(slice(index, index + 1)))
            for index, month in enumerate(months)
        ],
        with_book=with_book.price if with_book else None,
        effect_on_book=_effect(pricer.without, with_book, whole["energy"]) if with_book else None,
    )


def _by_band(
    months: Sequence[MonthOutlook], bands: list[str] | None, over_spot: float
) -> Iterator[QuotedBand]:
    def by_period(values: Iterator[Floats]) -> Floats:
        return np.asarray(sum(each.mean(axis=0).sum(axis=0) for each in values))

    deliveries = [month.delivery for month in months]
    energy, cost = (
        by_period(each.load for each in deliveries),
        by_period(each.load * each.spot.reference for each in deliveries),
    )
    price = by_period(each.spot.reference for each in deliveries) / sum(len(month.days) for month in months)
    names = np.array(bands or thirds_by_price(price))
    for band in sorted(dict.fromkeys(names.tolist()), key=lambda each: -price[names == each].mean()):
        periods = np.flatnonzero(names == band)
        used = energy[periods].sum()
        spot = cost[periods].sum() / used if used else price[periods].mean()
        yield QuotedBand(band=band, periods=periods.tolist(), energy=used, price=spot + over_spot)


def _effect(without: BreakEven, with_it: BreakEven, energy: float) -> EffectOnBook:
    def means(each: BreakEven) -> Floats:
        outcome = each.outcome
        refund = outcome.margin.sum(axis=0) - outcome.recovery - outcome.profit
        return np.array(
            [outcome.recovery.mean(), refund.mean(), each.hedge_cost.sum(), outcome.profit.mean()]
        )

    return EffectOnBook(
        **dict(zip(EffectOnBook.model_fields, (means(with_it) - means(without)) / energy, strict=True))
    )


def _cheap_offers(quotes: list[BookQuote]) -> Iterator[Notice]:
    if cheap := [each for each in quotes if each.hedge_cost < -_NOTICEABLE]:
        message = _(
            "The prices of {names} rest on offers that are priced under the expected spot price, which takes "
            "up to {gain:,.2f} a MWh off them. They hold only if those offers are bought.",
            names=some_of(quoted(each.name) for each in cheap),
            gain=-min(each.hedge_cost for each in cheap),
        )
        yield Notice(code="contracts_below_spot", message=message, pointer="/offers")
