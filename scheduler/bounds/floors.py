"""Proven bounds on the people on duty in each period, whatever the other periods have."""

from typing import Literal

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model import Model
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.trajectory import EMPTY

from .best_case import BestCase, fewest_passing

StartFrom = Literal["empty", "infinite-server", "best"]


def floors(model: Model, kind: StartFrom = "best") -> Ints:
    """With fewer on duty than this in any period, the target is missed.

    `empty` runs each period from an empty system. `infinite-server` takes the number in system from the
    infinite-server queue throughout (Campello and Ingolfsson). `best` starts from there and runs the period
    with its own staff. Under `finish`, leavers may take every customer with them, so all three are `empty`.
    """
    case = BestCase(model)
    kind = "empty" if case.finish else kind
    least = np.where(model.to_plan, model.operation.min_staff, 0)
    targets = case.targets
    allowed = case.allowances.T
    for opening in model.openings:
        state, surplus = EMPTY if kind == "empty" else case.first_state(opening.tolist()), 0.0
        for period in opening.tolist():
            if targets.arrivals[period] > 0 and targets.limits:
                guess = round(case.load[period] + surplus)
                least[period] = floor_of(case, period, state, least[period], guess, allowed[period], kind)
                surplus = least[period] - case.load[period]
            if kind != "empty":
                state = case.drain([period], state, least[period] if kind == "best" else 0, UNLIMITED)
    return least


def floor_of(
    case: BestCase, period: int, state: Floats, lowest: int, guess: int, allowed: Floats, kind: StartFrom = "best"
) -> int:
    """The fewest from `lowest` up that can keep the period's usage within `allowed`, starting from `state`."""
    infinite_server = kind == "infinite-server"

    def usage(most: int) -> float:
        return (case.serve([period], state, lowest, most, infinite_server=infinite_server)[1] / allowed).max()

    if allowed.min() > 1 and usage(lowest) <= 1:
        return lowest
    while True:
        fewest = fewest_passing(usage, int(lowest), guess, case.load[period])
        if case.staff_drain or infinite_server or fewest == lowest:
            return fewest
        lowest = guess = fewest  # a narrower range of staff gives a tighter best case
