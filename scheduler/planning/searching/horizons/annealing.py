"""The annealing itself. Cost, the queue's violation and the covers' misses each have a temperature."""

import math
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.planning.searching.small_teams.violation import Limits, Queue, undo, update
from scheduler.queueing.tabulated import Tables
from scheduler.rostering.rules.duties import OFF, Duties
from scheduler.rostering.rules.graphs import Graphs
from scheduler.rostering.rules.tables import Workforce
from scheduler.rostering.search.covering import Covering, miss, missed

from .moves import Crew, conclude, count_move, draw_move, extra_cost, is_lawful

EVALUATIONS_PER_SWEEP = 3000


class Changes(NamedTuple):
    """What the move on trial does to the columns of `Covers`, and where to look for it."""

    by_team: Ints
    first_period: Ints  # by day
    first_row: Ints  # by column, into the next
    rows: Ints  # of the covers
    reach: int  # the periods from a day's first in which its duties have all ended


@compiled(allocates=False, fastmath={"contract", "reassoc"}, error_model="numpy")
def anneal(
    tables: Tables, limits: Limits, queue: Queue, graphs: Graphs, duties: Duties, workforce: Workforce,
    covering: Covering, changes: Changes, crew: Crew, draws: int, temperature: Floats, seed: int,
) -> int:  # fmt: skip
    """Draw so many moves, and leave the queue up to date. Return the periods evaluated."""
    np.random.seed(seed)
    violation, runs, evaluations = 0.0, 0, EVALUATIONS_PER_SWEEP
    misses, by_period = missed(covering), True
    for weight in limits.weight:
        by_period &= weight == 0
    for draw in range(draws + 1):
        if evaluations >= EVALUATIONS_PER_SWEEP or draw == draws:
            violation, logged = update(tables, limits, queue, np.inf, True)
            runs, evaluations = runs + logged, 0
        count = draw_move(duties, workforce, crew) if draw < draws else 0
        # The rise in energy that chance allows, less each part of it as it becomes known.
        room = -math.log(1 - np.random.random()) - extra_cost(duties, workforce, crew, count) / temperature[0]
        hope = 0.0
        if room > -np.inf:  # of what the queue could gain
            hope = (
                min(_violation_near(duties, queue, crew, count), violation) if by_period else violation
            ) / temperature[1]
        is_taken = room + hope + misses / temperature[2] > 0 and is_lawful(graphs, duties, crew, count)
        if is_taken:
            more_missed, restaffs = _apply(duties, workforce, covering, changes, queue, crew, count, 1)
            room -= more_missed / temperature[2]
            is_taken, logged = room > 0, -1
            if restaffs and room + hope > 0:
                most = violation + room * temperature[1]
                after, logged = update(tables, limits, queue, most, False)
                is_taken, runs, evaluations = after <= most, runs + logged, evaluations + 1
                violation = after if is_taken else violation
            misses += more_missed * is_taken
            if not is_taken:
                _apply(duties, workforce, covering, changes, queue, crew, count, -1)
                if logged >= 0:
                    undo(tables, limits, queue, logged)
        conclude(crew, count, is_taken)
    return runs


@compiled(inner=True, allocates=False, error_model="numpy")
def _violation_near(duties: Duties, queue: Queue, crew: Crew, count: int) -> float:
    """The violation in and around the duties that the move adds. A move of more than two days is an exchange."""
    gain = 0.0
    for step in range(count if count <= 2 else 0):
        duty = crew.new_duty[crew.changed[step, 0], crew.changed[step, 1]]
        if duty != OFF:
            first, stop = duties.first[duty], duties.stop[duty]
            for period in range(max(first - 2, 0), min(2 * stop - first, duties.periods)):
                gain += queue.violation[period]
    return gain


@compiled(inner=True, allocates=False, error_model="numpy")
def _apply(
    duties: Duties, workforce: Workforce, covering: Covering, changes: Changes, queue: Queue, crew: Crew, count: int,
    sign: int,
) -> tuple[int, bool]:  # fmt: skip
    """Make the move in the counts, or take it back. Return the rise in misses, and whether the staffing changes."""
    count_move(duties, workforce, crew, count, sign, changes.by_team)
    periods, days, more_missed, restaffs = duties.periods, len(crew.path), 0, False
    shifts = (changes.by_team.shape[1] - 2 * periods) // days
    one = workforce.team[crew.group[crew.changed[0, 0]]]
    other = workforce.team[crew.group[crew.changed[count - 1, 0]]]
    for step in range(count):
        day = crew.changed[step, 1]
        first, stop = changes.first_period[day], changes.first_period[day] + changes.reach
        for place in range(2 * (stop - first) + shifts):
            column = first + place // 2
            column = (column if column < periods else column % periods) + periods * (place % 2)
            column = column if place < 2 * (stop - first) else 2 * periods + day * shifts + place - 2 * (stop - first)
            for_one, for_other = changes.by_team[one, column], changes.by_team[other, column] * (one != other)
            if for_one or for_other:
                changes.by_team[one, column] = changes.by_team[other, column] = 0
                if column < 2 * periods and for_one + for_other:
                    queue.columns[column], restaffs = queue.columns[column] + for_one + for_other, True
                for entry in range(changes.first_row[column], changes.first_row[column + 1]):
                    row = changes.rows[entry]
                    more_missed -= miss(covering, row, covering.people[row])
                    covering.people[row] += for_one * covering.counts_team[one, row]
                    covering.people[row] += for_other * covering.counts_team[other, row]
                    more_missed += miss(covering, row, covering.people[row])
    return more_missed, restaffs
