"""Listening on the loopback address, until Ctrl-C."""

import os
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

import uvicorn

from scheduler.commands.init import MODEL_FILE
from scheduler.commands.workspace import Workspace
from scheduler.errors import InputError

from .guard import LOOPBACK, Guard
from .routes import app_for


def serve(
    model: str | Path = MODEL_FILE,
    *,
    port: int = 0,
    browser: bool = True,
    on_ready: Callable[[str], None] = print,
) -> None:
    """Run the app on the model's folder until Ctrl-C. `on_ready` gets its address. Port 0 is any that is free."""
    with closing(Workspace(model)) as workspace, _listening(port) as listener:
        guard = Guard(app_for(workspace), listener.getsockname()[1])
        # The log of requests would show the address's secret.
        config = uvicorn.Config(guard, log_level="error", ws="none", lifespan="off", timeout_graceful_shutdown=2)
        on_ready(guard.address)
        if browser:
            threading.Thread(target=webbrowser.open, args=(guard.address_for_one_use(),), daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        reason = os.strerror(number).lower() if (number := getattr(error, "errno", None)) else "no such port"
        raise InputError(
            f"--port {port}: can't listen there ({reason}); choose another port, or leave it out for any free one"
        ) from None
