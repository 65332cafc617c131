"""The primal heuristic: the linear program proposes, local search repairs, and the exact queue corrects both.

Its cuts are tangents, which may cut off good rosters. So nothing here is a bound.
"""

import math
from collections.abc import Generator
from itertools import count

import numpy as np

from scheduler.arrays import Ints
from scheduler.model import scheduled_for
from scheduler.model.headcount import columns_of
from scheduler.planning.control.updates import Effort
from scheduler.rostering.draft import Draft
from scheduler.rostering.program import Program, Solution, solve_whole_totals, whole_totals

from .repair import NO_CAP, Repair
from .requirements import Requirement


class PrimalHeuristic:
    def __init__(self, program: Program, requirement: Requirement, anchor: Ints) -> None:
        """`anchor` is people on duty that just about pass. The first slopes are taken there."""
        self._anchor = columns_of(program.rules.model, anchor)
        requirement.evaluate(self._anchor)
        self.program, self.rules, self.requirement, self.repair = (
            program,
            program.rules,
            requirement,
            Repair(program.rules, requirement),
        )
        program.require(scheduled_for(self.rules.model, requirement.floors))
        program.add(requirement.cuts())
        self._lasting = len(program.cuts)
        self.is_hopeless = False  # not even the floors can be covered
        self._random = np.random.default_rng(0)

    def effort(self) -> Effort:
        return self.repair.effort() + Effort.of(self.program)

    def first_roster(self, rounds: int) -> Generator[Draft | None, None, Draft | None]:
        """Return a draft that passes, with room to spare, or None. Yield the closest misses on the way."""
        program, self.is_hopeless = self.program, False
        program.require(scheduled_for(self.rules.model, self.requirement.floors))
        for margin in (1.0, 2.0, 4.0):
            program.minimise_cost(margin)
            solution = program.solve(whole=False)
            if solution.counts is None:
                program.maximise_margin(math.inf, margin)
                solution = program.solve(whole=False)
            if solution.counts is None:
                self.is_hopeless = True
                return None
            draft = self._lawful(solution)
            if (yield from self.repair.run(draft, NO_CAP, rounds)):
                return draft
            self._learn(solution, draft)
            yield draft
            if solution.margin < min(margin - 0.01, 0):
                break
        return None

    def cheaper_rosters(self, best: Draft) -> Generator[Draft | None, None, None]:
        """Yield ever cheaper rosters, and None after each step that found none. It ends only if none can exist."""
        program, cost, too_low = self.program, best.cost(self.rules), 0.0
        for _ in range(2):
            program.minimise_cost()
            relaxed = program.solve(whole=False)
            if relaxed.counts is not None:
                too_low = relaxed.cost
                self._learn(relaxed, program.draft(relaxed))
            yield None
        while True:
            # Halve the way to the least likely cost, and from near there on take any saving at all.
            is_near = cost - too_low <= self.rules.dearest_shift * max(len(best.group) / 100, 1)
            budget = cost - self.rules.cost_step / 2 if is_near else (cost + too_low) / 2
            cheaper = yield from self._within(budget, best, keeps_trying=is_near)
            if cheaper is not None:
                best, cost = cheaper, cheaper.cost(self.rules)
                yield best
            elif is_near:
                return
            else:
                too_low = budget

    def _within(self, budget: float, best: Draft, keeps_trying: bool) -> Generator[None, None, Draft | None]:
        """Try the headcounts within the budget that leave the most to spare, in turn and ever harder."""
        options: list[Solution] = []
        rounds, may_have_more = 6.0, True
        for attempt in count() if keeps_trying else [0]:
            if may_have_more:
                self.program.maximise_margin(budget, 3.0)
                found = solve_whole_totals(self.program, 0.5, avoid=list(map(whole_totals, options)))
                if found is not None and (not options or found.margin > options[0].margin - 0.12):
                    options.append(found)
                may_have_more = len(options) == attempt + 1 and len(options) < 3
            if not options:
                return None
            solution = options[attempt % len(options)]
            # Rounding loses more of a small team's solution than is lost by changing a few people.
            reshapes = (attempt // len(options) + attempt % len(options) + (len(best.group) < 100)) % 2
            draft = self._reshaped(best, solution) if reshapes else self._lawful(solution)
            has_passed = yield from self.repair.run(draft, (budget, math.inf), round(rounds))
            if has_passed:
                return draft
            if attempt < 3:
                self._learn(solution, draft)
            rounds = min(1.3 * rounds, 60)
            yield None
        return None

    def _lawful(self, solution: Solution) -> Draft:
        draft = self.program.draft(solution)
        return self.repair.make_lawful(draft, 0)

    def _reshaped(self, best: Draft, solution: Solution) -> Draft:
        """The best roster, with people dropped at random or hired to match the solution's headcounts."""
        assert solution.counts is not None
        if self.rules.model.people is not None:
            return best.copy()
        kept, hired = [], []
        for group, size in enumerate(np.round(solution.counts.people).astype(int).tolist()):
            people = self._random.permutation(np.flatnonzero(best.group == group))
            kept += people[:size].tolist()
            hired += [group] * (size - len(people))
        draft = best.rows(np.array(sorted(kept), np.int64)).joined(Draft.idle(self.rules, np.array(hired, np.int64)))
        return self.repair.make_lawful(draft, len(kept))

    def _learn(self, solution: Solution, draft: Draft) -> None:
        """Steer the program by the slopes at this draft, or on the way to the anchor if it is far too short."""
        columns_tried = draft.columns(self.rules)
        for _ in range(3):
            self.requirement.evaluate(columns_tried)
            if self.requirement.is_informative():
                break
            columns_tried = (columns_tried + self._anchor + 1) // 2
        else:
            return
        self.program.require(scheduled_for(self.rules.model, self.requirement.floors))
        columns = solution.columns
        self.program.drop(
            [cut for cut in self.program.cuts[self._lasting :] if cut.slack(columns) > 2 + solution.margin]
        )
        self.program.add(cut for cut in self.requirement.cuts() if cut.slack(columns) < solution.margin - 0.02)
