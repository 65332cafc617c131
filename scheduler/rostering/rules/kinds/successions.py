"""What may follow what, and how soon."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import ClassVar

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.model.units import DAY, duration_text

from .rule import NO_SHIFT, Choices, Fault, Rule, Worked


def _pairs(rule: Rule, shifts: Sequence[Worked], seconds: int = 0) -> Iterator[tuple[Worked, Worked, Worked]]:
    """Each shift with the next, and the one to blame. A cyclic horizon of so many `seconds` comes round again."""
    heeds_previous = not rule.is_cyclic or rule.is_in_tours
    for earlier, later in pairwise(shifts):
        if (later if heeds_previous else earlier).day >= 0:
            yield earlier, later, later
    if rule.is_cyclic and (first := next((worked for worked in shifts if worked.day >= 0), None)):
        yield shifts[-1], first._replace(day=first.day + rule.days.stop, start=first.start + seconds), shifts[-1]


@dataclass(frozen=True, kw_only=True)
class Rest(Rule):
    """So many seconds pass from the end of any shift, or of a run of one `shift`, to the next start.

    The state is twice the time at which the rest is over, plus 1 if the run may go on today.
    """

    seconds: int
    horizon_seconds: int
    shift: int | None = None

    @property
    def is_in_tours(self) -> bool:  # type: ignore[override]
        return self.shift is None

    def letters(self, choices: Choices) -> Ints:
        return (choices.start * 2 * DAY + choices.end - choices.start) * 2 + (choices.shift == self.shift)

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        ready, is_same = states // 2, choices.shift == self.shift
        allowed = ~choices.works | (choices.start >= ready) | (is_same & (states % 2 == 1))
        ready = np.where(choices.works, (choices.end + self.seconds) * (is_same | (self.shift is None)), ready)
        return (2 * ready + is_same) * (ready > choices.next_start), allowed

    def lap(self, states: Ints) -> Ints:
        return (states - 2 * self.horizon_seconds) * (states // 2 > self.horizon_seconds)

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        for earlier, later, blamed in _pairs(self, shifts, self.horizon_seconds):
            rest, goes_on = later.start - earlier.end, later.shift == self.shift and later.day == earlier.day + 1
            if rest < self.seconds and self.shift in (None, earlier.shift) and not goes_on:
                amount = f"leaves {duration_text(rest)} of rest" if rest >= 0 else "overlaps another shift"
                yield Fault(blamed, amount, is_unmet=False)


@dataclass(frozen=True, kw_only=True)
class Barred(Rule):
    """None of the `barred` shifts is worked on the day after `shift`. The state is 1 on such a day."""

    shift: int
    barred: frozenset[int]

    def letters(self, choices: Choices) -> Ints:
        return 2 * _among(choices.shift, self.barred) + (choices.shift == self.shift)

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        return 0 * states + (choices.shift == self.shift), (states == 0) | ~_among(choices.shift, self.barred)

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        for earlier, later, blamed in _pairs(self, shifts):
            if earlier.shift == self.shift and later.shift in self.barred and later.day == earlier.day + 1:
                yield Fault(blamed, is_unmet=False)


@dataclass(frozen=True, kw_only=True)
class Rotation(Rule):
    """The days follow a cycle. The state is the place in it of day 0."""

    cycle: tuple[int, ...]  # shifts, or NO_SHIFT
    excused: frozenset[tuple[int, int]]  # days and shifts that need not be worked

    def letters(self, choices: Choices) -> Ints:
        return choices.shift

    def permits(self, day: Ints, shift: Ints) -> Bools:
        return (np.take(self.cycle, np.add.outer(self.starts, day).astype(np.int64), mode="wrap") == shift).any(axis=0)

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        due = np.take(self.cycle, states + choices.day, mode="wrap")
        is_excused = _among(due, frozenset(shift for day, shift in self.excused if day == choices.day))
        return states + 0 * choices.shift, (choices.shift == due) | (is_excused & ~choices.works)

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        by_day = {worked.day: worked for worked in shifts}

        def is_kept(day: int, due: int) -> bool:
            return by_day[day].shift == due if day in by_day else due == NO_SHIFT or (day, due) in self.excused

        misses = [
            [day for day in self.days if not is_kept(day, self.cycle[(place + day) % len(self.cycle)])]
            for place in self.starts
        ]
        if fewest := min(misses, key=len, default=list(self.days)):
            yield Fault(by_day.get(fewest[0]), f"{len(fewest)} day{'s' * (len(fewest) > 1)}")


@dataclass(frozen=True, kw_only=True)
class Spread(Rule):
    """All starts lie in one of the `bands`: windows of the clock, `width` long. The state says which still fit."""

    bands: tuple[int, ...]
    width: int
    clocks: tuple[int, ...]  # the starts that there can be, in order
    is_in_tours: ClassVar[bool] = True

    def letters(self, choices: Choices) -> Ints:
        return choices.clock

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        place = np.minimum(np.searchsorted(self.clocks, choices.clock), len(self.clocks) - 1)
        narrowed = _narrowing(self.bands, self.width, self.clocks)[states, place]
        return np.where(choices.works & (narrowed >= 0), narrowed, states), ~choices.works | (narrowed >= 0)

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        if own := [worked for worked in shifts if worked.day in self.days]:
            clocks = sorted(worked.clock for worked in own)
            spread = DAY - max(later - earlier for earlier, later in pairwise([*clocks, clocks[0] + DAY]))
            if spread > self.width:
                yield Fault(own[-1], duration_text(spread))


def _among(values: Ints, members: frozenset[int]) -> Bools:
    return (values[..., None] == np.array(list(members), np.int64)).any(axis=-1)


@cache
def _narrowing(bands: tuple[int, ...], width: int, clocks: tuple[int, ...]) -> Ints:
    """By state and clock, the next state, or -1 if no band is left. Each state stands for a set of bands."""
    holding = [sum(1 << b for b, first in enumerate(bands) if (clock - first) % DAY <= width) for clock in clocks]
    sets = [(1 << len(bands)) - 1]
    numbers, table = {0: -1, sets[0]: 0}, []
    for left in sets:
        for narrowed in (left & mask for mask in holding):
            if narrowed not in numbers:
                numbers[narrowed] = len(sets)
                sets.append(narrowed)
        table.append([numbers[left & mask] for mask in holding])
    return np.array(table, np.int64)
