"""Folders of exports, named by a book or merged into a stored one."""

import pytest

import dualtier
from dualtier.documents.messages import translated
from dualtier.files.book.reader import book_in, files_at, read_prospects, with_files, with_workbook
from dualtier.files.book.schema import File
from dualtier.files.book.writer import written_bytes
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from tests.support.desks import DAYS, HOUR_ENDS, meters_csv, prices_csv, small_book, uploaded, write

BOOK = """
name: made up
files:
  prices: prices
  meters: {file: "meters/*.csv", by: 户号}
customers: {"*": {terms: [{price: 320}]}}
"""
DAILY = {f"prices/{day}.csv": prices_csv([day]) for day in DAYS} | {
    f"meters/{day}.csv": meters_csv([day]) for day in DAYS
}


@pytest.fixture
def read(tmp_path):
    def read(files, book=BOOK):
        write(folder := tmp_path / "desk [2026]", {"book.yaml": book, **files})
        return dualtier.book.read(folder / "book.yaml")

    return read


def profits(book):
    return [month.profit for month in dualtier.book.settle(book).months]


def one_price(heading, price, day=DAYS[0], periods=24):
    ends = (f"{n * 24 // periods:02}:{n * 1440 // periods % 60:02}" for n in range(1, periods + 1))
    return "\n".join([heading, *(f"{day},{end},{price}".lstrip(",") for end in ends)])


def test_daily_files_make_one_book_whatever_else_lies_among_them(read):
    strays = dict.fromkeys(
        ("prices/~$5月.xlsx", "prices/.DS_Store", "prices/Thumbs.db", "meters/~$a.csv"), "x"
    )
    book = read(DAILY | strays)
    assert profits(book) == [2 * 72 * 20, 72 * 20]
    assert book.day_ahead_price.to_json() == {day: [280] * 24 for day in DAYS}
    assert (book.customers["002"].name, book.file_warnings) == ("002厂", ())


@pytest.mark.parametrize(
    "files",
    [
        {
            "a.csv": one_price("日期,时刻,日前电价(元/MWh)", 280),
            "b.csv": one_price("日期,时刻,实时电价(元/MWh)", 300),
        },
        {
            "日前.csv": one_price("日期,时刻,电价(元/MWh)", 280),
            "b.csv": one_price("日期,时刻,电价(元/MWh)", 300),
        },
        {
            "日前/20260530.csv": one_price("时刻,电价(元/MWh)", 280, ""),
            "实时/2026-5-30.csv": one_price("时刻,电价(元/MWh)", 300, ""),
        },
        {
            "a.csv": one_price("日前市场出清结果\n日期,时刻,电价(元/kWh)", 0.28, periods=96),
            "b.csv": one_price("日期,时刻,电价(元/MWh)", 300),
        },
        {"a.csv": one_price("日期,时刻,日前出清电价,日前出清电力,实时出清电价", "280,9000,300")},
        {
            "a.csv": f"单位：元/MWh\n日期,市场,{HOUR_ENDS}\n"
            f"{DAYS[0]},日前{',280' * 24}\n{DAYS[0]},实时{',300' * 24}"
        },
    ],
)
def test_each_market_is_told_by_the_words_of_its_files(read, files):
    book = read({f"prices/{name}": text for name, text in files.items()} | {"meters/a.csv": meters_csv()})
    assert (book.real_time_price.to_json(), book.day_ahead_price.to_json()) == (
        {DAYS[0]: [300] * 24},
        {DAYS[0]: [280] * 24},
    )


@pytest.mark.parametrize("unknown", ["", "-", 0])
def test_tomorrows_export_gives_its_day_ahead_prices_and_leaves_the_day_open(read, unknown):
    book = read(DAILY | {"prices/2026-06-02.csv": prices_csv(["2026-06-02"], real_time=unknown)})
    assert (str(book.first_open_day), len(book.day_ahead_price)) == ("2026-06-02", 4)


