"""What a roster asks of each person, and which of their wishes it grants."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats
from scheduler.model import Assignment, Model, Person, Roster, Timeline
from scheduler.model.people import falls_on
from scheduler.model.units import HOUR

from .pay import hours_of
from .rules import Rules

SPILL = 0.3  # the penalty of a night shift that runs into a day that someone would like off


@dataclass(frozen=True)
class Workload:
    person: str
    contract: str
    shifts: int
    paid_hours: float
    nights: int
    weekend_shifts: int
    wishes: int
    wishes_met: int


def is_night(timeline: Timeline, start: int, end: int) -> bool:
    """Three hours or more fall between 23:00 and 06:00."""
    begin = timeline.clock(start)
    finish = begin + end - start
    return any(min(finish, (day + 6) * HOUR) - max(begin, (day - 1) * HOUR) >= 3 * HOUR for day in (0, 24, 48))


def is_weekend(timeline: Timeline, start: int) -> bool:
    return timeline.date(timeline.day(start)).weekday() >= 5


def workloads(model: Model, roster: Roster) -> tuple[Workload, ...]:
    people = {person.name: person for person in model.people or ()}
    by_person: dict[str, list[Assignment]] = {name: [] for name in people}
    for shift in roster:
        by_person.setdefault(shift.person, []).append(shift)
    timeline, loads = model.timeline, []
    for name, shifts in by_person.items():
        person = people.get(name) or Person(name, shifts[0].contract)
        days = {timeline.day(shift.start) for shift in shifts}
        granted = [day not in days for day in _days_wished_off(timeline, person)]
        if person.preferred_shifts:
            granted.append(all(shift.shift in person.preferred_shifts for shift in shifts))
        nights = sum(is_night(timeline, shift.start, shift.end) for shift in shifts)
        weekends = sum(is_weekend(timeline, shift.start) for shift in shifts)
        hours = hours_of(model, tuple(shifts))
        loads.append(Workload(name, person.contract, len(shifts), hours, nights, weekends, len(granted), sum(granted)))
    return tuple(loads)


def wish_penalties(rules: Rules, person: Person) -> Floats:
    """By duty, how many of the person's wishes working it would deny."""
    model, duties = rules.model, rules.duties
    penalties = np.zeros(len(duties.day))
    for day in _days_wished_off(model.timeline, person):
        spills = (duties.day == day - 1) & (duties.stop * model.timeline.period > model.timeline.at(day))
        penalties += (duties.day == day) + SPILL * spills
    if person.preferred_shifts:
        preferred = [index for index, name in enumerate(model.shifts) if name in person.preferred_shifts]
        penalties += 0.5 * ~np.isin(duties.shift, preferred)
    return penalties


def _days_wished_off(timeline: Timeline, person: Person) -> list[int]:
    wishes = person.preferred_days_off
    return [day for day in range(timeline.days) if any(falls_on(when, timeline.date(day)) for when in wishes)]
