"""`scheduler init`."""

import shlex
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Annotated

import typer

from scheduler.commands.init import DEFAULT_EXAMPLE, examples
from scheduler.commands.init import init as write_start
from scheduler.errors import InputError

from . import console
from .options import DEFAULT_MODEL

Example = Annotated[
    str | None, typer.Argument(metavar="EXAMPLE", help=f"Which example to write. The default is {DEFAULT_EXAMPLE}.")
]
Folder = Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write to.")]
History = Annotated[
    Path | None, typer.Option("--history", metavar="FILE", help="Fit a model that plans the week after these arrivals.")
]
Demand = Annotated[Path | None, typer.Option("--demand", metavar="FILE", help="Fit a model to this exact demand.")]
Keys = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Settle what that file leaves open, as in demand.date_order=dmy."),
]
List = Annotated[bool, typer.Option("--list", help="Name the examples, and write nothing.")]


def init(
    example: Example = None,
    out: Folder = Path(),
    history: History = None,
    demand: Demand = None,
    keys: Keys = None,
    names: List = False,
) -> None:
    """Write an example model and its data, or a model fitted to your history or demand file.

    Never overwrites a file.
    """
    if names:
        console.show_facts(examples().items())
        return
    start = write_start(example, out=out, demand=demand, history=history, keys=dict(map(_key_and_value, keys or [])))
    for note in start.notes:
        console.say(note, hang=2)
    for warning in start.warnings:
        console.complain("Warning", warning)
    console.say(f"Wrote {', '.join(map(str, start.files))}.", hang=2)
    argument = "" if start.model == DEFAULT_MODEL else f" {_for_shell(str(start.model))}"
    console.say(f"Edit {start.model.name} as you like, then run:")
    console.say(f"  scheduler {start.command}{argument}", "bold")


def _for_shell(argument: str) -> str:
    return subprocess.list2cmdline([argument]) if sys.platform == "win32" else shlex.quote(argument)


def _key_and_value(text: str) -> tuple[str, object]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError(f"--set {text}: write a key and a value, as in --set demand.date_order=dmy")
    if value[:1] + value[-1:] == "[]" and not {'"', "'"} & set(value):  # Windows' shells take the quotes away
        return key, [part.strip() for part in value[1:-1].split(",")]
    if value[:1] in ("[", '"'):
        try:
            return key, tomllib.loads(f"value = {value}")["value"]
        except ValueError:
            raise InputError(f'--set {text}: write a list as in ["Sales", "Support"]') from None
    return key, value
