"""The public surface of whichever dualtier is imported, as JSON."""

import inspect

import click

import dualtier
import dualtier_client
from dualtier_cli.main import cli
from dualtier_client.books import Books


def commands(command=cli, name="dualtier"):
    """Each command's flags and arguments."""
    found = {name: {flag: _flag(each) for each in command.params for flag in each.opts}}
    for part, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {part}")
    return found


def _flag(parameter):
    return {
        "required": parameter.required,
        "takes_a_value": not getattr(parameter, "is_flag", False),
        "choices": list(parameter.type.choices) if isinstance(parameter.type, click.Choice) else None,
    }


def names():
    """Each public name, with the parameters of those that are functions or the client's methods."""
    found = {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in (dualtier, dualtier.book, dualtier_client)
        for name in package.__all__
    }
    for prefix, owner in {"Client": dualtier_client.Client, "Client.books": Books}.items():
        for name, method in vars(owner).items():
            if not name.startswith("_") or (prefix, name) == ("Client", "__init__"):
                found[f"dualtier_client.{prefix}.{name}"] = method
    return {name: _parameters(each) if inspect.isfunction(each) else [] for name, each in found.items()}


def _parameters(function):
    return [
        {"name": each.name, "kind": each.kind.name, "required": each.default is each.empty}
        for each in inspect.signature(function).parameters.values()
    ]
