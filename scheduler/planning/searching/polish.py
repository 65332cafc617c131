"""The goals after cost: wishes, then the worst service level, then an even share."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from scheduler.arrays import Ints
from scheduler.model import Model
from scheduler.planning.control.updates import Candidate, Update
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import PENALTY, share_evenly
from scheduler.rostering.workloads import wish_penalties

from .candidates import candidate_of
from .repair import Repair
from .requirements import QueueRequirement, Requirement, requirement_of


def polish(model: Model, incumbent: Candidate, floors: Ints | None) -> Iterator[Update]:
    """Each candidate is better than the one before, and costs no more."""
    roster = incumbent.roster
    floors = model.to_plan * model.operation.min_staff if floors is None else floors
    # Listing the roster's people as published keeps them, if the plan chose the headcount.
    rules, requirement = Rules(replace(model, published=roster)), requirement_of(model, floors)
    repair, draft = Repair(rules, requirement), Draft.of_roster(rules, roster)
    people = {person.name: person for person in model.people or ()}
    if people:
        repair.search.penalties = np.array([wish_penalties(rules, people[name]) for name in draft.names(rules)])

    def shared(draft: Draft) -> Update:
        even = draft.copy()
        share_evenly(repair.search, even)
        return Update(repair.effort(), candidate_of(rules, even))

    share_evenly(repair.search, draft)
    yield Update(repair.effort(), candidate_of(rules, draft))
    if incumbent.service.meets_target or model.settings.is_cover_only:
        repair.search.may_miss = repair.search.missed(draft)
        requirement.evaluate(draft.columns(rules))
        requirement.linearisation(renew=True)
        for better in _improvements(repair, requirement, draft):
            yield Update(repair.effort()) if better is None else shared(better)
    yield Update(repair.effort(), polished=True)


def _improvements(repair: Repair, requirement: Requirement, draft: Draft) -> Iterator[Draft | None]:
    cost = draft.cost(repair.rules)
    draft = yield from repair.lower(draft, PENALTY, (cost, math.inf), least_step=0.1, rounds=8)
    model = repair.rules.model
    has_spare_hours = model.people and any(
        contract.min_days or contract.min_hours for contract in model.settings.contract
    )
    if has_spare_hours and isinstance(requirement, QueueRequirement):
        yield from _raise_worst_service(repair, requirement, draft)


def _raise_worst_service(
    repair: Repair, requirement: QueueRequirement, best: Draft
) -> Generator[Draft | None, None, None]:
    """Tighten every target by the same factor, for as long as the same hours can be moved to meet them."""
    caps, cut = repair.search.totals(best), 0.3
    while cut > 0.005:
        requirement.evaluate(best.columns(repair.rules))
        worst, draft = float(requirement.trajectory.usage().max(initial=0)), best.copy()
        if worst < 1e-4:
            return
        requirement.slopes.tightening = worst * (1 - cut)
        if (yield from repair.run(draft, caps, rounds=4)):
            best = draft
            yield best
        else:
            cut /= 3
