"""Past arrivals, as a table of days and times of day."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from scheduler.arrays import Bools, Floats, Ints

LONGEST_MEMORY = 157 * 7  # days; older ones say little, and the work grows with the cube


@dataclass(frozen=True, eq=False)
class History:
    """A row for each day of a whole number of weeks, and a column for each slot of the local clock.

    A slot that the export leaves out has no arrivals. Whether it was quiet, closed or lost is worked out from the rest.
    """

    first: date
    interval: int  # the seconds in a slot
    arrivals: Floats
    exposure: Floats  # 1, but 0 beyond the history's ends, and 0 or 2 where the clocks change
    listed: Bools  # whether the export has a row
    handle_time: Floats  # mean seconds; NaN where it is not known

    @property
    def days(self) -> int:
        return len(self.arrivals)

    def date(self, day: int) -> date:
        return self.first + timedelta(int(day))

    def slots_in(self, seconds: int) -> int:
        return max(round(seconds / self.interval), 1)


def by_week(table: np.ndarray) -> np.ndarray:
    """The first axis, of days, as two: weeks, and the seven days from the history's first."""
    return table.reshape(-1, 7, *table.shape[1:])


def in_blocks(table: Floats, slots: int) -> Floats:
    """Sums of so many neighbouring slots."""
    return np.add.reduceat(table, np.arange(0, table.shape[-1], slots), axis=-1)


def runs(where: Bools, *, circular: bool = False) -> list[Ints]:
    """The indexes of each unbroken stretch. A circular one may go on through midnight."""
    order = np.roll(np.arange(len(where)), -int(where.argmin()) * circular)
    edges = np.flatnonzero(np.diff(np.r_[False, where[order], False]))
    return [order[begin:end] for begin, end in edges.reshape(-1, 2).tolist()]


def ratio(top: Floats | float, bottom: Floats | float, otherwise: float = 0.0) -> Floats:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)
