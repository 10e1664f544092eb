"""Contract cover against the band that is free of recovery."""

from collections.abc import Iterator, Sequence

from dualtier.book.position_schema import PositionMonth
from dualtier.book.results import CoverOutcome
from dualtier.book.statement_schema import BookMonth
from dualtier.documents.messages import _
from dualtier.reports.blocks import Cell, Figure, TableBlock, clock_times, energy, money, percent
from dualtier.reports.language import Speaker

Month = BookMonth | PositionMonth

_TESTS = {
    ("month", False): _("The month's total"),
    ("month", True): _("The month, by period"),
    ("ten_days", False): _("Each ten days"),
    ("ten_days", True): _("Each ten days, by period"),
    ("day", False): _("Each day"),
    ("day", True): _("Each day, by period"),
}


def cover_of(month: Month) -> Figure:
    return percent(month.contracted / month.energy if month.energy > 0 else None)


def band_of(rules: Sequence[CoverOutcome], say: Speaker) -> str:
    """That which meets them all."""
    low = f"{100 * max(each.min for each in rules):.4g}%"
    highs = [each.max for each in rules if each.max is not None]
    return f"{low}–{100 * min(highs):.4g}%" if highs else say("{share} or more", share=low)


def shortfall(month: Month) -> float:
    """Under the rule that asks for most."""
    return max((each.short for each in month.cover), default=0)


def excess(month: Month) -> float:
    return max((each.long for each in month.cover), default=0)


def cover_table(months: Sequence[Month], say: Speaker, caption: str = "") -> TableBlock:
    if not any(month.cover for month in months):
        totals: list[list[Cell]] = [
            [each.month, cover_of(each), energy(each.contracted), energy(each.energy)] for each in months
        ]
        columns = [say("Month"), say("Cover"), say("Contracts, MWh"), say("Load, MWh")]
        return TableBlock(
            columns, totals, caption=say.sentences(caption, say("The book has no rule on cover."))
        )
    rows: list[list[Cell]] = [
        [
            month.month,
            cover_of(month),
            band_of([rule], say),
            energy(rule.short),
            energy(rule.long),
            money(rule.recovery) if _is_charged(month) else say("Not charged yet"),
            say(_TESTS[rule.over, rule.by_period]),
        ]
        for month in months
        for rule in month.cover
    ]
    columns = [say("Month"), say("Cover"), say("Free of recovery"), say("Short, MWh"), say("Over, MWh")]
    return TableBlock([*columns, say("Recovery"), say("Tested on")], rows, caption=caption)


def gaps_by_period(months: Sequence[Month], say: Speaker) -> Iterator[TableBlock]:
    """Where a rule by period is missed, as a month's total does not show it."""
    gaps = {
        say("{name}, {number}", name=month.month, number=number) if month.cover[1:] else month.month: [
            short - long for short, long in zip(rule.short_by_period, rule.long_by_period, strict=True)
        ]
        for month in months
        for number, rule in enumerate(month.cover, 1)
        if rule.short_by_period and rule.long_by_period and (rule.short or rule.long)
    }
    if by_period := list(zip(*gaps.values(), strict=True)):
        yield TableBlock(
            [say("Time of day"), *gaps],
            [
                [time, *map(energy, row)]
                for time, row in zip(clock_times(len(by_period)), by_period, strict=True)
            ],
            caption=say("MWh short of the band in each period, less those over it"),
            is_folded=True,
        )


def _is_charged(month: Month) -> bool:
    return isinstance(month, BookMonth) or month.cover_is_charged
