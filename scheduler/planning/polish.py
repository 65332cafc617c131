"""The goals after cost: calm service, wishes, then the worst service level, then an even share."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from scheduler.arrays import Ints
from scheduler.model import Model, Roster
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import PENALTY, share_evenly
from scheduler.rostering.workloads import wish_penalties

from .candidates import candidate_of
from .findings import Finding
from .judges import QueueJudge
from .mender import Mender


def polish(model: Model, roster: Roster, floors: Ints, meets_target: bool) -> Iterator[Finding]:
    """Each candidate is better than the one before, and costs no more."""
    # Listing the roster's people as published keeps them, if the plan chose the headcount.
    rules, judge = Rules(replace(model, published=roster)), QueueJudge(model, floors)
    mender, draft = Mender(rules, judge), Draft.of_roster(rules, roster)
    people = {person.name: person for person in model.people or ()}
    if people:
        mender.search.penalties = np.array([wish_penalties(rules, people[name]) for name in draft.names(rules)])

    def shared(draft: Draft) -> Finding:
        even = draft.copy()
        share_evenly(mender.search, even)
        return Finding(mender.effort(), candidate_of(rules, even))

    share_evenly(mender.search, draft)
    yield Finding(mender.effort(), candidate_of(rules, draft))
    if not meets_target:
        return
    judge.look_at(draft.columns(rules))
    judge.linearisation(renew=True)
    for better in _improvements(mender, judge, draft):
        yield Finding(mender.effort()) if better is None else shared(better)


def _improvements(mender: Mender, judge: QueueJudge, draft: Draft) -> Iterator[Draft | None]:
    floors = judge.floors.copy()
    cost, calm = draft.cost(mender.rules), draft.copy()
    if (yield from mender.mend(calm, (cost, math.inf), rounds=12)):
        if (calm.duty != draft.duty).any() or (calm.breaks != draft.breaks).any():
            yield calm
        draft = calm
    else:
        judge.calms_swings = False
        judge.floors[:] = floors
    draft = yield from mender.lower(draft, PENALTY, (cost, math.inf), least_step=0.1, rounds=8)
    if judge.model.people and any(contract.min_days for contract in judge.model.settings.contract):
        yield from _raise_worst_service(mender, judge, draft)


def _raise_worst_service(mender: Mender, judge: QueueJudge, best: Draft) -> Generator[Draft | None, None, None]:
    """Tighten every target by the same factor, for as long as the same hours can be moved to meet them."""
    caps, cut = mender.search.totals(best), 0.3
    while cut > 0.005:
        judge.look_at(best.columns(mender.rules))
        worst, draft = float(judge.trajectory.usage().max(initial=0)), best.copy()
        if worst < 1e-4:
            return
        judge.slopes.tightening = worst * (1 - cut)
        if (yield from mender.mend(draft, caps, rounds=4)):
            best = draft
            yield best
        else:
            cut /= 3
