"""`scheduler serve`."""

from typing import Annotated

import typer

from . import console
from .options import DEFAULT_MODEL, ModelFile

Port = Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port. 0 is any that is free.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]


def serve(model: ModelFile = DEFAULT_MODEL, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Plan, edit and publish a roster in your browser.

    The app runs on this machine alone, and works on the model's folder. With no model there, it starts from an export
    or an example.
    """
    from scheduler.web import serve as run_app

    def announce(address: str) -> None:
        console.emit(f"The app is at {address}")
        console.say("Keep that address to yourself, as it opens your rosters. Ctrl-C ends the app.")

    run_app(model, port=port, browser=not no_browser, on_ready=announce)
