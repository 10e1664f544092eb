import pytest

from dualtier import InvalidInput, Scenario
from dualtier.files.customers.accounts import read_accounts
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from tests.support.books import tiny_scenario
from tests.support.exports import as_xlsx

RETAIL = Scenario.model_validate(tiny_scenario()).retail  # at 450, with the bands valley, flat and peak


def read(table, metered=("A",), **options):
    raw = table.encode() if isinstance(table, str) else table
    return read_accounts(raw, ImportOptions(**options), LOCAL_LIMITS, RETAIL, metered)


def fixed(discount):
    return {"fixed": {"discount": discount}}


def linked(ratio, discount):
    return {"linked": {"ratio": ratio, "discount": discount}}


BY_BAND = {"time_of_use": {"discounts": {"valley": 250, "flat": 50, "peak": -150}}}


@pytest.mark.parametrize(
    ("table", "tariffs"),
    [
        ("customer,package,discount\nA,fixed,30", fixed(30)),
        ("Customer,Package,Price\nA,Fixed price,420", fixed(30)),
        ("用户名称,套餐类型,合同电价（元/千瓦时）\nA,固定价格套餐,0.3715", fixed(78.5)),
        ("零售合同台账\n单位：分/千瓦时\n\n户名,套餐,电价\nA,一口价,42\n合计,,42\n制表：某某", fixed(30)),
        ("customer,package,price\nA,fixed,0.42元/kWh", fixed(30)),
        ("customer,package,price,discount\nA,fixed,420,30", fixed(30)),
        ("customer;package;price CNY/kWh\nA;fixed;0,42", fixed(30)),
        ("customer\tpackage\tdiscount\tfee\tcap\nA\tfixed\t-5\t—\t0", fixed(-5)),
        ("customer,package,fee\nA,Spot plus fee,8", {"indexed": {"fee": 8}}),
        ("客户,套餐,服务费(厘/千瓦时)\nA,现货联动,8", {"indexed": {"fee": 8}}),
        ("客户,套餐,服务费(分)\nA,现货联动,1.5", {"indexed": {"fee": 15}}),
        ("单位：元/千瓦时\n客户,套餐,服务费(厘)\nA,现货联动,16", {"indexed": {"fee": 16}}),
        ("客户,套餐,服务费,单位\nA,现货联动,1.5,分/千瓦时", {"indexed": {"fee": 15}}),
        ("客户,套餐,服务费\nA,现货联动,1.5\n注：服务费单位为分/千瓦时", {"indexed": {"fee": 15}}),
        ("客户,套餐,零售电价(含税13%)\nA,固定价格,420", fixed(30)),
        ("customer,package,ratio,discount\nA,linked,80%,10", linked(0.8, 10)),
        ("customer,package,ratio (%),price\nA,linked,80,440", linked(0.8, 10)),
        ("用户,套餐,联动比例(%),固定价\nA,固定价与现货联动,0.8,440", linked(0.8, 10)),
        ("用户,套餐,现货价格权重\nA,比例分成,８０％", {"split": {"ratio": 0.8}}),
        (
            "用户,套餐,比例,保底价,封顶价\nA,保底封顶,0.5,350,9999",
            {"capped": {"ratio": 0.5, "floor": 350, "cap": 9999}},
        ),
        ("customer,package,peak price,flat price,valley price\nA,time_of_use,600,400,200", BY_BAND),
        (
            "customer,package,discount (peak),discounts.flat,valley_discount\nA,time of use,-150,50,250",
            BY_BAND,
        ),
        ("用户,套餐,峰,平段电价,低谷(元/kWh)\nA,分时电价,600,400,0.2", BY_BAND),
        ('[{"customer": "A", "package": "fixed", "discount": 30, "fee": null}]', fixed(30)),
    ],
)
def test_terms_are_read_as_traders_write_them(table, tariffs):
    accounts = read(table)
    assert (accounts.tariffs, accounts.notices) == ({"A": tariffs}, [])


