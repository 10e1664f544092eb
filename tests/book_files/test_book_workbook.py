"""A book as a workbook and as YAML: written, edited and read back."""

import openpyxl
import pytest

import dualtier
from dualtier.book.consistency import check_book
from dualtier.files.book.writer import book_bytes
from tests.support.cases import ROOT
from tests.support.desks import DAYS, command, hours, small_book

ROW = [round(100 + hour / 7, 3) for hour in range(24)]
INDEX = {"follows": {"合同均价": 1.1}}
EVERYTHING = {
    "name": "=1+1",
    "currency": "EUR",
    "real_time_price": dict.fromkeys(DAYS, ROW),
    "day_ahead_price": {DAYS[0]: ROW[::-1]},
    "declared": {DAYS[1]: [0.1 + 0.2] * 24},
    "indices": {
        "合同均价": {
            "months": {"2026-05": 350, "2026-06": ROW},
            "otherwise": {"fixed": 5, "follows": {"real_time_monthly": 1}},
        },
        "实时价格": {"otherwise": 3},
        'a-b "c"': {"months": {"2026-01": -1}},
        "unused": {},
    },
    "customers": {
        "01": {
            "name": "=甲（北）",
            "meter": {DAYS[0]: ROW},
            "terms": [
                {"end": "2026-05-30", "price": ROW, "cap": False, "package": "固定价格"},
                {
                    "start": "2026-05-31",
                    "price": {
                        "fixed": -1,
                        "follows": {"实时价格": -2.5, 'a-b "c"': 1, "day_ahead": 1e-5},
                        "min": -80,
                        "max": 450,
                    },
                },
            ],
        },
        "1": {
            "terms": [
                {
                    "price": {"fixed": ROW, "follows": {"real_time_by_period": 0.3}},
                    "cap": INDEX,
                    "package": "联动 A",
                }
            ]
        },
        "无": {"meter": {DAYS[2]: [-1] * 24}, "terms": []},
    },
    "trades": {
        "007": {"start": "2026-01-01", "end": "2026-12-31", "energy": -1200.5, "price": 0.5, "group": "年度"},
        "合计": {
            "start": DAYS[0],
            "end": DAYS[2],
            "energy": 9,
            "shape": hours(18, 22),
            "day_weights": {"sunday": 0.5, "holiday": 0},
            "price": dict.fromkeys(DAYS, ROW),
        },
        "max": {"volume": {DAYS[0]: ROW}, "price": ROW, "group": "绿电"},
        "solar": {"start": DAYS[0], "end": DAYS[0], "energy": 1, "shape": ROW, "price": 300},
    },
    "rules": {
        "reference": "day_ahead",
        "fees": {"fixed": 8, "follows": {"day_ahead_monthly": 0.01}},
        "price_cap": INDEX,
        "margin_refund": {"threshold": 6, "share": 0.7},
        "declaration_band": 0.2,
        "cover": [
            {"contract_price": INDEX, "min": 0.8},
            {
                "contract_price": ROW,
                "spot_price": 300,
                "max": 1.15,
                "multiple": 1.2,
                "short_factor": 1.1,
                "long_factor": 0.9,
                "over": "ten_days",
                "by_period": True,
            },
        ],
    },
    "expected_price": {"2026-06": 310, "2026-07": ROW},
    "expected_energy": {"1": {"2026-07": 120.5}},
    "calendar": {"2026-06-01": "holiday"},
    "risk": {"confidence": 0.95, "aversion": 1},
    "assumed": ["/rules", "/customers", "/trades", "/indices", "/real_time_price", "/expected_price/2026-06"],
}


