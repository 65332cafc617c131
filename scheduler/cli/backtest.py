"""`scheduler backtest`."""

from typing import Annotated

import typer

from . import console
from .options import DEFAULT_MODEL, DEFAULT_OUT, DemandFile, ModelFile, Out
from .progress import status

_WEEKS = "How many of the history's last weeks to try. The default is 8, or as many as there are."


def backtest(
    model: ModelFile = DEFAULT_MODEL,
    weeks: Annotated[int | None, typer.Option(metavar="N", help=_WEEKS)] = None,
    out: Out = DEFAULT_OUT,
    demand: DemandFile = None,
) -> None:
    """Show what past weeks would have been promised, and delivered.

    Each week is forecast and staffed from earlier rows alone, and the arrivals that came are replayed. The model needs
    no shifts. Exits 0 whatever the service, and 2 on bad input.
    """
    from scheduler.commands.backtest import backtest as run
    from scheduler.reading import read_model
    from scheduler.reporting.backtest import backtest_answer

    problem = read_model(model, demand)
    console.show_reading(problem)
    with status("Reading the history") as update:
        result = run(problem, weeks, out=out, on_progress=lambda done, most: update(f"Week {done + 1} of {most}"))
    console.show_answer(backtest_answer(result))
    console.show_written(out)