def test_a_number_that_excel_stripped_of_its_zeros_still_finds_its_meter():
    table = as_xlsx(
        [
            ["序号", "户名", "户号", "套餐", "优惠"],
            [1, "甲", 42, "固定价格", 1],
            [2, "乙", "007", "固定价格", 2],
        ]
    )
    assert read(table, ["0042", "007"]).tariffs == {"0042": fixed(1), "007": fixed(2)}
    assert read(table, ["乙", "甲"]).tariffs == {"甲": fixed(1), "乙": fixed(2)}


def test_customers_that_differ_only_in_leading_zeros_stay_apart():
    table = "customer,package,discount\n007,fixed,1\n7,fixed,2"
    assert read(table, ["7", "007"]).tariffs == {"007": fixed(1), "7": fixed(2)}
    with pytest.raises(InvalidInput, match='Cell A3: "7" could be any of the meters "07", "007"'):
        read(table, ["07", "007"])


@pytest.mark.parametrize("rest", ["*", "default", "(Others)", "其他用户", "默认"])
def test_the_default_row_serves_the_rest_and_a_customer_in_only_one_table_is_named(rest):
    accounts = read(f"customer,package,discount\nA,fixed,1\n{rest},fixed,2\nZ,fixed,3", ["A", "B"])
    assert accounts.tariffs == {"A": fixed(1), "B": fixed(2)}
    named = {notice.code: notice.message.rpartition(": ")[2] for notice in accounts.notices}
    assert named == {"accounts_without_meter": '"Z".', "default_tariffs": '"B".'}


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("customer,package,discount,rebate\nA,fixed,1,5", "columns_not_read"),
        ("customer,package,fee\nA,indexed,0.008", "price_unit"),
    ],
)
def test_what_may_change_a_bill_is_pointed_out(table, code):
    assert [notice.code for notice in read(table).notices] == [code]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("", "No row has the headings"),
        ("customer,discount\nA,1", "No row has the headings"),
        ("who,package,discount\nZ,fixed,1", "/column: No column names the customers"),
        ("customer,package,discount\nZ,fixed,1", 'have no row: "A"(.|\n)*not billed: "Z"'),
        ("customer,package,discount\nY,fixed,1\nZ,fixed,1\n*,fixed,1", "None of its customers"),
        ("customer,package,discount\nA,flexi,1", 'Cell B2: "flexi" is not a package'),
        ("customer,package,discount\nA,,\n*,fixed,1", "Cell B2"),
        ("customer,package,discount\n\nA,fixed,", "Cell C3: .* needs a value"),
        ("customer,package,discount\nA,indexed,", 'Row 2: .* needs a value in one of these columns: "fee"'),
        ("customer,package,discount\nA,fixed,5%", "Cell C2: .* not an amount"),
        ("客户,套餐,优惠(%)\nA,固定价格,5", "not money per MWh"),
        ("客户,套餐,服务费(元/月)\nA,现货联动,500", "not money per MWh"),
        ("单位：元/千瓦时\n客户,套餐,服务费\nA,现货联动,16", "Cell C3: 16000 a MWh is far from"),
        ("客户,套餐,比例(固定部分)\nA,比例分成,70%", 'needs a value .* not read: "比例.固定部分."'),
        ("customer,package,ratio\nA,split,80", "Cell C2: .* not a share"),
        ("customer,package,price\nA,fixed,0.42", "Cell C2: 0.42 a MWh is far from"),
        ("customer,package,price (CNY/kWh)\nA,fixed,420", "Cell C2: 420000 a MWh is far from"),
        ("customer,package,peak,flat,valley\nA,tou,5,10,20", "If it is a discount"),
        ("customer,package,price,cap\nA,fixed,420,430", 'Cell D2: .* has no "cap"'),
        ("customer,package,price,discount\nA,fixed,420,10", "Row 2: .* do not add up"),
        ("customer,package,ratio,floor,cap\nA,capped,1,500,400", "Row 2: Floor .500. is above Cap"),
        ("customer,package,discount\nA,fixed,1\nA,fixed,2", 'Cell A3: "A" is already in row 2'),
        ("customer,package,discount\nA,fixed,1\n,fixed,2", "Cell A3: The customer is missing"),
        ("customer,package,price,电价\nA,fixed,400,410", "mean the same"),
    ],
)
def test_a_fault_names_its_cell_or_row(table, said):
    with pytest.raises(InvalidInput, match=said):
        read(table)
