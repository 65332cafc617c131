"""The stages of a diagram: which periods each holds, its ranges of staff, and where each range leads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.period import WAIT

from .best_case import BestCase

Range = tuple[int, int]


@dataclass(frozen=True)
class Stage:
    periods: list[int]
    ranges: list[Range]
    fineness: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one range of staff, which may meet the target, does to one distribution."""

    end: Floats
    # For each lowest range of staff that it could do with next: the lateness under each limit of a day.
    lateness: dict[int, list[float]]


AFTER_CLOSING = Stage([], [(0, UNLIMITED)], 0)


def stage_length(case: BestCase) -> int:
    """Periods per stage: enough that a wait which counts reaches no further than the next stage."""
    return 1 if case.finish else max(math.ceil(_look_ahead(case) / case.model.timeline.period), 1)


def waits_are_long(case: BestCase) -> bool:
    return _look_ahead(case) >= case.model.timeline.period / 4


def stages_of(case: BestCase, floors: Ints, opening: list[int], fineness: Floats) -> list[Stage]:
    length = stage_length(case)
    days = [list(day) for _, day in groupby(opening, case.model.timeline.day_of_period.__getitem__)]
    runs = [day[first : first + length] for day in days for first in range(0, len(day), length)]
    fine = [float(fineness[run].max()) for run in runs]
    return [
        Stage(run, _staff_ranges(case, run, int(floors[run].max()), f), f) for run, f in zip(runs, fine, strict=True)
    ]


def outcomes(case: BestCase, stage: Stage, then: Stage, states: Sequence[Floats]) -> list[dict[int, Outcome]]:
    """For each distribution, the outcome of each range that doesn't surely miss the target."""
    if (case.targets.averaged or case.finish) and not waits_are_long(case):
        then = AFTER_CLOSING
    if case.targets.averaged:
        return [{i: _over_a_day(case, stage, then, state, i) for i in range(len(stage.ranges))} for state in states]
    found: list[dict[int, Outcome]] = [{} for _ in states]
    ample = len(stage.ranges) - 1
    # Passing a range unchecked is always safe. It costs little where a longer queue passed with less.
    for node in sorted(range(len(states)), key=lambda node: -float(states[node] @ np.arange(len(states[node])))):
        found[node] = _over_periods(case, stage, then, states[node], ample)
        ample = min(min(i for i, outcome in found[node].items() if 0 in outcome.lateness) + 1, len(stage.ranges) - 1)
    return found


def lateness_scale(case: BestCase) -> float:
    """Makes a unit of lateness worth about one person, so that projections weigh the two alike."""
    busy = case.targets.arrivals > 0
    return float(np.sqrt(case.load[busy].mean() + 1) / case.targets.arrivals[busy].mean()) if busy.any() else 1.0


def growing_offsets(width: float, even: int, growth: float, reach: float) -> list[int]:
    offsets = [0]
    while offsets[-1] < reach:
        offsets.append(offsets[-1] + round(width * growth ** max(len(offsets) - even, 0)))
    return offsets


def ranges_between(edges: list[int]) -> list[Range]:
    return list(zip(edges, [*(edge - 1 for edge in edges[1:]), UNLIMITED], strict=True))


def _look_ahead(case: BestCase) -> float:
    waits = [2 * limit.ceiling for limit in case.targets.limits if limit.measure == WAIT]
    return max([case.chain.within, *waits])


def _queue_may_grow(case: BestCase) -> bool:
    return bool(case.targets.averaged) or waits_are_long(case)


def _staff_ranges(case: BestCase, stage: list[int], floor: int, fineness: float) -> list[Range]:
    """Single counts around the likeliest staffing, and ever wider ranges away from it."""
    load = float(case.load[stage].max())
    centre, top = floor, floor + 2.5 * math.sqrt(load) + 4
    if case.finish or _queue_may_grow(case):
        centre = max(floor, round(load))
        top = centre + 3 * math.sqrt(load) + 4 + load * _queue_may_grow(case)
    width = max(math.sqrt(load) / (1.5 * fineness) * (1 + (centre > floor)), 1)
    offsets = growing_offsets(
        width, round(min(fineness / 2, math.sqrt(load) + 2)), 1.25 + 2 / fineness, max(top - centre, centre - floor)
    )
    edges = {floor} | {centre + sign * offset for offset in offsets for sign in (1, -1)}
    return ranges_between(sorted(edge for edge in edges if floor <= edge <= top))


def _over_periods(case: BestCase, stage: Stage, then: Stage, state: Floats, ample: int) -> dict[int, Outcome]:
    found, need, last = {}, 0, len(then.ranges) - 1
    for i in reversed(range(len(stage.ranges))):
        if i >= ample:
            found[i] = Outcome(case.drain(stage.periods, state, *_staff(stage, i)), {0: []})
            continue
        need = need if case.staff_drain else 0
        end, usage = _serve(case, stage, then, state, i, need)
        if usage.max(initial=0) > 1:
            if need == last or _serve(case, stage, then, state, i, last)[1].max() > 1:
                if case.staff_drain:
                    break
                continue
            passing = (j for j in range(need + 1, last) if _serve(case, stage, then, state, i, j)[1].max() <= 1)
            need = next(passing, last)
        found[i] = Outcome(end, {need: []})
    return found


def _over_a_day(case: BestCase, stage: Stage, then: Stage, state: Floats, i: int) -> Outcome:
    arrivals, last, lateness = case.targets.arrivals[stage.periods], len(then.ranges) - 1, {}
    end, least = _serve(case, stage, then, state, i, last)
    for need in range(last + 1):
        usage = _serve(case, stage, then, state, i, need)[1] if need < last else least
        is_all_it_needs = (usage - least).max() < 0.02
        averaged = (least if is_all_it_needs else usage)[:, : len(case.targets.averaged)]
        lateness[need] = (arrivals @ averaged * lateness_scale(case)).tolist()
        if is_all_it_needs:
            break
    # No range fails by itself, so the queue is cut short to keep the work in bounds.
    longest = round(float(case.load[stage.periods].max()) + 4 * float(arrivals.sum())) + 50
    return Outcome(np.append(end[:longest], end[longest:].sum()), lateness)


def _serve(case: BestCase, stage: Stage, then: Stage, state: Floats, i: int, j: int) -> tuple[Floats, Floats]:
    return case.serve(stage.periods, state, *_staff(stage, i), (then.periods, then.ranges[j][1]))


def _staff(stage: Stage, i: int) -> Range:
    """In a stage of several periods, the range is that of the best-staffed one."""
    return stage.ranges[i] if len(stage.periods) == 1 else (0, stage.ranges[i][1])
