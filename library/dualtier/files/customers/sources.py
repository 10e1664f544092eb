"""The further files that a settlement may be given, each one series by day."""

import re
from typing import NamedTuple

from dualtier.files.tables.schema import Quantity
from dualtier.files.tables.values.headers import words


class Series(NamedTuple):
    quantity: Quantity
    heading: str  # a pattern that finds its column among others
    purpose: str

    def fits(self, column: str) -> bool:
        return bool(re.search(self.heading, words(column)))


SERIES = {
    "real_time_price": Series(
        "price", r"real ?time|\brtm?\b|实时", "Real-time prices. The scenario's if absent."
    ),
    "day_ahead_price": Series(
        "price", r"day ?ahead|\bdam?\b|日前", "Day-ahead prices. The scenario's if absent."
    ),
    "declared": Series(
        "energy", r"declar|day ?ahead|申报|日前", "The energy bought day-ahead. None if absent."
    ),
    "contract_volume": Series(
        "energy",
        "contract|合约|合同|中长期",
        "Contracts' volumes, negative for a sale, in place of the scenario's held ones.",
    ),
    "contract_price": Series("price", "contract|合约|合同|中长期", "Their prices. It may be the same file."),
}
