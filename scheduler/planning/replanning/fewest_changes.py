"""Re-planning: keep the past, meet the target, and move as few published shifts as possible."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from scheduler.arrays import Ints
from scheduler.bounds.floors import floors
from scheduler.model import Model
from scheduler.model.headcount import columns_of
from scheduler.planning.control.updates import Update
from scheduler.planning.covers.bound import fewest_missing
from scheduler.planning.covers.search import miss_fewer
from scheduler.planning.explaining.diagnosis import diagnose
from scheduler.planning.searching.candidates import candidate_of
from scheduler.planning.searching.covering import closest_cover
from scheduler.planning.searching.heuristic import PrimalHeuristic
from scheduler.planning.searching.repair import NO_CAP, Repair
from scheduler.planning.searching.requirements import Requirement, requirement_of
from scheduler.planning.searching.steps import relay
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import COST, MOVED_BREAK, PENALTY
from scheduler.staffing.repair import walked_staffing


def replan(model: Model) -> Iterator[Update]:
    has_target, nobody = not model.settings.is_cover_only, np.zeros(model.timeline.periods, np.int64)
    rules, requirement = Rules(model), requirement_of(model, floors(model) if has_target else nobody)
    repair, enough = Repair(rules, requirement), walked_staffing(model) if has_target else nobody
    requirement.evaluate(columns_of(model, enough))
    requirement.linearisation(renew=True)
    search = repair.search
    search.home = Draft.of_roster(rules, model.published or ())
    search.penalties = _change_penalties(rules, search.home)

    def update(draft: Draft | None = None, **more: Any) -> Update:
        candidate = None if draft is None else candidate_of(rules, draft, search.totals(draft)[PENALTY])
        return Update(repair.effort(), candidate, periods_short=requirement.last_short, **more)

    yield update(floors=requirement.floors if has_target else None)
    for hires in _hires(rules, requirement, enough):
        draft = repair.make_lawful(search.home.joined(Draft.idle(rules, np.array(hires, np.int64))), 0)
        if (yield from relay(repair.run(draft, NO_CAP, 12), update)):
            break
    else:
        draft = search.home.joined(Draft.idle(rules, np.array(hires, np.int64)))
        if has_target:
            yield update(closest_cover(rules, enough * model.to_plan, draft))
        else:
            yield update(repair.make_lawful(draft, 0))
            draft = yield from relay(miss_fewer(repair, draft, fewest_missing(Program(rules)), 20), update)
            search.may_miss = search.missed(draft)
            yield from relay(repair.lower(draft, PENALTY, NO_CAP, 1.0, 6), update)
        for obstacles, remedies in diagnose(rules, requirement, enough * model.to_plan):
            yield update(obstacles=obstacles, remedies=remedies)
        return
    yield update(draft)
    for least_step, rounds in [(1.0, 6), (1.0, 20), (MOVED_BREAK, 10)]:
        draft = yield from relay(repair.lower(draft, PENALTY, NO_CAP, least_step, rounds), update)
    caps = math.inf, search.totals(draft)[PENALTY]
    yield from relay(repair.lower(draft, COST, caps, rules.cost_step / 2, 6), update)


def _change_penalties(rules: Rules, home: Draft) -> np.ndarray:
    """A published shift counts −1, so that dropping or moving it costs 1, and so does a shift on a free day."""
    penalties = np.ones((len(home.group) + 1, len(rules.duties.day)))
    penalties[:-1] = home.duty[:, rules.duties.day] == OFF
    people, days = np.nonzero(home.duty != OFF)
    penalties[people, home.duty[people, days]] = -1
    return penalties


def _hires(rules: Rules, requirement: Requirement, enough: Ints) -> Iterator[list[int]]:
    """The groups of the people to add: nobody at first, then, without named staff, ever more."""
    yield []
    if rules.model.people is None:
        program = PrimalHeuristic(Program(rules), requirement, enough).program
        for margin in (0.5, 1.0, 2.0, 4.0):
            program.minimise_cost(margin, missing_price=rules.missing_price)
            solution = program.solve(whole=False)
            if solution.counts is not None:
                draft = program.draft(solution)
                at_work = draft.group[(draft.duty != OFF).any(axis=1)].tolist()
                yield [group for group in at_work if rules.groups[group].names is None]
