"""Local search on the roster: one person after another takes the days that help most.

Whatever stays short gains weight until someone finds it worth moving to it, as in guided local search.
Of `table`, `graphs` and `covering`, one that is None costs nothing, as its code is never compiled.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Ints
from scheduler.compiling import compiled
from scheduler.model.linearisation import Linearisation
from scheduler.rostering.rules.duties import OFF, Duties
from scheduler.rostering.rules.graphs import Graphs
from scheduler.rostering.rules.tables import TourTable, Workforce

from .covering import Covering, add_cover_prices, miss, missed, move_cover
from .goals import COST, PENALTY, Goals, excess, rate_of
from .violation import Violation, add_loads, change, shortfall
from .visits import Scratch, Visit, choose_path, choose_tour, compare, price_columns, price_duties

MEMORY = 0.9998  # the share of a learnt weight that is kept at each lesson


class Schedule(NamedTuple):
    """The visits to make, each to a person for some days. After the last it goes on from the first unforced one."""

    person: Ints
    first: Ints
    stop: Ints
    forced: int  # so many come first, and make people lawful
    visits: int  # after those
    patience: int  # visits without a gain before the weights change; -1 if they never do
    may_miss: int  # people by whom covers may be missed


class Rows(NamedTuple):
    """A `Draft`, and a copy of the nearest that it has come."""

    group: Ints
    duty: Ints
    breaks: Ints
    nearest_duty: Ints
    nearest_breaks: Ints


@compiled(allocates=False, error_model="numpy")
def walk(
    table: TourTable | None, graphs: Graphs | None, covering: Covering | None, duties: Duties, workforce: Workforce,
    linear: Linearisation, violation: Violation, goals: Goals, rows: Rows, s: Scratch, schedule: Schedule, seed: int,
) -> tuple[int, bool, bool]:  # fmt: skip
    """Change the rows until nothing is short or over its cap.

    Return the visits used, whether it is so, and whether a nearest copy was made.
    """
    np.random.seed(seed)
    add_loads(linear, violation)
    forced, is_stale, quiet, nearest = schedule.forced, True, 0, np.inf
    for turn in range(forced + schedule.visits):
        at = turn if turn < forced else forced + (turn - forced) % (len(schedule.person) - forced)
        person = schedule.person[at]
        visit = Visit(person, rows.group[person], schedule.first[at], schedule.stop[at], turn < forced)
        if is_stale:
            if not visit.is_forced and _distance(covering, linear, violation, goals, schedule.may_miss) == 0:
                return turn, True, False
            _renew_marginals(linear, violation, s)

        duty, breaks, contract = rows.duty[person], rows.breaks[person], workforce.contract[visit.group]
        was_at_work = _is_at_work(duty) and not (visit.is_forced and visit.first == 0)
        price_columns(duties, workforce, s, visit, duty, breaks)
        if covering is not None:
            add_cover_prices(covering, workforce.team[visit.group], s.own, s.worth)
        may_work = was_at_work or s.at_work[contract] < workforce.most_people[contract]
        price_duties(duties, workforce, goals, s, visit, duty, breaks, may_work)
        is_found, is_stale, worse = False, False, 0.0
        for day in range(len(duty)):
            s.chosen[day] = duty[day]
        if table is not None:
            is_found = choose_tour(table, duties, workforce, s, visit, duty, rate_of(goals, COST))
        if graphs is not None:
            is_found = choose_path(graphs, workforce, s, visit, duty, rate_of(goals, COST))
        if is_found or visit.is_forced:
            is_stale, worse = _move(covering, duties, workforce, linear, violation, goals, s, visit, duty, breaks)
        s.at_work[contract] += int(_is_at_work(duty)) - int(was_at_work)

        quiet = 0 if worse < -1e-6 or visit.is_forced else quiet + 1
        if 0 <= schedule.patience < quiet:
            distance = _distance(covering, linear, violation, goals, schedule.may_miss)
            if distance < nearest and turn > schedule.visits // 5:
                nearest = distance
                for row in range(len(rows.duty)):
                    _copy(rows.duty[row], rows.nearest_duty[row])
                    for day in range(len(duty)):
                        _copy(rows.breaks[row, day], rows.nearest_breaks[row, day])
            _reweigh(covering, linear, violation, goals)
            quiet, is_stale = 0, True
    is_done = _distance(covering, linear, violation, goals, schedule.may_miss) == 0
    return forced + schedule.visits, is_done, nearest < np.inf


@compiled(inner=True, allocates=False, error_model="numpy")
def _move(
    covering: Covering | None, duties: Duties, workforce: Workforce, linear: Linearisation, violation: Violation,
    goals: Goals, s: Scratch, visit: Visit, duty: Ints, breaks: Ints,
) -> tuple[bool, float]:  # fmt: skip
    """Give the person the chosen days unless that is worse. Return whether they moved, and by how much it is."""
    differs, cost, penalty = compare(duties, workforce, goals, s, visit, duty, breaks)
    if not differs:
        return False, 0.0
    team = workforce.team[visit.group]
    worse = _shift(covering, linear, violation, team, s.moved, 1)
    worse += rate_of(goals, COST) * cost + rate_of(goals, PENALTY) * penalty
    if worse > 1e-9 and not visit.is_forced:
        _shift(covering, linear, violation, team, s.moved, -1)
        return False, worse
    for day in range(visit.first, visit.stop):
        duty[day] = s.chosen[day]
        if duty[day] != OFF:
            _copy(s.best_breaks[duty[day]], breaks[day])
    goals.total[COST] += cost
    goals.total[PENALTY] += penalty
    return True, worse


@compiled(inner=True, allocates=False, error_model="numpy")
def _shift(
    covering: Covering | None, linear: Linearisation, violation: Violation, team: int, moved: Ints, sign: int
) -> float:
    """Make a change to the columns, and return what it adds to the weighted violation."""
    added = 0.0
    for column in range(len(violation.columns)):
        if moved[column]:
            added += change(linear, violation, column, sign * moved[column], True)
    if covering is not None:
        added += move_cover(covering, team, moved, sign)
    return added


@compiled(inner=True, allocates=False, error_model="numpy")
def _renew_marginals(linear: Linearisation, violation: Violation, s: Scratch) -> None:
    periods, marginal = len(violation.columns) // 2, s.marginal
    for column in range(2 * periods if linear.first_entry[periods] < linear.first_entry[-1] else periods):
        marginal[0, column] = change(linear, violation, column, 1, False)
        marginal[1, column] = -change(linear, violation, column, -1, False)


@compiled(inner=True, allocates=False, error_model="numpy")
def _distance(
    covering: Covering | None, linear: Linearisation, violation: Violation, goals: Goals, may_miss: int
) -> float:
    short = shortfall(linear, violation)
    distance = excess(goals) + (short if short >= 1e-9 else 0.0) + (may_miss < 0)
    if covering is not None:
        distance += max(missed(covering) - may_miss, 0)
    return distance


@compiled(inner=True, allocates=False, error_model="numpy")
def _reweigh(covering: Covering | None, linear: Linearisation, violation: Violation, goals: Goals) -> None:
    for group in range(len(violation.weight)):
        is_short = violation.load[group] > linear.budget[group] + 1e-9
        violation.weight[group] = 1 + (violation.weight[group] - 1) * MEMORY + is_short
    for goal in (COST, PENALTY):
        goals.weight[goal] = 1 + (goals.weight[goal] - 1) * MEMORY + (goals.total[goal] > goals.cap[goal])
    if covering is not None:
        for row in range(len(covering.weight)):
            is_missed = miss(covering, row, covering.people[row]) > 0
            covering.weight[row] = 1 + (covering.weight[row] - 1) * MEMORY + is_missed


@compiled(inner=True, allocates=False, error_model="numpy")
def _is_at_work(duty: Ints) -> bool:
    works = False
    for option in duty:
        works |= option != OFF
    return works


@compiled(inner=True, allocates=False, error_model="numpy")
def _copy(source: Ints, target: Ints) -> None:
    """A plain loop compiles far sooner than assigning to a slice."""
    for index in range(len(source)):
        target[index] = source[index]
