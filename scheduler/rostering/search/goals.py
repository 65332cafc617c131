"""Two sums that the search keeps under their caps: the cost, and the penalty for unmet wishes or moved shifts."""

from typing import NamedTuple

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.rostering.rules.duties import OFF, Duties
from scheduler.rostering.rules.tables import Workforce

COST, PENALTY = 0, 1
MOVED_BREAK = 0.25  # the penalty for a published shift that keeps its start but not its breaks
EASY = 0.05  # the weight of a goal while there is room under its cap
SHIFT_OVER = 10  # periods short that are as bad as being one shift over a cap


class Goals(NamedTuple):
    penalty: Floats  # by profile and duty
    profile: Ints  # by person
    home_duty: Ints  # by person and day: the published one, or OFF
    home_breaks: Ints
    cap: Floats  # by goal
    step: Floats  # the most that one shift adds
    total: Floats
    weight: Floats


@compiled(inner=True, allocates=False, error_model="numpy")
def rate_of(goals: Goals, goal: int) -> float:
    """What a unit of the goal is worth in shortfall."""
    is_tight = goals.total[goal] + goals.step[goal] > goals.cap[goal]
    return (goals.weight[goal] if is_tight else EASY) / goals.step[goal]


@compiled(inner=True, allocates=False, error_model="numpy")
def excess(goals: Goals) -> float:
    over_cost = max(goals.total[COST] - goals.cap[COST], 0.0) / goals.step[COST]
    return SHIFT_OVER * (over_cost + max(goals.total[PENALTY] - goals.cap[PENALTY], 0.0))


@compiled(inner=True, allocates=False, error_model="numpy")
def duty_cost(duties: Duties, workforce: Workforce, contract: int, duty: int, breaks: Ints) -> float:
    shape, saved = duties.shape[duty], 0.0
    for b in range(duties.breaks[shape]):
        if duties.break_unpaid[shape, b]:
            begin = duties.first[duty] + breaks[b]
            saved += duties.premium[begin + duties.break_length[shape, b]] - duties.premium[begin]
    return workforce.cost[contract, duty] - workforce.hourly_cost[contract] * saved


@compiled(inner=True, allocates=False, error_model="numpy")
def charges(duties: Duties, workforce: Workforce, group: int, duty: Ints) -> float:
    """What one person's weeks cost beyond their duties."""
    over = 0.0
    for week in range(workforce.allowance.shape[1] if workforce.charge[group] else 0):
        paid = 0
        for day in range(7 * week, min(7 * week + 7, len(duty))):
            paid += duties.paid[duty[day]] if duty[day] != OFF else 0
        over += max(paid - workforce.allowance[group, week], 0.0)
    return workforce.charge[group] * over


@compiled(inner=True, allocates=False, error_model="numpy")
def same_breaks(duties: Duties, duty: int, one: Ints, other: Ints) -> bool:
    same = True
    for b in range(duties.breaks[duties.shape[duty]]):
        same &= one[b] == other[b]
    return same


@compiled(inner=True, allocates=False, error_model="numpy")
def break_penalty(goals: Goals, duties: Duties, person: int, day: int, duty: int, breaks: Ints) -> float:
    is_home = duty == goals.home_duty[person, day]
    return MOVED_BREAK if is_home and not same_breaks(duties, duty, breaks, goals.home_breaks[person, day]) else 0.0
