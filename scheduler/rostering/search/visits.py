"""A visit to one person: price their duties over some days, find their best, and move them if that helps."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.draft import count_duty
from scheduler.rostering.rules.duties import OFF, Duties
from scheduler.rostering.rules.graphs import Graphs
from scheduler.rostering.rules.shortest_path import cheapest_path
from scheduler.rostering.rules.tables import TourTable, Workforce

from .breaks import cheapest_breaks, price_with_breaks
from .goals import COST, MOVED_BREAK, PENALTY, Goals, break_penalty, charges, duty_cost, rate_of, same_breaks
from .retouring import between_weeks, cheapest_week, price_patterns

NOISE = 0.01  # on each period's price, to break ties in a new way each time
HABIT = 0.05  # the mean reward for keeping a shift as it is, which stops the roster drifting off the linearisation
CLOSED = 0.02  # the price of a period at work while the place is closed: enough to settle a tie
INSIST = 1e6  # the reward for keeping a shift, while a roster is only being made lawful
ROUNDS, WIDTH = 2, 6  # of the shortest path: a quick answer is worth more here than the best


class Visit(NamedTuple):
    person: int
    group: int
    first: int  # day
    stop: int
    is_forced: bool  # take the lawful days that are most like the present ones, even if that is worse


class Scratch(NamedTuple):
    """Room to work in. Columns are those of `Covers`."""

    marginal: Floats  # by column of a `Cut`: what one more person adds to the violation, then what the last one does
    noise: Floats
    own: Ints  # by column: the person's part
    worth: Floats  # by column: the price of their being in it
    moved: Ints
    before: Floats  # as in `breaks`
    going_off: Floats
    price: Floats  # by duty, then by day off
    best_breaks: Ints  # by duty
    break_price: Floats
    break_slot: Ints
    pattern_price: Floats
    entry_price: Floats
    chosen: Ints  # by day
    at_work: Ints  # by contract


@compiled(inner=True, allocates=False, error_model="numpy")
def count_in(duties: Duties, workforce: Workforce, group: int, duty: int, breaks: Ints, sign: int, to: Ints) -> None:
    """Add a duty to all the columns of `Covers`."""
    count_duty(duties, workforce.serves[workforce.team[group]], duty, breaks, sign, to)
    shifts = (len(to) - 2 * duties.periods) // workforce.must_work.shape[1]
    to[2 * duties.periods + duties.day[duty] * shifts + duties.shift[duty]] += sign


@compiled(inner=True, allocates=False, error_model="numpy")
def price_columns(duties: Duties, workforce: Workforce, s: Scratch, visit: Visit, duty: Ints, breaks: Ints) -> None:
    own, worth, marginal, noise, periods = s.own, s.worth, s.marginal, s.noise, duties.periods
    own[:] = 0
    for day in range(visit.first, visit.stop):
        if duty[day] != OFF:
            count_in(duties, workforce, visit.group, duty[day], breaks[day], 1, own)
    turn = np.random.randint(2 * periods)
    for column in range(periods):
        worth[column] = marginal[min(own[column], 1), column] + noise[turn + column]
        worth[periods + column] = marginal[min(own[periods + column], 1), periods + column]
    worth[2 * periods :] = 0


@compiled(inner=True, allocates=False, error_model="numpy")
def price_duties(
    duties: Duties, workforce: Workforce, goals: Goals, s: Scratch, visit: Visit, duty: Ints, breaks: Ints,
    may_work: bool,
) -> None:  # fmt: skip
    """Write the price of each duty on the visit's days, with its best breaks."""
    person, contract, periods, price = visit.person, workforce.contract[visit.group], duties.periods, s.price
    for_cost, for_penalty = rate_of(goals, COST), rate_of(goals, PENALTY)
    first, stop = workforce.day_duties[visit.first], workforce.day_duties[visit.stop]
    serves, before, worth = workforce.serves[workforce.team[visit.group]], s.before, s.worth
    for_premium = for_cost * workforce.hourly_cost[contract]
    for period in range(len(s.going_off)):
        column = period if period < periods else period % periods
        counts = duties.cyclic or period < periods
        before[0, period + 1] = before[0, period] + (worth[column] if counts and serves[column] else 0.0)
        before[1, period + 1] = before[0, period + 1] + for_premium * duties.premium[period + 1]
        s.going_off[period] = worth[periods + column] if counts else 0.0
    for option in range(first, stop):
        price[option] = 0.0 if may_work and workforce.allowed[visit.group, option] else np.inf
    cheapest_breaks(duties, first, stop, before, s.going_off, price, s.best_breaks, s.break_price, s.break_slot)

    for day in range(visit.first, visit.stop):
        home, now = goals.home_duty[person, day], duty[day]
        if home != OFF:
            price[home] += for_penalty * MOVED_BREAK
            _offer(duties, s, home, goals.home_breaks[person, day], 0.0)
        if now != OFF:
            habit = INSIST if visit.is_forced else HABIT * np.random.exponential()
            extra = for_penalty * break_penalty(goals, duties, person, day, now, breaks[day]) - habit
            _offer(duties, s, now, breaks[day], extra)
    shifts, profile = (len(worth) - 2 * periods) // len(duty), goals.profile[person]
    for option in range(first, stop):
        price[option] += for_cost * workforce.cost[contract, option] + for_penalty * goals.penalty[profile, option]
        price[option] += worth[2 * periods + duties.day[option] * shifts + duties.shift[option]]
        price[option] += CLOSED * duties.closed[option]


