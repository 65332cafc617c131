"""Stretches of days of one class: at work, off, or on one shift."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

import numpy as np

from scheduler.arrays import Bools, Ints

from .rule import NO_SHIFT, Choices, Fault, Rule, Worked


@dataclass(frozen=True, kw_only=True)
class Run(Rule):
    """Every run has a length between two limits. One that touches the edge of what is known may be shorter.

    The state is twice the length so far, plus 1 if it may have begun earlier.
    """

    shift: int | None = None  # the class: a shift, NO_SHIFT for days off, or None for any work
    least: int = 0
    most: int | None = None
    starts: tuple[int, ...] = (1,)

    def letters(self, choices: Choices) -> Ints:
        return (choices.works if self.shift is None else choices.shift == self.shift).astype(np.int64)

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        inside, length, is_exempt = self.letters(choices) == 1, states // 2, states % 2 == 1
        may_grow = self.most is None or length < self.most
        may_end = (length == 0) | (length >= self.least) | is_exempt
        grown = np.minimum(length + 1, max(self.least, self.most or 0))
        return inside * (2 * grown + (is_exempt & (grown < self.least))), np.where(inside, may_grow, may_end)

    def weaker(self) -> Iterator[Self]:
        return (replace(self, least=least) for least in range(self.least - 1, 1, -1))

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        by_day, first, stop = {worked.day: worked for worked in shifts}, self.days.start, self.days.stop

        def on(day: int) -> Worked | None:
            return by_day.get(day % stop if self.is_cyclic else day)

        def is_inside(day: int) -> bool:
            shift = worked.shift if (worked := on(day)) else NO_SHIFT
            return shift != NO_SHIFT if self.shift is None else shift == self.shift

        if self.is_cyclic:  # go round from the day after one of another class
            first = next((day + 1 for day in range(stop) if not is_inside(day)), 0)
        for inside, run in groupby(range(first, first + stop if self.is_cyclic else stop), is_inside):
            days = list(run)
            is_endless = self.is_cyclic and len(days) == stop
            is_whole = not is_endless if self.is_cyclic else first < days[0] and days[-1] < stop - 1
            if inside and days[-1] >= 0 and self.most is not None and (len(days) > self.most or is_endless):
                yield Fault(on(days[-1]), "endless" if is_endless else len(days), is_unmet=False)
            if inside and days[-1] >= -1 and is_whole and len(days) < self.least:
                yield Fault(on(days[-1]) or on(days[-1] + 1), len(days))


@dataclass(frozen=True, kw_only=True)
class RunInWeek(Rule):
    """Some `length` days off in a row end in the week. Days past the horizon count as off.

    If `wraps_to` is a day, it and those before it stand for the unknown days before day 0. The state is then the
    days off so far in a row, plus 8 times those that opened the week. Otherwise it is the first of these alone.
    """

    week: range
    length: int
    horizon: int
    wraps_to: int | None = None
    MET = 64

    def letters(self, choices: Choices) -> Ints:
        return choices.works.astype(np.int64)

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        day, is_off = choices.day, ~choices.works
        run, opening = np.minimum(states % 8 + 1, self.length) * is_off, states // 8
        if self.wraps_to is not None:
            opening = opening + (is_off & (opening == day))
        is_met = (states == self.MET) | ((run >= self.length) & (day in self.week))
        if day != self.days[-1]:
            return np.where(is_met, self.MET, run + 8 * opening), np.ones(is_met.shape, bool)
        beyond = max(self.week.stop - self.horizon, 0)
        return 0 * run, is_met | ((beyond + opening > 0) & (run + beyond + opening >= self.length))

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        worked = {shift.day for shift in shifts if shift.day >= 0 or self.wraps_to is None}
        if self.wraps_to is not None:
            worked |= {day - self.wraps_to - 1 for day in worked if day <= self.wraps_to}
        if all(worked.intersection(range(last - self.length + 1, last + 1)) for last in self.week):
            yield Fault(max((shift for shift in shifts if shift.day in self.week), key=lambda s: s.start, default=None))
