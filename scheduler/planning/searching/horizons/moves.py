"""The moves: a few days of one or two people change. Each day is a choice of their graph."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Ints
from scheduler.compiling import compiled
from scheduler.rostering.rules.duties import OFF, Duties
from scheduler.rostering.rules.graphs import Graphs
from scheduler.rostering.rules.shortest_path import is_path
from scheduler.rostering.rules.tables import Workforce
from scheduler.rostering.search.goals import charges, duty_cost
from scheduler.rostering.search.visits import count_in

EXCHANGES = 0.75  # their share of the moves: they are quick, as most leave the staffing as it is
LONGEST_EXCHANGE = 9  # days


class Crew(NamedTuple):
    """A `Draft`, and the same as it would be after the move on trial."""

    group: Ints
    duty: Ints
    breaks: Ints
    new_duty: Ints
    new_breaks: Ints
    changed: Ints  # for each day on trial: the person, and the day
    path: Ints  # room to work in


@compiled(inner=True, allocates=False, error_model="numpy")
def draw_move(duties: Duties, workforce: Workforce, crew: Crew) -> int:
    """Put a move on trial, and return how many days it changes. The first and the last tell who takes part."""
    people, days = crew.duty.shape
    one, other, day, kind = _below(people), _below(people), _below(days), np.random.random()
    if kind < EXCHANGES:
        length = min(1 + _below(1 + _below(LONGEST_EXCHANGE)), days - day) * (one != other)
        for step in range(2 * length):
            taker, giver, on = (one, other, day + step) if step < length else (other, one, day + step - length)
            crew.changed[step, 0], crew.changed[step, 1] = taker, on
            crew.new_duty[taker, on] = crew.duty[giver, on]
            for b in range(crew.breaks.shape[2]):
                crew.new_breaks[taker, on, b] = crew.breaks[giver, on, b]
        return 2 * length
    # One day is drawn afresh, and often a second: of anyone's nearby, or of the same person's in that week.
    kind, second = np.random.random(), day
    _redraw(duties, workforce, crew, 0, one, day)
    if kind < 0.25:
        second += _below(3) - 1
    elif kind < 0.5:
        other, second = one, day + _below(13) - 6
    if kind > 0.8 or (other == one and second == day) or not 0 <= second < days:
        return 1
    _redraw(duties, workforce, crew, 1, other, second)
    return 2


@compiled(inner=True, allocates=False, error_model="numpy")
def extra_cost(duties: Duties, workforce: Workforce, crew: Crew, count: int) -> float:
    """Infinite if the move changes nothing, or takes a duty or a day off that is not allowed."""
    extra, differs = 0.0, False
    for step in range(count):
        person, day = crew.changed[step, 0], crew.changed[step, 1]
        group, old, new = crew.group[person], crew.duty[person, day], crew.new_duty[person, day]
        if workforce.must_work[group, day] if new == OFF else not workforce.allowed[group, new]:
            return np.inf
        differs |= old != new or (new != OFF and duties.breaks[duties.shape[new]] > 0)
        if old != OFF:
            extra -= duty_cost(duties, workforce, workforce.contract[group], old, crew.breaks[person, day])
        if new != OFF:
            extra += duty_cost(duties, workforce, workforce.contract[group], new, crew.new_breaks[person, day])
    for step in range(count if differs else 0):
        person = crew.changed[step, 0]
        if step == 0 or person != crew.changed[step - 1, 0]:
            extra += charges(duties, workforce, crew.group[person], crew.new_duty[person])
            extra -= charges(duties, workforce, crew.group[person], crew.duty[person])
    return extra if differs else np.inf


@compiled(inner=True, allocates=False, error_model="numpy")
def is_lawful(graphs: Graphs, duties: Duties, crew: Crew, count: int) -> bool:
    for step in range(count):
        person = crew.changed[step, 0]
        if step == 0 or person != crew.changed[step - 1, 0]:
            for day in range(len(crew.path)):
                duty = crew.new_duty[person, day]
                crew.path[day] = len(duties.day) + day if duty == OFF else duty
            if not is_path(graphs, crew.group[person], crew.path):
                return False
    return True


@compiled(inner=True, allocates=False, error_model="numpy")
def count_move(duties: Duties, workforce: Workforce, crew: Crew, count: int, sign: int, columns: Ints) -> None:
    """Add the move to the columns of `Covers`, which are by team."""
    for step in range(count):
        person, day = crew.changed[step, 0], crew.changed[step, 1]
        group, old, new = crew.group[person], crew.duty[person, day], crew.new_duty[person, day]
        if old != OFF:
            count_in(duties, workforce, group, old, crew.breaks[person, day], -sign, columns[workforce.team[group]])
        if new != OFF:
            count_in(duties, workforce, group, new, crew.new_breaks[person, day], sign, columns[workforce.team[group]])


@compiled(inner=True, allocates=False, error_model="numpy")
def conclude(crew: Crew, count: int, is_taken: bool) -> None:
    duty, breaks = (crew.new_duty, crew.new_breaks) if is_taken else (crew.duty, crew.breaks)
    for step in range(count):
        person, day = crew.changed[step, 0], crew.changed[step, 1]
        crew.duty[person, day] = crew.new_duty[person, day] = duty[person, day]
        for b in range(breaks.shape[2]):
            crew.breaks[person, day, b] = crew.new_breaks[person, day, b] = breaks[person, day, b]


@compiled(inner=True, allocates=False, error_model="numpy")
def _redraw(duties: Duties, workforce: Workforce, crew: Crew, step: int, person: int, day: int) -> None:
    first, options = workforce.day_duties[day], workforce.day_duties[day + 1] - workforce.day_duties[day]
    is_off = not options or (crew.duty[person, day] != OFF and np.random.random() < 0.5)
    duty = crew.new_duty[person, day] = OFF if is_off else first + _below(options)
    crew.changed[step, 0], crew.changed[step, 1] = person, day
    shape, free = duties.shape[duty], 0
    for b in range(0 if is_off else duties.breaks[shape]):
        earliest = max(duties.break_earliest[shape, b], free)
        crew.new_breaks[person, day, b] = earliest + _below(duties.break_latest[shape, b] + 1 - earliest)
        free = crew.new_breaks[person, day, b] + duties.break_length[shape, b]


@compiled(inner=True, allocates=False, error_model="numpy")
def _below(stop: int) -> int:
    return int(np.random.random() * stop)
