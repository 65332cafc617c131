"""Local search on an approximate linearisation, checked and corrected by the requirement after each stretch."""

import math
import time
from collections.abc import Generator
from itertools import count

import numpy as np

from scheduler.planning.control.updates import Effort
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.search import Search

from .requirements import Requirement

Caps = tuple[float, float]  # on cost and on penalty
NO_CAP = math.inf, math.inf

# Visits in one round. With more, the roster drifts too far from where its slopes were taken.
VISITS_EACH, FEWEST_VISITS, MOST_VISITS = 12, 200, 20_000
# A smaller team's linearisation is rough, so it gets more rounds in proportion, as far as they are quick.
FULL_TEAM, ROUND_WORK = 200, 0.15  # person-weeks, and about seconds
FIRST_RENEWAL, RENEW_EVERY = 2, 10  # rounds; slopes cost several evaluations, and most moves come in the first two
CUSHION, DOUBT = 1.0, 0.3  # people: welcome in every row, and asked of one each time that its slopes have misled
MISLED = 0.15  # of the periods: more newly short than this is no longer the noise of a round


class Repair:
    def __init__(self, rules: Rules, requirement: Requirement) -> None:
        self.rules, self.requirement, self.search = rules, requirement, Search(rules)
        self._seconds = 0.0

    def effort(self) -> Effort:
        return self.requirement.effort() + Effort(self.search.work, solver=self._seconds)

    def run(self, draft: Draft, caps: Caps, rounds: int, is_cushioned: bool = False) -> Generator[None, None, bool]:
        """Change the draft until it passes within the caps. Pause after each round; return whether it passed.

        A round that satisfies the linearisation, but not the requirement, counts for a third. Where hours are to
        spare, a repair that `is_cushioned` uses them against the errors of the slopes, in place of renewing those.
        """
        self.search.forget()
        people = max(len(draft.group), 10) * len(self.rules.model.timeline.weeks)
        left, visits = float(rounds), min(VISITS_EACH * people + 50, MOST_VISITS)
        most_turns, most_work = rounds * FULL_TEAM / people, self.effort().work + ROUND_WORK * rounds
        least_short, nearest = math.inf, draft
        seemed_done, doubt, first_renewal = False, np.zeros(1), RENEW_EVERY - 1 if is_cushioned else FIRST_RENEWAL
        for turn in count():
            periods_short = self.requirement.periods_short(draft.columns(self.rules))
            if not periods_short and self.search.is_within(draft, caps):
                return True
            if periods_short < least_short:
                least_short, nearest = periods_short, draft.copy()
            elif periods_short > 2 * least_short + MISLED * self.rules.duties.periods:
                # The linearisation misled, so go back and trust it for fewer moves.
                draft.duty[:], draft.breaks[:] = nearest.duty, nearest.breaks
                self.requirement.evaluate(draft.columns(self.rules))
                visits, least_short = max(visits // 2, FEWEST_VISITS), least_short + 1
            if left <= 0 and (turn >= most_turns or self.effort().work >= most_work):
                break
            yield None
            linear = self.requirement.linearisation(renew=turn % RENEW_EVERY == first_renewal)
            if seemed_done and is_cushioned:
                doubt = doubt + DOUBT * ((linear.spare < 0) & (linear.curve == 0))
            linear = linear._replace(spare=linear.spare - doubt, cushion=CUSHION * is_cushioned)
            began = time.monotonic()
            seemed_done = self.search.walk(draft, linear, visits, caps)
            left -= 1 / 3 if seemed_done else 1
            self._seconds += time.monotonic() - began
        return False

    def make_lawful(self, draft: Draft, first: int) -> Draft:
        """Give the people from row `first` on a lawful tour each, as like their own as can be."""
        self.requirement.evaluate(draft.columns(self.rules))
        self.search.make_lawful(draft, self.requirement.linearisation(renew=False), first)
        return draft

    def lower(
        self, best: Draft, goal: int, caps: Caps, least_step: float, rounds: int
    ) -> Generator[Draft | None, None, Draft]:
        """Push one goal down in steps that double after a success and halve after a failure."""
        step = least_step
        while True:
            value = self.search.totals(best)[goal]
            if value - least_step < self.search.least_totals()[goal] - 1e-9:
                return best
            cap = max(value - step, self.search.least_totals()[goal])
            draft = best.copy()
            if (yield from self.run(draft, (caps[0], cap) if goal else (cap, caps[1]), rounds)):
                best, step = draft, 2 * max(step, value - self.search.totals(draft)[goal])
                yield best
            elif value - cap > least_step * 1.001:
                step = max((value - cap) / 4, least_step)
            else:
                return best
