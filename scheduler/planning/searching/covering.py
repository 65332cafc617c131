"""Rosters that cover a fixed number of people in each period: quick to find, as they need no slopes."""

from collections.abc import Generator

import numpy as np

from scheduler.arrays import Ints
from scheduler.model import scheduled_for
from scheduler.rostering.draft import Draft
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules

from .repair import NO_CAP, Repair
from .requirements import CoverRequirement, QueueRequirement


def quick_cover(program: Program, requirement: QueueRequirement, needed: Ints) -> Generator[None, None, Draft | None]:
    """Cover a staffing that passes, with a little to spare. Return a roster that meets the target, if one comes."""
    rules, cover = program.rules, CoverRequirement(program.rules.model, needed.copy())
    repair, draft = Repair(rules, cover), None
    if rules.generates_columns and rules.model.people:  # local search is then far quicker than the program
        draft = repair.make_lawful(Draft.of_named(rules), 0)
    for _ in range(8):
        if draft is None or not (yield from repair.run(draft, NO_CAP, rounds=1)):
            program.require(scheduled_for(rules.model, cover.floors + np.sqrt(needed).round().astype(int) // 6))
            solution = program.solve(whole=False)
            if solution.counts is None:
                break
            draft = repair.make_lawful(program.draft(solution), 0)
            yield from repair.run(draft, NO_CAP, rounds=1)
        if not requirement.periods_short(draft.columns(rules)) and not draft.cover_misses(rules).any():
            return draft
        more = requirement.more_wanted()
        cover.floors[more > 0] = (requirement.trajectory.on_duty + more)[more > 0]
    return None


def closest_cover(rules: Rules, needed: Ints, draft: Draft | None = None) -> Draft:
    """The roster that leaves out the fewest of those needed on duty, with the shortage spread thinly."""
    if draft is None:
        program = Program(rules)
        program.require(scheduled_for(rules.model, needed))
        program.minimise_cost(missing_price=rules.missing_price)
        solution = program.solve(whole=False)
        draft = Draft.of_named(rules) if solution.counts is None else program.draft(solution)
    repair = Repair(rules, CoverRequirement(rules.model, needed, spread_shortage=True))
    repair.make_lawful(draft, 0)
    repair.requirement.evaluate(draft.columns(rules))
    repair.search.descend(draft, repair.requirement.linearisation(renew=False))
    return draft
