"""Shifts overshoot. This moves the excess to where it raises the expected service most, at no more cost."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.linearisation import Linearisation
from scheduler.queueing.expected import expected_late
from scheduler.rostering.draft import Draft
from scheduler.rostering.search import closed_periods

from .repair import Repair
from .small_teams.search import SmallTeamSearch

PASSES, EXACT_PASSES = 6, 2  # there is less to gain where the demand is taken as exact
WORTH_A_PASS = 2e-4  # of the arrivals: the least gain for which another is made
FIRST_AIM = 0.1  # the share of late customers that a pass tries to save; a third of it after a failure
WALKS, VISITS, ROUNDS = 3, 8, 8  # walks in a pass, visits to each person's week in a walk, and rounds of repair after


class Curves(NamedTuple):
    """With x more than `on_duty`, a period has `size` × exp(−`decay` × x) late customers, give or take a constant."""

    on_duty: Ints
    size: Floats
    decay: Floats
    late: float  # in all


def spend_spare_hours(repair: Repair, best: Draft, small_team: SmallTeamSearch | None) -> Iterator[Draft | None]:
    """Yield rosters that meet the target as `best` does, with ever fewer late customers to expect."""
    rules, search, requirement = repair.rules, repair.search, repair.requirement
    caps, aim, curves = search.totals(best), FIRST_AIM, _curves(repair, best)
    least_gain = WORTH_A_PASS * float(rules.model.demand.arrivals.sum())
    for _ in range(PASSES if rules.model.forecast else EXACT_PASSES):
        if aim * curves.late < least_gain or not curves.size.any():
            break
        draft = best.copy()
        if small_team:
            requirement.evaluate(draft.columns(rules))
            small_team.run(draft, caps[0], ROUNDS, saving=aim)
            repair.make_lawful(draft, 0)
        else:
            search.forget()
            for _ in range(WALKS):
                requirement.evaluate(draft.columns(rules))
                goal = _with_lateness(requirement.linearisation(renew=False), curves, aim)
                search.walk(draft, goal, VISITS * draft.duty.size // 7 + 500, caps)
        has_passed = yield from repair.run(draft, caps, ROUNDS)
        has_passed &= closed_periods(rules, draft) <= closed_periods(rules, best)
        if has_passed and (after := _curves(repair, draft)).late < curves.late - least_gain:
            best, curves = draft, after
            yield best
        else:
            aim /= 3


def _curves(repair: Repair, draft: Draft) -> Curves:
    model, staffing = repair.rules.model, draft.staffing(repair.rules)
    step = max(round(math.sqrt(staffing.on_duty.mean()) / 3), 1)
    now, more = expected_late(model, staffing, [0, step]).clip(1e-12)
    # A period that is often swamped hardly decays at first, and takes about the least that a calm one has.
    decay = np.clip(np.log(now / more) / step, 0.5 / np.sqrt(staffing.on_duty + 1), 2.0)
    size = np.maximum(now - more, 0) / -np.expm1(-decay * step) * model.to_plan
    return Curves(staffing.on_duty, size, decay, float(now.sum()))


def _with_lateness(linear: Linearisation, curves: Curves, aim: float) -> Linearisation:
    """One more group of rows, whose load is the late customers, in units of what a person saves in a mean period."""
    periods, unit = len(curves.size), (curves.size * curves.decay).sum() / np.count_nonzero(curves.size)
    ends, rows = linear.first_entry[1 : periods + 1], len(linear.spare) + np.arange(periods)
    return linear._replace(
        first_entry=linear.first_entry + np.minimum(np.arange(len(linear.first_entry)), periods),
        row=np.insert(linear.row, ends, rows),
        up=np.insert(linear.up, ends, 1.0),
        down=np.insert(linear.down, ends, 1.0),
        spare=np.append(linear.spare, linear.centre[:periods] - curves.on_duty),
        group=np.append(linear.group, np.full(periods, len(linear.budget))),
        curve=np.append(linear.curve, curves.decay),
        size=np.append(linear.size, curves.size / unit),
        budget=np.append(linear.budget, (curves.size.sum() - aim * curves.late) / unit),
    )
