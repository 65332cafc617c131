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
from .small_teams.search import SmallTeamSearch
from .top_up import top_up

LARGE_TEAM = 100  # people; rounding then loses little of the linear program's solution
HUGE_TEAM = 1000  # people; the first slopes then err by more than a top-up can add
# Margins are in people to spare in every period. Rounding a large team seldom costs more than the safe ones.
SAFE_MARGINS, MOST_MARGIN = (1.0, 0.5), 3.0
ALIKE_MARGIN = 0.12  # headcounts that leave only this much less to spare are as worth trying
MOST_OPTIONS = 3  # headcounts within one budget
FIRST_ROUNDS, MORE_ROUNDS, MOST_ROUNDS = 6, 1.4, 80  # of repair, from one attempt to the next
BRANCHING_WORK = 0.5  # for whole headcounts, in about seconds


class PrimalHeuristic:
    def __init__(
        self, program: Program, requirement: Requirement, anchor: Ints, small_team: SmallTeamSearch | None = None
    ) -> None:
        """`anchor` is people on duty that just about pass. The first slopes are taken there."""
        self._small_team = small_team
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
        self._reshapes_first = self._was_easy = False  # as in the last success
        self.is_hopeless = False  # not even the floors can be covered
        self._random = np.random.default_rng(0)

    def effort(self) -> Effort:
        annealing = self._small_team.effort() if self._small_team else Effort()
        return self.repair.effort() + Effort.of(self.program) + annealing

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

    def cheaper_rosters(self, incumbent: Draft) -> Generator[Draft | None, None, None]:
        """Yield ever cheaper rosters, and None after each step that found none. It ends only if none is likely.

        The caller may put a cheaper roster in `incumbent` at any step.
        """
        self.incumbent, rules = incumbent, self.rules
        # Rounding loses more of a small team's solution than is lost by changing a few people.
        self._reshapes_first = is_small = len(incumbent.group) < LARGE_TEAM
        too_low = yield from self._relax() if is_small else self._round_safely()
        stride = (self.incumbent.cost(rules) - too_low) / 2
        while True:
            # The stride doubles after a success and shrinks after a failure. At its least, any saving will do.
            best = self.incumbent
            cost = best.cost(rules)
            stride = min(stride, (cost - too_low) / 2)
            is_near = stride <= rules.dearest_shift * max(len(best.group) / LARGE_TEAM, 1) / 2
            budget = cost - (rules.cost_step / 2 if is_near else stride)
            if cheaper := (yield from self._within(budget, best, keeps_trying=is_near)):
                self.incumbent = min(self.incumbent, cheaper, key=lambda draft: draft.cost(rules))
                stride = 2 * (cost - cheaper.cost(rules)) if self._was_easy else 0.0
                yield cheaper
            elif self.incumbent is best and is_near:
                return
            elif self.incumbent is best:
                stride /= 3

    def _relax(self) -> Generator[None, None, float]:
        """Bring the slopes to the linear program's optimum, and return about its cost."""
        self._learn_relaxed()
        yield None
        return self._learn_relaxed()

    def _round_safely(self) -> Generator[Draft | None, None, float]:
        """As `_relax`, but a large team takes rosters on the way. Only a margin changes, so the solves are quick."""
        program, rules, least = self.program, self.rules, 0.0
        # Only a smaller team that closes at night gets a roster sooner by rounding on the first slopes.
        if len(self.incumbent.group) >= HUGE_TEAM or rules.model.never_closes:
            self._learn_relaxed(SAFE_MARGINS[0])
            yield None
        for margin in SAFE_MARGINS:
            program.minimise_cost(margin)
            relaxed = program.solve(whole=False)
            if relaxed.counts is None:
                continue
            least = relaxed.cost - margin * float(program.prices().sum())
            # The first roster is wanted soon, so its headcounts are just rounded up.
            if solution := relaxed if margin == SAFE_MARGINS[0] else solve_whole_totals(program, 0.0, avoid=[]):
                most_cost = self.incumbent.cost(rules) - rules.cost_step / 2
                draft, has_passed = yield from top_up(self.repair, self._lawful(solution), most_cost)
                if has_passed and draft.cost(rules) < self.incumbent.cost(rules):
                    self.incumbent = draft
                    yield draft
                self._learn(solution, draft)
        return least

    def _learn_relaxed(self, margin: float = 0.0) -> float:
        """Take the slopes at the linear program's optimum. Return its cost, or 0 if it has none."""
        self.program.minimise_cost(margin)
        relaxed = self.program.solve(whole=False)
        if relaxed.counts is None:
            return 0.0
        self._learn(relaxed, self.program.draft(relaxed))
        return relaxed.cost

    def _within(self, budget: float, best: Draft, keeps_trying: bool) -> Generator[None, None, Draft | None]:
        """Try the headcounts within the budget that leave the most to spare, in turn and ever harder."""
        options: list[Solution] = []
        may_have_more = True
        for attempt in count() if keeps_trying else range(1 if self._small_team else 2):
            if may_have_more and (keeps_trying or not options):
                self.program.maximise_margin(budget, MOST_MARGIN)
                found = solve_whole_totals(self.program, BRANCHING_WORK, avoid=list(map(whole_totals, options)))
                if found is not None and (not options or found.margin > options[0].margin - ALIKE_MARGIN):
                    options.append(found)
                may_have_more = len(options) == attempt + 1 and len(options) < MOST_OPTIONS
            if not options or self.incumbent is not best:
                return None
            lap, choice = divmod(attempt, len(options))
            reshapes = bool((lap + choice + self._reshapes_first) % 2)
            draft = self._reshaped(best, options[choice]) if reshapes else self._lawful(options[choice])
            rounds = round(min(FIRST_ROUNDS * MORE_ROUNDS ** min(attempt, 20), MOST_ROUNDS))
            if (yield from self._repaired(draft, budget, rounds)):
                self._reshapes_first, self._was_easy = reshapes, attempt < 2
                return draft
            if attempt < MOST_OPTIONS:
                self._learn(options[choice], draft)
            yield None
        return None

    def _repaired(self, draft: Draft, budget: float, rounds: int) -> Generator[None, None, bool]:
        if self._small_team:
            has_passed = self._small_team.run(draft, budget, rounds)
            self.repair.make_lawful(draft, 0)
            rounds = FIRST_ROUNDS if has_passed else 1
        return (yield from self.repair.run(draft, (budget, math.inf), rounds))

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
