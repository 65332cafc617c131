"""Demand on the timeline's grid."""

from dataclasses import dataclass

from scheduler.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Demand:
    """A row for each period, and a column for each of its equal steps. Rates are constant within a step."""

    arrivals: Floats  # expected in each step; 0 while closed
    handle_time: Floats  # mean seconds; positive everywhere, also while closed
    open: Bools  # per period

    @property
    def per_period(self) -> Floats:
        return self.arrivals.sum(axis=1)


@dataclass(frozen=True, eq=False)
class Counted(Demand):
    """Arrivals that really came. Steps that were counted together share their total, in proportion to `arrivals`."""

    count_of: Ints  # for each step, a number for the count that it is part of; they never fall
