"""Every shift that could be worked, as arrays that compiled code can read."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model import Model, Shift
from scheduler.model.units import HOUR

OFF = -1  # in place of a duty
FEW_A_DAY, FEW_IN_ALL = 32, 1000


class Duties(NamedTuple):
    """A duty is a shift with its start. Duties are in order of start, and times are in periods."""

    shift: Ints
    shape: Ints  # its shift and length together, which decide its breaks
    day: Ints
    first: Ints
    stop: Ints  # the period after the last; it may lie past the horizon
    clock: Ints  # seconds
    paid: Ints  # seconds
    closed: Ints  # how many of its periods the place is closed for
    # By shape, and break in the order taken:
    breaks: Ints  # how many
    break_earliest: Ints  # after the shift's start
    break_latest: Ints
    break_length: Ints
    break_unpaid: Bools
    premium: Floats  # by period: the hours of pay that premiums add to all the periods before it
    periods: int
    cyclic: bool


def duties_of(model: Model) -> Duties:
    timeline, shifts, cyclic = model.timeline, model.settings.shift, model.operation.cyclic
    period, is_open = timeline.period, model.demand.open
    reach = np.concatenate([is_open, is_open & cyclic])
    shapes: dict[tuple[int, int], Ints] = {}
    rows = []
    for index, shift in enumerate(shifts):
        for day in (day for day in range(timeline.days) if shift.may_start_on(timeline.date(day))):
            for clock in shift.start_clocks(period):
                start = timeline.at(day, clock)
                length = shift.end_after(start, timeline) - start
                first, stop = start // period, (start + length) // period
                if (index, length) not in shapes:
                    shapes[index, length] = _break_windows(shift, length, period)
                earliest, latest, *_ = shapes[index, length]
                exists = timeline.clock(start) == clock and first < stop  # daylight saving skips an hour
                if exists and (day in model.open_days or reach[first:stop].any()) and all(earliest <= latest):
                    rows.append((first, index, day, stop, clock, length - shift.unpaid, length))
    numbers = {shape: number for number, shape in enumerate(shapes)}
    table = np.array([(*row[:-1], numbers[row[1], row[-1]]) for row in sorted(rows)], np.int64).reshape(-1, 7)
    first_of, shift_of, day_of, stop_of, clock_of, paid_of, shape_of = table.T.copy()

    counts = np.array([own.shape[1] for own in shapes.values()], np.int64)
    windows = np.zeros((4, len(shapes), max(counts.max(initial=0), 1)), np.int64)
    for number, own in enumerate(shapes.values()):
        windows[:, number, : counts[number]] = own
    closed_before = np.append(0, np.cumsum(_is_closed(model)))
    return Duties(
        shift_of, shape_of, day_of, first_of, stop_of, clock_of, paid_of,
        closed_before[stop_of] - closed_before[first_of], counts, windows[0], windows[1], windows[2], windows[3] == 1,
        np.append(0.0, np.cumsum(model.pay_factors - 1)) * period / HOUR, timeline.periods, cyclic,
    )  # fmt: skip


def are_few(duties: Duties) -> bool:
    """Whether whole horizons can be generated one at a time: that takes more rounds, the more duties there are."""
    return len(duties.day) <= FEW_IN_ALL and np.bincount(duties.day).max(initial=0) <= FEW_A_DAY


def break_order(shift: Shift) -> list[int]:
    """The shift's break rules in the order that they are taken."""
    return sorted(range(len(shift.breaks)), key=lambda i: (shift.breaks[i].earliest, shift.breaks[i].latest))


def duty_costs(model: Model, duties: Duties) -> Floats:
    """By contract and duty. Unpaid breaks still have to give back any premium on their periods."""
    hours = duties.paid / HOUR + duties.premium[duties.stop] - duties.premium[duties.first]
    return np.outer([contract.hourly_cost for contract in model.settings.contract], hours)


def _is_closed(model: Model) -> Bools:
    """As far as shifts reach. Past the horizon, the hours are taken to be those of a week before, or of its start."""
    periods, week = model.timeline.periods, 7 * 24 * HOUR // model.timeline.period
    lap = periods if model.operation.cyclic else min(periods, week)
    beyond = periods - lap + np.arange(len(model.pay_factors) - periods) % lap
    return ~np.append(model.demand.open, model.demand.open[beyond])


def _break_windows(shift: Shift, seconds: int, period: int) -> Ints:
    """Earliest start, latest start, length and being unpaid, narrowed so that each break leaves room for the others."""
    rules = [shift.breaks[i] for i in break_order(shift)]
    earliest = [-(-rule.earliest // period) for rule in rules]
    latest = [min(rule.latest, seconds - rule.length) // period for rule in rules]
    length = [rule.length // period for rule in rules]
    for i in range(1, len(rules)):
        earliest[i] = max(earliest[i], earliest[i - 1] + length[i - 1])
        latest[-i - 1] = min(latest[-i - 1], latest[-i] - length[-i - 1])
    return np.array([earliest, latest, length, [not rule.paid for rule in rules]], np.int64).reshape(4, -1)
