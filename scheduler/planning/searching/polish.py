"""The goals after cost: wishes, the worst service level, the expected service, and an even share."""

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
from .requirements import QueueRequirement, requirement_of
from .small_teams.search import SmallTeamSearch
from .spare_hours import spend_spare_hours
from .steps import relay

KEPT_WITHIN = 0.005  # of the worst period's lateness: the least gain sought, and the most that later goals give back
LEAST_WISH = 0.1  # the smallest part of a wish that is worth a step
WISH_ROUNDS, SERVICE_ROUNDS = 8, 4  # of repair, for each step
FIRST_CUT = 0.3  # of the worst period's lateness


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

    def shared(draft: Draft | None) -> Update:
        if draft is None:
            return Update(repair.effort())
        even = draft.copy()
        share_evenly(repair.search, even)
        return Update(repair.effort(), candidate_of(rules, even))

    share_evenly(repair.search, draft)
    yield Update(repair.effort(), candidate_of(rules, draft))
    if incumbent.service.meets_target or model.settings.is_cover_only:
        repair.search.may_miss = repair.search.missed(draft)
        requirement.evaluate(draft.columns(rules))
        requirement.linearisation(renew=True)
        wishes = repair.lower(draft, PENALTY, (draft.cost(rules), math.inf), LEAST_WISH, WISH_ROUNDS)
        draft = yield from relay(wishes, shared)
    yield Update(repair.effort(), polished=True)
    if incumbent.service.meets_target and isinstance(requirement, QueueRequirement):
        yield from map(shared, _raise_service(repair, requirement, draft))


def _raise_service(repair: Repair, requirement: QueueRequirement, draft: Draft) -> Iterator[Draft | None]:
    model = repair.rules.model
    if model.people and any(contract.min_days or contract.min_hours for contract in model.settings.contract):
        draft = yield from _raise_worst_service(repair, requirement, draft)
    if model.target.service_level:
        # Annealing knows no wishes, and no target but the model's own.
        is_plain = not repair.search.penalties.any() and requirement.slopes.tightening == 1
        on_duty = draft.staffing(repair.rules).on_duty
        small_team = SmallTeamSearch.of(repair.rules, requirement, on_duty) if is_plain else None
        yield from spend_spare_hours(repair, draft, small_team)


def _raise_worst_service(
    repair: Repair, requirement: QueueRequirement, best: Draft
) -> Generator[Draft | None, None, Draft]:
    """Tighten every target by the same factor, for as long as the same hours can be moved to meet them."""
    caps, cut = repair.search.totals(best), FIRST_CUT
    while cut > KEPT_WITHIN:
        requirement.evaluate(best.columns(repair.rules))
        worst, draft = float(requirement.trajectory.usage().max(initial=0)), best.copy()
        if worst < 1e-4:
            break
        requirement.slopes.tightening = worst * (1 - cut)
        if (yield from repair.run(draft, caps, SERVICE_ROUNDS)):
            best = draft
            yield best
        else:
            cut /= 3
    requirement.evaluate(best.columns(repair.rules))
    worst = float(requirement.trajectory.usage().max(initial=0))
    requirement.slopes.tightening = min(max(worst, 1e-4) * (1 + KEPT_WITHIN), 1.0)
    return best
