"""A scenario's workbook, edited as a trader would: by what the cells say."""

from copy import deepcopy

import openpyxl

from dualtier.files.scenarios.reader import read_scenario_document
from dualtier.files.scenarios.writer import write_scenario

_WEIGHTS = {"price": 0.5, "risk": 0.3, "comfort": 0.2}
_SCENARIO = {
    "name": "Made up",
    "market": {
        "intra_spot_price": [[200, 300, 500, 320], [260, 420, 900, 380]],
        "dates": ["2026-03-01", "2026-03-02"],
        "max_contract_share": 0.8,
        "contracts": [
            {"name": "annual", "tier": "intra", "base_price": 365, "max_volume": 1500},
            {"name": "wind", "tier": "inter", "base_price": [280, 300, 340, 310]},
        ],
        "held_contracts": [{"name": "007", "volume": 10, "price": 350}],
    },
    "retail": {
        "catalog_price": 450,
        "bands": ["valley", "flat", "peak", "valley"],
        "packages": ["fixed", "time_of_use"],
        "discount": {"min": -5, "max": 150},
        "band_order": ["valley", "flat", "peak"],
        "choice": {"model": "competitive", "rival_price": 400, "price_scale": 12},
    },
    "customers": [
        {"name": "works", "base_load": [60, 100, 140, 100], "self_elasticity": -0.2, "weights": _WEIGHTS},
        {
            "name": "shops",
            "load_history": [[1, 2, 3, 4], [5, 6, 7, 8]],
            "self_elasticity": -0.1,
            "weights": _WEIGHTS,
        },
    ],
    "risk": {"confidence": 0.9, "aversion": 0.5},
    "month": {"fees": 8},
}


def small_scenario(**fields):
    return deepcopy(_SCENARIO) | fields


class Edited:
    def __init__(self, folder, scenario=None, language="en"):
        self.path, self.notices = folder / "scenario.xlsx", []
        write_scenario(scenario or small_scenario(), self.path, language)
        self.book = openpyxl.load_workbook(self.path)

    def find(self, sheet, text):
        """The last cell whose first line is this."""
        cells = [cell for row in self.book[sheet].rows for cell in row]
        return [cell for cell in cells if str(cell.value).partition("\n")[0].startswith(text)][-1]

    def cell(self, sheet, row, column):
        return self.book[sheet].cell(self.find(sheet, row).row, self.find(sheet, column).column)

    def setting(self, label):
        [row] = [row for row in self.book["Settings and rules"].rows if row[0].value == label]
        return row[1]

    def read(self):
        self.book.save(self.path)
        return read_scenario_document(self.path, self.notices.append)
