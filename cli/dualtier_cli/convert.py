"""dualtier convert"""

from pathlib import Path

import click

from dualtier import InvalidInput
from dualtier.documents.findings import Fault
from dualtier.documents.messages import Language, _, located
from dualtier.files.paths import blaming, shown
from dualtier.files.scenarios.writer import write_scenario
from dualtier.scenario.consistency import check_scenario
from dualtier_cli.jobs import read_scenario
from dualtier_cli.language import lang_option, tell
from dualtier_cli.options import FILE


@click.command()
@click.argument("source", metavar="IN", type=FILE)
@click.argument("target", metavar="OUT", type=click.Path(dir_okay=False, path_type=Path))
@lang_option
def convert(source: Path, target: Path, lang: Language) -> None:
    """Write a scenario as .json, .yaml or .xlsx, with the numbers of any files that it names."""
    if target.exists() and source.exists() and target.samefile(source):
        detail = _("It is the same file as the one to convert, whose notes would be lost. Give another name.")
        raise InvalidInput([Fault(pointer="", detail=located(shown(target), detail))])
    document = read_scenario(source)
    with blaming({"": source}):
        scenario = check_scenario(document)
    write_scenario(scenario, target, lang)
    tell(_("Wrote {file}", file=shown(target)))


COMMANDS = (convert,)
