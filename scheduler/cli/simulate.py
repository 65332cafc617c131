"""`scheduler simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from . import console
from .options import DEFAULT_OUT, DemandFile, ModelFile, Out, StaffingFile
from .progress import status

_REPLICATIONS = "Runs of the whole horizon. Four times as many halve the intervals. The default takes a few seconds."
_ACTUAL = "Replay the arrivals that came, and split any miss between volume, handle time and chance."


def simulate(
    model: ModelFile,
    file: StaffingFile,
    out: Out = DEFAULT_OUT,
    demand: DemandFile = None,
    actual: Annotated[Path | None, typer.Option(metavar="EXPORT", help=_ACTUAL)] = None,
    replications: Annotated[int | None, typer.Option(metavar="N", help=_REPLICATIONS)] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same results.")] = 0,
) -> None:
    """Try a roster, or a table of people on duty, by simulation.

    Uses the model's own distributions of handle time and patience, and gives 95% confidence intervals. Exits 0
    whatever the service, and 2 on bad input.
    """
    from scheduler.commands.simulate import simulate as run
    from scheduler.reading import read_model
    from scheduler.reporting.replay import replay_answer
    from scheduler.reporting.simulate import simulation_answer
    from scheduler.staffing.replay import Replay

    problem = read_model(model, demand)
    console.show_reading(problem)
    with status("Simulating") as update:

        def show(done: int, runs: int) -> None:
            update(f"Simulating: run {done:,} of {runs:,}")

        result = run(problem, file, out=out, actual=actual, replications=replications, seed=seed, on_progress=show)
    console.show_reading(result.exact.model, shown=problem)
    console.show_answer(replay_answer(result) if isinstance(result, Replay) else simulation_answer(result))
    console.show_written(out)
