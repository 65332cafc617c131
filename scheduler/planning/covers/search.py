"""The search for a roster that meets the covers, or misses them by as few people as any can."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from scheduler.model import Model
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.searching.candidates import candidate_of
from scheduler.planning.searching.heuristic import PrimalHeuristic
from scheduler.planning.searching.repair import NO_CAP, Repair
from scheduler.planning.searching.requirements import CoverRequirement
from scheduler.planning.searching.steps import relay
from scheduler.rostering.draft import Draft
from scheduler.rostering.program import Program, Solution
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import COST

from .bound import fewest_missing

FIRST_ROUNDS = 8  # of local search for one fewer missing; each failure allows it twice as many
FIRST_NODES, WHOLE_SECONDS = 200, 10.0  # of an integer solve that proposes a fresh start


def cover_cheaply(model: Model) -> Iterator[Update]:
    rules, nobody = Rules(model), np.zeros(model.timeline.periods, np.int64)
    requirement = CoverRequirement(model, nobody)
    repair, program = Repair(rules, requirement), Program(rules)
    heuristic: PrimalHeuristic | None = None

    def update(draft: Draft | None) -> Update:
        effort = repair.effort() + (heuristic.effort() if heuristic else Effort.of(program))
        return Update(effort, None if draft is None else candidate_of(rules, draft))

    best = yield from relay(_nearest(repair, program), update)
    if missed := repair.search.missed(best):
        repair.search.may_miss = missed
        yield from relay(repair.lower(best, COST, NO_CAP, rules.cheapest_shift / 2, FIRST_ROUNDS), update)
    else:
        heuristic = PrimalHeuristic(program, requirement, nobody)
        yield from relay(heuristic.cheaper_rosters(best), update)


def miss_fewer(repair: Repair, best: Draft, fewest: int, rounds: int) -> Generator[Draft | None, None, Draft]:
    """Yield each draft that misses the covers by less, until local search finds none or they are down to `fewest`."""
    while (missed := repair.search.missed(best)) > fewest:
        repair.search.may_miss, draft = missed - 1, best.copy()
        if not (yield from repair.run(draft, NO_CAP, rounds)):
            break
        best = draft
        yield best
    return best


def _nearest(repair: Repair, program: Program) -> Generator[Draft | None, None, Draft]:
    """Local search and the program take turns, ever harder, until the roster is proven to miss the fewest."""
    rules, missed = repair.rules, repair.search.missed
    best = _descended(repair, Draft.of_named(rules))
    yield best
    if missed(best) and len(best.group):
        best = yield from miss_fewer(repair, best, 0, rounds=1)
    fewest = fewest_missing(program) if missed(best) else 0
    attempt = 0
    while missed(best) > fewest:
        solution = yield from _proposal(program, attempt)
        if attempt and rules.model.people is not None:
            fewest = max(fewest, math.ceil((solution.bound or 0) - 1e-4))
        draft = best if solution.counts is None else _descended(repair, _with_spare(program, solution, attempt // 2))
        yield draft
        draft = yield from miss_fewer(repair, draft, fewest, FIRST_ROUNDS << min(attempt, 5))
        best, attempt = min(draft, best, key=missed), attempt + 1
    return best


def _proposal(program: Program, attempt: int) -> Generator[None, None, Solution]:
    """A linear solution at first, unless a dive is needed. With named staff, its bound counts those missing."""
    rules = program.rules
    if rules.model.people is None:  # unless they cost something, any number might be hired
        program.minimise_cost(missing_price=rules.missing_price)
    if not attempt and (program.can_prove_whole or rules.model.people is None):
        return program.solve(whole=False)
    if program.can_prove_whole:
        return program.solve(True, WHOLE_SECONDS, FIRST_NODES << min(attempt, 10))
    return (yield from program.dive(seed=attempt))


def _with_spare(program: Program, solution: Solution, spare: int) -> Draft:
    """The solution's people, and so many more of each group that it hires from, where that is allowed."""
    rules, draft = program.rules, program.draft(solution)
    contracts = rules.model.settings.contract
    hired = [g for g in np.unique(draft.group).tolist() if rules.groups[g].names is None]
    unlimited = [g for g in hired if contracts[rules.groups[g].contract].max_people is None]
    return draft.joined(Draft.idle(rules, np.array(unlimited * spare, np.int64)))


def _descended(repair: Repair, draft: Draft) -> Draft:
    repair.make_lawful(draft, 0)
    repair.requirement.evaluate(draft.columns(repair.rules))
    repair.search.may_miss = 0
    repair.search.descend(draft, repair.requirement.linearisation(renew=False))
    return draft
