"""A book's accounts table. "001" uses 24 MWh a day and "002" 48, on 30 and 31 May and 1 June, at 300."""

import pytest

import dualtier
from tests.support.desks import DAYS, meters_csv, prices_csv, uploaded, write

BOOK = """
name: made up
files: {prices: prices.csv, meters: {file: meters.csv, by: 户号}, accounts: accounts.csv}
catalog_price: 400
bands: {高峰: 08:00-14:00, 低谷: 14:00-08:00}
indices: {月度加价: {months: {2026-05: 20, 2026-06: 10}}}
packages:
  参考价格联动: 实时价格 + 月度加价 + 价差
  保障: {price: 实时价格 + 50, cap: 330}
"""


@pytest.fixture
def read(tmp_path):
    def read(accounts, book=BOOK):
        write(
            tmp_path,
            {
                "book.yaml": book,
                "prices.csv": prices_csv(),
                "meters.csv": meters_csv(),
                "accounts.csv": accounts,
            },
        )
        return dualtier.book.read(tmp_path / "book.yaml")

    return read


def prices_paid(book):
    months = dualtier.book.settle(book).months
    return [{each.name: round(each.revenue / each.energy, 9) for each in month.accounts} for month in months]


@pytest.mark.parametrize(
    ("columns", "terms", "price"),
    [
        ("电价(元/kWh)", "固定价格,0.3715", 371.5),
        ("优惠幅度", "fixed,30", 370),
        ("峰电价,谷电价", "分时价格,500,200", (6 * 500 + 18 * 200) / 24),
        ("比例", "split,25%", 0.75 * 400 + 0.25 * 300),
        ("比例,保底,封顶", "capped,0.5,360,390", 360),
        ("服务费", "indexed,12", 312),
        ("联动比例,电价", "linked,15%,380", 0.85 * 380 + 0.15 * 300),
        ("价差(元/kWh)", "参考价格联动,-0.001", 319),
        ("备注", "保障,新签", 330),
        ("价格公式,月度封顶", "保障,,不封顶", 350),
        ("价格公式", ",日前价格 + 5", 285),
    ],
)
def test_each_package_bills_at_its_price(read, columns, terms, price):
    assert prices_paid(read(f"户号,套餐,{columns}\n*,{terms}"))[0] == {"001": price, "002": price}


@pytest.mark.parametrize(
    "dates",
    [
        ("开始日期,结束日期", ",2026-05-31", "2026-06-01,", "2026-01-01,2026-05-30"),
        ("生效日期,到期日期", "2026年1月,2026年5月", "2026年6月1日,长期", "2026/1/1,2026/5/30"),
        ("合同期限", "2026.1.1-2026.5.31", "2026-06", "2026-01-01至2026-05-30"),
        ("valid from,valid to", "46023,46173", "46174,9999-12-31", "-,30/05/2026"),
    ],
)
def test_a_customer_changes_terms_and_another_leaves(read, dates):
    book = read(
        "户号,户名,套餐,电价,{}\n1,甲,固定价格,310,{}\n1,甲,固定价格,330,{}\n002,乙,固定价格,340,{}".format(
            *dates
        )
    )
    assert prices_paid(book) == [{"001": 310, "002": 340}, {"001": 330}]
    assert dualtier.book.settle(book).months[0].energy == 2 * 24 + 48
    assert book.customers["001"].name == "甲"


def test_a_meter_that_is_not_served_is_billed_to_nobody(read):
    assert prices_paid(read("户号,套餐,电价\n001,不代理,\n002,固定价格,340"))[0] == {"002": 340}


def test_an_unknown_package_gives_one_message_that_says_where_to_define_it(read):
    with pytest.raises(dualtier.InvalidInput) as refusal:
        read("户号,套餐\n001,绿电优选\n002,绿电优选")
    [fault] = refusal.value.faults
    assert all(words in fault.detail for words in ("accounts.csv: Cell B2", "绿电优选", "`packages`"))


@pytest.mark.parametrize(
    ("accounts", "said"),
    [
        (
            "户号,套餐,电价,开始日期\n*,fixed,310,\n001,fixed,310,\n001,fixed,330,2026-06-01",
            "Row 4: overlaps",
        ),
        (f"户号,套餐,电价,开始日期,结束日期\n*,fixed,310,{DAYS[1]},{DAYS[0]}", "Cell E2.*before the start"),
        ("户号,套餐,电价,开始日期\n*,fixed,310,下月", "Cell D2.*not a date"),
        ("户号,套餐,电价\n001,fixed,310", 'have no row: "002"'),
        ("户号,套餐,电价\n*,fixed,0.31", "Cell C2.*far from"),
        ("户号,套餐,服务费\n*,保障,5", "Cell C2.*would not be billed"),
        ("户号,套餐,价差\n001,参考价格联动,1\n002,参考价格联动,", "Cell C3.*needs a value"),
    ],
)
def test_a_slip_in_the_accounts_is_refused_at_its_cell(read, accounts, said):
    with pytest.raises(dualtier.InvalidInput, match=said):
        read(accounts)


def test_a_discount_needs_a_catalog_price(read):
    with pytest.raises(dualtier.InvalidInput, match=r"Row 2.*catalog price"):
        read("户号,套餐,优惠幅度\n*,fixed,30", BOOK.replace("catalog_price: 400", ""))


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("户号,套餐,电价,电价单位\n001,固定价格,42,分/kWh", {}),
        ("户号,套餐,电价,服务费,服务费单位\n001,固定价格,420,,分/kWh", {}),
        ("户号,套餐,电价\n,,分/kWh\n001,固定价格,42", {}),
        ("户号,套餐,电价\n001,固定价格,42", {"unit": "分/kWh"}),
    ],
)
def test_a_terms_unit_may_be_beside_it_under_its_heading_or_an_option(table, options):
    book = uploaded("accounts", table, **options)
    assert (book.customers["001"].terms[0].price, book.file_warnings) == (420, ())
