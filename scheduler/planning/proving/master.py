"""The master problem. Every condition that is added to it holds for each roster that meets the target."""

import math
import time
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds import diagram
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.escape import Escapes, escapes
from scheduler.bounds.floors import StartFrom, floors
from scheduler.bounds.windows import Windows
from scheduler.model import Model, scheduled_for
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.searching.candidates import candidate_of
from scheduler.processes.clock import Deadline
from scheduler.rostering.program import Program, Solution, branch_on_totals, whole_totals
from scheduler.rostering.rules import Rules

SMALL_PROGRAM = 400  # variables; such a program is solved whole as soon as it has its first cuts


class Refinement(NamedTuple):
    fineness: int  # of the diagrams
    lengths: tuple[int, ...]  # of the windows that are cut, in stages


REFINEMENTS = (
    Refinement(4, (2, 3, 4)),
    Refinement(10, (3, 4, 6, 8)),
    Refinement(24, (8, 12, 18, 24)),
    Refinement(40, (8, 12, 18, 24)),
)


class MasterProblem:
    def __init__(self, model: Model, deadline: Deadline) -> None:
        self.model, self.deadline, self.rules, self.case = model, deadline, Rules(model), BestCase(model)
        self.program = Program(self.rules, diagram.prices_going_off(self.case))
        self.windows: list[Windows] = []
        self._day_budgets = diagram.day_budgets(self.case)
        self._ruled_out: list[tuple[int, ...]] = []  # totals that no roster which meets the target has
        self._pays = np.zeros(model.timeline.periods, bool)
        self.bound, self.is_over = 0.0, False
        self._other_work, self._evaluator, self._budget, self._nodes = 0.0, 0.0, 0.0, 2000
        self._last_work = 0.0  # of the latest integer solve
        self._whole_until = 0.0  # the work up to which integer solves go on

    def seed(self, start_from: StartFrom) -> Iterator[Update]:
        began = time.monotonic()
        seed = floors(self.model, start_from)
        self._floors = seed if start_from == "best" else floors(self.model)
        self._evaluator += time.monotonic() - began
        yield Update(self._effort(), floors=self._floors)
        self.program.require(scheduled_for(self.model, seed))
        self.program.add(self._day_budgets)
        yield self._update(self.program.solve(whole=False))

    def refinements(self) -> Iterator[Refinement]:
        for refinement in REFINEMENTS:
            if self.is_over or self._whole_until == math.inf:
                return
            yield refinement

    def add_window_cuts(self, refinement: Refinement) -> Iterator[Update]:
        """Cut the linear relaxation, and decide how much work the integer solves may have after that."""
        before, work_before = self.bound, self._effort().work
        if not (yield from self._tighten(self._floors, *refinement)):
            self.is_over = True
        is_small, work = self.program.size < SMALL_PROGRAM, self._effort().work
        has_stalled = not is_small and refinement != REFINEMENTS[0] and self.bound < before * 1.0005
        if has_stalled or refinement == REFINEMENTS[-1] or work - work_before > 5 * self.deadline.left:
            # The last solve may be long. Counting its work in advance lets a roster end the run meanwhile.
            self._other_work += self.program.size / 40
            self._whole_until = math.inf
        elif is_small:
            self._whole_until = 2 * work + 1

    @property
    def may_solve_whole(self) -> bool:
        return not self.is_over and self._effort().work < self._whole_until and self.deadline.left > 0

    def _tighten(self, best_floors: Ints, fineness: int, lengths: tuple[int, ...]) -> Generator[Update, None, bool]:
        """Build the diagrams, and add their cuts to the linear program. Return whether it is still feasible."""
        self.program.minimise_cost()
        solution = self.program.solve(whole=False)
        if solution.outcome != "optimal":
            yield self._update(solution)
            return False
        began, self.windows, by_period = time.monotonic(), [], self._where_it_pays(fineness)
        for opening in self.model.openings:
            self.windows.append(Windows(list(diagram.build(self.case, best_floors, opening.tolist(), by_period))))
            yield Update(self._effort())
        self._evaluator += time.monotonic() - began
        for length in lengths:
            at_start = solution.bound
            for _ in range(3):
                if solution.counts is None:
                    return not self.is_over
                before = solution.cost
                if not self._separate(solution, length):
                    break
                solution = self.program.solve(whole=False)
                yield self._update(solution)
                if solution.cost < before * (1 + 5e-5):
                    break
            if length > lengths[0] and solution.bound is not None and solution.bound < (at_start or 0) * (1 + 5e-5):
                break
        yield from self._round_totals(lengths[-2], self._effort().work + (fineness / 8) ** 3)
        return not self.is_over

    def _round_totals(self, length: int, until: float) -> Iterator[Update]:
        """Branch until the headcounts are whole, and go on while cuts can rule out the cheapest of them."""
        program, is_ruled_out = self.program, True
        while is_ruled_out and not self.is_over:
            best, is_ruled_out = None, False
            for solves, (found, _, bound) in enumerate(branch_on_totals(program, self._ruled_out)):
                yield self._raised(max(bound, 0) * (1 - 1e-7))
                best = found
                if self._effort().work > until or solves > 100:
                    best = None
                    break
            if best is not None and program.size >= SMALL_PROGRAM:
                totals = whole_totals(best)
                program.limit_totals({index: (total, total) for index, total in enumerate(totals)})
                while best.counts and self._effort().work < until and self._separate(best, length):
                    best = program.solve(whole=False)
                is_ruled_out = best.outcome == "infeasible"
                self._ruled_out += [totals] * is_ruled_out
            program.limit_totals({})

    def _where_it_pays(self, fineness: int) -> Floats:
        """Fine only in and just before the periods whose staffing decides the cost."""
        if self.program.size < SMALL_PROGRAM or diagram.prices_going_off(self.case) or self.case.targets.over == "day":
            return np.full(self.model.timeline.periods, float(fineness))
        prices = self.program.prices()
        self._pays |= prices > 0.1 * prices[self.model.demand.open].mean()
        near = np.any([np.roll(self._pays, -ahead) for ahead in range(4)], axis=0)
        return np.where(near, float(fineness), 2.0)

    def _separate(self, solution: Solution, length: int) -> bool:
        began = time.monotonic()
        layers = length * (2 if self.case.finish else 1)
        cuts = [cut for windows in self.windows for cut in windows.violated(solution.columns, layers)]
        self._other_work += 2e-5 * layers * self.model.demand.open.sum()
        self._evaluator += time.monotonic() - began
        if self.program.size >= SMALL_PROGRAM and cuts:
            from_windows = self.program.cuts[len(self._day_budgets) :]
            self.program.drop([cut for cut in from_windows if cut.slack(solution.columns) > 0.2])
        self.program.add(cuts)
        return bool(cuts)

    def solve_whole(self) -> Generator[Update, None, Solution | None]:
        """Solve the integer program, and return its roster if it has one.

        A budget gives every variable a bound, which HiGHS is much quicker with. Rosters above it cost more than it.
        """
        program, rules = self.program, self.rules
        self._budget = max(self._budget, 1.15 * self.bound + 2 * rules.dearest_person)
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
        yield self._raised(min(solution.bound or 0, self._budget) * (1 - 1e-9))
        self._nodes *= 1 if solution.outcome == "optimal" else 2
        return solution if solution.counts is not None and self.deadline.left > 0 else None

    def evaluate(self, solution: Solution) -> Escapes | None:
        """Run the exact queue. Return what must change if the target is surely missed."""
        began = time.monotonic()
        ways_out = escapes(self.model, self.program.draft(solution).columns(self.rules))
        self._other_work += 5 * self.case.work_per_run * self.model.demand.open.sum()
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
        for length in (2, 4, 8):
            self._separate(solution, length)
        if ways_out.is_monotone or self.rules.counts_going_off_exactly or not self.case.finish:
            self.program.require_one_of(ways_out.at_least, ways_out.at_most)
        else:
            self.is_over = solution.outcome == "optimal"

    def _update(self, solution: Solution) -> Update:
        """A linear bound gives way by more than the solver's tolerances."""
        return self._raised(math.inf if solution.outcome == "infeasible" else (solution.bound or 0) * (1 - 1e-7))

    def _raised(self, bound: float) -> Update:
        step = self.rules.cost_step
        self.is_over |= bound == math.inf
        self.bound = max(self.bound, math.ceil(bound / step) * step if math.isfinite(bound) else bound)
        return Update(self._effort(), bound=self.bound)

    def _effort(self) -> Effort:
        work = self.case.runs * self.case.work_per_run + self._other_work
        return Effort(work, evaluator=self._evaluator) + Effort.of(self.program)
