"""Nothing is misread in silence: a doubt stops the import and names its option, and a flaw is reported."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support.exports import (
    DATES,
    as_records,
    as_text,
    as_xlsx,
    by_day,
    made_up_values,
    read,
    refused,
    stamped,
    warned,
)

VALUES = made_up_values()


def with_columns(*names):
    """The first holds `VALUES`."""
    return [["time", *names], *([*row, *[7.5] * (len(names) - 1)] for row in stamped(VALUES)[1:])]


def test_of_several_value_columns_one_must_be_named():
    rows = with_columns("Day-Ahead Price", "Real-Time Price", "load (MW)")
    assert '"Day-Ahead Price", "Real-Time Price", "load (MW)"' in refused(rows, "column")
    assert "more than one" in refused(rows, "column", column="price")
    assert '"load (MW)"' in refused(rows, "column", column="wind")
    assert read(rows, column="DAY-AHEAD").values == VALUES
    assert read(rows, quantity="power").values == [[7.5] * 24] * 3


@pytest.mark.parametrize("names", [("day_ahead", "real_time"), ("日前", "实时"), ("price", "x"), ("a", "a")])
def test_no_column_of_values_is_passed_over(names):
    assert "several" in refused(with_columns(*names), "column")


def test_counts_and_ids_are_not_values():
    assert read(with_columns("totalMwh", "customerCount", "户号")).values == VALUES


def test_of_several_sheets_one_must_be_named_unless_the_rest_are_notes():
    notes = [["Exported", "2026-01-05"], ["Version", 2]]
    assert read(as_xlsx(notes=notes, March=stamped(VALUES))).values == VALUES
    workbook = as_xlsx(March=stamped(VALUES), April=stamped(VALUES[::-1]))
    assert '"March", "April"' in refused(workbook, "sheet")
    assert read(workbook, sheet="april").values == VALUES[::-1]


def test_day_or_month_first_is_asked_only_if_no_date_shows_it():
    early = [date(2026, 2, day) for day in (1, 2, 3)]
    rows = stamped(VALUES, early, spelling="%d/%m/%Y %H:%M")
    assert "2026-02-01 (dmy) or 2026-01-02 (mdy)" in refused(rows, "date_order")
    assert read(rows, date_order="dmy").dates == early
    assert read(rows, date_order="mdy").dates == [date(2026, month, 2) for month in (1, 2, 3)]
    assert read(stamped(VALUES, early, spelling="%d.%m.%Y %H:%M")).dates == early
    assert "28/02/2024" in refused(stamped(VALUES, spelling="%d/%m/%Y %H:%M"), "date_order", date_order="mdy")


def test_dates_in_both_orders_are_refused():
    rows = stamped(VALUES, spelling="%d/%m/%Y %H:%M") + stamped(VALUES, spelling="%m/%d/%Y %H:%M")[1:]
    assert "No one order" in refused(rows, "file")


def test_repeated_rows_that_disagree_are_not_chosen_between():
    rows = [*stamped(VALUES), ["2024-02-28 02:00", 9999.0]]
    assert f"{VALUES[0][2]} on line 4 and 9999.0 on line 74" in refused(rows, "repeats")
    kept = [read(rows, repeats=keep).values[0][2] for keep in ("first", "last", "mean")]
    assert kept == [VALUES[0][2], 9999, (VALUES[0][2] + 9999) / 2]


def test_series_that_share_their_rows_are_told_apart_by_a_label():
    _, header, *days = by_day(VALUES)
    rows = [
        ["类型", *header],
        *(["日前", *day] for day in days),
        *(["实时", day[0], *[1.5] * 24] for day in days),
    ]
    assert "类型=日前" in refused(rows, "where")
    assert read(rows, where="类型=日前").values == VALUES


def test_time_columns_that_differ_are_not_chosen_between():
    rows = [["bid", "delivery", "price"]]
    rows += (
        [bid[0], *row]
        for bid, row in zip(
            stamped(VALUES, [day - timedelta(1) for day in DATES])[1:], stamped(VALUES)[1:], strict=True
        )
    )
    assert '"bid" and by "delivery"' in refused(rows, "time_column")
    assert read(rows, time_column="delivery").dates == DATES


def test_start_or_end_is_asked_only_if_the_times_do_not_show_it():
    rows = [*stamped(VALUES), ["2024-03-02 00:00", 5.0]]
    assert "start or its end" in refused(rows, "stamps")
    assert read(rows, stamps="start").values == VALUES
    assert read(rows, stamps="end").values[2] == [*VALUES[2][1:], 5]
    assert read([["Hour Ending", "price"], *rows[1:]]).values[2] == [*VALUES[2][1:], 5]


def test_a_day_of_25_points_needs_to_be_told_which_is_spare():
    _, header, *days = by_day(VALUES)
    rows = [["date", "00:00", *header[1:]], *([day[0], 5.0, *day[1:]] for day in days)]
    assert "both 00:00 and 24:00" in refused(rows, "stamps")
    assert read(rows, stamps="end").values == VALUES
    assert read(rows, stamps="start").values == [[5, *day[:-1]] for day in VALUES]


@pytest.mark.parametrize(
    ("cells", "delimiter", "first", "assumed"),
    [
        (["1.234", "2.345"], ",", 1.234, False),
        (["1,234", "2,345"], ",", 1234, True),
        (["1,234", "2,345"], ";", 1.234, True),
        (["1.234", "987"], "\t", 1234, True),
        (["1.234", "2,5"], ";", 1234, False),
        (["1,234", "0,345"], "\t", 1.234, False),
        (["1 234,5", "2"], ";", 1234.5, False),
        (["−12.5", "¥3"], ",", -12.5, False),
        (["(1,200.5)", "1e3"], ",", -1200.5, False),
    ],
)
def test_the_decimal_mark_is_settled_for_the_whole_column(cells, delimiter, first, assumed):
    table = read(as_text(stamped([cells * 12]), delimiter=delimiter))
    assert (table.values[0][0], "decimal_assumed" in warned(table)) == (first, assumed)


def test_a_mark_that_could_be_either_is_asked():
    raw = as_text(stamped([["1.234", "2.345"] * 12]), delimiter=";")
    assert "1234 with a decimal comma" in refused(raw, "decimal")
    assert read(raw, decimal="comma").values[0][0] == 1234


def test_a_number_that_its_comma_split_in_two_is_refused():
    assert "3 cells" in refused(as_text(stamped(VALUES), number="{:,}".format).replace(b'"', b""), "file")


@pytest.mark.parametrize("gap", ["", "-", "N/A", "#DIV/0!", "nan", "inf", "12..5", "1_000", "50%"])
def test_a_day_with_a_gap_is_skipped_with_its_reason(gap):
    rows = stamped(VALUES)
    rows[30][1] = gap
    table = read(rows)
    assert (table.values, [each.date for each in table.skipped]) == (VALUES[::2], [DATES[1]])
    assert "05:00: line 31" in table.skipped[0].reason


def test_absent_and_unfinished_days_are_listed_too():
    days = [date(2026, 1, day) for day in (1, 3, 4)]
    table = read(stamped(VALUES, days)[:-5])
    assert [(each.date.day, each.reason[:15]) for each in table.skipped] == [
        (2, "The file has no"),
        (4, "No value for 5 "),
    ]


def test_a_day_with_finer_periods_than_the_rest_is_not_thinned_out():
    many = made_up_values(days=9)
    dates = [date(2026, 1, day) for day in range(1, 11)]
    quarters = made_up_values(96)[0]
    table = read(stamped([*many, quarters], dates))
    assert table.values[:9] == many
    assert table.values[9] == pytest.approx(
        [sum(quarters[4 * hour : 4 * hour + 4]) / 4 for hour in range(24)]
    )


def test_a_day_of_zeros_is_kept_and_flagged_but_single_zeros_are_not():
    values = [[0.0, *VALUES[0][1:]], [0.0] * 24, VALUES[2]]
    table = read(stamped(values))
    assert table.values == values
    assert "zero on 2024-02-29," in warned(table)["zero_day"]


def test_a_meters_running_total_and_times_in_utc_are_flagged():
    totals = [[100.5 * (24 * day + hour) for hour in range(24)] for day in range(3)]
    table = read(stamped(totals, header="kWh", spelling="%Y-%m-%dT%H:%MZ"))
    assert set(warned(table)) == {"running_total", "utc_times"}


@pytest.mark.parametrize("periods", [24, 96])
@pytest.mark.parametrize(
    ("day", "hour"), [(date(2026, 3, 29), 2), (date(2026, 3, 29), 1), (date(2026, 3, 8), 2)]
)
def test_the_hour_that_clocks_skip_is_interpolated(day, hour, periods):
    ramp = [10.0 * period for period in range(periods)]
    table = read([row for row in stamped([ramp], [day], "EUR/MWh") if f" {hour:02}:" not in row[0]])
    assert table.values == [ramp]
    assert str(day) in warned(table)["clock_change"]


@pytest.mark.parametrize(("day", "hour"), [(date(2026, 10, 25), 2), (date(2026, 11, 1), 1)])
def test_the_hour_that_clocks_repeat_is_averaged(day, hour):
    table = read([*stamped([[10.0] * 24], [day], "EUR/MWh"), [f"{day} {hour:02}:00", 20.0]])
    assert table.values == [[15 if period == hour else 10 for period in range(24)]]
    assert set(warned(table)) == {"clock_change"}


def test_a_missing_hour_on_any_other_day_is_a_gap():
    table = read([row for row in stamped(VALUES) if row[0] != "2024-02-29 02:00"])
    assert table.dates == DATES[::2]


def test_the_25th_period_of_a_day_does_not_spill_into_the_next():
    days = [date(2026, 10, day) for day in (24, 25, 26)]
    rows = [[day, hour + 1, 50.5 + hour] for day in days for hour in range(25 if day.day == 25 else 24)]
    assert read([["date", "hour", "price"], *rows]).dates == days[::2]


def closing_at_midnight():
    """Each date has 01:00 to 23:00, and then the 00:00 that ends it."""
    return [
        [day, f"{hour % 24:02}:00", value]
        for day, values in zip(DATES, VALUES, strict=True)
        for hour, value in enumerate(values, 1)
    ]


@pytest.mark.parametrize("options", [{}, {"stamps": "end"}])
def test_a_midnight_that_closes_its_date_is_known_in_reverse_in_repeats_and_beside_a_gap(options):
    header, rows = ["date", "time", "price"], closing_at_midnight()
    assert read([header, *rows[::-1]], **options).values == VALUES
    assert read([header, *(row for row in rows for _ in range(2))], **options).values == VALUES
    assert read([header, *rows[:22], rows[23], rows[22], *rows[24:]], **options).values == VALUES
    assert read([header, *rows[:24], *rows[47:]], **options).values == VALUES[::2]


def test_a_midnight_that_opens_some_days_and_closes_others_is_asked_about():
    rows = closing_at_midnight()
    rows = [["date", "time", "price"], *rows[:24], rows[47], *rows[24:47], *rows[48:]]
    assert "last time on 2 of its days and the first on 1" in refused(rows, "stamps")
    assert read(rows, stamps="end").values == VALUES
    assert read(rows, stamps="start").values == [[day[-1], *day[:-1]] for day in VALUES]


def by_hour(dates):
    rows = (
        [day, hour, value]
        for day, values in zip(dates, VALUES, strict=True)
        for hour, value in enumerate(values, 1)
    )
    return [["date", "hour", "price (EUR/MWh)"], *rows]


@pytest.mark.parametrize(
    "zone", ["Asia/Shanghai", "Europe/Berlin", "Europe/London", "America/New_York", "UTC"]
)
@pytest.mark.parametrize(
    "spelt",
    [lambda at: int(at.timestamp() * 1000), lambda at: f"{at.astimezone(UTC):%Y-%m-%dT%H:%M}:00.000Z"],
)
def test_a_date_written_as_its_local_midnight_in_utc_is_the_local_date(zone, spelt):
    dates = [date(2026, 3, day) for day in (27, 28, 30)]
    written = [spelt(datetime.combine(day, time(), ZoneInfo(zone))) for day in dates]
    wide = [
        ["date", *map(str, range(1, 25))],
        *([day, *row] for day, row in zip(written, VALUES, strict=True)),
    ]
    for rows in (by_hour(written), wide):
        table = read(as_records(rows))
        assert (table.dates, table.values) == (dates, VALUES)
        assert ("utc_times" in warned(table)) == zone.startswith(("Asia", "Europe"))


def test_a_date_with_a_time_that_may_be_the_next_midnight_is_flagged_or_refused():
    table = read(by_hour([f"{day} 16:00" for day in DATES]))
    assert (table.dates, list(warned(table))) == (DATES, ["utc_times"])
    assert "that day or the next" in refused(by_hour([f"{day}T12:00Z" for day in DATES]), "file")


@pytest.mark.parametrize(
    "second",
    [["time", "a (MWh)", "b (kWh)"], ["time", "b (kWh)", "a (kWh)"], ["时间", "电量", "电价"], ["单位：MWh"]],
)
def test_a_second_header_that_differs_is_refused(second):
    rows = with_columns("a (kWh)", "b (kWh)")
    assert "second header on line 26" in refused([*rows[:25], second, *rows[25:]], "file", column="a")


def test_a_second_header_of_periods_that_differs_is_refused():
    title, header, *days = by_day(VALUES)
    rows = [title, header, days[0], [header[0], *header[:0:-1]], *days[1:]]
    assert "second header" in refused(rows, "file")


def test_a_repeated_header_a_note_and_a_table_of_totals_below_are_passed_over():
    header, *rows = stamped(VALUES)
    totals = [["statistic", header[1]], ["max", 5.0]]
    assert read([header, *rows[:24], ["page two"], header, *rows[24:], *totals]).values == VALUES


def test_parts_of_an_hour_are_never_offered_as_separate_series():
    rows = [[at, part, value + part] for at, value in stamped(VALUES)[1:] for part in (1, 2, 3)]
    assert "shorter periods" in refused([["time", "interval", "price"], *rows], "file")


@pytest.mark.parametrize("header", ["price (CNY/MWh)", "电价(元/MWh)", "电量(MWh)"])
def test_clocks_do_not_change_in_china(header):
    dates = [date(2026, 3, day) for day in (28, 29, 30)]
    table = read([row for row in stamped(VALUES, dates, header) if row[0] != "2026-03-29 02:00"])
    assert (table.dates, table.warnings) == (dates[::2], [])
    rows = [*stamped(VALUES[:1], [date(2026, 10, 25)], header), ["2026-10-25 02:00", 20.0]]
    assert "disagree" in refused(rows, "repeats")


@pytest.mark.parametrize(
    ("header", "value", "gap"),
    [
        ("MWh", -9999, True),
        ("MWh", -999.9, True),
        ("MWh", 999_999, True),
        ("MWh", 999, False),
        ("EUR/MWh", -9999, True),
        ("EUR/MWh", -999, False),
        ("EUR/MWh", 9999, False),
    ],
)
def test_a_run_of_nines_far_from_the_other_values_is_a_gap(header, value, gap):
    rows = stamped(VALUES, header=header)
    rows[30][1] = value
    assert [str(value) in each.reason for each in read(rows).skipped] == [True] * gap


def test_a_register_is_flagged_with_one_day_with_a_fall_or_by_its_name():
    totals = [[500.5 + 24 * day + hour for hour in range(24)] for day in range(3)]
    totals[1][5] = 0.0
    for values, header in ((totals[:1], "kWh"), (totals, "kWh"), (VALUES, "示值(kWh)")):
        assert list(warned(read(stamped(values, header=header)))) == ["running_total"]
