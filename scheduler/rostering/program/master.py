"""The integer program, as the loop uses it: add conditions, solve, repeat."""

import math
import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.core as pyo

from scheduler.arrays import Floats, Ints
from scheduler.model.cuts import Cut
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.covers import TOO_MANY

from .by_paths import ByPaths
from .by_tours import ByTours
from .disjunctions import Disjunctions
from .generation import dive, solve_linear
from .solution import Solution, solution_of
from .solver import Outcome, Solver, linear, times

SIMPLEX_ALONE = 1000  # variables; a smaller program never needs the interior-point method
MOST_PIVOTS = 1500  # take about as long as the interior-point method does from nothing
MANY_CUTS = 100  # added at once, they leave simplex more pivots than that


class Program:
    """Until it is told otherwise, it minimises cost. Every roster that obeys the rules is a solution."""

    def __init__(self, rules: Rules, going_off: bool = False) -> None:
        """Cuts may use the columns of those going off under `finish`, or if `going_off` asks for them."""
        going_off |= rules.model.operation.end_of_shift == "finish"
        self.rules, self.seconds, self.solves = rules, 0.0, 0
        self.work = 0.0  # roughly the seconds, but the same in every run
        self.block = block = pyo.ConcreteModel()
        block.rules, block.cost = pyo.ConstraintList(), pyo.Var(domain=pyo.NonNegativeReals)
        self._people = (ByPaths if rules.generates_columns else ByTours)(block, rules, going_off)
        block.margin = pyo.Var(bounds=(0, 0))
        block.spares = pyo.Var(pyo.Any, dense=False, domain=pyo.NonNegativeReals)
        block.cuts = pyo.ConstraintList()
        self._solver = Solver(block)
        self._disjunctions = Disjunctions(block, self._solver)
        self._rows: dict[Cut, Any] = {}
        self._whole, self._new_cuts = False, 0
        self._totals = [*(hired for hired in block.people.values() if hired.ub is None), *block.worked.values()]
        if isinstance(self._people, ByPaths):
            self._people.seed(self._solver)
        self.minimise_cost()

    @property
    def size(self) -> int:
        return self._people.size

    @property
    def cuts(self) -> list[Cut]:
        return list(self._rows)

    @property
    def can_prove_whole(self) -> bool:
        """False if paths are too many to list. A whole solve then dives, and has only the linear bound."""
        return isinstance(self._people, ByTours) or self._people.is_complete

    def require(self, scheduled: Ints) -> None:
        """Schedule at least this many in each period."""
        variables = [self.block.columns[period] for period in self.block.missing]
        for period, variable in zip(self.block.missing, variables, strict=True):
            variable.setlb(int(scheduled[period]))
        self._solver.update_bounds(variables)

    def cap_counts(self, most: int | None) -> None:
        """Bound the whole numbers, which makes HiGHS about ten times as fast."""
        counts = self._variables("picks", "starts", "breaks", "columns")
        for count in counts:
            count.setub(most)
        self._solver.update_bounds(counts)

    def add(self, cuts: Iterable[Cut]) -> None:
        rows = {}
        for cut in cuts:
            terms = [(w, self._column(c)) for w, c in zip(cut.weights.tolist(), cut.columns.tolist(), strict=True)]
            terms += [(-cut.margin_weight, self.block.margin)] if cut.margin_weight else []
            rows[cut] = self.block.cuts.add(linear(terms) >= cut.least)
        self._solver.add_constraints(list(rows.values()))
        self._rows |= rows
        self._new_cuts += len(rows)

    def drop(self, cuts: Iterable[Cut]) -> None:
        rows = [self._rows.pop(cut) for cut in cuts]
        self._solver.remove_constraints(rows)
        for row in rows:
            del self.block.cuts[row.index()]

    def require_one_of(self, at_least: dict[int, int], at_most: dict[int, int]) -> None:
        """Some column is at least, or at most, its value here."""
        self._disjunctions.add(at_least, at_most, self._whole)

    def minimise_cost(self, margin: float = 0.0, missing_price: float | None = None, budget: float = math.inf) -> None:
        """With a price, people may be missing at that much for each period."""
        self._aim([(1, self.block.cost)], (margin, margin), budget, missing_price)
        self._objective_unit, self._offset = self.rules.cost_unit, self.rules.kept_cost

    def minimise_missing(self) -> None:
        """Whatever it costs. Bounds then count people, over periods and covers."""
        self._aim([], (0, 0), math.inf, self.rules.cost_unit)
        self._objective_unit, self._offset = 1.0, 0.0

    def maximise_margin(self, budget: float, most: float) -> None:
        self._aim(
            [(-1, self.block.margin), (1e-4 / self.rules.in_units(self.rules.dearest_person), self.block.cost)],
            (None, most),
            budget,
            None,
        )
        self._objective_unit, self._offset = 1.0, 0.0

    def limit_totals(self, limits: dict[int, tuple[float, float]]) -> None:
        """Bound entries of `Solution.totals`: the headcounts, then the shifts worked on each contract."""
        for index, variable in enumerate(self._totals):
            variable.bounds = limits.get(index, (0, math.inf))
        self._solver.update_bounds(self._totals)

    def solve(self, whole: bool, seconds: float = math.inf, nodes: int | None = None, gap: float = 0.0) -> Solution:
        """Bounds and costs include any shifts that re-planning keeps."""
        if whole and not self.can_prove_whole:
            steps = self.dive(seconds, seed=self.solves)
            try:
                while True:
                    next(steps)
            except StopIteration as end:
                return end.value
        with self._counting_effort(whole):
            self._make_whole(whole)
            if isinstance(self._people, ByPaths) and not self.can_prove_whole:
                outcome, bound = solve_linear(self._people, self._solver, self._objective, time.monotonic() + seconds)
            else:
                is_near, self._new_cuts = self.solves and self._new_cuts <= MANY_CUTS, 0
                pivots = None if self.size < SIMPLEX_ALONE else MOST_PIVOTS if is_near else 0
                outcome, bound = self._solver.run(whole, pivots, seconds, nodes, gap)
            return self._solution(outcome, None if bound is None else bound * self._objective_unit + self._offset)

    def dive(self, seconds: float = math.inf, seed: int = 0) -> Generator[None, None, Solution]:
        """Round a linear solution by paths step by step, with a pause after each."""
        assert isinstance(self._people, ByPaths)
        deadline, relaxed = time.monotonic() + seconds, self.solve(False, seconds)
        if relaxed.counts is None:
            return relaxed
        steps = dive(self._people, self._solver, self._objective, deadline, seed)
        while True:
            with self._counting_effort(whole=False):
                if next(steps, steps) is steps:
                    break
            yield None
        return self._solution("stopped", relaxed.bound)

    def prices(self) -> Floats:
        """What one more person scheduled in each period would have saved the last linear solve."""
        periods, prices = list(self.block.missing), np.zeros(self.rules.duties.periods)
        prices[periods] = np.abs(self._solver.duals(self.block.supply[period] for period in periods))
        return prices * self._objective_unit

    def draft(self, solution: Solution) -> Draft:
        """Who works what. A whole solution is followed exactly, and any other as closely as rounding allows."""
        assert solution.counts is not None
        return self._people.draft(solution.counts)

    @contextmanager
    def _counting_effort(self, whole: bool) -> Iterator[None]:
        began, iterations, runs = time.monotonic(), self._solver.iterations, self._solver.runs
        yield
        self.seconds, self.solves = self.seconds + time.monotonic() - began, self.solves + 1
        pivots = self._solver.iterations - iterations + 100 * (self._solver.runs - runs)
        self.work += 0.02 * whole + pivots * (2e-5 + 3e-8 * self.size)
        if isinstance(self._people, ByPaths):
            self.work, self._people.steps = self.work + 1e-8 * self._people.steps, 0

    def _column(self, column: int) -> Any:
        if column < 2 * self.rules.duties.periods:
            return self.block.columns[column]
        if column not in self.block.spares:
            self._solver.add_variables([self.block.spares[column]])
        return self.block.spares[column]

    def _variables(self, *parts: str) -> list[Any]:
        return [variable for part in parts for variable in getattr(self.block, part, {}).values()]

    def _aim(self, terms: list, margin: tuple[float | None, float], budget: float, missing_price: float | None) -> None:
        block, rules = self.block, self.rules
        block.margin.bounds = margin
        block.cost.setub(rules.in_units(budget - rules.kept_cost))
        lacks = self._variables("missing", "too_few", "too_many")
        for lack in lacks:
            lack.setub(0 if missing_price is None else None)
        self._solver.update_bounds([block.margin, block.cost, *lacks])
        price = rules.in_units(missing_price or 0)
        self._objective = terms + times(price, block.missing.values())
        for weight, part in [(price, block.too_few), (TOO_MANY * price, block.too_many)]:
            self._objective += [(weight * block.repeats[row], lack) for row, lack in part.items()]
        self._solver.minimise(self._objective)
        if isinstance(self._people, ByPaths):
            self._people.minimises_cost = len(terms) == 1
        most_shifts = math.ceil(min(budget / rules.cheapest_shift, 1e6)) + 1
        self._disjunctions.allow(most_shifts + int(rules.kept_columns.max()))

    def _make_whole(self, whole: bool) -> None:
        if whole != self._whole:
            parts = ("people", *self._people.whole_parts, "starts", "breaks", "at_work", "columns", "switches")
            self._solver.set_whole(self._variables(*parts), whole)
            self._whole = whole

    def _solution(self, outcome: Outcome, bound: float | None) -> Solution:
        return solution_of(self.block, self._solver, self.rules, self._people, self._totals, outcome, bound)
