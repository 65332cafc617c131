"""A demand file's rows, once they are understood."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model.units import DAY, MINUTE
from scheduler.reading.zones import EPOCH

SHORTEST_DEFAULT_PERIOD = 15 * MINUTE


@dataclass(frozen=True, eq=False)
class Series:
    """Intervals in order of time, none overlapping. Times are as in `zones`."""

    file: str
    wall: Ints
    instant: Ints
    length: Ints
    arrivals: Floats
    handle_time: Floats  # NaN where a row has none
    doubts: dict[str, Ints] = field(default_factory=dict)  # warnings, and the wall times that each is about
    is_log: bool = False  # then an interval without arrivals was not a row of the file

    @property
    def first_day(self) -> date:
        return EPOCH + timedelta(days=int(self.wall.min() // DAY))

    @property
    def last_day(self) -> date:
        return EPOCH + timedelta(days=int(self.wall.max() // DAY))

    def days_from(self, start: date) -> int:
        """The default horizon: a week, or what is left of the file."""
        return min(max((self.last_day - start).days + 1, 1), 7)

    @property
    def interval(self) -> int:
        lengths, counts = np.unique(self.length, return_counts=True)
        return int(lengths[counts.argmax()])

    @property
    def default_period(self) -> int:
        shortest = min(max(self.interval, SHORTEST_DEFAULT_PERIOD), DAY)
        return next(period for period in range(shortest, DAY + 1) if DAY % period == 0)

    @property
    def mean_handle_time(self) -> float:
        """NaN if no row has one."""
        known = self.handle_time > 0
        return (
            float(np.average(self.handle_time[known], weights=self.arrivals[known] + 1e-9)) if known.any() else np.nan
        )

    @cached_property
    def ever_open(self) -> Bools:
        """For each second of the day, whether any row covers it."""
        begin = self.wall % DAY
        changes = np.bincount(begin, minlength=3 * DAY) - np.bincount(begin + self.length, minlength=3 * DAY)
        return np.asarray((np.cumsum(changes) > 0).reshape(3, DAY).any(axis=0))


def pooled(places: Ints, count: int, arrivals: Floats, handle_time: Floats) -> tuple[Floats, Floats]:
    """The arrivals at each of `count` places, and their mean handle time."""
    known = handle_time > 0
    total = np.bincount(places, arrivals, count)
    weights = np.where(known, np.where(total[places] > 0, arrivals, 1.0), 0.0)
    weight = np.bincount(places, weights, count)
    work = np.bincount(places, weights * np.where(known, handle_time, 0.0), count)
    # Rounding makes the mean of equal times that same time.
    return total.astype(float), np.round(work / np.where(weight > 0, weight, np.nan), 9)
