"""How far a roster falls short on a `Surface`, kept up to date one person-period at a time."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model.surface import Surface

JUST_SHORT = 0.3  # added to any shortfall, as even a slight one takes a whole person to mend
EASING = 0.3  # the worth of a lower load to a group that is within its budget


class Strain(NamedTuple):
    columns: Ints
    spare: Floats  # by row
    load: Floats  # by group
    weight: Floats  # by group; it grows while the group stays short


@compiled(error_model="numpy")
def strain_of(surface: Surface, columns: Ints, weight: Floats) -> Strain:
    """`columns` are those at the surface's centre."""
    load = np.zeros(len(surface.budget))
    for row in range(len(surface.spare)):
        load[surface.group[row]] += _load(surface, row, surface.spare[row])
    return Strain(columns.copy(), surface.spare.copy(), load, weight)


@compiled(error_model="numpy")
def change(surface: Surface, strain: Strain, column: int, step: int, commit: bool) -> float:
    """What `step` more people in a column add to the weighted shortfall."""
    count = strain.columns[column]
    before, after = count - surface.centre[column], count + step - surface.centre[column]
    if surface.on_duty != surface.scheduled:
        before = count * surface.on_duty // surface.scheduled - surface.centre[column]
        after = (count + step) * surface.on_duty // surface.scheduled - surface.centre[column]
    if commit:
        strain.columns[column] += step
    above, below, added = max(after, 0) - max(before, 0), min(after, 0) - min(before, 0), 0.0
    for entry in range(surface.first_entry[column], surface.first_entry[column + 1]):
        row = surface.row[entry]
        group, spare = surface.group[row], strain.spare[row] + above * surface.up[entry] + below * surface.down[entry]
        if surface.curve[row] == 0:
            load = _load(surface, row, spare)
            added += strain.weight[group] * (load - strain.load[group])
        else:
            more, budget = _load(surface, row, spare) - _load(surface, row, strain.spare[row]), surface.budget[group]
            load = strain.load[group] + more
            added += strain.weight[group] * (max(load, budget) - max(strain.load[group], budget) + EASING * more)
        if commit:
            strain.spare[row], strain.load[group] = spare, load
    return added


@compiled(error_model="numpy")
def shortfall(surface: Surface, strain: Strain) -> float:
    total = 0.0
    for group in range(len(surface.budget)):
        total += max(strain.load[group] - surface.budget[group], 0.0)
    return total


@compiled(error_model="numpy")
def _load(surface: Surface, row: int, spare: float) -> float:
    if surface.curve[row] == 0:
        return JUST_SHORT - spare if spare < -1e-9 else 0.0
    return surface.size[row] * np.exp(min(-surface.curve[row] * spare, 30.0))
