"""The `scheduler` program and its list of commands."""

from importlib import import_module
from typing import Annotated

import typer

from .failures import Traceback, guarded

# Each is the function of that name in the module of that name, in the order of --help.
COMMANDS = [
    "serve",
    "init",
    "plan",
    "evaluate",
    "staff",
    "simulate",
    "forecast",
    "backtest",
    "adapt",
    "batch",
]

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"scheduler {version('shift-scheduler')}")
        raise typer.Exit


Version = Annotated[bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")]


@app.callback()
def _program(version: Version = False, traceback: Traceback = False) -> None:
    """Turn a demand forecast and work rules into the cheapest roster that meets a service target.

    New here? In an empty folder, run `scheduler init` and then `scheduler plan`.
    """


for _name in COMMANDS:
    app.command(_name)(guarded(getattr(import_module(f"{__package__}.{_name}"), _name)))
