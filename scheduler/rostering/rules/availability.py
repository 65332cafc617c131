"""Which duties a person could take at all, and on which days they must take one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.model import Model, Person, Pin
from scheduler.model.people import falls_on
from scheduler.model.units import DAY

from .duties import OFF, Duties
from .kinds import NO_SHIFT, Choices, Worked
from .terms import Terms


@dataclass(frozen=True, eq=False)
class Availability:
    model: Model
    duties: Duties
    allowed: Bools  # by duty
    must_work: Bools  # by day
    kept: tuple[Worked, ...]  # the shifts that re-planning can't change

    @cached_property
    def key(self) -> tuple:
        return self.allowed.tobytes(), self.must_work.tobytes(), tuple(worked[:-1] for worked in self.kept)

    @cached_property
    def past(self) -> int:
        """The number of days that are settled."""
        return max([self.model.timeline.day(self.model.kept_until), *(worked.day + 1 for worked in self.kept)])

    @cached_property
    def options(self) -> list[Ints]:
        """By day, the duties to choose from, after OFF if that is a choice. A settled day has OFF alone."""
        allowed = np.flatnonzero(self.allowed)
        by_day = np.split(allowed, np.searchsorted(self.duties.day[allowed], np.arange(1, len(self.must_work))))
        return [own if must else np.append(OFF, own) for own, must in zip(by_day, self.must_work, strict=True)]

    @cached_property
    def days(self) -> list[Choices]:
        """The same, as rules see them."""
        duties, timeline = self.duties, self.model.timeline
        times = np.array([duties.shift, duties.first, duties.stop, duties.clock, duties.paid])
        times[1:3] *= timeline.period
        times = np.column_stack([times, [NO_SHIFT, 0, 0, 0, 0]])
        starts = np.append(times[1, :-1][self.allowed], timeline.length)
        next_starts = starts[np.searchsorted(duties.day[self.allowed], np.arange(timeline.days), "right")].tolist()
        kept = {worked.day: worked for worked in self.kept}
        return [
            Choices.of_past(day, kept.get(day)) if day < self.past else Choices._make([day, *times[:, own], then])
            for day, (own, then) in enumerate(zip(self.options, next_starts, strict=True))
        ]


def availability_of(terms: Terms, duties: Duties, kept: tuple[Worked, ...]) -> Availability:
    model, contract, person = terms.model, terms.contract, terms.person
    allowed = open_to(terms, duties, kept)
    must_work = np.zeros(model.timeline.days, bool)
    if person is not None:
        allowed &= _is_free(terms, duties, person, kept)
        must_work[list(_keep_pins(model, duties, person, allowed))] = True
        must_work &= np.bincount(duties.day[allowed], minlength=len(must_work)) > 0
    for week in model.timeline.weeks:
        if contract.pattern or (contract.days and contract.days >= len(model.open_days.intersection(week))):
            for day in set(week) - model.open_days:  # such a person works the open days
                allowed &= (duties.day != day) | must_work[day]
    return Availability(model, duties, allowed, must_work, kept)


def open_to(terms: Terms, duties: Duties, kept: tuple[Worked, ...]) -> Bools:
    """The contract's duties that are still to come."""
    is_own = np.zeros(len(terms.model.shifts), bool)
    is_own[list(terms.shifts.values())] = True
    is_to_come = duties.first * terms.model.timeline.period >= terms.model.kept_until
    return is_own[duties.shift] & is_to_come & (duties.day > (kept[-1].day if kept else -1))


def is_due(model: Model, person: Person, pin: Pin, day: int) -> bool:
    """A pin lapses in the past, on a day of leave, and on a day when the place is closed."""
    date = model.timeline.date(day)
    on_leave = any(absence.is_leave and absence.when == date for absence in person.absences)
    is_past = model.timeline.at(day, pin.clock or 0) < model.kept_until
    return falls_on(pin.when, date) and day in model.open_days and not on_leave and not is_past


def _is_free(terms: Terms, duties: Duties, person: Person, kept: tuple[Worked, ...]) -> Bools:
    """The duties that avoid the person's absences, and leave rest around the shifts that they have worked."""
    timeline, rest, cyclic = terms.model.timeline, terms.contract.min_rest, terms.model.operation.cyclic
    spans = [span for absence in person.absences for span in absence.spans(timeline, cyclic)]
    spans += [(-DAY, worked.end + rest) for worked in (*terms.previous[-2:], *kept[-2:])]
    if cyclic:
        spans += [(worked.start + timeline.length - rest, 2 * timeline.length + DAY) for worked in kept[:1]]
    free = np.ones(len(duties.day), bool)
    for begin, end in spans:
        free &= (duties.stop * timeline.period <= begin) | (duties.first * timeline.period >= end)
    return free


def _keep_pins(model: Model, duties: Duties, person: Person, allowed: Bools) -> set[int]:
    """On each day with a pin, allow only the pinned shift. Return those days."""
    days = set()
    for pin in person.pins:
        matches = duties.shift == list(model.shifts).index(pin.shift)
        if pin.clock is not None:
            matches &= duties.clock == pin.clock
        for day in range(model.timeline.days):
            if is_due(model, person, pin, day):
                allowed &= matches | (duties.day != day)
                days.add(day)
    return days
