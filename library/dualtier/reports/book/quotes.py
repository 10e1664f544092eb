"""Quotes for prospects: each break-even price built up from its costs, and its effect on the book apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from dualtier.book.labels import customer_title
from dualtier.book.quote_schema import BookQuote, BookQuotes, PriceBuildUp
from dualtier.book.schema import Book
from dualtier.documents.display import spans
from dualtier.documents.messages import _
from dualtier.reports.blocks import (
    Cell,
    Headline,
    Report,
    Section,
    TableBlock,
    energy,
    number,
    price,
    side_by_side,
)
from dualtier.reports.book.frame import book_report, per_mwh_unit
from dualtier.reports.language import Speaker
from dualtier.reports.rankings import ends_of

_PARTS = {
    "spot_cost": _("Spot cost"),
    "fees": _("Market fees"),
    "hedge_cost": _("Cost of hedging"),
    "risk_premium": _("Risk premium"),
}
_EFFECTS = {
    "recoveries": _("Change in recoveries"),
    "refund": _("Change in the refund"),
    "hedge_cost": _("Change in the cost of hedging"),
    "profit": _("Change in the price of risk"),
}
_NOTICEABLE = 0.5  # of a price


def book_quotes_report(quotes: BookQuotes, book: Book, say: Speaker) -> Report:
    ranked, unit = sorted(quotes.quotes, key=lambda each: each.break_even_price), per_mwh_unit(quotes, say)
    first, last, months = ranked[0], ranked[-1], say.span(quotes.first_month, quotes.last_month)
    if first is last:
        headlines = {
            say("Break-even price"): first.break_even_price,
            say("As a fee over spot"): first.fee_over_spot,
        }
        lead = [_advice(first, months, unit, say)]
    else:
        headlines = {
            say("Lowest break-even price"): first.break_even_price,
            say("Highest break-even price"): last.break_even_price,
        }
        lead = [
            say(
                "{months}: of {count:,} prospects, “{cheapest}” costs least to serve, and “{dearest}” most. "
                "Offer none of them less than its break-even price.",
                months=months,
                count=len(ranked),
                cheapest=_title(first),
                dearest=_title(last),
            )
        ]
    return book_report(
        quotes,
        say,
        kind=say("Quotes for {months}", months=months),
        headlines=[Headline(label, price(value), unit) for label, value in headlines.items()],
        lead=lead,
        sections=list(_sections(ranked, quotes, say)),
        sheets=lambda: {
            say("Quotes"): _ranking(enumerate(ranked, 1), say),
            say("Month by month"): _months(ranked, say),
            say("Bands"): _bands(ranked, say),
            say("Effect on the book"): _effects(ranked, say),
        },
    )


def _title(quote: BookQuote) -> str:
    return customer_title(quote.name, quote.label)


def _advice(quote: BookQuote, months: str, unit: str, say: Speaker) -> str:
    return say(
        "{months}: offer “{name}” no less than {price} {unit} as a fixed price, on an expected {energy} MWh.",
        months=months,
        name=_title(quote),
        price=price(quote.break_even_price),
        unit=unit,
        energy=energy(quote.energy),
    )


def _sections(ranked: list[BookQuote], quotes: BookQuotes, say: Speaker) -> Iterator[Section]:
    ends, left_out = ends_of([*enumerate(ranked, 1)], say)
    shown_ranks = [each for _label, each in ends]
    shown, units = (
        [each for _rank, each in shown_ranks],
        say("Prices are in {unit}.", unit=per_mwh_unit(quotes, say)),
    )
    meaning = say(
        "Each prospect is priced on its own, with its best hedge from any offers that you gave. The risk "
        "premium is the profit that makes up for its bad case at a fixed price. The fee over spot includes "
        "it, although a customer who pays spot would bear that risk itself."
    )
    if len(ranked) == 1:
        tables = [_build_up(ranked[0], say)]
    else:
        everyone = replace(_ranking(enumerate(ranked, 1), say), caption=say("All prospects"), is_folded=True)
        tables = [
            replace(_ranking(shown_ranks, say), caption=left_out),
            *([everyone] if left_out else []),
            replace(_months(shown, say), caption=say("Month by month"), is_folded=True),
        ]
    yield Section(say("How the price is built up"), say.sentences(meaning, units), tables=tables)
    yield Section(
        say("The same price by band"),
        say("The bands are yours, or if you gave none, thirds of the day by the expected spot price."),
        tables=[_bands_of(ranked[0], say) if len(ranked) == 1 else _bands(shown, say)],
    )
    yield Section(
        say("Effect on the book"),
        say.sentences(
            say(
                "At the price with the book, signing leaves the book no better and no worse. It rests on "
                "today's contracts and customers, so it is no price to offer. It is the spot cost and "
                "fees, plus the changes below."
            ),
            _uncharged(quotes, say),
        ),
        tables=[_effect_of(ranked[0], say) if len(ranked) == 1 else _effects(shown, say)],
    )


def _main_cause(quote: BookQuote, say: Speaker) -> str:
    """The change that takes the price with the book furthest from the price alone, and how far."""
    if not (effect := quote.effect_on_book):
        return ""
    alone = {"hedge_cost": quote.hedge_cost, "profit": quote.risk_premium}
    gaps = {name: getattr(effect, name) - alone.get(name, 0) for name in _EFFECTS}
    name = max(gaps, key=lambda each: abs(gaps[each]))
    if abs(gaps[name]) < _NOTICEABLE:
        return ""
    if name == "profit" and gaps[name] < 0:
        cause = say("It adds less risk to the book than it has alone")
    elif name == "recoveries" and gaps[name] < 0:
        cause = say("It brings the book's cover nearer to its band")
    else:
        cause = say(_EFFECTS[name])
    return say("{cause} ({gap:+,.2f})", cause=cause, gap=gaps[name])


def _uncharged(quotes: BookQuotes, say: Speaker) -> str | None:
    if not quotes.months_without_recovery:
        return None
    return say(
        "No recovery on cover is counted in {months}, as there is still time to trade.",
        months=say.listed(quotes.months_without_recovery),
    )


def _parts(built: PriceBuildUp, say: Speaker) -> dict[str, Cell]:
    return {say(label): price(getattr(built, name)) for name, label in _PARTS.items()}


def _build_up(quote: BookQuote, say: Speaker) -> TableBlock:
    parts: dict[str, PriceBuildUp] = {say("In all"): quote, **{each.month: each for each in quote.months}}
    columns = [
        {
            say("MWh"): energy(each.energy),
            **_parts(each, say),
            say("Break-even price"): price(each.break_even_price),
        }
        for each in parts.values()
    ]
    return TableBlock([say("Item"), *parts], side_by_side(columns), has_total=True)


def _ranking(ranked: Iterable[tuple[int, BookQuote]], say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            number(rank),
            _title(each),
            price(each.break_even_price),
            price(each.fee_over_spot),
            *_parts(each, say).values(),
            energy(each.energy),
        ]
        for rank, each in ranked
    ]
    columns = [say("Rank"), say("Customer"), say("Break-even price"), say("As a fee over spot")]
    return TableBlock([*columns, *map(say, _PARTS.values()), say("MWh")], rows)


def _months(quotes: Sequence[BookQuote], say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            _title(quote),
            each.month,
            price(each.break_even_price),
            *_parts(each, say).values(),
            energy(each.energy),
        ]
        for quote in quotes
        for each in quote.months
    ]
    columns = [say("Customer"), say("Month"), say("Break-even price"), *map(say, _PARTS.values())]
    return TableBlock([*columns, say("MWh")], rows)


def _hours(quote: BookQuote, say: Speaker) -> list[str]:
    """Of each band. All prospects have the same."""
    periods = range(sum(len(each.periods) for each in quote.by_band))
    return [say.listed(spans([period in each.periods for period in periods])) for each in quote.by_band]


def _bands_of(quote: BookQuote, say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [say.band(each.band), price(each.price), energy(each.energy), hours]
        for each, hours in zip(quote.by_band, _hours(quote, say), strict=True)
    ]
    return TableBlock([say("Band"), say("Break-even price"), say("MWh"), say("Hours")], rows)


def _bands(quotes: Sequence[BookQuote], say: Speaker) -> TableBlock:
    names = [say.band(each.band) for each in quotes[0].by_band]
    hours = (
        say("{place}: {text}", place=name, text=own)
        for name, own in zip(names, _hours(quotes[0], say), strict=True)
    )
    return TableBlock(
        [say("Customer"), *names],
        [[_title(quote), *(price(each.price) for each in quote.by_band)] for quote in quotes],
        caption=" · ".join(hours),
    )


def _effects(quotes: Sequence[BookQuote], say: Speaker) -> TableBlock:
    rows: list[list[Cell]] = [
        [
            _title(each),
            price(each.break_even_price),
            price(each.with_book),
            price(each.spot_cost + each.fees),
            *(price(getattr(each.effect_on_book, name, None)) for name in _EFFECTS),
            _main_cause(each, say),
        ]
        for each in quotes
    ]
    columns = [
        say("Customer"),
        say("Break-even price"),
        say("Price with the book"),
        say("Spot cost and fees"),
    ]
    return TableBlock([*columns, *map(say, _EFFECTS.values()), say("Why the two differ most")], rows)


def _effect_of(quote: BookQuote, say: Speaker) -> TableBlock:
    """One prospect's parts, down the page, and their sum."""
    effects = _effects([quote], say)
    _name, _alone, total, *parts, cause = map(list, zip(effects.columns, effects.rows[0], strict=True))
    caption = say("{place}: {text}", place=cause[0], text=cause[1]) if cause[1] else ""
    return TableBlock([say("Item"), say("Price")], [*parts, total], has_total=True, caption=caption)
