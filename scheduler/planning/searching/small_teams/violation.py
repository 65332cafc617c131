"""How far a small team's staffing misses the target, kept up to date move by move."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.compiling import compiled
from scheduler.queueing.tabulated import Singles, Tables, run_tabulated

FORGOTTEN = 1.5e-2  # a change to a distribution that is no longer followed; the next full sweep makes it up
MISSING_PERSON = 0.5  # the violation of each one below a floor, beside a share of late customers


class Limits(NamedTuple):
    floors: Ints  # on duty; −1 while closed
    ceiling: Floats  # on each period's lateness
    span: Ints  # by period, for a limit on the mean over a day or a week
    weight: Floats  # of each period in its span
    span_ceiling: Floats
    on_duty: int  # out of every...
    scheduled: int
    finish: bool


class Queue(NamedTuple):
    """The state of a walk, with a log from which a move that is refused can be undone."""

    columns: Ints
    on_duty: Ints
    leaving: Ints
    is_stale: Bools
    start: Singles  # by period and state; one more row takes the ends that lead nowhere
    late: Floats
    violation: Floats
    span_late: Floats
    logged: Ints
    old_start: Singles
    old_late: Floats
    old_violation: Floats


def empty_queue(columns: Ints, states: int) -> Queue:
    periods = len(columns) // 2
    start, log = np.zeros((periods + 1, states), np.float32), 3 * periods
    start[:, 0] = 1
    return Queue(
        columns, np.zeros(periods, np.int64), np.zeros(periods, np.int64), np.zeros(periods, bool), start,
        np.zeros(periods), np.zeros(periods), np.zeros(periods),
        np.zeros(log, np.int64), np.zeros((log, states), np.float32), np.zeros(log), np.zeros(log),
    )  # fmt: skip


@compiled(inner=True, allocates=False, fastmath={"contract", "reassoc"}, error_model="numpy")
def update(tables: Tables, limits: Limits, queue: Queue, most: float, is_sweep: bool) -> tuple[float, int]:
    """Run the periods that have changed, and return the violation. Give up once it is surely above `most`."""
    _restaff(tables.reach, limits, queue)
    periods, states, logged, found = len(queue.on_duty), queue.start.shape[1], 0, 0.0
    for visit in range(len(queue.logged)):
        period = visit if visit < periods else visit % periods
        if visit >= periods and not queue.is_stale[period]:
            break
        if not (queue.is_stale[period] or (is_sweep and visit < periods)):
            continue
        queue.is_stale[period], following = False, tables.chain.following[period]
        if limits.floors[period] < 0:
            continue
        queue.logged[logged], queue.old_late[logged] = period, queue.late[period]
        queue.old_violation[logged] = queue.violation[period]
        for n in range(states):
            queue.old_start[logged, n] = queue.start[following, n]
        late = run_tabulated(tables, queue.on_duty, queue.leaving, period, queue.start[period], queue.start[following])
        moved = np.float32(0.0)
        for n in range(states):
            moved += abs(queue.start[following, n] - queue.old_start[logged, n])
        if following >= 0 and moved > (FORGOTTEN / 1000 if is_sweep else FORGOTTEN):
            queue.is_stale[following] = True
        missing = max(limits.floors[period] - queue.on_duty[period], 0)
        queue.span_late[limits.span[period]] += limits.weight[period] * (late - queue.late[period])
        queue.late[period] = late
        queue.violation[period] = max(late - limits.ceiling[period], 0.0) + MISSING_PERSON * missing
        logged, found = logged + 1, found + queue.violation[period] * (visit < periods)
        if found > most:
            return np.inf, logged
    total = 0.0
    for period in range(periods):
        total += queue.violation[period] + max(queue.span_late[period] - limits.span_ceiling[period], 0.0)
    return total, logged


@compiled(inner=True, allocates=False, error_model="numpy")
def undo(tables: Tables, limits: Limits, queue: Queue, logged: int) -> None:
    for entry in range(logged - 1, -1, -1):
        period = queue.logged[entry]
        queue.span_late[limits.span[period]] += limits.weight[period] * (queue.old_late[entry] - queue.late[period])
        queue.late[period], queue.violation[period] = queue.old_late[entry], queue.old_violation[entry]
        for n in range(queue.start.shape[1]):
            queue.start[tables.chain.following[period], n] = queue.old_start[entry, n]
    _restaff(tables.reach, limits, queue)
    for period in range(len(queue.is_stale)):
        queue.is_stale[period] = False


@compiled(inner=True, allocates=False, error_model="numpy")
def _restaff(reach: int, limits: Limits, queue: Queue) -> None:
    """Take the staff from the columns, and mark the periods whose service that changes."""
    periods, shrinks = len(queue.on_duty), limits.on_duty != limits.scheduled
    before = queue.columns[periods - 1] * limits.on_duty // limits.scheduled
    for period in range(periods):
        on_duty, leaving = queue.columns[period], queue.columns[periods + period]
        if shrinks:
            on_duty, leaving = (
                on_duty * limits.on_duty // limits.scheduled,
                leaving * limits.on_duty // limits.scheduled,
            )
        leaving = min(max(leaving, before - on_duty), before) if limits.finish else 0
        if on_duty != queue.on_duty[period] or leaving != queue.leaving[period]:
            queue.on_duty[period], queue.leaving[period] = on_duty, leaving
            for back in range(min(max(reach, 1), periods) + 1):
                queue.is_stale[period - back] = True
        before = on_duty
