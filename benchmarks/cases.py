"""The cases that the search's benchmarks run on: made-up ones, or those of a folder.

A folder has NAME.json for each case, and may have NAME.expected.json with the best known objective.
"""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import dualtier
from benchmarks.measuring import solve_on

_TINY = Path(__file__).parents[1] / "tests" / "data"
_SEEDS_FOR_A_REFERENCE = range(100, 110)


@dataclass(frozen=True)
class Case:
    name: str
    scenario: dict
    known: float | None = None

    def reference(self) -> float:
        """The best known objective, or failing that, the best of several searches."""
        return self.known or float(solve_on(self.scenario, _SEEDS_FOR_A_REFERENCE).objectives.max())


def parser(description: str) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("--cases", type=Path, metavar="FOLDER", help="in place of the made-up cases")
    options.add_argument("names", nargs="*", metavar="NAME", help="only these cases")
    return options


def chosen(arguments: argparse.Namespace) -> list[Case]:
    cases = in_folder(arguments.cases) if arguments.cases else made_up()
    if unknown := set(arguments.names) - cases.keys():
        raise SystemExit(f"There is no case {min(unknown)}. There are: {', '.join(cases)}.")
    return [cases[name] for name in arguments.names or cases]


def made_up() -> dict[str, Case]:
    examples = {name: Case(name, dualtier.example(name)) for name in ("month", "desk", "paper")}
    return examples | in_folder(_TINY, "tiny*")


def in_folder(folder: Path, pattern: str = "*") -> dict[str, Case]:
    cases = {}
    for file in sorted(folder.glob(f"{pattern}.json"), key=lambda file: file.stem):
        if "." not in file.stem:
            answers = file.with_suffix(".expected.json")
            known = json.loads(answers.read_bytes())["record"] if answers.exists() else None
            cases[file.stem] = Case(file.stem, json.loads(file.read_bytes()), known)
    return cases
