"""The terms on which one person works: all that their rules are made from."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from scheduler.model import Assignment, Contract, Model, Person, Shift
from scheduler.model.units import DAY
from scheduler.rostering.pay import unpaid_breaks

from .kinds import NO_SHIFT, OTHER_SHIFT, Easing, Worked


@dataclass(frozen=True, eq=False)
class Terms:
    model: Model
    contract: Contract
    person: Person | None = None  # None: anyone whom the plan hires
    previous: tuple[Worked, ...] = ()
    published: tuple[Worked, ...] = ()

    @property
    def is_named(self) -> bool:
        return self.model.people is not None

    @cached_property
    def shifts(self) -> dict[str, int]:
        """The number in the model of each of the contract's shifts."""
        return {name: index for index, name in enumerate(self.model.shifts) if name in self.contract.shifts}

    @property
    def horizon(self) -> range:
        return range(self.model.timeline.days)

    def since(self, days_before: int = 7) -> dict[str, Any]:
        """The `days` of a rule that runs through the horizon, and from what is known before it."""
        is_cyclic = self.model.operation.cyclic
        first = -days_before if self.model.previous and not is_cyclic else 0
        return {"days": range(first, self.horizon.stop), "is_cyclic": is_cyclic}

    def has_begun(self, days: range) -> bool:
        """Whether re-planning comes too late to change some of these days."""
        return self.model.kept_until > 0 and self.model.timeline.at(days.start) < self.model.kept_until

    def week_of(self, week: range) -> str:
        return f"in the week of {self.model.timeline.date(week.start)}"

    def easing(self, obstacle: str, cure: str, **change: object) -> Easing:
        return Easing("contract", self.contract.name, change, obstacle, cure)

    def paid_leave(self, week: range) -> int:
        """The working days that it takes out of the week."""
        if not (self.person and self.person.paid_leave):
            return 0
        return min(len(self._leave_days.intersection(week)), self.contract.most_days)

    def days_to_work(self, week: range) -> tuple[int, int]:
        """The fewest and the most shifts in the week."""
        open_days, timeline = self.model.open_days.intersection(week), self.model.timeline
        full = min(self.contract.most_days, len(open_days))
        fewest = self.contract.min_days if self.is_named or self.contract.days is None else full
        absences = self.person.absences if self.person else ()
        leave = {absence.when for absence in absences if absence.is_leave}
        on_leave = sum(timeline.date(day) in leave for day in open_days) if leave else 0
        most = max(full - self.paid_leave(week), 0)
        return min(max(min(fewest, full) - on_leave, 0), most), most

    @cached_property
    def excused(self) -> frozenset[tuple[int, int]]:
        """The days and shifts that a rotation lets go: the place is closed, or the shift may touch an absence."""
        model, timeline = self.model, self.model.timeline
        absences = self.person.absences if self.person else ()
        spans = [span for absence in absences for span in absence.spans(timeline, model.operation.cyclic)]

        def clashes(day: int, shift: Shift) -> bool:
            clocks = shift.start_clocks(timeline.period)
            first, last = timeline.at(day, min(clocks)), shift.end_after(timeline.at(day, max(clocks)), timeline)
            return any(first < end and last > begin for begin, end in spans)

        return frozenset(
            (day, index)
            for day in self.horizon
            for name, index in self.shifts.items()
            if day not in model.open_days or (spans and clashes(day, model.shifts[name]))
        )

    def places_in(self, cycle: tuple[int, ...]) -> tuple[int, ...]:
        """Where day 0 may be in a rotation: wherever best fits the previous roster, and then the published one."""
        length, days = len(cycle), self.horizon.stop
        places = list({cycle[place:] + cycle[:place]: place for place in reversed(range(length))}.values())
        if self.model.operation.cyclic and days % len(places):
            return ()
        previous = () if self.model.operation.cyclic else self.previous
        worked = {shift.day: shift.shift for shift in (*previous, *self.published)}
        known = [range(-7, 0), range(previous[0].day, -7)] if previous else []

        def misfit(place: int) -> list[int]:
            """A shift on the wrong day is worse than one that is missing, which leave may explain."""
            spans = known + [self.horizon] * bool(self.published)
            misses = [[d for d in span if worked.get(d, NO_SHIFT) != cycle[(place + d) % length]] for span in spans]
            return [count for days in misses for count in (sum(day in worked for day in days), len(days))]

        least = min(map(misfit, places))
        return tuple(sorted(place for place in places if misfit(place) == least))

    @cached_property
    def _leave_days(self) -> frozenset[int]:
        return self.model.leave_days(self.person) & self.model.open_days if self.person else frozenset()


def worked_by_person(model: Model, roster: tuple[Assignment, ...]) -> dict[str, tuple[Worked, ...]]:
    """Each person's shifts, in order."""
    numbers, timeline = {name: index for index, name in enumerate(model.shifts)}, model.timeline
    by_person: dict[str, list[Worked]] = {}
    for shift in sorted(roster, key=lambda shift: shift.start):
        start, number = shift.start, numbers.get(shift.shift, OTHER_SHIFT)
        unpaid = unpaid_breaks(model, shift) if shift.breaks and number >= 0 else ()
        paid = shift.end - start - sum(end - begin for begin, end in unpaid)
        worked = Worked(timeline.day(start), number, start, shift.end, timeline.clock(start), paid, shift)
        by_person.setdefault(shift.person, []).append(worked)
    return {name: tuple(shifts) for name, shifts in by_person.items()}


def clocks_of(model: Model, contract: Contract) -> tuple[int, ...]:
    """The times of day at which the contract's shifts may start."""
    return _clocks(tuple(model.shifts[name] for name in contract.shifts), model.timeline.period)


def bands_of(model: Model, contract: Contract) -> list[tuple[int, int]]:
    """The widest windows of start times within `start_spread`, as their first clock time and their width."""
    return _bands(clocks_of(model, contract), contract.start_spread)


@cache
def _clocks(shifts: tuple[Shift, ...], period: int) -> tuple[int, ...]:
    return tuple(sorted({clock for shift in shifts for clock in shift.start_clocks(period)}))


@cache
def _bands(clocks: tuple[int, ...], spread: int | None) -> list[tuple[int, int]]:
    if spread is None:
        return [(0, DAY)]
    counts = ((np.array(clocks)[None, :] - np.array(clocks)[:, None]) % DAY <= spread).sum(axis=1)
    if counts.max() == len(clocks):
        return [(clocks[counts.argmax()], spread)]
    # A window with fewer starts than the one before lies inside it.
    return [(clock, spread) for i, clock in enumerate(clocks) if counts[i] >= counts[i - 1]]
