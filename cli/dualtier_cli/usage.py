"""Click's complaints about a command line, as messages that can be translated."""

import click

from dualtier.documents.messages import Message, _, listed, located, sentences


def usage_fault(error: click.UsageError) -> str:
    command = error.ctx.command_path if error.ctx else "dualtier"
    return sentences(_complaint(error), _("`{command} --help` lists what it takes.", command=command))


def _complaint(error: click.UsageError) -> str:
    if not isinstance(error, click.BadParameter) or not (parameter := error.param):
        return error.message
    name = (
        max(parameter.opts, key=len) if isinstance(parameter, click.Option) else parameter.human_readable_name
    )
    if isinstance(error, click.MissingParameter):
        return located(name, _("is missing. It is required."))
    return located(
        name, error.message if isinstance(error.message, Message) else _wanted(parameter.type, error)
    )


def _wanted(kind: object, error: click.BadParameter) -> str:
    match kind:
        case click.Choice():
            return _("Use one of: {choices}.", choices=listed(kind.choices))
        case click.Path(exists=True):
            return _("There is no such file to read. Check its name and its folder.")
        case click.Path():
            return _("No file can be written there. Check its name and its folder.")
        case click.types.IntParamType():
            return _("Give a whole number.")
        case click.types.FloatParamType():
            return _("Give a number.")
    return error.message
