"""The master problem. Every condition that is added to it holds for each roster that meets the target."""

import math
import time
from collections.abc import Generator, Iterator

from scheduler.bounds import diagram
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.escape import Escapes, escapes
from scheduler.bounds.floors import StartFrom, floors
from scheduler.bounds.layers import budgets
from scheduler.model import Model, scheduled_for
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.searching.candidates import candidate_of
from scheduler.processes.clock import Deadline
from scheduler.rostering.program import Program, Solution, branch_on_totals, whole_totals
from scheduler.rostering.rules import Rules

from .rehearsal import stand_in
from .separator import REFINEMENTS, Refinement, Separator

SMALL_PROGRAM = 400  # variables; such a program is solved whole as soon as it has its first cuts
STALLED = 5e-4  # a refinement that adds less than this share to the bound is the last
MOST_BRANCHES = 100  # on the totals; if they are not whole by then, there are too many contracts for it to pay
MOST_ROUNDS_TO_RULE_OUT = 6  # of cuts, for one set of totals; those that last longer seldom fall
SOLVES_TO_ROUND = 10  # branching on the totals takes about as long as so many solves after cuts
ROUNDS_OF_REHEARSAL = 5  # of cuts; later ones would fit the stand-in more than the real program
# The bound gives way by more than the solver's tolerances: as a share of it, after a linear and an integer solve.
LINEAR_DOUBT, INTEGER_DOUBT = 1e-7, 1e-9
FIRST_NODES = 2000  # for an integer solve between refinements; doubled whenever it is too few
BUDGET = 1.15  # times the bound, and two people more: nearly always above the optimum, and raised if it is not


