"""What must change about a staffing that misses the target. docs/bounds.md has the proof."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Ints
from scheduler.model import Model, Staffing, scheduled_for
from scheduler.queueing import Trajectory
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.period import OCCUPANCY, REACH, WAITS
from scheduler.queueing.targets import MARGIN

from .best_case import BestCase

MOST_LIFTED = 16  # periods; in a longer window, lifting costs more than it saves


@dataclass(frozen=True)
class Escapes:
    """Each staffing that meets the target has some column at least, or at most, its value here."""

    at_least: dict[int, int]
    at_most: dict[int, int]
    is_monotone: bool


def escapes(model: Model, columns: Ints) -> Escapes | None:
    """None unless the staffing with these columns misses the target beyond all numerical doubt."""
    staffing, trajectory = Staffing.of_scheduled(model, *np.split(columns, 2)), Trajectory(model)
    trajectory.update(staffing)
    case, targets = BestCase(model), trajectory.targets
    failing = np.argwhere(_misses(trajectory).T)
    # A cyclic queue that has not settled from an empty start can only get worse.
    if not trajectory.overloaded and not len(failing):
        return None

    monotone, window = case.staff_drain and not case.finish, np.flatnonzero(model.demand.open)
    if not trajectory.overloaded:
        period, row = failing[0]
        limit = targets.limits[row]
        monotone &= not (limit.is_averaged and limit.measure == OCCUPANCY)
        periods = np.flatnonzero((limit.span_of == limit.span_of[period]) & model.demand.open)
        window = _periods_that_matter(trajectory, periods)
        if monotone:
            raised = _lifted(trajectory, staffing.on_duty, window, periods[0], (row, period))
            return Escapes({k: int(scheduled_for(model, count + 1)) for k, count in raised.items()}, {}, True)
    used = window.tolist() + [len(staffing.on_duty) + k for k in window.tolist() if case.finish and model.continues[k]]
    fewer = {} if monotone else {column: int(columns[column]) - 1 for column in used if columns[column] > 0}
    return Escapes({column: int(columns[column]) + 1 for column in used}, fewer, monotone)


def _misses(trajectory: Trajectory) -> np.ndarray:
    return trajectory.usage() > 1 + MARGIN + (1e-7 + trajectory.error) / trajectory.targets.ceilings[:, None]


def _periods_that_matter(trajectory: Trajectory, periods: Ints) -> Ints:
    """From the start of their openings to as far as their waits reach."""
    model, parts = trajectory.model, []
    reach = len(trajectory.on_duty) if trajectory.detail & WAITS else int(trajectory.measures[periods, REACH].max())
    for opening in model.openings:
        places = np.flatnonzero(np.isin(opening, periods))
        if len(places):
            parts.append(opening if model.never_closes else opening[: places[-1] + reach + 1])
    return np.concatenate(parts)


def _lifted(trajectory: Trajectory, on_duty: Ints, window: Ints, near: int, which: tuple[int, int]) -> dict[int, int]:
    """The most on duty, in as few periods as will do, with which the same target is still missed."""
    model = trajectory.model
    apart = np.abs(window - near)
    nearest_first = window[np.argsort(np.minimum(apart, len(on_duty) - apart), kind="stable")].tolist()

    def still_misses(counts: dict[int, int]) -> bool:
        staff = np.where(model.demand.open, UNLIMITED, 0)
        staff[list(counts)] = list(counts.values())
        trajectory.update(Staffing(staff, staff, np.zeros_like(staff)))
        return trajectory.settled and bool(_misses(trajectory)[which])

    size = 2
    while size < len(window) and not still_misses({k: int(on_duty[k]) for k in nearest_first[:size]}):
        size *= 2
    counts = {k: int(on_duty[k]) for k in nearest_first[:size]}
    for period in reversed(list(counts) if len(counts) <= MOST_LIFTED else []):
        without = {k: count for k, count in counts.items() if k != period}
        if still_misses(without):
            counts = without
            continue
        for _ in range(4):
            if not still_misses(counts | {period: counts[period] + 1}):
                break
            counts[period] += 1
    return counts