def test_where_files_disagree_the_later_name_is_taken_and_both_are_named(read):
    book = read(
        DAILY
        | {f"prices/{DAYS[2]} (2).csv": prices_csv(DAYS[2:], real_time=310)}
        | {
            f"meters/{DAYS[2]} 更正.csv": meters_csv(DAYS[2:], **{"001": 1.5}),
            "meters/all.csv": meters_csv(DAYS[:2]),
        }
    )
    assert profits(book) == [2 * 72 * 20, (36 + 48) * 10]
    prices, meters = (each.message for each in book.file_warnings)
    assert (
        "name comes later, is taken: prices/2026-06-01 (2).csv over prices/2026-06-01.csv on 2026-06-01."
        in prices
    )
    assert "taken: meters/2026-06-01 更正.csv over meters/2026-06-01.csv on 2026-06-01." in meters
    assert set(book.file_warnings) <= set(dualtier.book.settle(book).warnings)


def test_a_warning_that_every_file_gives_is_said_once(read):
    [warning] = read({name: text.replace("单位：MWh\n", "") for name, text in DAILY.items()}).file_warnings
    assert warning.code == "unit_assumed"
    assert all(f"meters/{day}.csv" in translated(warning.message, "zh") for day in DAYS)


def test_registers_in_daily_files_follow_on_from_the_day_before(read):
    def registers(day):
        return f"单位：MWh\n户号,日期,{HOUR_ENDS}\n001,{DAYS[day]}," + ",".join(
            str(5000 + 24 * day + n) for n in range(1, 25)
        )

    files = {"prices/a.csv": prices_csv()} | {f"meters/{day}.csv": registers(day) for day in range(3)}
    with pytest.raises(dualtier.InvalidInput, match="registers"):
        read(files)
    meter = read(files, BOOK.replace("by: 户号", "by: 户号, registers: differences")).customers["001"].meter
    assert meter.values[1:].tolist() == [[1] * 24] * 2


def readings(*rows, title="单位：MWh"):
    """Each row has a customer, the index of a day, and 24 values."""
    lines = (",".join(map(str, [key, DAYS[day], *values])) for key, day, values in rows)
    return "\n".join([title, f"户号,日期,{HOUR_ENDS}", *lines])


def with_meters(*tables):
    return {"prices/a.csv": prices_csv()} | {f"meters/{n}.csv": each for n, each in enumerate(tables)}


USE = [1, 3, 2] * 8
AS_REGISTERS = BOOK.replace("by: 户号", "by: 户号, registers: differences")


@pytest.mark.parametrize(
    "name",
    [
        "**甲厂**",
        "`甲厂`",
        "<b>甲厂</b>",
        "甲厂<br>",
        "甲厂&nbsp;",
        "甲厂_x000D_",
        "甲\t厂",
        "甲\xad厂",
        "\u202a甲厂\u202c",
    ],
)
def test_markup_and_unseen_characters_make_no_second_customer(read, name):
    first, second = ("甲厂", 0, USE), (name, 1, USE)
    book = read(with_meters(readings(first, second), readings((name, 2, USE))))
    assert {key: each.meter.values.sum() for key, each in book.customers.items()} == {"甲厂": 3 * 48}
    assert [*uploaded("meters", readings(second), book, by="户号").customers] == ["甲厂"]
    assert profits(uploaded("accounts", f"户号,套餐,电价\n{name},固定价格,301", book)) == [96, 48]


def test_a_tab_in_a_customers_only_name_is_a_space(read):
    assert [*read(with_meters(readings(("甲\t厂", 0, USE)))).customers] == ["甲 厂"]


def test_an_id_that_lost_its_zeros_in_one_file_is_the_same_customer_unless_a_file_has_both(read):
    first, second = (
        readings(("007", 0, USE), ("08", 0, USE), ("8", 0, USE)),
        readings(("7", 1, USE), ("8", 1, USE)),
    )
    book = read(with_meters(first, second))
    assert {key: len(each.meter) for key, each in book.customers.items()} == {"007": 2, "08": 1, "8": 2}


@pytest.mark.parametrize("others", [[], [("a", 0, USE)]])
def test_a_register_that_never_moves_is_not_billed_in_silence(read, others):
    [warning] = read(with_meters(readings(("idle", 0, [5123.4] * 24), *others))).file_warnings
    assert '"idle" never change' in warning.message


def test_a_register_that_never_moves_under_a_title_that_says_so_stops_and_then_uses_nothing(read):
    rows = [("idle", day, [5123.4] * 24) for day in range(3)]
    with pytest.raises(dualtier.InvalidInput, match="called a register"):
        read(with_meters(readings(*rows, title="电能示值(MWh)")))
    assert not read(with_meters(readings(*rows)), AS_REGISTERS).customers["idle"].meter.values.any()


