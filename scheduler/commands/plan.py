"""`scheduler plan`, as a function."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import get_args

from scheduler.bounds.floors import StartFrom
from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.planning.loop import solve
from scheduler.planning.replanning.changes import with_past
from scheduler.planning.result import Plan, Progress
from scheduler.reading import read_model, read_roster, reforecast
from scheduler.reporting import check_folder, write_plan
from scheduler.reporting.folder import ROSTERS


def plan(
    model: str | Path | Model,
    *,
    out: str | Path | None = None,
    demand: str | Path | None = None,
    time_limit: float = 60,
    start_from: StartFrom = "best",
    gap: float = 0.0,
    published: str | Path | None = None,
    keep_until: str | date | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    started: float | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Find the cheapest roster that meets the target, and write it to `out` if that is given.

    It returns within `time_limit` seconds of `started` (a `time.monotonic()`; by default, now), or once no
    roster can be more than `gap` cheaper, or on Ctrl-C, or when another thread sets `stop`. With a `published`
    roster it re-plans instead: shifts that start before `keep_until` stay, and as few of the others move as
    possible. A search that is stopped with no roster at all never replaces one in `out`.
    """
    started = time.monotonic() if started is None else started
    _check_options(time_limit, start_from, gap, published, keep_until)
    problem = model_as_of(model, demand, keep_until if published else None)
    options: dict[str, object] = {"time_limit": time_limit, "start_from": start_from, "gap": gap}
    if published is not None:
        problem = with_past(problem, read_roster(problem, published), _seconds_of(problem, keep_until))
        options |= {"published": str(published), "keep_until": keep_until and str(keep_until)}
    if out is not None:
        check_folder(out)

    def seconds_to_write(shifts: int) -> float:
        expecting = 1.5e-3 * problem.demand.open.sum() if problem.forecast else 0.0
        return 0.0 if out is None else 0.5 + 2e-4 * shifts + 1e-4 * problem.timeline.periods + expecting

    result = solve(
        problem, time_limit, start_from=start_from, gap=gap, with_baseline=out is not None, on_progress=on_progress,
        stop=stop, started=started, reserve=seconds_to_write,
    )  # fmt: skip
    result = replace(result, options=options)
    if out is None or not (result.found_roster or _may_write_nothing(result, Path(out))):
        return result
    write_plan(result, out)
    return replace(result, is_written=True)


def model_as_of(model: str | Path | Model, demand: str | Path | None, keep_until: str | date | None) -> Model:
    """The model, with its forecast updated by the history's rows up to `keep_until`."""
    problem = read_model(model, demand)
    return reforecast(problem, _seconds_of(problem, keep_until)) if keep_until else problem


def _may_write_nothing(result: Plan, out: Path) -> bool:
    """Whether a plan without a roster can be recorded, as there is none to lose."""
    return result.stopped_by != "interrupt" and not any((out / name).exists() for name in ROSTERS)


def _check_options(time_limit: float, start_from: str, gap: float, published: object, keep_until: object) -> None:
    problems = {
        f"time_limit: {time_limit!r} is not a time; give seconds above 0": not 0 < time_limit < math.inf,
        f"gap: {gap!r} is not a share; give one from 0 to under 1, such as 0.005": not 0 <= gap < 1,
        f"start_from: {start_from!r} is unknown; use {', '.join(get_args(StartFrom))}": start_from
        not in get_args(StartFrom),
        "--keep-until: there is no roster to keep; name it with --published": keep_until and published is None,
    }
    if any(problems.values()):
        raise InputError(*(problem for problem, applies in problems.items() if applies))


def _seconds_of(model: Model, keep_until: str | date | None) -> int:
    timeline = model.timeline
    if keep_until is None:
        return 0
    try:
        seconds = timeline.seconds(datetime.fromisoformat(str(keep_until).strip()))
    except ValueError:
        raise InputError(
            f'--keep-until: can\'t read {keep_until!r}; write it as "{timeline.text(0)}", or a date'
        ) from None
    if not 0 <= seconds < timeline.length:
        raise InputError(
            f"--keep-until: {keep_until} is outside the horizon; give a time from {timeline.text(0)} "
            f"to before {timeline.text(timeline.length)}"
            + ", or set demand.start to the roster's first day"
            * (model.settings.demand.start is None)
        )
    return seconds
