"""Rosters that meet a service target under the exact time-varying queue, with a proven bound on cost."""

from importlib import import_module
from typing import Any

from .errors import InputError

# Imported on first use, so that `scheduler --help` is quick.
_HOMES = {
    "read_model": "reading",
    "serve": "web",
    **{name: f"commands.{name}" for name in ("plan", "evaluate", "staff", "simulate", "adapt", "batch", "init")},
    **{name: f"commands.{name}" for name in ("forecast", "backtest")},
}
__all__ = ["InputError", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
