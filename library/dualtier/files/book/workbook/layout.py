"""The sheets and columns of a book's workbook.

The sheets of customers, packages and trades are the tables that a trader could also give as files.
"""

from dataclasses import replace
from typing import Any, Literal, get_args

from dualtier.book.labels import LABELS
from dualtier.book.schema import BookRisk
from dualtier.book.trade_cells import DAY_LABELS
from dualtier.documents.fields import ENERGY, FRACTION, PRICE, PURE
from dualtier.documents.messages import _
from dualtier.files.book import trades_table
from dualtier.files.book.schema import FileKind
from dualtier.files.tables.schema import ImportOptions
from dualtier.files.workbooks.layout import (
    ASSUMED,
    BAND,
    BOOK_SHEET,
    FORMAT_VERSION,
    HOURS,
    SETTINGS_COLUMNS,
    Column,
    Format,
    SheetLayout,
)
from dualtier.settlement.cover import CoverRule

OTHER_MONTHS = _("Any other month")
FORMULAS = _(
    "A formula is a sum, such as: 323 + 15% × day-ahead monthly mean, at least 300, at most 450. It may name "
    "the real-time price, the real-time mean by period, the real-time monthly mean, the same of "
    "day-ahead, an index, or a band."
)


def _field(
    pattern: str,
    kind: Literal["text", "number", "formula", "choice", "flag"],
    unit: str | None = None,
    help: str = "",
    **more: Any,
) -> Column:
    return Column(LABELS[pattern.rpartition("/")[2]], kind, help, unit, pattern=pattern, **more)


def _cover(
    key: str, kind: Literal["number", "formula", "choice", "flag"], unit: str | None, help: str, **more: Any
) -> Column:
    default = CoverRule.model_fields[key].default
    default = default if isinstance(default, str | int | float) else None
    return _field(f"/rules/cover/*/{key}", kind, unit, help, default=default, width=22, **more)


SECTIONS = {
    _("General"): [
        _field("/name", "text"),
        _field("/currency", "text", help=_("A label for all money. Nothing is converted."), default="CNY"),
        _field("/catalog_price", "number", PRICE, _("Only for terms that are a discount from it.")),
    ],
    _("Rules"): [
        _field(
            "/rules/reference",
            "choice",
            help=_("The price that contracts settle against."),
            choices={"real_time": LABELS["real_time_price"], "day_ahead": LABELS["day_ahead_price"]},
            default="real_time",
        ),
        _field(
            "/rules/fees",
            "formula",
            PRICE,
            _("Fees and allocations on metered load: a number, or a formula."),
            default=0,
        ),
        _field(
            "/rules/price_cap",
            "formula",
            PRICE,
            _("It holds the month's bill of all terms with no cap of their own."),
        ),
        replace(
            _field("/rules/margin_refund/threshold", "number", PRICE, _("Blank if no margin is refunded.")),
            title=_("Margin kept whole"),
        ),
        replace(
            _field("/rules/margin_refund/share", "number", FRACTION), title=_("Part of the rest refunded")
        ),
        _field(
            "/rules/declaration_band",
            "number",
            FRACTION,
            _("A gain from declaring more than this above or below the metered load is recovered."),
        ),
    ],
    _("Risk"): [
        _field(
            "/risk/confidence",
            "number",
            FRACTION,
            _("At 90%, the bad case is the worst tenth."),
            default=BookRisk().confidence,
        ),
        _field(
            "/risk/aversion",
            "number",
            PURE,
            _("The weight of the bad case. 0 ignores risk."),
            default=BookRisk().aversion,
        ),
    ],
    _("This file"): [FORMAT_VERSION],
}
SETTINGS = SheetLayout(
    BOOK_SHEET,
    _("Fill in the framed cells. Prices are per MWh, and energy is in MWh. You may add sheets of your own."),
    SETTINGS_COLUMNS,
)

_HOLDS = {
    "prices": _("Spot prices"),
    "meters": LABELS["meter"],
    "accounts": LABELS["customers"],
}
HOLDS = Column(
    _("Holds"),
    "choice",
    choices={kind: _HOLDS.get(kind) or LABELS[kind] for kind in get_args(FileKind)},
    width=18,
)
# By the key of a `Source`. Most are headed as `dualtier import` names them.
SOURCE = {
    "file": Column(
        _("File, folder or pattern"), help=_("From this workbook's folder, as in meters/*.csv."), width=40
    ),
    "by": Column(_("Column of customers"), help=_("Its heading, in a file of meters."), width=20),
    "column": Column(_("Column of values"), help=_("Only if a file has several."), width=20),
    "unit": Column(_("Unit in the files"), help=_("Only if they do not say.")),
}
SOURCE |= {
    key: Column(key, width=13) for key in ImportOptions.model_fields if key not in (*SOURCE, "periods")
}
FILES = SheetLayout(
    LABELS["files"],
    _("They are read on every run, so a new export need only be dropped into its folder."),
    (HOLDS, *SOURCE.values()),
)