class MasterProblem:
    def __init__(self, model: Model, deadline: Deadline) -> None:
        self.model, self.deadline, self.rules, self.case = model, deadline, Rules(model), BestCase(model)
        self.program = Program(self.rules, diagram.prices_going_off(self.case))
        self.is_small = self.program.size < SMALL_PROGRAM
        self.separator = Separator(self.case, self.program, self.is_small)
        self.bound, self.is_over = 0.0, False
        self._ruled_out: list[tuple[int, ...]] = []  # totals that no roster which meets the target has
        self._other_work, self._evaluator, self._budget, self._nodes = 0.0, 0.0, 0.0, FIRST_NODES
        self._last_work = self._solve_seconds = 0.0  # of the latest integer solve, and of the latest linear one
        self._whole_until = 0.0  # the work up to which integer solves go on

    def seed(self, start_from: StartFrom) -> Iterator[Update]:
        began = time.monotonic()
        seed = floors(self.model, start_from)
        self._floors = seed if start_from == "best" else floors(self.model)
        self._evaluator += time.monotonic() - began
        yield Update(self._effort(), floors=self._floors)
        self.program.require(scheduled_for(self.model, seed))
        self.program.add(budgets(self.case))
        yield self._update(self.program.solve(whole=False))
        self._seed_cost = self.bound

    def refinements(self) -> Iterator[Refinement]:
        for refinement in REFINEMENTS:
            if self.is_over or self._whole_until == math.inf:
                return
            yield refinement

    def add_window_cuts(self, refinement: Refinement) -> Iterator[Update]:
        """Cut the linear relaxation, and decide how much work the integer solves may have after that."""
        before, work_before, is_first = self.bound, self._effort().work, refinement == REFINEMENTS[0]
        self.program.minimise_cost()
        solution = self.program.solve(whole=False)
        yield self._update(solution)
        if solution.outcome != "optimal":
            self.is_over = True
            return
        for _ in self.separator.build(self._floors, refinement, solution, self.deadline.left):
            yield Update(self._effort())
        # A program that generates its columns solves too slowly to branch, and only cuts can raise its bound.
        may_branch = self.program.can_prove_whole
        if is_first and not may_branch:
            solution = self._rehearse()
            yield self._update(solution)
        yield from self._cut_until_stalled(solution, refinement)
        if may_branch and (self.is_small or not is_first or self._is_late):
            yield from self._round_totals(refinement, until=2 * self._effort().work - work_before)

        has_stalled = may_branch and not (self.is_small or is_first) and self.bound < before * (1 + STALLED)
        if has_stalled or refinement == REFINEMENTS[-1]:
            # The last solve may be long. Counting some of its work in advance lets a roster end the run meanwhile.
            self._other_work += self.program.size / 40
            self._whole_until = math.inf
        elif self.is_small and may_branch:
            self._whole_until = 2 * self._effort().work + 1  # as much again as all so far, and a second

    @property
    def may_solve_whole(self) -> bool:
        return not self.is_over and self._effort().work < self._whole_until and self.deadline.left > 0

    @property
    def _is_late(self) -> bool:
        """Whether there is only just time to make the headcounts whole, which adds more than the last cuts would."""
        return self.program.can_prove_whole and self.deadline.left < SOLVES_TO_ROUND * self._solve_seconds

    def _rehearse(self) -> Solution:
        """Gather the first cuts on a stand-in, and solve the real program with them."""
        program = stand_in(self.model, diagram.prices_going_off(self.case))
        program.require(scheduled_for(self.model, self._floors))
        program.add(budgets(self.case))
        self.separator.move_to(program)
        for _ in range(ROUNDS_OF_REHEARSAL):
            solution = program.solve(whole=False)
            if solution.counts is None or not self.separator.cut(solution, REFINEMENTS[0]):
                break
        self.separator.move_to(self.program)
        self._other_work += program.work
        return self.program.solve(False, self.deadline.left)  # a solve that is cut short still has a bound

    def _cut_until_stalled(self, solution: Solution, refinement: Refinement) -> Iterator[Update]:
        costs = [-math.inf, solution.cost]
        while solution.counts is not None and self.separator.cut(solution, refinement):
            began, solution = time.monotonic(), self.program.solve(whole=False)
            self._solve_seconds = time.monotonic() - began
            yield self._update(solution)
            costs.append(solution.cost)
            if self._is_late:
                return
            if costs[-1] - costs[-3] <= refinement.stall * max(costs[-1] - self._seed_cost, STALLED * costs[-1]):
                return

    def _round_totals(self, refinement: Refinement, until: float) -> Iterator[Update]:
        """Branch until the headcounts are whole, and go on while cuts can rule out the cheapest of them."""
        program, is_ruled_out = self.program, True
        while is_ruled_out and not self.is_over:
            best, is_ruled_out = None, False
            for solves, (found, _, bound) in enumerate(branch_on_totals(program, self._ruled_out)):
                yield self._raised(max(bound, 0) * (1 - LINEAR_DOUBT))
                best = found
                if self._effort().work > until or solves > MOST_BRANCHES:
                    best = None
                    break
            if best is not None and not self.is_small:
                totals = whole_totals(best)
                program.limit_totals({index: (total, total) for index, total in enumerate(totals)})
                for _ in range(MOST_ROUNDS_TO_RULE_OUT):
                    if not (best.counts and self._effort().work < until and self.separator.cut(best, refinement)):
                        break
                    best = program.solve(whole=False)
                is_ruled_out = best.outcome == "infeasible"
                self._ruled_out += [totals] * is_ruled_out
            program.limit_totals({})

    def solve_whole(self) -> Generator[Update, None, Solution | None]:
        """Solve the integer program, and return its roster if it has one.

        A budget gives every variable a bound, which HiGHS is much quicker with. Rosters above it cost more than it.
        """
        program, rules = self.program, self.rules
        self._budget = max(self._budget, BUDGET * self.bound + 2 * rules.dearest_person)
        program.minimise_cost(budget=self._budget)
        # Whatever the solve finds will count at this point of the work, so nothing need wait for it before.
        self._other_work += self._last_work / 4
        yield Update(self._effort())
        work, nodes = program.work, self._nodes if self._whole_until < math.inf else None
        solution = program.solve(True, self.deadline.left, nodes)
        self._last_work = program.work - work
        if solution.outcome == "infeasible":
            yield self._raised(math.inf if self._budget >= rules.dearest_roster else self._budget)
            return None
        yield self._raised(min(solution.bound or 0, self._budget) * (1 - INTEGER_DOUBT))
        self._nodes *= 1 if solution.outcome == "optimal" else 2
        return solution if solution.counts is not None and self.deadline.left > 0 else None

    def evaluate(self, solution: Solution) -> Escapes | None:
        """Run the exact queue. Return what must change if the target is surely missed."""
        began = time.monotonic()
        ways_out = escapes(self.model, self.program.draft(solution).columns(self.rules))
        self._other_work += 5 * self.case.work_per_run * self.model.demand.open.sum()  # lifting takes a few passes
        self._evaluator += time.monotonic() - began
        return ways_out

    def accept(self, solution: Solution) -> Iterator[Update]:
        candidate = candidate_of(self.rules, self.program.draft(solution))
        # An optimum that can neither be used nor be ruled out would come back for ever.
        self.is_over = solution.outcome == "optimal"
        if candidate and candidate.service.meets_target:
            is_as_solved = candidate.cost <= solution.cost * (1 + 1e-9)  # the program may leave some overtime out
            yield Update(self._effort(), candidate, candidate.cost if self.is_over and is_as_solved else None)

    def cut_off(self, solution: Solution, ways_out: Escapes) -> None:
        self.separator.cut_at(solution.columns, REFINEMENTS[1])
        if ways_out.is_monotone or self.rules.counts_going_off_exactly or not self.case.finish:
            self.program.require_one_of(ways_out.at_least, ways_out.at_most)
        else:
            self.is_over = solution.outcome == "optimal"

    def _update(self, solution: Solution) -> Update:
        is_infeasible = solution.outcome == "infeasible"
        return self._raised(math.inf if is_infeasible else (solution.bound or 0) * (1 - LINEAR_DOUBT))

    def _raised(self, bound: float) -> Update:
        step = self.rules.cost_step
        self.is_over |= bound == math.inf
        self.bound = max(self.bound, math.ceil(bound / step) * step if math.isfinite(bound) else bound)
        return Update(self._effort(), bound=self.bound)

    def _effort(self) -> Effort:
        work = self.separator.work + self._other_work
        return Effort(work, evaluator=self._evaluator + self.separator.seconds) + Effort.of(self.program)
