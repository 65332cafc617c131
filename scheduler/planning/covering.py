"""Rosters that cover a fixed number of people in each period: quick to find, as they need no slopes."""

from collections.abc import Generator

import numpy as np

from scheduler.arrays import Ints
from scheduler.model import scheduled_for
from scheduler.rostering.draft import Draft
from scheduler.rostering.program import Program
from scheduler.rostering.rules import Rules

from .judges import CoverJudge, QueueJudge
from .mender import NO_CAP, Mender


def quick_cover(program: Program, judge: QueueJudge, needed: Ints) -> Generator[Draft | None, None, Draft | None]:
    """Cover a staffing that passes, with a little to spare. Return a roster that meets the target, if one comes of it.

    One that still swings sharply is yielded on the way.
    """
    rules, cover = program.rules, CoverJudge(program.rules.model, needed.copy())
    mender, draft, swinging = Mender(rules, cover), None, None
    for _ in range(8):
        if draft is None or not (yield from mender.mend(draft, NO_CAP, rounds=1)):
            program.require(scheduled_for(rules.model, cover.floors + np.sqrt(needed).round().astype(int) // 6))
            solution = program.solve(whole=False)
            if solution.counts is None:
                break
            draft = mender.make_lawful(program.draft(solution), 0)
            yield from mender.mend(draft, NO_CAP, rounds=1)
        if not judge.periods_short(draft.columns(rules)):
            return draft
        if judge.only_swings and swinging is None:
            swinging = draft.copy()
            yield swinging
        more = judge.more_wanted()
        cover.floors[more > 0] = (judge.trajectory.on_duty + more)[more > 0]
    return swinging


def closest_cover(rules: Rules, needed: Ints, draft: Draft | None = None) -> Draft:
    """The roster that leaves out the fewest of those needed on duty, with the shortage spread thinly."""
    if draft is None:
        program = Program(rules)
        program.require(scheduled_for(rules.model, needed))
        program.minimise_cost(missing_price=rules.missing_price)
        solution = program.solve(whole=False)
        draft = Draft.of_named(rules) if solution.counts is None else program.draft(solution)
    mender = Mender(rules, CoverJudge(rules.model, needed, spread_shortage=True))
    mender.make_lawful(draft, 0)
    mender.judge.look_at(draft.columns(rules))
    mender.search.descend(draft, mender.judge.linearisation(renew=False))
    return draft
