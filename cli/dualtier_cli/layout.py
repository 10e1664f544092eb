"""Tables and lists outside a report. Everything goes in as `Text`, so that no name is read as markup."""

from collections.abc import Iterable, Iterator, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text


def show(*parts: RenderableType) -> None:
    console = Console(highlight=False)
    for part in parts:
        console.print(part)


def heading(text: str) -> Text:
    return Text(f"\n{text}", "bold")


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> Table:
    """The first `labels` columns are words and the others figures, which are folded but never cut."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, header_style="dim")
    for index, column in enumerate(columns):
        grid.add_column(Text(column), justify="left" if index < labels else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(Text, row))
    return grid


def notices(title: str, messages: Sequence[str], colour: str) -> Iterator[RenderableType]:
    if messages:
        grid = Table.grid(padding=(0, 1), pad_edge=True)
        grid.add_column()
        grid.add_column(overflow="fold")
        for message in messages:
            grid.add_row(Text("-", colour), Text(message, colour))
        yield heading(title)
        yield grid
