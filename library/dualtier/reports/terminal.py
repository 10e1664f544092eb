"""A report as plain text that fits a terminal. It has all that the page has, but for the charts."""

import re
from collections.abc import Iterator, Sequence

from dualtier.reports.blocks import Report, Section, TableBlock
from dualtier.reports.language import Speaker
from dualtier.reports.widths import padded, width, wrapped

_GAP = "  "
_WIDEST_PROSE = 100
_NARROWEST_WORDS = 14  # a column of words is not wrapped tighter than this
# A name must not move the cursor, recolour the screen or reverse the figures after it.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def as_text(report: Report, say: Speaker, columns: int = 80) -> str:
    prose = min(columns, _WIDEST_PROSE)
    headlines = TableBlock(["", "", ""], [[each.label, each.figure, each.unit] for each in report.headlines])
    warnings = [say.sentences(each.text, each.detail) for each in report.warnings]
    paragraphs = [
        [line for each in report.assumptions for line in _item("! ", each.text, prose)],
        _heading(f"{report.kind} · {report.title}", "=", prose),
        list(_table(headlines, columns)),
        [line for sentence in report.lead for line in _lines(sentence, prose)],
        [*_table(report.outcome, columns), *_lines(report.outcome.caption, prose)] if report.outcome else [],
        _heading(say("Warnings"), "-", prose)
        + [line for each in warnings for line in _item("- ", each, prose)]
        if warnings
        else [],
        *(each for section in report.sections for each in _section(section, columns, prose)),
        _lines(report.footer, prose),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _section(section: Section, columns: int, prose: int) -> Iterator[list[str]]:
    if section.tables:
        yield _heading(section.title, "-", prose) + _lines(section.note, prose)
    for table in section.tables:
        yield [*_lines(table.caption, prose), *_table(table, columns)]


def _heading(text: str, rule: str, columns: int) -> list[str]:
    lines = _lines(text, columns)
    return [*lines, rule * max(map(width, lines))]


def _lines(text: str, columns: int) -> list[str]:
    return wrapped(_CONTROLS.sub(" ", text), columns)


def _item(mark: str, text: str, columns: int) -> list[str]:
    lines = _lines(text, columns - len(mark))
    return [(" " * len(mark) if index else mark) + line for index, line in enumerate(lines)]


def _table(table: TableBlock, columns: int) -> Iterator[str]:
    """Words are wrapped, and figures never are. Columns that still do not fit go on below, by the first."""
    if not table.rows:
        return
    texts = [[_CONTROLS.sub(" ", str(cell)) for cell in row] for row in (table.columns, *table.rows)]
    is_figures = [table.holds_figures(index) for index in range(len(table.columns))]
    most = [max(map(width, column)) for column in zip(*texts, strict=True)]
    least = [_least_width(table, index, most[index]) for index in range(len(most))]
    for part, chosen in enumerate(_groups(least, columns)):
        sizes = {index: most[index] for index in chosen}
        while sum(sizes.values()) + len(_GAP) * (len(chosen) - 1) > columns:
            loosest = max(
                chosen, key=lambda index: (sizes[index] > least[index], is_figures[index], sizes[index])
            )
            if sizes[loosest] <= least[loosest]:
                break
            sizes[loosest] -= 1
        yield from [""] * bool(part)
        for row in texts:
            cells = {index: wrapped(row[index], size) for index, size in sizes.items()}
            for line in range(max(map(len, cells.values()))):
                yield _GAP.join(
                    padded(lines[line] if line < len(lines) else "", sizes[index], right=is_figures[index])
                    for index, lines in cells.items()
                ).rstrip()


def _least_width(table: TableBlock, column: int, most: int) -> int:
    if not table.holds_figures(column):
        return min(most, _NARROWEST_WORDS)
    cells = [row[column] for row in table.rows]
    words = [
        word for text in (table.columns[column], *cells) if isinstance(text, str) for word in text.split()
    ]
    figures = [width(str(cell)) for cell in cells if not isinstance(cell, str)]
    return max(*figures, *(min(width(word), _NARROWEST_WORDS) for word in words), 1)


def _groups(widths: Sequence[int], columns: int) -> list[list[int]]:
    groups = [[0]]
    for index in range(1, len(widths)):
        needed = sum(widths[each] + len(_GAP) for each in groups[-1]) + widths[index]
        if needed > columns and len(groups[-1]) > 1:
            groups.append([0])
        groups[-1].append(index)
    return groups
