"""A local, approximate picture of the targets, which steers the search. No bound may rest on it."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints


class Linearisation(NamedTuple):
    """Rows that each estimate how many people one period has to spare, as the columns of a `Cut` change.

    Columns count after shrinkage here. A row with no `curve` falls short by itself if it is negative. Any
    other adds `size` × exp(−`curve` × spare) to its group's load, which may be at most the group's `budget`.
    """

    centre: Ints  # by column
    first_entry: Ints  # by column, into the next three
    row: Ints
    up: Floats  # the gain for each person above the centre
    down: Floats  # the loss for each below
    spare: Floats  # by row, at the centre
    group: Ints
    curve: Floats
    size: Floats
    budget: Floats  # by group
    on_duty: int  # out of every...
    scheduled: int
    cushion: float = 0.0  # people to spare that are welcome in each row with no curve, though not needed


def requirement_linearisation(columns: Ints, levels: list[Ints]) -> Linearisation:
    """A row for each period and each of the `levels` of people that it should have scheduled."""
    periods, rows = len(columns) // 2, len(levels) * len(columns) // 2
    spare = (columns[:periods, None] - np.array(levels).T).ravel().astype(float)
    first_entry = np.minimum(np.arange(len(columns) + 1), periods) * len(levels)
    own, ones, zeros = np.arange(rows), np.ones(rows), np.zeros(rows)
    return Linearisation(columns.copy(), first_entry, own, ones, ones, spare, own, zeros, zeros, zeros, 1, 1)
