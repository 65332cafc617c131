"""Rounding leaves a large team a few people short. Adding them one at a time is quicker than a long repair."""

import math
from collections.abc import Generator

import numpy as np

from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules

from .repair import Repair

ROUNDS, MOST_PEOPLE = 1, 5  # of repair before one more person is added, and the most to add


def top_up(repair: Repair, draft: Draft, most_cost: float) -> Generator[None, None, tuple[Draft, bool]]:
    """Repair the draft, adding a person whenever that stalls. Return the last draft, and whether it passes."""
    rules, cost = repair.rules, draft.cost(repair.rules)
    hire = _one_more(rules, draft)
    for added in range(MOST_PEOPLE + 1):
        budget = cost + added * rules.dearest_person
        if budget > most_cost:
            break
        if added:
            draft = repair.make_lawful(draft.joined(hire), len(draft.group))
        if (yield from repair.run(draft, (budget, math.inf), ROUNDS, is_cushioned=True)):
            return draft, True
    return draft, False


def _one_more(rules: Rules, draft: Draft) -> Draft:
    """An idle person of the largest group that may grow, or nobody if none may."""
    sizes = np.bincount(draft.group, minlength=len(rules.groups))
    unlimited = [
        index
        for index, group in enumerate(rules.groups)
        if group.names is None and rules.model.settings.contract[group.contract].max_people is None
    ]
    return Draft.idle(rules, np.array(sorted(unlimited, key=lambda index: -sizes[index])[:1], np.int64))
