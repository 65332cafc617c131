"""The stages of a diagram: which periods each holds, and its ranges of staff."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.period import WAIT

from .best_case import BestCase
from .layers import Range

LARGE_DEVIATION = 20  # people, as with 400 agents
LONGEST_QUEUE = 4  # stages of arrivals; any more who wait are forgotten, to keep the work in bounds


@dataclass(frozen=True)
class Stage:
    periods: list[int]
    ranges: list[Range]
    fineness: float


AFTER_CLOSING = Stage([], [(0, UNLIMITED)], 0)


def stage_length(case: BestCase) -> int:
    """Periods per stage: enough that a wait which counts reaches no further than the next stage."""
    return 1 if case.finish else max(math.ceil(_look_ahead(case) / case.model.timeline.period), 1)


def waits_are_long(case: BestCase) -> bool:
    return _look_ahead(case) >= case.model.timeline.period / 4


def floors_are_near(case: BestCase) -> bool:
    """Whether the cheapest staffings keep close to the floors."""
    return not (case.finish or case.targets.averaged or waits_are_long(case))


def stages_of(case: BestCase, floors: Ints, opening: list[int], fineness: Floats, likely: Floats) -> list[Stage]:
    """`likely` has a guess at each period's staff. It decides only where the ranges are narrow."""
    length = stage_length(case)
    days = [list(day) for _, day in groupby(opening, case.model.timeline.day_of_period.__getitem__)]
    stages = []
    for run in (day[first : first + length] for day in days for first in range(0, len(day), length)):
        fine = float(fineness[run].max())
        stages.append(Stage(run, _staff_ranges(case, run, int(floors[run].max()), likely[run].max(), fine), fine))
    return stages


def importance(case: BestCase, stage: Stage, tails: Floats) -> Floats:
    """Where accuracy is worth most: a queue that is far longer or shorter than usual seldom lies on a cheap path."""
    load, arrivals = case.load[stage.periods].mean(), case.targets.arrivals[stage.periods].mean()
    usual = load + arrivals * case.chain.within / case.model.timeline.period / 2
    return 1 / (1 + np.abs(tails.sum(axis=1) - usual) / math.sqrt(usual + 1))


def ranges_around(centre: int, lowest: int, highest: float, width: float, even: int, growth: float) -> list[Range]:
    """Ranges from `lowest` up: `even` of them each side of `centre` have this `width`, and then they grow.

    The last begins by `highest`, and has no end.
    """
    offsets = [0]
    while offsets[-1] < max(highest - centre, centre - lowest):
        offsets.append(offsets[-1] + round(width * growth ** max(len(offsets) - even, 0)))
    near = {centre + sign * offset for offset in offsets for sign in (1, -1)}
    edges = sorted({lowest} | {edge for edge in near if lowest <= edge <= highest})
    return list(zip(edges, [*(edge - 1 for edge in edges[1:]), UNLIMITED], strict=True))


def _look_ahead(case: BestCase) -> float:
    waits = [2 * limit.ceiling for limit in case.targets.limits if limit.measure == WAIT]
    return max([case.chain.within, *waits])


def _staff_ranges(case: BestCase, stage: list[int], floor: int, likely: float, fineness: float) -> list[Range]:
    """Narrow ranges around the likeliest staffing, and ever wider ones away from it.

    Service changes over a standard deviation of the load, so that is the unit. Three more people than that leave
    next to nobody waiting, unless there is a backlog to clear.
    """
    load = float(case.load[stage].max())
    deviation = math.sqrt(load)
    width, even, growth = deviation / (1.5 * fineness), round(min(fineness / 2, deviation + 2)), 1.25 + 2 / fineness
    if floors_are_near(case):
        # A queue left by one period raises the next by up to a deviation. A wide range there would hide that.
        # Each range costs runs, which are slow in a large queue; and there a deviation is less of the cost.
        wider = max(deviation / LARGE_DEVIATION, 1) ** 0.5
        width, even = width * wider, round(min(fineness**2 / 8 / wider, deviation + 2))
        return ranges_around(floor, floor, floor + 2.5 * deviation + 4, max(width, 1), even, growth)
    centre = max(floor, round(likely))
    backlog = load * waits_are_long(case)
    if case.targets.averaged and floor < load - 3 * deviation:
        backlog = load * LONGEST_QUEUE
    highest = max(centre, load) + 3 * deviation + 4 + backlog
    return ranges_around(centre, floor, highest, max(width, 1), even, growth)
