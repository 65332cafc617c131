"""The moves of the annealing, and the rules within a week that they keep to."""

import math
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.compiling import compiled
from scheduler.model.units import DAY
from scheduler.rostering.draft import OFF

# The shares of moves that go anywhere in the week, that only move a break, and that may change the kind of shift.
FAR, BREAK_ONLY, OTHER_KIND = 0.3, 0.3, 0.1


class Options(NamedTuple):
    """The duties, as in `Duties` but with breaks by duty, and what each group may work."""

    shift: Ints
    day: Ints
    first: Ints
    stop: Ints
    clock: Ints
    breaks: Ints
    break_earliest: Ints
    break_latest: Ints
    break_length: Ints
    periods: int
    cyclic: bool
    week_duties: Ints  # by week: the first duty, and one more at the end
    cost: Floats  # by group and duty, in dearest shifts; infinite if it is not allowed
    patterns: Bools  # by group, week and working days
    rest: Ints  # by group, in periods
    spread: Ints  # by group, in seconds


@compiled(inner=True, allocates=False, error_model="numpy")
def is_lawful(options: Options, group: int, duty: Ints) -> bool:
    """Whether one person may work these duties, by day."""
    pattern, earliest, free_from = 0, options.periods * 2, 0
    for day in range(len(duty)):
        own = duty[day]
        if own != OFF:
            if options.first[own] < free_from or not options.cost[group, own] < np.inf:
                return False
            pattern, earliest = pattern | 1 << day % 7, min(earliest, options.first[own])
            free_from = options.stop[own] + options.rest[group]
            for before in range(day - day % 7, day if options.spread[group] < DAY // 2 else 0):
                apart = abs(options.clock[own] - options.clock[duty[before]])
                if duty[before] != OFF and min(apart, DAY - apart) > options.spread[group]:
                    return False
        if day % 7 == 6 or day == len(duty) - 1:
            if not options.patterns[group, day // 7, pattern]:
                return False
            pattern = 0
    return not options.cyclic or free_from <= earliest + options.periods


@compiled(inner=True, allocates=False, error_model="numpy")
def exchange(duty: Ints, breaks: Ints, one: int, other: int, first: int, last: int) -> None:
    """Two people take one another's shifts on these days."""
    for day in range(first, last + 1):
        duty[one, day], duty[other, day] = duty[other, day], duty[one, day]
        for b in range(breaks.shape[2]):
            breaks[one, day, b], breaks[other, day, b] = breaks[other, day, b], breaks[one, day, b]


@compiled(inner=True, allocates=False, error_model="numpy")
def neighbour(options: Options, group: int, duty: int) -> int:
    """Mostly the next start of the same shift, or the one before; or the same, for new breaks; or any in the week."""
    week, kind = options.day[duty] // 7, np.random.random()
    first, stop = options.week_duties[week], options.week_duties[week + 1]
    if kind < FAR:
        return first + int(np.random.random() * (stop - first))
    if kind < FAR + BREAK_ONLY and options.breaks[duty]:
        return duty
    other, direction = duty, 1 if np.random.random() < 0.5 else -1
    for _ in range(1 + int(-math.log(1 - np.random.random()))):
        for _ in range(stop - first):
            other = first + (other - first + direction) % (stop - first)
            if options.cost[group, other] < np.inf and (
                kind > 1 - OTHER_KIND or options.shift[other] == options.shift[duty]
            ):
                break
    return other


@compiled(inner=True, allocates=False, error_model="numpy")
def place_breaks(options: Options, old: int, new: int, breaks: Ints) -> None:
    """Keep the breaks at their times as far as their windows allow, but draw one afresh if the duty is the same."""
    free = 0
    drawn = int(np.random.random() * options.breaks[new]) if old == new else -1
    for b in range(options.breaks[new]):
        earliest, latest = max(options.break_earliest[new, b], free), options.break_latest[new, b]
        wanted = breaks[b] + options.first[old] - options.first[new]
        if b == drawn or options.day[old] != options.day[new]:
            wanted = earliest + int(np.random.random() * (latest - earliest + 1))
        breaks[b] = min(max(wanted, earliest), latest)
        free = breaks[b] + options.break_length[new, b]


@compiled(inner=True, allocates=False, error_model="numpy")
def count_shift(options: Options, duty: int, breaks: Ints, columns: Ints, sign: int) -> None:
    begin, periods = options.first[duty], options.periods
    for b in range(options.breaks[duty] + 1):
        end = options.first[duty] + breaks[b] if b < options.breaks[duty] else options.stop[duty]
        for period in range(begin, end + (begin < end)):
            if period < periods or options.cyclic:
                columns[(period if period < periods else period % periods) + periods * (period == end)] += sign
        if b < options.breaks[duty]:
            begin = end + options.break_length[duty, b]