ID, NAME = (
    Column(_("Customer id"), help=_("* for all who have no row."), width=18),
    Column(_("Customer name"), width=26),
)
# By the key of terms.
TERMS = {
    "start": Column(LABELS["start"], "date", _("The first reading, if blank."), width=13),
    "end": Column(LABELS["end"], "date", _("They go on, if blank."), width=13),
    "package": Column(LABELS["package"], help=_("“Not served” for a meter that is not billed."), width=22),
    "price": Column(_("Price formula"), "formula", _("The package's, if blank."), PRICE, width=46),
    "cap": Column(
        _("Cap on the bill"), "formula", _("On the month's mean price. Or “No cap”."), PRICE, width=24
    ),
}
CUSTOMERS = SheetLayout(
    LABELS["customers"],
    _("A row for each customer's terms. When they change, end the row and add another."),
    (ID, NAME, *TERMS.values()),
    is_free=True,
)
PACKAGE = {key: replace(TERMS[key], help="") for key in ("package", "price")} | {"cap": TERMS["cap"]}
PACKAGES = SheetLayout(
    LABELS["packages"],
    _("Your own packages. For a figure that differs by customer, name a column of the sheet of customers."),
    tuple(PACKAGE.values()),
    is_free=True,
)
TRADES = SheetLayout(
    LABELS["trades"], _("A row for each trade."), tuple(trades_table.COLUMNS.values()), is_free=True
)

MONTH = Column(_("Month"), width=14)
INDEX = Column(_("Name of the index"), width=22)
FIGURE = Column(_("All periods"), "formula", unit=PRICE, width=22)
INDICES = SheetLayout(
    LABELS["indices"],
    _(
        "What the exchange publishes by month: one figure, or one for each period. A month with none takes "
        "the row “Any other month”, which may be a formula, or else the latest earlier figure."
    ),
    (INDEX, MONTH, FIGURE),
    series=("/indices",),
)
COVER = SheetLayout(
    LABELS["cover"],
    _("A row for each rule that recovers the gain from too few contracts, or too many."),
    (
        _cover("contract_price", "formula", PRICE, _("A number, an index or a formula.")),
        _cover("spot_price", "formula", PRICE, _("If blank: real-time mean by period.")),
        _cover("min", "number", FRACTION, _("The least cover that is free of recovery.")),
        _cover("max", "number", FRACTION, _("The most cover that is free of recovery. No limit if absent.")),
        _cover("multiple", "number", PURE, ""),
        _cover("short_factor", "number", PURE, _("It scales the contract price.")),
        _cover("long_factor", "number", PURE, _("It scales the contract price.")),
        _cover(
            "over",
            "choice",
            None,
            "",
            choices={"month": _("Each month"), "ten_days": _("Each ten days"), "day": _("Each day")},
        ),
        _cover("by_period", "flag", None, _("Whether each period is tested apart.")),
    ),
    items="/rules/cover",
)
BANDS = SheetLayout(
    LABELS["bands"], _("Every period of the day belongs to exactly one band."), (BAND, HOURS), is_rare=True
)
EXPECTED_PRICE = SheetLayout(
    LABELS["expected_price"],
    _("Your view of a month's mean spot price on its open days. One figure keeps the day's usual shape."),
    (MONTH, FIGURE),
    series=("/expected_price",),
)
USER, MWH = replace(ID, help=""), Column(_("Energy"), "number", unit=ENERGY)
EXPECTED_ENERGY = SheetLayout(
    LABELS["expected_energy"],
    _("What a customer says that it will use in a month."),
    (USER, MONTH, MWH),
    is_rare=True,
)
DATE = Column(_("Date"), "date", width=13)
DAY_TYPE = Column(_("Type of day"), "choice", choices=DAY_LABELS, width=18)
CALENDAR = SheetLayout(
    LABELS["calendar"],
    _("Only the days on which the built-in calendar is wrong."),
    (DATE, DAY_TYPE),
    is_rare=True,
)

_SERIES = {f"/{key}": LABELS[key] for key in ("real_time_price", "day_ahead_price", "declared")} | {
    "/customers/*/meter": LABELS["meter"],
    "/trades/*/volume": _("A trade's volume"),
    "/trades/*/price": _("A trade's price"),
}
SERIES, OWNER = (
    Column(_("Series"), "choice", choices=_SERIES, width=22),
    Column(_("Customer id or trade name"), width=26),
)
DAILY = SheetLayout(
    _("Series by date"),
    _("Only what is in no file. A sale's volume is negative. Prices are per MWh, and energy is in MWh."),
    (SERIES, OWNER, DATE),
    series=tuple(_SERIES),
    is_rare=True,
)

FORMAT = Format(
    version=1,
    sheets=(
        *(SETTINGS, CUSTOMERS, PACKAGES, INDICES, TRADES, COVER, FILES, ASSUMED),
        *(EXPECTED_PRICE, EXPECTED_ENERGY, BANDS, CALENDAR, DAILY),
    ),
    sections=SECTIONS,
    other_kind=_(
        "It is not a book's workbook, as it has no sheet “{sheet}”. Start one with `dualtier book init`.",
        sheet=SETTINGS.title,
    ),
)
