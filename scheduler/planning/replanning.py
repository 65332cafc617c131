"""Re-planning: keep the past, meet the target, and move as few published shifts as possible."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from scheduler.arrays import Ints
from scheduler.bounds.floors import floors
from scheduler.model import Model
from scheduler.model.headcount import columns_of
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import COST, MOVED_BREAK, PENALTY
from scheduler.staffing.repair import walked_staffing

from .candidates import candidate_of
from .covering import closest_cover
from .diagnosis import diagnose
from .findings import Finding
from .improver import Improver
from .judges import QueueJudge
from .mender import NO_CAP, Mender
from .steps import relay


def replan(model: Model) -> Iterator[Finding]:
    rules, judge = Rules(model), QueueJudge(model, floors(model), calms_swings=False)
    mender, enough = Mender(rules, judge), walked_staffing(model)
    judge.look_at(columns_of(model, enough))
    judge.linearisation(renew=True)
    search = mender.search
    search.home = Draft.of_roster(rules, model.published or ())
    search.penalties = _change_penalties(rules, search.home)

    def finding(draft: Draft | None = None, **more: Any) -> Finding:
        candidate = None if draft is None else candidate_of(rules, draft, search.totals(draft)[PENALTY])
        return Finding(mender.effort(), candidate, periods_short=judge.last_short, **more)

    yield finding(floors=judge.floors)
    for hires in _hires(rules, judge, enough):
        draft = mender.make_lawful(search.home.joined(Draft.idle(rules, np.array(hires, np.int64))), 0)
        if (yield from relay(mender.mend(draft, NO_CAP, 12), finding)):
            break
    else:
        draft = search.home.joined(Draft.idle(rules, np.array(hires, np.int64)))
        yield finding(closest_cover(rules, enough * model.to_plan, draft))
        for obstacles, cures in diagnose(rules, judge, enough * model.to_plan):
            yield finding(obstacles=obstacles, cures=cures)
        return
    yield finding(draft)
    for least_step, rounds in [(1.0, 6), (1.0, 20), (MOVED_BREAK, 10)]:
        draft = yield from relay(mender.lower(draft, PENALTY, NO_CAP, least_step, rounds), finding)
    caps = math.inf, search.totals(draft)[PENALTY]
    yield from relay(mender.lower(draft, COST, caps, rules.cost_step / 2, 6), finding)


def _change_penalties(rules: Rules, home: Draft) -> np.ndarray:
    """A published shift counts −1, so that dropping or moving it costs 1, and so does a shift on a free day."""
    penalties = np.ones((len(home.group) + 1, len(rules.duties.day)))
    penalties[:-1] = home.duty[:, rules.duties.day] == OFF
    people, days = np.nonzero(home.duty != OFF)
    penalties[people, home.duty[people, days]] = -1
    return penalties


def _hires(rules: Rules, judge: QueueJudge, enough: Ints) -> Iterator[list[int]]:
    """The groups of the people to add: nobody at first, then, without named staff, ever more."""
    yield []
    if rules.model.people is None:
        program = Improver(Program(rules), judge, enough).program
        for margin in (0.5, 1.0, 2.0, 4.0):
            program.minimise_cost(margin, missing_price=rules.missing_price)
            solution = program.solve(whole=False)
            if solution.counts is not None:
                draft = program.draft(solution)
                at_work = draft.group[(draft.duty != OFF).any(axis=1)].tolist()
                yield [group for group in at_work if rules.groups[group].names is None]
