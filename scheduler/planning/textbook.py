"""The textbook loop, in the style of Ingolfsson, Campello, Wu and Cabral (ICWC): solve, evaluate, cut, repeat.

It is the baseline of Campello and Ingolfsson's experiment on starting bounds. Its cuts are estimates that may
remove the best roster, so it proves nothing about cost. `plan` does not use it.
"""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.bounds.floors import StartFrom, floors
from scheduler.errors import InputError
from scheduler.model import Model, Roster, Staffing, scheduled_for
from scheduler.model.cuts import Cut
from scheduler.queueing import Trajectory
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules

SHARE_OF_SHORTFALL = 0.7  # asking for all of it overshoots, as more staff in one period also help the next
GAP = 1e-4  # of each solve: the usual default of solvers
# Each further √load of staff divides the chance of waiting by about e to this power (Halfin and Whitt's
# formula, between chances of 100% and 20%).
DECAY = 1.5


@dataclass(frozen=True, eq=False)
class TextbookResult:
    """The last roster tried. It meets the target unless the loop hit its limit."""

    roster: Roster | None  # None if the first solve found none in time
    rounds: int  # of solving and evaluating
    hit_limit: bool
    seconds: dict[str, float]  # bound, solver (with building the program) and evaluator


def textbook_loop(model: Model, start_from: StartFrom, time_limit: float = math.inf) -> TextbookResult:
    clock = _Stopwatch(time_limit)
    least = scheduled_for(model, floors(model, start_from))
    clock.charge("bound")

    rules, queue = Rules(model), Trajectory(model)
    program, capped = _covering(rules, least, _plenty(model)), True
    last, rounds, finished = None, 0, False
    while not finished and clock.left > 0:
        solution = program.solve(whole=True, seconds=clock.left, gap=GAP)
        clock.charge("solver")
        if solution.outcome == "infeasible" and capped:
            program, capped = _covering(rules, least, None, program.cuts), False
            continue
        if solution.outcome == "infeasible":
            what = "the loop's cuts" if rounds else "the starting bound"
            raise InputError(f"{model.source}: no roster covers {what}; `scheduler plan` names the rules in the way")
        if solution.outcome == "stopped":
            last = last or (solution if solution.counts else None)  # a solve cut short may be far from the best
            break
        last, rounds = solution, rounds + 1
        counts = np.rint(solution.columns[: 2 * model.timeline.periods]).astype(np.int64)
        staffing = Staffing.of_scheduled(model, *np.split(counts, 2))
        cuts = list(window_cuts(model, staffing, shortfall(queue, staffing)))
        clock.charge("evaluator")
        program.add(cuts)
        finished = not cuts

    roster = program.draft(last).roster(rules) if last else None
    clock.charge("solver")
    return TextbookResult(roster, rounds, not finished, clock.seconds)


def shortfall(queue: Trajectory, staffing: Staffing) -> Ints:
    """An estimate of how many more each period needs on duty: at least 1 where it fails, and 0 elsewhere."""
    queue.update(staffing)
    model, targets = queue.model, queue.targets
    failing: Bools = np.any([*targets.misses(queue.measures, queue.on_duty, queue.error).values()], axis=0)
    if not queue.settled:
        failing = model.to_plan
    over_ceiling: Floats = queue.usage().max(axis=0, initial=1.0)
    estimate = np.log(np.minimum(over_ceiling, 1e3)) * np.sqrt(np.maximum(staffing.on_duty, 1)) / DECAY
    return np.where(failing, np.maximum(np.ceil(estimate), 1), 0).astype(np.int64)


def window_cuts(model: Model, staffing: Staffing, missing: Ints) -> Iterator[Cut]:
    """For each run of failing periods: it needs the staff that it has, and a share of those missing."""
    failing = np.flatnonzero(missing)
    more = scheduled_for(model, staffing.on_duty + missing) - staffing.scheduled
    for window in np.split(failing, np.flatnonzero(np.diff(failing) > 1) + 1) if len(failing) else []:
        least = staffing.scheduled[window].sum() + math.ceil(SHARE_OF_SHORTFALL * more[window].sum())
        yield Cut(window, np.ones(len(window)), float(least))


def _covering(rules: Rules, least: Ints, most: int | None, cuts: Iterable[Cut] = ()) -> Program:
    program = Program(rules)
    program.cap_counts(most)
    program.require(least)
    program.add(cuts)
    return program


def _plenty(model: Model) -> int:
    """More people than any period is likely to have. It is the same for every starting bound."""
    peak_load = (model.demand.arrivals * model.demand.handle_time).max() / model.step
    return int(scheduled_for(model, [math.ceil(2 * peak_load) + 10 + model.operation.min_staff])[0])


class _Stopwatch:
    """Every second goes to one of three accounts."""

    def __init__(self, limit: float) -> None:
        self.seconds = dict.fromkeys(["bound", "solver", "evaluator"], 0.0)
        self._last = time.monotonic()
        self._deadline = self._last + limit

    @property
    def left(self) -> float:
        return self._deadline - time.monotonic()

    def charge(self, account: str) -> None:
        now = time.monotonic()
        self.seconds[account] += now - self._last
        self._last = now
