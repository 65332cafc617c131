"""Every shift that could be worked, as arrays that compiled code can read."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model import Model, Shift


class Duties(NamedTuple):
    """A duty is a shift with its start. Duties are in order of start, and times are in periods."""

    shift: Ints
    day: Ints
    first: Ints
    stop: Ints  # the period after the last; it may lie past the horizon
    clock: Ints  # seconds
    # By shift, and break in the order taken:
    breaks: Ints  # how many
    break_earliest: Ints  # after the shift's start
    break_latest: Ints
    break_length: Ints
    periods: int
    cyclic: bool


def duties_of(model: Model) -> Duties:
    timeline, shifts = model.timeline, model.settings.shift
    period, is_open = timeline.period, model.demand.open
    reach = np.concatenate([is_open, is_open & model.operation.cyclic])
    rows = []
    for index, shift in enumerate(shifts):
        for day in range(timeline.days):
            for clock in shift.start_clocks(period):
                start = timeline.at(day, clock)
                first, stop = start // period, (start + shift.length) // period
                exists = timeline.clock(start) == clock  # not in the hour that daylight saving skips
                if exists and (day in model.open_days or reach[first:stop].any()):
                    rows.append((first, index, day, stop, clock))
    first_of, shift_of, day_of, stop_of, clock_of = np.array(sorted(rows), np.int64).reshape(-1, 5).T.copy()

    counts = np.array([len(shift.breaks) for shift in shifts], np.int64)
    windows = np.zeros((3, len(shifts), max(counts.max(initial=0), 1)), np.int64)
    for index, shift in enumerate(shifts):
        windows[:, index, : counts[index]] = _break_windows(shift, period)
    earliest, latest, length = windows
    return Duties(
        shift_of, day_of, first_of, stop_of, clock_of, counts, earliest, latest, length,
        timeline.periods, model.operation.cyclic,
    )  # fmt: skip


def break_order(shift: Shift) -> list[int]:
    """The shift's break rules in the order that they are taken."""
    return sorted(range(len(shift.breaks)), key=lambda i: (shift.breaks[i].earliest, shift.breaks[i].latest))


def shift_costs(model: Model) -> Floats:
    """The cost of working each shift once, by contract and shift."""
    hours = np.array([shift.paid_hours for shift in model.settings.shift])
    return np.outer([contract.hourly_cost for contract in model.settings.contract], hours)


def _break_windows(shift: Shift, period: int) -> Ints:
    """Earliest start, latest start and length, narrowed so that each break leaves room for the others."""
    rules = [shift.breaks[i] for i in break_order(shift)]
    earliest = [-(-rule.earliest // period) for rule in rules]
    latest = [min(rule.latest, shift.length - rule.length) // period for rule in rules]
    length = [rule.length // period for rule in rules]
    for i in range(1, len(rules)):
        earliest[i] = max(earliest[i], earliest[i - 1] + length[i - 1])
        latest[-i - 1] = min(latest[-i - 1], latest[-i] - length[-i - 1])
    return np.array([earliest, latest, length], np.int64).reshape(3, -1)
