"""The workbook's sheets and columns, and the field that each holds.

Fields are placed by their shape, so a new one needs no entry here.
"""

from dualtier.documents.findings import keys_of
from dualtier.documents.messages import _
from dualtier.files.workbooks.layout import (
    ASSUMED,
    BAND,
    FORMAT_VERSION,
    HOURS,
    SCENARIO_SHEET,
    SETTINGS_COLUMNS,
    UNIT,
    Column,
    Format,
    SheetLayout,
)
from dualtier.scenario.choice import CompetitiveChoice, RelativeChoice
from dualtier.scenario.labels import CHOICES, FIELDS
from dualtier.scenario.packages import PACKAGES as _PACKAGES
from dualtier.scenario.packages import MenuRules


def column_of(pattern: str, width: int = 15) -> Column:
    about = FIELDS[pattern]
    kind = "flag" if pattern == "/month" else about.kind
    default = about.info.default if isinstance(about.info.default, str | int | float) else None
    return Column(about.label, kind, about.help, about.heading_unit, about.choices, pattern, width, default)


def _single_values(within: str) -> list[str]:
    return [
        pattern
        for pattern, about in FIELDS.items()
        if about.takes_one_value and pattern.startswith(within) and "*" not in pattern.removeprefix(within)
    ]


def _item_sheet(title: str, note: str, items: str, *, is_rare: bool = False) -> SheetLayout:
    fields = _single_values(f"{items}/*/")
    columns = tuple(column_of(each, 24 if each.endswith("/name") else 20) for each in fields)
    return SheetLayout(title, note, columns, items=items, is_rare=is_rare)


def _series(*axes: str, of_classes: bool) -> tuple[str, ...]:
    return tuple(
        pattern
        for pattern, about in FIELDS.items()
        if about.axes == axes and about.kind == "number" and pattern.startswith("/customers") == of_classes
    )


def _series_column(patterns: tuple[str, ...]) -> Column:
    return Column(_("Series"), "choice", choices={each: FIELDS[each].label for each in patterns}, width=27)


def _settings(*groups: str) -> list[Column]:
    patterns = [pattern for group in groups for pattern in _single_values(group)]
    return [column_of(pattern) for pattern in patterns if not pattern.startswith(BOUNDS)]


BOUNDS = "/retail/bounds"
INTRA_PRICES, INTER_PRICES = "/market/intra_spot_price", "/market/inter_spot_price"

CHOICE_FIELDS = {"relative": RelativeChoice.model_fields, "competitive": CompetitiveChoice.model_fields}

SECTIONS: dict[str, list[Column]] = {
    _("General"): [column_of(each) for each in _single_values("/") if len(keys_of(each)) == 1],
    _("Retail"): [each for each in _settings("/retail/") if not each.pattern.startswith("/retail/choice/")],
    _("Customers' choice"): _settings("/retail/choice/"),
    _("Market"): _settings("/market/"),
    _("Risk"): _settings("/risk/"),
    _("The month and its rules"): [column_of("/month"), *_settings("/month/")],
    _("Subsidy"): _settings("/subsidy/"),
    _("This file"): [FORMAT_VERSION],
}

SETTINGS = SheetLayout(
    SCENARIO_SHEET,
    _("Fill in the framed cells. Prices are per MWh, and energy is in MWh. You may add sheets of your own."),
    SETTINGS_COLUMNS,
)

OFFERS = _item_sheet(_("Offers"), _("A row for each contract that can be bought."), "/market/contracts")
HELD = _item_sheet(
    _("Held contracts"), _("A row for each contract already signed."), "/market/held_contracts"
)
CLASSES = _item_sheet(
    _("Classes"),
    _("A row for each class of customers. Its three weights sum to 100%. Its load is on the sheets of load."),
    "/customers",
)
OTHERS = _item_sheet(
    _("Subsidy"), _("A row for everyone else who shares the fund."), "/subsidy/others", is_rare=True
)

ON_SALE = column_of("/retail/packages", 30)
PACKAGES = SheetLayout(_("Packages"), _("A row for each package on sale."), (ON_SALE,))

RANK = Column(
    _("Order of price"),
    "number",
    _("1 for the cheapest band, and so on. Blank if its price is free of the order."),
    width=26,
)
BANDS = SheetLayout(
    _("Bands"), _("Every period of the day belongs to exactly one band."), (BAND, HOURS, RANK)
)