@pytest.mark.parametrize(
    ("form", "language"), [("xlsx", "en"), ("xlsx", "zh"), ("yaml", "zh"), ("json", "en")]
)
def test_all_that_a_book_can_hold_survives_each_format(tmp_path, form, language):
    assert EVERYTHING.keys() == dualtier.book.Book.model_fields.keys()
    book, path = check_book(EVERYTHING), tmp_path / f"book.{form}"
    path.write_bytes(book_bytes(book, form, language))
    read = dualtier.book.read(path)
    assert read.model_dump() == book.model_dump()
    assert ([*read.customers], [*read.trades], read.file_warnings) == ([*book.customers], [*book.trades], ())


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_workbook_of_format_version_1_opens_whole(language):
    """Its labels are its format, so this fails if one is reworded."""
    read = dualtier.book.read(ROOT / f"tests/data/book-workbook-1.{language}.xlsx")
    assert (read.model_dump(), read.file_warnings) == (check_book(EVERYTHING).model_dump(), ())


class Edited:
    def __init__(self, folder, **fields):
        self.path = folder / "book.xlsx"
        self.path.write_bytes(book_bytes(small_book(**fields), "xlsx"))
        self.sheets = openpyxl.load_workbook(self.path)

    def read(self):
        self.sheets.save(self.path)
        return dualtier.book.read(self.path)

    def setting(self, label):
        return next(row[1] for row in self.sheets["Book and rules"].rows if row[0].value == label)


def test_an_assumed_value_is_the_traders_own_once_it_is_overtyped(tmp_path):
    edited = Edited(
        tmp_path,
        rules={"fees": 6, "reference": "real_time"},
        assumed=["/rules/fees", "/rules/reference", "/rules/cover"],
    )
    edited.setting("Market fees").value = "9"
    edited.sheets["Rule on cover"].append([350, None, "80%"])
    book = edited.read()
    assert (book.rules.fees, book.rules.cover[0].min, book.assumed) == (9, 0.8, ["/rules/reference"])


@pytest.mark.parametrize(
    ("sheet", "row", "said"),
    [
        ("Customers", ["001", None, "2026-06-01", None, None, 330], r"Customers”: Row \d+: overlaps"),
        (
            "Customers",
            ["003", None, None, None, None, "real-time price + adder"],
            r'Customers”: Cell F\d+: "adder" is not known',
        ),
        (
            "Trades",
            ["a", "Buy", "2026-07-09", "2026-07-01", None, 10, 300],
            r"Trades”: Cell D\d+: .* before the start",
        ),
        (
            "Trades",
            ["a", "Buy", "2026-07-01", "2026-07-09", None, "=1/0", 300],
            r"Trades”, cell F\d+: holds a formula",
        ),
        ("Indices", ["adder", "May", 12], r"Indices”, cell B\d+: .* not a month"),
        ("Rule on cover", [350, None, 80], r"cover”, cell C\d+: "),
        ("Series by date", ["Declared energy", None, DAYS[0], 1, 2], r"date”, cell F\d+: is blank"),
        ("Files", ["Spot prices", "nowhere"], r"Files”, cell B\d+: nowhere: No such file"),
    ],
)
def test_a_fault_names_its_sheet_and_cell(tmp_path, sheet, row, said):
    edited = Edited(tmp_path)
    edited.sheets[sheet].append(row)
    with pytest.raises(dualtier.InvalidInput, match=said):
        edited.read()


def test_a_later_format_and_a_scenarios_workbook_are_each_refused_as_such(tmp_path):
    edited = Edited(tmp_path)
    with pytest.raises(dualtier.InvalidInput, match="not a scenario's workbook"):
        dualtier.read_scenario(edited.path)
    edited.setting("Format version").value = 2
    with pytest.raises(dualtier.InvalidInput, match="Upgrade dualtier"):
        edited.read()
    with pytest.raises(dualtier.InvalidInput, match="not a book's workbook"):
        dualtier.book.read(ROOT / "tests/data/workbook-1.zh.xlsx")


def test_convert_takes_a_book_from_each_format_to_the_next(tmp_path):
    paths = [tmp_path / name for name in ("a.json", "b.xlsx", "c.yaml", "d.json")]
    paths[0].write_bytes(book_bytes(small_book(), "json"))
    assert [command("convert", *paths[n : n + 2]).exit_code for n in range(3)] == [0] * 3
    assert dualtier.book.read(paths[3]).model_dump() == small_book().model_dump()
