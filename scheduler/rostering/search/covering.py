"""How far a roster is from its covers, kept up to date from one move to the next."""

from typing import NamedTuple

from scheduler.arrays import Bools, Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.rules.covers import TOO_MANY


class Covering(NamedTuple):
    """The rows of `Covers`, as a draft fills them."""

    column: Ints
    counts_team: Bools
    least: Ints
    most: Ints
    people: Ints
    weight: Floats  # it grows while the row stays missed


@compiled(inner=True, allocates=False, error_model="numpy")
def miss(covering: Covering, row: int, count: int) -> int:
    return max(covering.least[row] - count, 0) + TOO_MANY * max(count - covering.most[row], 0)


@compiled(inner=True, allocates=False, error_model="numpy")
def missed(covering: Covering) -> int:
    total = 0
    for row in range(len(covering.people)):
        total += miss(covering, row, covering.people[row])
    return total


@compiled(inner=True, allocates=False, error_model="numpy")
def add_cover_prices(covering: Covering, team: int, own: Ints, worth: Floats) -> None:
    """Add to each column what a person's being there adds to the weighted misses. `own` is where they are now."""
    for row in range(len(covering.people)):
        if covering.counts_team[team, row]:
            column = covering.column[row]
            others = covering.people[row] - min(own[column], 1)
            worth[column] += covering.weight[row] * (miss(covering, row, others + 1) - miss(covering, row, others))


@compiled(inner=True, allocates=False, error_model="numpy")
def move_cover(covering: Covering, team: int, moved: Ints, sign: int) -> float:
    """Make a change to the columns, and return what it adds to the weighted misses."""
    added = 0.0
    for row in range(len(covering.people)):
        if moved[covering.column[row]] and covering.counts_team[team, row]:
            before = miss(covering, row, covering.people[row])
            covering.people[row] += sign * moved[covering.column[row]]
            added += covering.weight[row] * (miss(covering, row, covering.people[row]) - before)
    return added