def test_an_upload_of_one_days_registers_asks_for_the_day_before(read):
    days = [("a", day, range(5001 + 24 * day, 5025 + 24 * day)) for day in range(3)]
    book = read(with_meters(readings(*days[:2])), AS_REGISTERS)
    alone, both = (
        uploaded("meters", readings(*days[first:]), book, by="户号", registers="differences")
        for first in (2, 1)
    )
    assert "day_before_needed" in [each.code for each in alone.file_warnings]
    assert (both.customers["a"].meter.values[1:].sum(), both.file_warnings) == (48, ())


def test_a_row_for_the_rest_says_whose_stored_terms_it_leaves_as_they_are():
    book = uploaded("accounts", "户号,套餐,电价\n001,固定价格,400\n*,固定价格,350")
    [warning] = book.file_warnings
    assert (warning.code, warning.message[-6:]) == ("default_row_unused", '"002".')


def test_a_workbooks_row_for_the_rest_bills_the_stored_customers_who_have_none():
    book = small_book()
    written = {"name": "made up", "customers": {"*": {"terms": [{"price": 310}]}}}
    edited = with_workbook(book, written_bytes(written, 24, "xlsx", "zh"), LOCAL_LIMITS)
    assert ([each.terms[0].price for each in edited.customers.values()], edited.file_warnings) == (
        [310] * 2,
        (),
    )


def test_finer_meters_are_summed_to_the_periods_of_the_prices(tmp_path):
    write(tmp_path, {"a.csv": one_price("日期,时刻,电量(kWh),户号", "250,007", periods=96)})
    prospects, warnings = read_prospects(
        files_at("meters", "a.csv", ImportOptions(by="户号"), tmp_path), small_book()
    )
    assert (prospects["007"]["meter"].to_json(), warnings) == ({DAYS[0]: [1] * 24}, [])


def test_a_lone_prospect_is_named_for_its_file_and_an_exports_date_is_no_flow_of_energy(tmp_path):
    write(tmp_path, {"甲厂.csv": "# Exported: 2026-05-03\n" + one_price("日期,时刻,电量(kWh)", "500")})
    prospects, _warnings = read_prospects(
        files_at("meters", "甲厂.csv", ImportOptions(), tmp_path), small_book()
    )
    assert {key: each["meter"].to_json() for key, each in prospects.items()} == {
        "甲厂": {DAYS[0]: [0.5] * 24}
    }


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"prices/a.csv": prices_csv()}, r"/files/meters/0/file: meters/\*.csv: No file is there"),
        (DAILY | {"prices/notes.txt": "call the exchange"}, "prices/notes.txt: It is empty, or has no rows"),
        (DAILY | {"meters/a.csv": meters_csv().replace("户号", "编码")}, "meters/a.csv: by"),
    ],
)
def test_a_file_that_cannot_be_read_is_named(read, files, said):
    with pytest.raises(dualtier.InvalidInput, match=said):
        read(files)


def test_an_uploaded_book_opens_no_path():
    with pytest.raises(dualtier.InvalidInput, match="cannot be opened from here"):
        book_in(BOOK.encode(), "", None, LOCAL_LIMITS)


def test_uploads_start_a_book_and_then_add_to_it():
    files = [
        File("prices", "p.csv", prices_csv(DAYS[:2]).encode()),
        File("meters", "m.csv", meters_csv(DAYS[:2]).encode(), ImportOptions(by="户号")),
        File("accounts", "a.csv", "户号,套餐,电价\n*,固定价格,320".encode()),
    ]
    book = with_files("made up", files, LOCAL_LIMITS)
    later = uploaded(
        "meters", meters_csv(DAYS[1:]), uploaded("prices", prices_csv(DAYS[1:]), book), by="户号"
    )
    assert (profits(book), profits(later), later.file_warnings) == ([2 * 72 * 20], [2 * 72 * 20, 72 * 20], ())
    assert profits(uploaded("accounts", "户号,套餐,电价\n002,固定价格,300", later)) == [2 * 24 * 20, 24 * 20]
    revised = uploaded("meters", meters_csv(DAYS[2:], **{"001": 2}), later, by="户号")
    assert ([each.code for each in revised.file_warnings], profits(revised)[1]) == (
        ["readings_revised"],
        96 * 20,
    )
