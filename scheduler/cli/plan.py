"""`scheduler plan`."""

from __future__ import annotations

import math
import time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scheduler.processes.streams import spare_workers

from . import console
from .failures import SHORT
from .options import DEFAULT_MODEL, DEFAULT_OUT, DemandFile, ModelFile, Out
from .progress import status

if TYPE_CHECKING:
    from scheduler.planning.result import Progress


class Bound(StrEnum):
    EMPTY = "empty"
    INFINITE_SERVER = "infinite-server"
    BEST = "best"


def _seconds(text: str) -> float:
    seconds = _number(str(text).removesuffix("s"))
    if not 0 < seconds < math.inf:
        raise typer.BadParameter(f"{text!r} is not a time; give a number of seconds above 0, such as 60")
    return seconds


def _share(text: str) -> float:
    text = str(text).strip()
    share = _number(text[:-1]) / 100 if text.endswith("%") else _number(text)
    if not 0 <= share < 1:
        raise typer.BadParameter(f"{text!r} is not a share from 0 to under 1; write one such as 0.005 or 0.5%")
    return share


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def plan(
    context: typer.Context,
    model: ModelFile = DEFAULT_MODEL,
    out: Out = DEFAULT_OUT,
    demand: DemandFile = None,
    time_limit: Annotated[
        float,
        typer.Option(
            parser=_seconds, metavar="SECONDS", help="The whole command's wall time, less any first compiling."
        ),
    ] = 60,
    gap: Annotated[
        float,
        typer.Option(
            parser=_share, metavar="SHARE", help="Stop once no roster can be more than this much cheaper, as in 0.5%."
        ),
    ] = 0,
    start_from: Annotated[Bound, typer.Option(help="The lower bound that seeds the search.")] = Bound.BEST,
    published: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Re-plan from this roster, moving as few shifts as possible.")
    ] = None,
    keep_until: Annotated[
        str | None,
        typer.Option(metavar="WHEN", help="Keep the published shifts that start before this date, or date and time."),
    ] = None,
) -> None:
    """Find the cheapest roster that meets the target.

    Ctrl-C stops the search and writes the best roster so far. Exits 0 if the target is met, 2 on bad input, and 3 if
    the roster falls short.
    """
    started = (context.obj or {}).get("started", time.monotonic())
    context.with_resource(spare_workers(2 if published is None else 1, preload=["scheduler.planning.loop"]))
    with status("Reading the model", started):
        from scheduler.commands.plan import model_as_of

        problem = model_as_of(model, demand, keep_until if published else None)
    console.show_reading(problem)
    with status("Looking for a first roster", started) as update:
        from scheduler.commands.plan import plan as find_plan
        from scheduler.reporting.answers import plan_answer

        result = find_plan(
            problem,
            out=out,
            time_limit=time_limit,
            start_from=start_from.value,
            gap=gap,
            published=published,
            keep_until=keep_until,
            on_progress=lambda progress: update(_progress_text(progress)),
            started=started,
        )
    console.show_answer(plan_answer(result))
    for warning in result.warnings:
        console.complain("Warning", warning)
    if result.is_written:
        console.show_written(out)
    else:
        console.say(f"\nNo roster was found in time, so {out} is as it was.")
    if result.status == "short":
        raise typer.Exit(SHORT)


def _progress_text(progress: Progress) -> str:
    from scheduler.reporting.words import amount, count, percent

    if progress.is_compiling:
        return "compiling, which only a first run does; the time limit waits"
    cost, bound = progress.cost, progress.lower_bound
    so_far = "looking for a first roster" if progress.periods_short is None else "no roster meets the target yet"
    parts = [so_far if cost is None else f"best cost {amount(cost)}"]
    if bound is not None:
        parts.append(f"bound {amount(bound)}" + (f" (gap {percent(max(1 - bound / cost, 0), 2)})" if cost else ""))
    if progress.periods_short is not None:
        parts.append(f"{count(progress.periods_short, 'period')} short in the latest try")
    return ", ".join(parts)
