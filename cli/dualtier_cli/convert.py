"""dualtier convert"""

from pathlib import Path

import click

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, located
from dualtier.files.formats import format_to_write
from dualtier.files.paths import blaming, read_bytes, shown, write_bytes
from dualtier.files.scenarios.writer import write_scenario
from dualtier.files.tables.schema import LOCAL_LIMITS
from dualtier.scenario.consistency import check_scenario
from dualtier_cli.jobs import read_scenario
from dualtier_cli.language import lang_option, tell
from dualtier_cli.options import FILE


@click.command()
@click.argument("source", metavar="IN", type=FILE)
@click.argument("target", metavar="OUT", type=click.Path(dir_okay=False, path_type=Path))
@lang_option
def convert(source: Path, target: Path, lang: Language) -> None:
    """Write a scenario or a book as .json, .yaml or .xlsx, with the numbers of any files that it names."""
    from dualtier.files.book.reader import holds_a_book, read
    from dualtier.files.book.writer import book_bytes

    if target.exists() and source.exists() and target.samefile(source):
        detail = _("It is the same file as the one to convert, whose notes would be lost. Give another name.")
        raise InvalidInput([Fault(pointer="", detail=located(shown(target), detail))])
    if source.is_file() and holds_a_book(read_bytes(source), source.suffix, LOCAL_LIMITS):
        book = read(source)
        for notice in book.file_warnings:
            tell(notice.message)
        write_bytes(target, book_bytes(book, format_to_write(target), lang))
    else:
        document = read_scenario(source)
        with blaming({"": source}):
            scenario = check_scenario(document)
        write_scenario(scenario, target, lang)
    tell(_("Wrote {file}", file=shown(target)))


COMMANDS = (convert,)
