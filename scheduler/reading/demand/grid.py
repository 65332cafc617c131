"""How a demand file's rows fall on a horizon, and when the place is open."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.errors import InputError
from scheduler.model import Demand, Timeline
from scheduler.model.limits import MOST_STEPS
from scheduler.model.units import DAY, duration_text
from scheduler.reading.findings import Findings
from scheduler.reading.tables.timed import wall_text
from scheduler.reading.zones import EPOCH, origin_of, walls_of

from .series import Series

_MOST_HOLES_NAMED = 5


def lay_out(series: Series, timeline: Timeline, handle_time: float | None, findings: Findings) -> Demand:
    """Spread each row evenly over the steps that it covers."""
    origin = origin_of(timeline)
    begin = series.instant - origin
    end = np.minimum(begin + series.length, timeline.length)
    rows = np.flatnonzero((end > 0) & (begin < timeline.length))
    if not len(rows):
        raise InputError(
            f"{series.file}: no rows from {timeline.start} to {timeline.date(timeline.days - 1)}; "
            f"set demand.start to one of its days, which run from {series.first_day} to {series.last_day}"
        )
    step = int(np.gcd.reduce(np.r_[timeline.period, begin[rows], series.length[rows]]))
    if timeline.length // step > MOST_STEPS:
        raise InputError(
            f"{series.file}: its rows and operation.period cut the horizon into {timeline.length // step:,} steps of "
            f"{duration_text(step)}, and the limit is {MOST_STEPS:,}; use fewer demand.days or longer rows"
        )
    times = np.arange(0, timeline.length, step)
    row = np.maximum(np.searchsorted(begin, times, side="right") - 1, 0)
    covered = (begin[row] <= times) & (times < end[row])
    arrivals = np.where(covered, series.arrivals[row] * (step / series.length[row]), 0.0)

    walls = walls_of(times + origin, timeline.timezone)
    day_has_rows = np.isin(walls // DAY, series.wall // DAY)
    is_open = covered | (day_has_rows & series.ever_open[walls % DAY])
    _warn_of_holes(series, timeline, times[is_open & ~covered], step, findings)
    _warn_of_overhang(series, timeline, findings)
    warn_of_doubts(series, int(walls[0]), int(walls[-1]), findings)

    handle = np.full(len(times), handle_time) if handle_time else _handle_times(series, rows, findings)[row]
    shape = (timeline.periods, -1)
    return Demand(arrivals.reshape(shape), handle.reshape(shape), is_open.reshape(shape).any(axis=1))


def _handle_times(series: Series, in_horizon: Ints, findings: Findings) -> Floats:
    """A handle time for every row. One without arrivals goes on serving those of the row before."""
    given, mean = series.handle_time, series.mean_handle_time
    known = given > 0
    lacking = ~known & (series.arrivals > 0)
    if known.any() and len(rows := in_horizon[lacking[in_horizon]]):
        findings.warnings.append(
            f"{series.file}: no handle time for {len(rows):,} of the intervals with arrivals, the first at "
            f"{wall_text(int(series.wall[rows[0]]))}; they get the file's mean, {mean:.0f} s"
        )
    filled = np.where(known, given, mean)
    return filled[np.maximum.accumulate(np.where(known | lacking, np.arange(len(given)), 0))]


def _warn_of_holes(series: Series, timeline: Timeline, times: Ints, step: int, findings: Findings) -> None:
    if not len(times):
        return
    holes = np.split(times, np.flatnonzero(np.diff(times) > step) + 1)
    named = [f"{timeline.text(hole[0])} to {timeline.text(hole[-1] + step)}" for hole in holes[:_MOST_HOLES_NAMED]]
    more = f" and {len(holes) - len(named):,} more" if len(holes) > len(named) else ""
    findings.warnings.append(f"{series.file}: no rows for {', '.join(named)}{more}; counted as open with no arrivals")


def warn_of_doubts(series: Series, first: int, last: int, findings: Findings) -> None:
    for text, walls in series.doubts.items():
        if len(inside := np.unique(walls[(walls >= first) & (walls <= last)])):
            more = f" (and {len(inside) - 1:,} more)" if len(inside) > 1 else ""
            findings.warnings.append(f"{series.file}: {wall_text(int(inside[0]))} {text}{more}")


def _warn_of_overhang(series: Series, timeline: Timeline, findings: Findings) -> None:
    """A file of weekdays ends on a Friday, so a weekday that it never has is closed without a word."""
    dates = np.unique(series.wall // DAY)
    weekdays = set(((dates + EPOCH.weekday()) % 7).tolist()) if dates[-1] - dates[0] >= 7 else set(range(7))
    days = [day for day in map(timeline.date, range(timeline.days)) if day.weekday() in weekdays]
    for outside, edge in [
        ([day for day in days if day < series.first_day], f"begins on {series.first_day}"),
        ([day for day in days if day > series.last_day], f"ends on {series.last_day}"),
    ]:
        if outside:
            span = f"on {outside[0]}" if len(outside) == 1 else f"from {outside[0]} to {outside[-1]}"
            findings.warnings.append(f"{series.file} {edge}, so the place counts as closed {span}")
