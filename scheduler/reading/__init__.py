"""Users' files to a model. Every function here raises `InputError` with all the problems that it finds."""

from .history.actual import read_actual
from .history.past import Past, read_backtest
from .history.updating import reforecast
from .model_file import build_model, read_model
from .staff.on_duty import read_staffing
from .staff.roster import read_roster
from .toml import read_toml

__all__ = [
    "Past",
    "build_model",
    "read_actual",
    "read_backtest",
    "read_model",
    "read_roster",
    "read_staffing",
    "read_toml",
    "reforecast",
]