# Each package's tariffs, by their path in `bounds`. `*` stands for a band.
TERMS = {
    term.path: term
    for package in _PACKAGES.values()
    for term in package(MenuRules(catalog_price=1, bands=["*"])).terms()
}
TARIFF = Column(
    _("Tariff"),
    "choice",
    choices={
        "/".join(path): _("{whole}: {part}", whole=CHOICES[path[0]], part=term.title)
        for path, term in TERMS.items()
    },
    width=48,
)
OF_BAND = Column(_("Name of the band"), help=_("Only for a tariff that differs by band."), width=18)
LOWEST, HIGHEST = Column(_("Lowest"), "number"), Column(_("Highest"), "number")
LIMITS = SheetLayout(
    _("Tariff limits"),
    _("Limits on single tariffs, in place of the ranges in the settings. Equal limits pin a tariff."),
    (TARIFF, OF_BAND, LOWEST, HIGHEST, UNIT),
    is_rare=True,
)

CLASS = Column(_("Class"), width=24)
CONTRACT = Column(_("Contract"), width=24)
DAY = Column(_("Date"), "date", width=13)
PERIOD = Column(_("Load at"), "time", width=11)
PROBABILITY = column_of("/market/probabilities", 13)
MEMBER = Column(_("Customer's name or number"), width=36)

_LOADS = _series("period", of_classes=True)
_CURVES = _series("period", of_classes=False)
_TABLES = tuple(each for each in _series("day", "period", of_classes=False) if FIELDS[each].takes_one_value)
_SAME_DAYS = _("A row for each day of the prices, with the same date.")

PRICES = SheetLayout(
    _("Spot prices"),
    _("A row for each day, with its date or number, and a column for each period, headed by its start."),
    (DAY, PROBABILITY),
    series=(INTRA_PRICES,),
    last=PROBABILITY,  # so that dates and prices can be pasted side by side
)
LOAD = SheetLayout(
    _("Load"), _("A row for each class and series."), (CLASS, _series_column(_LOADS), UNIT), series=_LOADS
)
HISTORY = SheetLayout(
    _("Load history"), _SAME_DAYS, (CLASS, DAY), series=_series("day", "period", of_classes=True)
)
CURVES = SheetLayout(
    _("Curves"),
    _("Values that differ by period, a row for each. Name the contract, if it is a contract's."),
    (CONTRACT, _series_column(_CURVES), UNIT),
    series=_CURVES,
)
INTER = SheetLayout(_("Inter-provincial prices"), _SAME_DAYS, (DAY,), series=(INTER_PRICES,), is_rare=True)
TABLES = SheetLayout(
    _("Daily tables"),
    _("Values that differ by day and period, a row for each day. Name the contract, if it is a contract's."),
    (CONTRACT, _series_column(_TABLES), DAY, UNIT),
    series=_TABLES,
    is_rare=True,
)
ELASTICITIES = SheetLayout(
    _("Cross-elasticity"),
    _("How the load in the row's period answers the price in the column's. Only if one number will not do."),
    (CLASS, PERIOD),
    series=_series("period", "period", of_classes=True),
    is_rare=True,
)
MEMBERS = SheetLayout(_("Members"), FIELDS["/customers/*/members"].help, (CLASS, MEMBER), is_rare=True)

SHEETS = (
    *(SETTINGS, PACKAGES, BANDS, OFFERS, HELD, CURVES, CLASSES, LOAD, HISTORY, PRICES, ASSUMED),
    *(INTER, TABLES, LIMITS, ELASTICITIES, MEMBERS, OTHERS),
)
FORMAT = Format(
    version=2,
    sheets=SHEETS,
    sections=SECTIONS,
    other_kind=_(
        "It is not a scenario's workbook, as it has no sheet “{sheet}”. Start from one that dualtier wrote.",
        sheet=SETTINGS.title,
    ),
)
SHEET_OF_SERIES = {pattern: sheet for sheet in SHEETS for pattern in sheet.series}


def series_column(sheet: SheetLayout) -> Column | None:
    """The column that says which series a row holds, where the sheet has several."""
    return next((column for column in sheet.columns if tuple(column.choices) == sheet.series), None)
