"""Computing here or on a server, with a progress bar, and with Ctrl-C keeping the best so far."""

import re
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from shutil import get_terminal_size
from typing import Any

import click
from rich import progress as bars
from rich.console import Console

from dualtier import DualtierError, InvalidInput, Progress, Scenario
from dualtier.documents.display import readable_json
from dualtier.documents.findings import Notice
from dualtier.documents.messages import Language, _, located, translated
from dualtier.files.paths import blaming, shown
from dualtier.files.scenarios.reader import read_scenario_document
from dualtier.kinds import BOOK, EVALUATE, Kind
from dualtier.reports.language import Speaker
from dualtier.reports.terminal import as_text
from dualtier.scenario.consistency import check_scenario
from dualtier_cli.language import language, tell
from dualtier_cli.report_flags import write_reports
from dualtier_client import Client, ServiceError

_PATIENCE_SECONDS = 10  # a person at a terminal wants to hear of a wrong address soon
_LINE_EVERY_SECONDS = 2
_UNKNOWN_SCREEN = (100, 24)  # as when the output goes to a file


def read_scenario(path: Path) -> Any:
    return read_scenario_document(path, tell)


def checked_scenario(document: Any, path: Path) -> Scenario:
    with blaming({"": path}):
        return check_scenario(document)


def about_file(path: Path, notice: Notice) -> Notice:
    return Notice(code=notice.code, message=located(shown(path), notice.message))


def compute(
    kind: Kind[Any, Any],
    document: Any,
    sources: Mapping[str, object],
    *,
    as_json: bool,
    report: Path | None,
    xlsx: Path | None,
    lang: Language,
    url: str | None,
    key: str | None,
    notices: Sequence[Notice] = (),
    **arguments: Any,
) -> Any:
    """Run a job on its scenario or book, and show and return its result. `sources` has the arguments' files.

    `notices` are about reading them, and join the result's warnings.
    """
    result = result_of(kind, document, sources, url, key, **arguments)
    checked = kind.reads.check(document)
    if url and kind.reads is BOOK:  # the server has not seen its files
        notices = [*notices, *checked.file_warnings]
    for notice in notices if as_json else ():
        tell(notice)
    result = result.model_copy(update={"warnings": [*notices, *result.warnings]})
    if as_json:
        click.echo(readable_json(result.model_dump(mode="json", context={"language": lang})))
    else:
        say, screen = Speaker(lang), get_terminal_size(_UNKNOWN_SCREEN)
        click.echo(as_text(kind.report(result, checked, say), say, screen.columns))
    if report or xlsx:
        write_reports(result, checked, lang, report, xlsx)
    return result


def result_of(
    kind: Kind[Any, Any],
    document: Any,
    sources: Mapping[str, object],
    url: str | None,
    key: str | None,
    **arguments: Any,
) -> Any:
    flags = {f"/{name}": "--" + name.removesuffix("_seconds").replace("_", "-") for name in arguments}
    watched: Any = nullcontext({}) if kind is EVALUATE else _watching(translated(_("Working"), language()))
    with blaming({**flags, **sources}), _runner(kind, url, key) as run, watched as hooks:
        return run(document, **arguments, **hooks)


@contextmanager
def _runner(kind: Kind[Any, Any], url: str | None, key: str | None) -> Iterator[Callable[..., Any]]:
    """The kind's function, or one that has a server run it, with the same pointers in its faults."""
    if url is None:
        yield kind.run
        return
    with Client(url, key, retry_seconds=_PATIENCE_SECONDS, lang=language()) as client:

        def run(document: Any, on_progress: Any = None, cancelled: Any = None, **options: Any) -> Any:
            with _stored(client, document) if kind.reads is BOOK else nullcontext(document) as given:
                job_id = client.submit(given, kind.name, **options)
                return client.result(job_id, on_progress=on_progress, cancelled=cancelled)

        try:
            yield run
        except ServiceError as error:
            if not error.faults:
                raise
            raise InvalidInput(
                fault.model_copy(update={"pointer": re.sub("^/(scenario|options)(?=/|$)", "", fault.pointer)})
                for fault in error.faults
            ) from None


@contextmanager
def _stored(client: Client, book: Any) -> Iterator[str]:
    """Its id, for as long as the server keeps it."""
    book_id = client.books.store(book)
    try:
        yield book_id
    finally:
        try:
            client.books.delete(book_id)
        except DualtierError as error:
            message = _("The book {id} is still on the server: {reason}", id=book_id, reason=error.text)
            tell(Notice(code="book_left", message=message))


@contextmanager
def _watching(activity: str) -> Iterator[dict[str, Any]]:
    """The `on_progress` and `cancelled` arguments of a search."""
    interrupted, last_line = False, time.monotonic()
    console = Console(stderr=True)
    columns = (
        activity,
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        "{task.description}",
    )
    bar = bars.Progress(*columns, console=console, transient=True, disable=not sys.stderr.isatty())
    task = bar.add_task("", total=1)

    def show(progress: Progress | dict[str, Any]) -> None:
        nonlocal last_line
        if isinstance(progress, Progress):
            fraction, objective = progress.fraction, progress.best_objective
        else:
            fraction, objective = progress["progress"], progress["best_objective"]
        best = (
            ""
            if objective is None
            else translated(_("best objective {value:,.0f}", value=objective), language())
        )
        bar.update(task, completed=fraction, description=best)
        if bar.disable and time.monotonic() > last_line + _LINE_EVERY_SECONDS:
            last_line = time.monotonic()
            click.echo(f"{activity}: {fraction:.0%} {best}", err=True)

    def interrupt(*_signal: object) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, usual)  # a second Ctrl-C ends the command

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        with bar:
            yield {"on_progress": show, "cancelled": lambda: interrupted}
    finally:
        signal.signal(signal.SIGINT, usual)
