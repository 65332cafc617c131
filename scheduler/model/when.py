"""Days and hours as a model file names them, such as "Mon-Fri 22:00-06:00"."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, PlainSerializer, PlainValidator

from scheduler.arrays import Bools

from .timeline import Timeline
from .units import DAY, parse_clock, parse_end_clock

Day = date | int  # a date, or a weekday that comes round every week (Monday is 0)
Span = tuple[int, int]  # a beginning and an end on the timeline

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SETS = {"": (0, 6), "daily": (0, 6), "every day": (0, 6), "weekdays": (0, 4), "weekend": (5, 6), "weekends": (5, 6)}
_DAY = r"\d{4}-\d\d-\d\d|[a-z]+"
_THROUGH = r" ?(?:[-–—]| to ) ?"
_HOURS = rf"(?:^| )(\d\d?:\d\d){_THROUGH}(\d\d?:\d\d)$"


@dataclass(frozen=True)
class Window:
    """The same hours on each of a run of days. `end` is past 24 h where they run over midnight."""

    first: Day
    last: Day
    begin: int = 0
    end: int = DAY

    def falls_on(self, day: date) -> bool:
        if isinstance(self.first, int) and isinstance(self.last, int):
            return (day.weekday() - self.first) % 7 <= (self.last - self.first) % 7
        return isinstance(self.first, date) and isinstance(self.last, date) and self.first <= day <= self.last


@dataclass(frozen=True)
class When:
    text: str  # as the planner wrote it
    windows: tuple[Window, ...]

    def falls_on(self, day: date) -> bool:
        return any(window.falls_on(day) for window in self.windows)

    def spans(self, timeline: Timeline, cyclic: bool) -> list[Span]:
        """From the horizon's eve to as far as its shifts can reach. Past its ends, a cyclic horizon repeats."""
        spans = []
        for day in range(-1, timeline.days + 1):
            named = timeline.date(day % timeline.days if cyclic else day)
            spans += [(timeline.at(day, w.begin), timeline.at(day, w.end)) for w in self.windows if w.falls_on(named)]
        return spans

    def periods(self, timeline: Timeline, cyclic: bool) -> Bools:
        """Whether each period of the horizon overlaps it."""
        return overlapping(self.spans(timeline, cyclic), timeline.period, timeline.periods)


def overlapping(spans: Iterable[Span], step: int, steps: int) -> Bools:
    """Whether each step from the first midnight on overlaps one of the spans."""
    inside = np.zeros(steps, bool)
    for begin, end in spans:
        inside[max(begin // step, 0) : max(-(-end // step), 0)] = True
    return inside


def parse_when(given: object) -> When:
    if isinstance(given, When):
        return given
    entries: list[str] = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        if isinstance(entry, datetime) or not isinstance(entry, str | date):
            raise ValueError(_unreadable(str(entry)))
        entries += filter(None, (" ".join(part.split()) for part in str(entry).split(";")))
    return When("; ".join(entries), tuple(window for entry in entries for window in _windows(entry)))


def _windows(entry: str) -> list[Window]:
    days, begin, end = entry.lower(), 0, DAY
    if hours := re.search(_HOURS, days):
        days, begin, end = days[: hours.start()], parse_clock(hours[1]), parse_end_clock(hours[2])
    runs = [_run_of_days(part.strip(), entry) for part in days.strip(",").split(",")]
    return [Window(first, last, begin, end + DAY * (end <= begin)) for first, last in runs]


def _run_of_days(text: str, entry: str) -> tuple[Day, Day]:
    if text in _SETS:
        return _SETS[text]
    match = re.fullmatch(rf"({_DAY})(?:{_THROUGH}({_DAY}))?", text)
    first, last = (_day(match[1]), _day(match[2] or match[1])) if match else (None, None)
    if first is None or last is None or type(first) is not type(last):
        raise ValueError(_unreadable(entry))
    if isinstance(first, date) and isinstance(last, date) and last < first:
        raise ValueError(f'"{entry}" ends before it begins; swap the dates')
    return first, last


def _day(text: str) -> Day | None:
    with suppress(ValueError):
        return date.fromisoformat(text)
    return next((index for index, name in enumerate(_WEEKDAYS) if len(text) > 2 and name.startswith(text)), None)


def _unreadable(entry: str) -> str:
    return (
        f'can\'t read "{entry[:60]}"; write days, times or both, as in "Mon-Fri", "22:00-06:00", "Sat 08:00-12:00" '
        'or "2026-03-05 to 2026-03-09", or a list of these'
    )


def _not_empty(when: When) -> When:
    if not when.windows:
        raise ValueError('is empty; write one such as "Mon-Fri", or leave the key out')
    return when


def _whole_days(when: When) -> When:
    if any((window.begin, window.end) != (0, DAY) for window in when.windows):
        raise ValueError(f'"{when.text}" has times of day, and this key takes whole days; remove the times')
    return when


_Parsed = Annotated[When, PlainValidator(parse_when), PlainSerializer(lambda when: when.text, return_type=str)]
Times = Annotated[_Parsed, AfterValidator(_not_empty)]
Days = Annotated[Times, AfterValidator(_whole_days)]
DaysOrNone = Annotated[_Parsed, AfterValidator(_whole_days)]  # an empty list names no day
