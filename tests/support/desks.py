"""A made-up desk's files, small enough to settle by hand."""

from click.testing import CliRunner

import dualtier
from dualtier.files.book.reader import with_files
from dualtier.files.book.schema import File
from dualtier.files.tables.schema import LOCAL_LIMITS, ImportOptions
from dualtier_cli.main import cli

DAYS = ["2026-05-30", "2026-05-31", "2026-06-01"]
BANDS = ["低谷"] * 8 + ["平段"] * 10 + ["高峰"] * 4 + ["平段"] * 2
HOUR_ENDS = ",".join(f"{hour:02}:00" for hour in range(1, 25))


def hours(first, last):
    return [float(first <= hour < last) for hour in range(24)]


def prices_csv(days=DAYS, real_time=300, day_ahead=280):
    rows = (f"{day},{hour:02}:00,{day_ahead},{real_time}" for day in days for hour in range(1, 25))
    return "\n".join(["日期,时刻,日前电价(元/MWh),实时电价(元/MWh)", *rows])


def meters_csv(days=DAYS, **mwh):
    """Each customer uses the same in every hour."""
    mwh = mwh or {"001": 1, "002": 2}
    rows = (f"{key},{key}厂,{day}," + ",".join([str(each)] * 24) for key, each in mwh.items() for day in days)
    return "\n".join(["单位：MWh", f"户号,户名,日期,{HOUR_ENDS}", *rows])


def small_book(**fields):
    terms = [{"price": 320}]
    document = {
        "name": "made up",
        "real_time_price": {day: [300] * 24 for day in DAYS},
        "customers": {
            key: {"meter": {day: [mwh] * 24 for day in DAYS}, "terms": terms}
            for key, mwh in (("001", 1), ("002", 2))
        },
    }
    return dualtier.book.Book.model_validate(document | fields).with_bands(BANDS)


def uploaded(kind, text, book=None, **options):
    file = File(kind, f"{kind}.csv", text.encode(), ImportOptions(**options))
    return with_files(book or small_book(), [file], LOCAL_LIMITS)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def command(*arguments):
    return CliRunner().invoke(cli, [*map(str, arguments)], catch_exceptions=False)
