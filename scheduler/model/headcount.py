"""People per period, and how shrinkage turns those scheduled into those on duty."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from scheduler.arrays import Bools, Ints

from .problem import Model
from .roster import Roster


def on_duty_of(model: Model, scheduled: ArrayLike) -> Ints:
    share = model.operation.share_on_duty
    return np.asarray(np.asarray(scheduled).astype(object) * share.numerator // share.denominator, np.int64)


def scheduled_for(model: Model, on_duty: ArrayLike) -> Ints:
    """The fewest to schedule so that this many are on duty."""
    share = model.operation.share_on_duty
    return np.asarray(-(-np.asarray(on_duty).astype(object) * share.denominator // share.numerator), np.int64)


@dataclass(frozen=True, eq=False)
class Staffing:
    """Counts for every period of the horizon."""

    scheduled: Ints
    on_duty: Ints
    leaving: Ints  # of those on duty before, how many go off as the period begins

    @classmethod
    def of_on_duty(cls, model: Model, on_duty: ArrayLike, leaving: ArrayLike = 0) -> "Staffing":
        """Where `leaving` is less than the fall in staff, the fall is taken."""
        counts = np.array(on_duty, np.int64)
        return cls(scheduled_for(model, counts), counts, _possible_leaving(model, counts, leaving))

    @classmethod
    def of_scheduled(cls, model: Model, scheduled: Ints, going_off: Ints) -> "Staffing":
        on_duty = on_duty_of(model, scheduled)
        return cls(scheduled.copy(), on_duty, _possible_leaving(model, on_duty, on_duty_of(model, going_off)))

    @classmethod
    def of_roster(cls, model: Model, roster: Roster) -> "Staffing":
        """With those of the previous roster who are still at work."""
        return cls.of_scheduled(model, *tally(model, (*model.previous, *roster)))


def columns_of(model: Model, on_duty: Ints) -> Ints:
    """The columns of a `Cut` for these people on duty, with no more going off than must."""
    staffing = Staffing.of_on_duty(model, on_duty)
    return np.concatenate([staffing.scheduled, scheduled_for(model, staffing.leaving)])


def tally(model: Model, roster: Roster) -> tuple[Ints, Ints]:
    """People at work from beginning to end of each period, and those who go off as it begins."""
    period, periods, cyclic = model.timeline.period, model.timeline.periods, model.operation.cyclic
    busy = {person.name: model.busy_periods(person) for person in model.people or () if person.busy}
    spells: list[tuple[int, int]] = []
    for shift in roster:
        if shift.start >= 0 or not cyclic:  # a cyclic horizon's own end comes before it
            own = [(-(-begin // period), end // period) for begin, end in shift.stretches()]
            spells += _between_meetings(own, busy[shift.person]) if shift.person in busy else own
    first, stop = np.array([spell for spell in spells if spell[0] < spell[1]], np.int64).reshape(-1, 2).T
    reach = (stop.max(initial=0) // periods + 1) * periods
    going_off = np.bincount(np.maximum(stop, 0), minlength=reach)
    scheduled = np.cumsum(np.bincount(np.maximum(first, 0), minlength=reach) - going_off)
    going_off[0] = (stop == 0).sum()
    laps = np.array([scheduled, going_off]).reshape(2, -1, periods)
    scheduled, going_off = laps.sum(axis=1) if cyclic else laps[:, 0]
    return scheduled, going_off


def _between_meetings(spells: list[tuple[int, int]], busy: Bools) -> Iterator[tuple[int, int]]:
    for first, stop in spells:
        for period in range(max(first, 0), stop):
            if busy[period % len(busy)]:
                yield first, period
                first = period + 1
        yield first, stop


def _possible_leaving(model: Model, on_duty: Ints, leaving: ArrayLike) -> Ints:
    before = np.roll(on_duty, 1)
    return np.where(model.continues, np.clip(np.asarray(leaving, np.int64), np.maximum(before - on_duty, 0), before), 0)
