"""Local search on the roster: one person after another takes the week that helps most.

Periods that stay short gain weight until someone finds it worth moving to them, as in guided local search.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model.linearisation import Linearisation
from scheduler.rostering.draft import OFF, count_duty
from scheduler.rostering.rules.duties import Duties

from .retouring import TourTable, between_weeks, cheapest_breaks, cheapest_week, price_with_breaks
from .violation import Violation, change, shortfall

COST, PENALTY = 0, 1
NOISE = 0.01  # on each period's price, to break ties in a new way each time
HABIT = 0.05  # the mean reward for keeping a shift as it is, which stops the roster drifting off the linearisation
MEMORY = 0.9998  # the share of a learnt weight that is kept at each lesson
MOVED_BREAK = 0.25  # the penalty of a published shift that keeps its start but not its breaks


class Goals(NamedTuple):
    """Two sums to keep under their caps: the cost, and the penalty of unmet wishes or moved shifts."""

    cost: Floats  # by contract and duty
    penalty: Floats  # by profile and duty
    profile: Ints  # by person
    home_duty: Ints  # by person and day: the published one, or OFF
    home_breaks: Ints
    cap: Floats  # by goal
    step: Floats  # the most that one shift adds
    total: Floats
    weight: Floats


@compiled(error_model="numpy")
def walk(
    table: TourTable, duties: Duties, linear: Linearisation, violation: Violation, goals: Goals, group: Ints,
    duty: Ints, breaks: Ints, visits: int, seed: int, force: int, learns: bool,
) -> tuple[int, bool]:  # fmt: skip
    """Change `duty` and `breaks` until nothing is short or over its cap. Return the visits used and whether it is so.

    People from row `force` on are first made to take a lawful week, as like their present one as can be.
    """
    np.random.seed(seed)
    people, weeks, periods = len(group), len(table.week_duties) - 1, duties.periods
    reach = max(duties.stop.max(), periods) + 1
    marginal, price = np.zeros((2, 2 * periods)), np.zeros(len(duties.day))
    covering, going_off = np.zeros(reach + 1), np.zeros(reach)
    best_breaks, scratch = np.zeros((len(price), breaks.shape[2]), np.int64), np.zeros(len(table.entry_duty))
    own, moved, chosen = np.zeros(2 * periods, np.int64), np.zeros(2 * periods, np.int64), np.zeros(7, np.int64)
    noise = np.random.random(4 * periods) * NOISE
    at_work = np.zeros(len(table.rest), np.int64)
    for person in range(force):
        at_work[table.contract[group[person]]] += duty[person].max() != OFF

    forced, stale, quiet = (people - force) * weeks, True, 0
    least, best_duty, kept_breaks = np.inf, duty.copy(), breaks.copy()
    order = np.random.permutation(people * weeks)
    for visit in range(forced + visits if people else 0):
        must = visit < forced
        person, week = divmod(force * weeks + visit if must else order[visit % len(order)], weeks)
        if stale:
            if not must and _is_done(linear, violation, goals):
                return visit, True
            for column in range(2 * periods if linear.first_entry[periods] < linear.first_entry[-1] else periods):
                marginal[0, column] = change(linear, violation, column, 1, False)
                marginal[1, column] = -change(linear, violation, column, -1, False)
            stale = False

        contract, days = table.contract[group[person]], range(7 * week, min(7 * week + 7, duty.shape[1]))
        own[:] = 0
        for day in days:
            if duty[person, day] != OFF:
                count_duty(duties, duty[person, day], breaks[person, day], 1, own)
        turn = np.random.randint(2 * periods)
        for period in range(reach):
            column, worth = period if period < periods else period % periods, 0.0
            if duties.cyclic or period < periods:
                worth = marginal[min(own[column], 1), column] + noise[turn + column] - NOISE / 2
                going_off[period] = marginal[min(own[periods + column], 1), periods + column]
            covering[period + 1] = covering[period] + worth

        first, stop = table.week_duties[week], table.week_duties[week + 1]
        cheapest_breaks(
            duties, first, stop, table.allowed_duties[group[person]], covering, going_off, price, best_breaks
        )
        rate = _rates(goals)
        for day in days:
            home, now = goals.home_duty[person, day], duty[person, day]
            if home != OFF:
                price[home] += rate[PENALTY] * MOVED_BREAK
                _offer(duties, home, goals.home_breaks[person, day], 0.0, covering, going_off, price, best_breaks)
            if now != OFF:
                habit = 1e6 if must else HABIT * np.random.exponential()
                extra = rate[PENALTY] * _break_penalty(goals, duties, person, day, now, breaks[person, day]) - habit
                _offer(duties, now, breaks[person, day], extra, covering, going_off, price, best_breaks)
        free_from, free_until = between_weeks(table, duties, contract, duty[person], week, must)
        was_at_work = duty[person].max() != OFF and not (must and week == 0)
        if not was_at_work and at_work[contract] >= table.most_people[contract]:
            free_from = reach
        for option in range(first, stop):
            price[option] += rate[COST] * goals.cost[contract, option]
            price[option] += rate[PENALTY] * goals.penalty[goals.profile[person], option]
            if duties.first[option] < free_from or duties.stop[option] > free_until:
                price[option] = np.inf
        if not cheapest_week(table, duties, group[person], week, price, scratch, chosen) and not must:
            continue

        moved[:] = 0
        cost, penalty, differs = 0.0, 0.0, False
        for day in days:
            old, new = duty[person, day], chosen[day - 7 * week]
            if old == new and (old == OFF or _same_breaks(duties, old, breaks[person, day], best_breaks[new])):
                continue
            differs = True
            for option, slots, sign in ((old, breaks[person, day], -1), (new, best_breaks[new], 1)):
                if option != OFF:
                    count_duty(duties, option, slots, sign, moved)
                    cost += sign * goals.cost[contract, option]
                    penalty += sign * goals.penalty[goals.profile[person], option]
                    penalty += sign * _break_penalty(goals, duties, person, day, option, slots)
        worse = 0.0
        if differs:
            worse = _move(linear, violation, moved, 1) + rate[COST] * cost + rate[PENALTY] * penalty
            if worse > 1e-9 and not must:
                _move(linear, violation, moved, -1)
            else:
                for day in days:
                    duty[person, day] = chosen[day - 7 * week]
                    if duty[person, day] != OFF:
                        breaks[person, day] = best_breaks[duty[person, day]]
                goals.total[COST] += cost
                goals.total[PENALTY] += penalty
                stale = True
        at_work[contract] += int(duty[person].max() != OFF) - int(was_at_work)

        quiet = 0 if worse < -1e-6 else quiet + 1
        if learns and quiet > min(len(order), 100) and not must:
            far = shortfall(linear, violation) + _excess(goals)
            if far < least and visit > visits // 5:
                least, best_duty, kept_breaks = far, duty.copy(), breaks.copy()
            _reweigh(linear, violation, goals)
            quiet, stale = 0, True
    is_done = _is_done(linear, violation, goals)
    if not is_done and least < np.inf:
        for person in range(people):
            for day in range(duty.shape[1]):
                duty[person, day] = best_duty[person, day]
                for b in range(breaks.shape[2]):
                    breaks[person, day, b] = kept_breaks[person, day, b]
    return forced + visits, is_done


@compiled(error_model="numpy")
def _excess(goals: Goals) -> float:
    """The shifts by which the goals are over their caps, each as bad as a few periods short."""
    over_cost = max(goals.total[COST] - goals.cap[COST], 0.0) / goals.step[COST]
    return 10 * (over_cost + max(goals.total[PENALTY] - goals.cap[PENALTY], 0.0))


@compiled(error_model="numpy")
def _is_done(linear: Linearisation, violation: Violation, goals: Goals) -> bool:
    within_caps = goals.total[COST] <= goals.cap[COST] and goals.total[PENALTY] <= goals.cap[PENALTY]
    return within_caps and shortfall(linear, violation) < 1e-9


@compiled(error_model="numpy")
def _rates(goals: Goals) -> tuple[float, float]:
    """What a unit of each goal is worth in shortfall: little, while there is room under its cap."""
    cost = goals.weight[COST] if goals.total[COST] + goals.step[COST] > goals.cap[COST] else 0.05
    penalty = goals.weight[PENALTY] if goals.total[PENALTY] + goals.step[PENALTY] > goals.cap[PENALTY] else 0.05
    return cost / goals.step[COST], penalty / goals.step[PENALTY]


@compiled(error_model="numpy")
def _reweigh(linear: Linearisation, violation: Violation, goals: Goals) -> None:
    for group in range(len(violation.weight)):
        is_short = violation.load[group] > linear.budget[group] + 1e-9
        violation.weight[group] = 1 + (violation.weight[group] - 1) * MEMORY + is_short
    for goal in (COST, PENALTY):
        goals.weight[goal] = 1 + (goals.weight[goal] - 1) * MEMORY + (goals.total[goal] > goals.cap[goal])


@compiled(error_model="numpy")
def _move(linear: Linearisation, violation: Violation, moved: Ints, sign: int) -> float:
    added = 0.0
    for column in range(len(moved)):
        if moved[column]:
            added += change(linear, violation, column, sign * moved[column], True)
    return added


@compiled(error_model="numpy")
def _offer(
    duties: Duties, duty: int, breaks: Ints, extra: float, covering: Floats, going_off: Floats, price: Floats,
    best_breaks: Ints,
) -> None:  # fmt: skip
    """Let an allowed duty have these breaks, if they are no dearer than its best."""
    offered = price_with_breaks(duties, duty, breaks, covering, going_off) + extra
    if offered <= price[duty] < np.inf:
        price[duty] = offered
        for b in range(len(breaks)):
            best_breaks[duty, b] = breaks[b]


@compiled(error_model="numpy")
def _same_breaks(duties: Duties, duty: int, one: Ints, other: Ints) -> bool:
    same = True
    for b in range(duties.breaks[duties.shift[duty]]):
        same &= one[b] == other[b]
    return same


@compiled(error_model="numpy")
def _break_penalty(goals: Goals, duties: Duties, person: int, day: int, duty: int, breaks: Ints) -> float:
    is_home = duty == goals.home_duty[person, day]
    return MOVED_BREAK if is_home and not _same_breaks(duties, duty, breaks, goals.home_breaks[person, day]) else 0.0
