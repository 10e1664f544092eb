"""The awkward files and their relatives, through a book. Each right value is worked by hand."""

import json
from pathlib import Path

import pytest

import dualtier
from dualtier import InvalidInput
from tests.support.exports import as_text
from tests.tables.test_contracts import LAYOUTS
from tests.tables.test_meters import USE, daily, register, wide

AWKWARD = Path(__file__).parents[1] / "data" / "awkward"


@pytest.fixture
def settle(tmp_path):
    def path_of(kind, given):
        if isinstance(given, str):
            return str(AWKWARD / given)
        (tmp_path / kind).mkdir(exist_ok=True)
        for number, rows in enumerate(given):
            (tmp_path / kind / f"{number}.csv").write_bytes(as_text(rows))
        return kind

    def settled(meters="meters.csv", accounts="accounts-default.csv", trades=None, prices=None, **options):
        files = {"accounts": accounts, "trades": trades, "prices": prices}
        files = {kind: path_of(kind, given) for kind, given in files.items() if given}
        files["meters"] = {"file": path_of("meters", meters), "by": "户名", **options}
        flat = {} if prices else {"real_time_price": {f"2026-05-0{day}": [300] * 24 for day in (1, 2, 3)}}
        (path := tmp_path / "book.json").write_text(json.dumps({"name": "made up", "files": files, **flat}))
        statement = dualtier.book.settle(dualtier.book.read(path)).model_dump()
        return statement["months"][0] | {each["code"]: each["message"] for each in statement["warnings"]}

    return settled


@pytest.mark.parametrize(
    ("file", "contracts"),
    [
        ("contract-weights.csv", 7_680),
        ("several-contracts.csv", 7_680),
        ("sold-contract.csv", 2_400),
        ("no-contract-blank.csv", 3_600),
    ],
)
def test_curves_settle_at_their_own_prices(settle, file, contracts):
    month = settle(trades=file)
    assert (month["energy"], month["contracts"]) == pytest.approx((96, contracts))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_purchase_and_a_sale_settle_alike_in_every_layout(settle, layout):
    assert settle(trades=[LAYOUTS[layout]])["contracts"] == pytest.approx(48 * (2 * 100 - 1 * 50))


def test_a_customer_on_spot_is_billed_on_the_books_prices(settle):
    assert settle(accounts="accounts-indexed.csv", prices="indexed-price.csv")["revenue"] == 48_960


@pytest.mark.parametrize(
    ("file", "given", "named", "answer", "energy"),
    [
        ("register-billed.csv", {"multiplier": "apply"}, "registers", {"registers": "differences"}, 143.5),
        ("one-register.csv", {}, "乙厂", {"registers": "differences"}, 97.15),
        ("register-zeros.csv", {}, "甲厂", {"registers": "differences"}, 7.175),
        ("shared-meter.csv", {}, "分摊比例", {"shares": "apply"}, 48),
        ("not-consumption.csv", {}, "计量点用途", {"where": "计量点用途=用电"}, 48),
    ],
)
def test_what_is_no_consumption_stops_the_book_until_an_option_mends_it(
    settle, file, given, named, answer, energy
):
    with pytest.raises(InvalidInput, match=named):
        settle(file, **given)
    assert settle(file, **given, **answer)["energy"] == pytest.approx(energy)


def test_awkward_layouts_give_their_energy_and_their_dates(settle):
    assert settle("points-column.csv", prices="epoch-1904.xlsx")["energy"] == pytest.approx(48)
    assert settle("year-month-day.csv", by="zone_id", unit="kWh")["energy"] == pytest.approx(4.8)


def test_a_spike_is_named_with_its_money(settle):
    assert '"甲厂" on 2026-05-02 (4,800.000 MWh, 1,440,000 CNY)' in settle("spike.csv")["spike"]


def test_registers_are_followed_through_a_folder_of_days(settle):
    files = daily(wide(["户名"], ["甲厂", register({23: 0, 24: ""}, start=99_900)], ["乙厂", USE - 4]))
    with pytest.raises(InvalidInput, match="甲厂"):
        settle(files)
    assert settle(files, registers="differences")["energy"] == pytest.approx(393 + 396 - 4 * 72)


def test_a_column_of_totals_is_left_out_with_a_warning(settle):
    hours = [[f"2026-05-01 {hour:02}:00", 1 + hour % 3, 2, 3 + hour % 3] for hour in range(24)]
    month = settle([[["时间", "甲厂", "乙厂", "园区"], *hours]], by="columns", unit="MWh")
    assert (month["energy"], "园区" in month["columns_left_out"]) == (96, True)
