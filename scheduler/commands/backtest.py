"""`scheduler backtest`, as a function."""

from collections.abc import Callable
from pathlib import Path

from scheduler.errors import InputError
from scheduler.experiments.backtest import Backtest, run_backtest
from scheduler.model import Model
from scheduler.reading import read_backtest
from scheduler.reporting import check_folder
from scheduler.reporting.backtest import write_backtest


def backtest(
    model: str | Path | Model,
    weeks: int | None = None,
    *,
    out: str | Path | None = None,
    demand: str | Path | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Backtest:
    """Forecast and staff each of the history's last weeks from earlier rows alone, and replay the arrivals that came.

    `weeks` is at most eight by default. `on_progress` gets the weeks done, and the weeks in all.
    """
    if weeks is not None and weeks < 1:
        raise InputError(f"--weeks can't be {weeks}; use 1 or more")
    past = read_backtest(model, demand)
    if past.model.target.service_level is None:
        raise InputError(
            f"{past.model.source}: a backtest compares service levels, and [target] sets none; add for example "
            'service_level = 0.8 and within = "20 s"'
        )
    if out is not None:
        check_folder(out)
    result = run_backtest(past, weeks, on_progress)
    if out is not None:
        write_backtest(result, out)
    return result
