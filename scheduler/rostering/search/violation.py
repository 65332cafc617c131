"""How far a roster falls short on a `Linearisation`, kept up to date one person-period at a time."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model.linearisation import Linearisation

JUST_SHORT = 0.3  # added to any shortfall, as even a slight one takes a whole person to mend
CUSHIONING = 0.15  # the worth of one person more in a row's cushion
EASING = 0.3  # the worth of a lower load to a group that is within its budget


class Violation(NamedTuple):
    columns: Ints
    spare: Floats  # by row
    load: Floats  # by group
    weight: Floats  # by group; it grows while the group stays short


def violation_of(linear: Linearisation, columns: Ints, weight: Floats) -> Violation:
    """`columns` are those at the linearisation's centre. The loads are left for `add_loads`."""
    return Violation(columns.copy(), linear.spare.copy(), np.zeros(len(linear.budget)), weight)


@compiled(inner=True, allocates=False, error_model="numpy")
def add_loads(linear: Linearisation, violation: Violation) -> None:
    for row in range(len(linear.spare)):
        violation.load[linear.group[row]] += _load(linear, row, violation.spare[row])


@compiled(inner=True, allocates=False, error_model="numpy")
def change(linear: Linearisation, violation: Violation, column: int, step: int, commit: bool) -> float:
    """What `step` more people in a column add to the weighted shortfall."""
    count = violation.columns[column]
    before, after = count - linear.centre[column], count + step - linear.centre[column]
    if linear.on_duty != linear.scheduled:
        before = count * linear.on_duty // linear.scheduled - linear.centre[column]
        after = (count + step) * linear.on_duty // linear.scheduled - linear.centre[column]
    if commit:
        violation.columns[column] += step
    above, below, added = max(after, 0) - max(before, 0), min(after, 0) - min(before, 0), 0.0
    for entry in range(linear.first_entry[column], linear.first_entry[column + 1]):
        row = linear.row[entry]
        group, spare = linear.group[row], violation.spare[row] + above * linear.up[entry] + below * linear.down[entry]
        if linear.curve[row] == 0:
            load = _load(linear, row, spare)
            added += violation.weight[group] * (load - violation.load[group])
            if linear.cushion > 0:
                added += CUSHIONING * (min(violation.spare[row], linear.cushion) - min(spare, linear.cushion))
        else:
            more, budget = _load(linear, row, spare) - _load(linear, row, violation.spare[row]), linear.budget[group]
            load = violation.load[group] + more
            added += violation.weight[group] * (max(load, budget) - max(violation.load[group], budget) + EASING * more)
        if commit:
            violation.spare[row], violation.load[group] = spare, load
    return added


@compiled(inner=True, allocates=False, error_model="numpy")
def shortfall(linear: Linearisation, violation: Violation) -> float:
    total = 0.0
    for group in range(len(linear.budget)):
        total += max(violation.load[group] - linear.budget[group], 0.0)
    return total


@compiled(inner=True, allocates=False, error_model="numpy")
def _load(linear: Linearisation, row: int, spare: float) -> float:
    if linear.curve[row] == 0:
        return JUST_SHORT - spare if spare < -1e-9 else 0.0
    return linear.size[row] * np.exp(min(-linear.curve[row] * spare, 30.0))
