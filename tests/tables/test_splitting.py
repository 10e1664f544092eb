"""The quick ways through a text file give what the standard library gives."""

import csv
import io
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dualtier.files.tables.formats import splitting
from dualtier.files.tables.schema import Limits

DELIMITERS = st.sampled_from([",", ";", "\t", "，"])
PIECES = st.sampled_from(["", "1.5", "甲厂", "a b", " ", "\u3000", "\xa0", "?", '="007"', '5" pipe', "😀"])
CELLS = st.lists(PIECES, max_size=3).map("".join)


def split(text, delimiter):
    arrangement, texts = splitting.split(text, delimiter, Limits())
    rows, lines = arrangement.rows(texts)
    return dict(zip(lines.tolist(), rows, strict=True))


def by_the_csv_module(text, delimiter):
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows, line = {}, 1
    for row in reader:
        if any(cells := [cell.strip() for cell in row]):
            rows[line] = cells
        line = reader.line_num + 1
    return rows


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.data(), DELIMITERS, st.sampled_from(["\n", "\r\n", "\r"]), st.booleans(), st.sampled_from([5, 500]))
def test_a_file_has_the_cells_and_lines_that_the_csv_module_finds(data, delimiter, ending, closed, block):
    inside = CELLS | st.sampled_from([f"a{delimiter}b", "two\nlines"])
    cells = CELLS | inside.map(lambda cell: '"' + cell.replace('"', '""') + '"')
    rows = data.draw(st.lists(st.lists(cells, max_size=4), max_size=6))
    text = ending.join(map(delimiter.join, rows)) + ending * closed
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitting, "_CHARACTERS_AT_ONCE", block)
        assert split(text, delimiter) == by_the_csv_module(text, delimiter)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(
        st.from_regex(r"-?[0-9]{0,17}\.?[0-9]{0,17}", fullmatch=True) | st.text("-+.,09e/:甲", max_size=5)
    ),
    st.sampled_from(".,"),
)
def test_a_plain_number_is_the_float_that_python_reads_and_no_other_text_is_one(cells, point):
    def expected(cell):
        plain = re.fullmatch(r"-?[0-9]*\.?[0-9]*", cell) and 0 < sum(map(str.isdigit, cell)) <= 15
        return float(cell) if plain else math.nan

    written = [cell.translate(str.maketrans(".,", ",.")) if point == "," else cell for cell in cells]
    arrangement, texts = splitting.split(";".join([*written, "end"]), ";", Limits())
    numbers = texts.plain_numbers(arrangement.rows(texts)[0].codes[0], point)
    np.testing.assert_array_equal(numbers, [*map(expected, cells), math.nan])
