"""The people that a roster gives towards each cover."""

import numpy as np

from scheduler.arrays import Bools, Ints

from .headcount import tally
from .problem import Model
from .roster import Roster


def cover_counts(model: Model, roster: Roster) -> list[Ints]:
    """For each of `model.covers`, in its own periods or days."""
    kinds = [(cover.rule.skill, cover.rule.shift) for cover in model.covers]
    counts = {kind: _count(model, roster, *kind) for kind in set(kinds)}
    return [counts[kind] for kind in kinds]


def missed_periods(model: Model, roster: Roster) -> Bools:
    """Those in which any cover is missed. One that counts a shift is missed all day."""
    missed = np.zeros(model.timeline.periods, bool)
    for cover, given in zip(model.covers, cover_counts(model, roster), strict=True):
        outside = (given < cover.least) | (given > cover.most)
        missed |= outside[model.timeline.day_of_period] & model.demand.open if cover.by_day else outside
    return missed


def _count(model: Model, roster: Roster, skill: str | None, shift: str | None) -> Ints:
    def skilled(shifts: Roster) -> Roster:
        return tuple(worked for worked in shifts if model.has_skill(skill, worked.contract, worked.person))

    if shift is None:
        return tally(model, skilled((*model.previous, *roster)))[0]
    timeline = model.timeline
    days = [timeline.day(worked.start) for worked in skilled(roster) if worked.shift == shift]
    return np.bincount([day for day in days if 0 <= day < timeline.days], minlength=timeline.days)
