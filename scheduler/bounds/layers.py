"""The layers of a decision diagram, and the spare columns through which they bound a day's or a week's service."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.cuts import Cut

from .best_case import BestCase

Range = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Layer:
    sums: list[list[int]]  # each of these sums of a `Cut`'s columns is at least its amount on the arc taken
    tail: Ints
    head: Ints
    amounts: Floats  # by arc and sum


def lateness_columns(case: BestCase, limit: int, periods: list[int]) -> list[int]:
    """Spare columns, each of which stands for its period's usage of an averaged limit times `lateness_weights`."""
    return [(2 + limit) * len(case.load) + period for period in periods]


def lateness_weights(case: BestCase) -> Floats:
    """Each period's arrivals, scaled so that a unit is worth about one person and projections weigh the two alike."""
    arrivals = case.targets.arrivals
    busy = arrivals > 0
    return arrivals * np.sqrt(case.load[busy].mean() + 1) / arrivals[busy].mean() if busy.any() else arrivals


def budgets(case: BestCase) -> list[Cut]:
    """The lateness of a day or a week adds up to no more than its limit allows."""
    weights, is_open, cuts = lateness_weights(case), case.model.demand.open, []
    for row, limit in enumerate(case.targets.averaged):
        for span in np.unique(limit.span_of[is_open]):
            periods = np.flatnonzero((limit.span_of == span) & is_open)
            columns = np.array(lateness_columns(case, row, periods.tolist()))
            cuts.append(Cut(columns, -np.ones(len(periods)), -float(weights[periods].sum())))
    return cuts


def fewest_going_off(case: BestCase, leavers: int) -> int:
    """The fewest of those scheduled who can have gone off, if this many on duty have."""
    return (leavers - 1) // case.model.operation.share_on_duty + 1 if leavers else 0
