"""Named staff."""

from dataclasses import dataclass
from datetime import date

from .timeline import Timeline
from .units import DAY
from .when import Day, When


def falls_on(when: Day, day: date) -> bool:
    return when == (day if isinstance(when, date) else day.weekday())


@dataclass(frozen=True)
class Absence:
    """Hours in which a person can't work. `end` is past 24 h where they run over midnight."""

    text: str  # as the planner wrote it
    when: Day
    begin: int = 0
    end: int = DAY

    @property
    def is_leave(self) -> bool:
        return isinstance(self.when, date) and (self.begin, self.end) == (0, DAY)

    def spans(self, timeline: Timeline, cyclic: bool) -> list[tuple[int, int]]:
        """The times that it blocks, as far as a shift of the horizon can reach."""
        days = [day for day in range(-1, timeline.days + 1) if falls_on(self.when, timeline.date(day))]
        spans = [(timeline.at(day, self.begin), timeline.at(day, self.end)) for day in days]
        if cyclic:
            spans += [(begin + timeline.length, end + timeline.length) for begin, end in spans if end > 0]
        return spans


@dataclass(frozen=True)
class Pin:
    """A shift that the planner has fixed. Without a clock time, the plan chooses the start."""

    text: str
    when: Day
    shift: str
    clock: int | None = None


@dataclass(frozen=True)
class Person:
    name: str
    contract: str
    unavailable: tuple[Absence, ...] = ()
    preferred_shifts: tuple[str, ...] = ()
    preferred_days_off: tuple[Day, ...] = ()
    pins: tuple[Pin, ...] = ()
    place: str = ""  # such as "people.csv, row 7", for messages
    skills: tuple[str, ...] = ()  # beside the contract's
    paid_leave: tuple[Absence, ...] = ()  # whole days
    busy: When | None = None  # paid, if at work, but not serving

    @property
    def absences(self) -> tuple[Absence, ...]:
        """All that no shift may overlap."""
        return self.unavailable + self.paid_leave
