import io
import zipfile
from contextlib import suppress

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from dualtier import InvalidInput
from dualtier.files.tables.schema import Limits
from tests.support.exports import (
    as_records,
    as_text,
    as_xls,
    as_xlsx,
    by_day,
    made_up_values,
    read,
    refused,
    stamped,
)

ROWS = stamped(made_up_values())
DAMAGED = {
    "nothing": (b"", "empty"),
    "a header alone": (b"time,price\n", "no rows"),
    "half an xlsx": (as_xlsx(ROWS)[:3000], "damaged"),
    "half an xls": (as_xls(ROWS)[:3000], "damaged"),
    "half a JSON list": (as_records(ROWS)[:500], "Not valid JSON"),
    "deep JSON": (b"[" * 100_000, "nested"),
    "an image": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "damaged"),
    "a stray byte": (as_text([["时间", "电价"], *ROWS[1:]]).replace(b"03:00", b"\xff03:00", 1), "line 5"),
    "a web page": (b"<html><table><tr><td>1</td></tr></table></html>", "web page"),
    "a stray quote": (as_text(ROWS).replace(b"03:00,", b'03:00,"', 1), "line 5"),
    "daily values": (as_text(ROWS[:1] + [[row[0][:10], 5.5] for row in ROWS[1::24]]), "no column has times"),
    "every other hour": (as_text(ROWS[:1] + ROWS[1::2]), "120 minutes"),
    "half a day": (as_text(ROWS[:13]), "No day is complete"),
    "25 bare numbers": (b"1.5\n" * 25, "25 rows"),
}


@pytest.mark.parametrize("kind", DAMAGED)
def test_a_file_that_is_unfit_is_refused_with_the_cause(kind):
    raw, cause = DAMAGED[kind]
    assert cause in refused(raw, "file")


@pytest.mark.parametrize("save", [as_text, as_records, as_xlsx, as_xls])
def test_bytes_and_cells_are_limited(save):
    assert "1,000 bytes" in refused(save(ROWS), "file", limits=Limits(file_bytes=1000))
    assert "100 cells" in refused(save(ROWS), "file", limits=Limits(cells=100))


def test_a_small_workbook_that_unpacks_to_a_huge_one_is_refused():
    file = io.BytesIO(as_xlsx(ROWS))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(2_000_000))
    assert "unpacks to" in refused(file.getvalue(), "file", limits=Limits(unpacked_bytes=1_000_000))


def test_a_cell_in_the_far_corner_of_a_sheet_does_not_end_the_process():
    with xlsxwriter.Workbook(file := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 2)
    assert "stray cells" in refused(file.getvalue(), "file")


@settings(max_examples=300, deadline=None, derandomize=True)
@given(
    st.sampled_from([as_text(ROWS), as_text(by_day(made_up_values())), as_records(ROWS)]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 400), st.text('0123456789:-/.,;"\n 年', max_size=6))),
)
def test_a_mangled_file_gives_whole_days_or_a_refusal(raw, cuts):
    for place, length, patch in cuts:
        start = int(place * len(raw))
        raw = raw[:start] + patch.encode() + raw[start + length :]
    with suppress(InvalidInput):
        table = read(raw)
        assert {len(day) for day in table.values} in ({24}, {48}, {96}, {288})
