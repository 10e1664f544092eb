"""Made-up exports of every kind, written from values that are known beforehand."""

import csv
import io
import json
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest
import xlsxwriter
import xlwt

from dualtier import InvalidInput
from dualtier.files.tables.importer import import_table
from dualtier.files.tables.schema import ImportOptions, Limits

DATES = [date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1)]


def made_up_values(periods=24, days=3):
    """Some are negative and some above a thousand."""
    return np.random.default_rng(periods).uniform(-80, 1500, (days, periods)).round(2).tolist()


def clock(minute):
    return f"{minute // 60:02}:{minute % 60:02}"


def intervals(values, dates=DATES):
    """The start, the end and the value of each period."""
    for day, row in zip(dates, values, strict=False):
        step = timedelta(days=1) / len(row)
        for period, value in enumerate(row):
            start = datetime.combine(day, time()) + period * step
            yield start, start + step, value


def stamped(values, dates=DATES, header="price (CNY/MWh)", spelling="%Y-%m-%d %H:%M"):
    return [
        ["time", header],
        *([start.strftime(spelling), value] for start, _, value in intervals(values, dates)),
    ]


def by_day(values, dates=DATES, title="price (CNY/MWh)"):
    step = 1440 // len(values[0])
    header = ["date", *map(clock, range(step, 1441, step))]
    return [[title], header, *([str(day), *row] for day, row in zip(dates, values, strict=False))]


def row_per_customer_and_day(book):
    """`book` is {label: {date: [MWh]}}."""
    rows = [[label, str(day), "MWh", *values] for label, days in book.items() for day, values in days.items()]
    step = 1440 // (len(rows[0]) - 3)
    return [["用户名称", "日期", "单位", *map(clock, range(step, 1441, step))], *rows]


def row_per_customer_and_interval(book):
    rows = ([label, *row] for label, days in book.items() for row in stamped(days.values(), days)[1:])
    return [["户号", "时间", "电量(MWh)"], *rows]


def column_per_customer(book):
    columns = [dict(stamped(days.values(), days)[1:]) for days in book.values()]
    times = sorted({time for column in columns for time in column})
    return [["时间", *book], *([time, *(column.get(time, "") for column in columns)] for time in times)]


# Each with what the option `by` is given.
BOOK_LAYOUTS = [
    (row_per_customer_and_day, "用户名称"),
    (row_per_customer_and_interval, "户号"),
    (column_per_customer, "columns"),
]


def as_text(rows, encoding="utf-8", delimiter=",", number=str):
    text = io.StringIO()
    cells = ([number(cell) if isinstance(cell, float) else cell for cell in row] for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(cells)
    return text.getvalue().encode(encoding)


def as_records(rows):
    header, *body = (row for row in rows if len(row) > 1)
    return json.dumps([dict(zip(map(str, header), row, strict=True)) for row in body], default=str).encode()


def as_xlsx(rows=None, **sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd hh:mm"}) as workbook:
        for name, cells in (sheets or {"Sheet1": rows}).items():
            sheet = workbook.add_worksheet(name)
            for index, row in enumerate(cells):
                sheet.write_row(index, 0, row)
    return file.getvalue()


def as_xls(rows):
    file, workbook = io.BytesIO(), xlwt.Workbook()
    sheet, dated = workbook.add_sheet("Sheet1"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for index, row in enumerate(rows):
        for place, cell in enumerate(row):
            sheet.write(index, place, cell, *([dated] if isinstance(cell, date | time) else []))
    workbook.save(file)
    return file.getvalue()


def read(content, limits=None, **options):
    raw = content if isinstance(content, bytes) else as_text(content)
    return import_table(raw, ImportOptions(**options), limits or Limits())


def refused(content, option, **options):
    """The message of the one fault, which must point at this option."""
    with pytest.raises(InvalidInput) as error:
        read(content, **options)
    [fault] = error.value.faults
    assert fault.pointer == f"/{option}", fault
    return fault.detail


def faults(content, **options):
    """The faults, by the option that each points at."""
    with pytest.raises(InvalidInput) as error:
        read(content, **options)
    return {fault.pointer[1:]: fault for fault in error.value.faults}


def warned(table):
    return {warning.code: warning.message for warning in table.warnings}
