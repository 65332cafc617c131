"""`scheduler simulate`, as a function."""

from collections.abc import Callable
from pathlib import Path

from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.reading import read_actual, read_model, read_staffing
from scheduler.reporting import check_folder
from scheduler.reporting.replay import write_replay
from scheduler.reporting.simulate import write_simulation
from scheduler.staffing.replay import replay_of
from scheduler.staffing.trial import Simulation, simulation_of

FEWEST_REPLICATIONS, MOST_REPLICATIONS = 10, 1_000_000


def simulate(
    model: str | Path | Model,
    file: str | Path,
    *,
    out: str | Path | None = None,
    demand: str | Path | None = None,
    actual: str | Path | None = None,
    replications: int | None = None,
    seed: int = 0,
    on_progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Try a roster, or a table of people on duty, under the model's own distributions.

    With `actual`, an export of the arrivals that came, those are replayed, and the result is a `Replay`.
    `on_progress` gets the runs done, and the runs in all.
    """
    if replications is not None and not FEWEST_REPLICATIONS <= replications <= MOST_REPLICATIONS:
        raise InputError(f"--replications can't be {replications}; use {FEWEST_REPLICATIONS} to {MOST_REPLICATIONS:,}")
    if seed < 0:
        raise InputError(f"--seed can't be {seed}; use 0 or more")
    problem = read_model(model, demand)
    problem.require_queue()
    given = read_staffing(problem, file)
    if out is not None:
        check_folder(out)
    if actual is not None:
        problem, came = read_actual(problem, actual)
        replay = replay_of(problem, given, came, replications, seed, on_progress)
        if out is not None:
            write_replay(replay, out, file, actual)
        return replay
    simulation = simulation_of(problem, given, replications, seed, on_progress)
    if out is not None:
        write_simulation(simulation, out, file)
    return simulation