@compiled(inner=True, allocates=False, error_model="numpy")
def choose_tour(
    table: TourTable, duties: Duties, workforce: Workforce, s: Scratch, visit: Visit, duty: Ints, rate: float
) -> bool:
    contract, week = workforce.contract[visit.group], visit.first // 7
    free_from, free_until = between_weeks(duties, table.rest[contract], duty, week, visit.is_forced)
    for option in range(workforce.day_duties[visit.first], workforce.day_duties[visit.stop]):
        if duties.first[option] < free_from or duties.stop[option] > free_until:
            s.price[option] = np.inf
    price_patterns(table, visit.group, duty, week, visit.is_forced, rate, s.pattern_price)
    return cheapest_week(table, duties, contract, visit.group, week, s.price, s.pattern_price, s.entry_price, s.chosen)


@compiled(inner=True, allocates=False, error_model="numpy")
def choose_path(graphs: Graphs, workforce: Workforce, s: Scratch, visit: Visit, duty: Ints, rate: float) -> bool:
    price, count = s.price, workforce.allowed.shape[1]
    for day in range(len(duty)):
        price[count + day] = np.inf if workforce.must_work[visit.group, day] else 0.0
        if not visit.first <= day < visit.stop:
            price[workforce.day_duties[day] : workforce.day_duties[day + 1]] = np.inf
            price[count + day] = np.inf
            price[count + day if duty[day] == OFF else duty[day]] = 0.0
    is_found = cheapest_path(graphs, visit.group, price, rate, ROUNDS, WIDTH, s.chosen)[0] < np.inf
    for day in range(len(duty)):
        s.chosen[day] = s.chosen[day] if is_found and s.chosen[day] < count else OFF
    return is_found


@compiled(inner=True, allocates=False, error_model="numpy")
def compare(
    duties: Duties, workforce: Workforce, goals: Goals, s: Scratch, visit: Visit, duty: Ints, breaks: Ints
) -> tuple[bool, float, float]:
    """Write how the chosen days would move the columns. Return whether any does, and the extra cost and penalty."""
    person, contract = visit.person, workforce.contract[visit.group]
    s.moved[:] = 0
    differs, cost, penalty = False, 0.0, 0.0
    for day in range(visit.first, visit.stop):
        old, new = duty[day], s.chosen[day]
        if old == new and (old == OFF or same_breaks(duties, old, breaks[day], s.best_breaks[new])):
            continue
        differs = True
        for option, slots, sign in ((old, breaks[day], -1), (new, s.best_breaks[new], 1)):
            if option != OFF:
                count_in(duties, workforce, visit.group, option, slots, sign, s.moved)
                cost += sign * duty_cost(duties, workforce, contract, option, slots)
                penalty += sign * goals.penalty[goals.profile[person], option]
                penalty += sign * break_penalty(goals, duties, person, day, option, slots)
    if differs:
        cost += charges(duties, workforce, visit.group, s.chosen) - charges(duties, workforce, visit.group, duty)
    return differs, cost, penalty


@compiled(inner=True, allocates=False, error_model="numpy")
def _offer(duties: Duties, s: Scratch, duty: int, breaks: Ints, extra: float) -> None:
    """Let an allowed duty have these breaks, if they are no dearer than its best."""
    offered = price_with_breaks(duties, duty, breaks, s.before, s.going_off) + extra
    if offered <= s.price[duty] < np.inf:
        s.price[duty] = offered
        for b in range(len(breaks)):
            s.best_breaks[duty, b] = breaks[b]
