"""The integer program, as the loop uses it: add conditions, solve, repeat."""

import math
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.core as pyo

from scheduler.arrays import Floats, Ints
from scheduler.model.cuts import Cut
from scheduler.rostering.draft import Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.groups import Group, pooled
from scheduler.rostering.rules.tours import Family, Tours

from .dealing import Counts, deal
from .formulation import formulate
from .solver import Outcome, Solver, linear, times

MOST_FAMILIES = 25_000  # past this, the named people of a contract are counted as one group


@dataclass(frozen=True, eq=False)
class Solution:
    outcome: Outcome
    bound: float | None  # on the objective
    counts: Counts | None = None  # None if no solution was found
    cost: float = math.inf
    columns: Floats = field(default_factory=lambda: np.zeros(0))  # those of a `Cut`
    totals: Floats = field(default_factory=lambda: np.zeros(0))
    missing_by_period: Floats = field(default_factory=lambda: np.zeros(0))
    margin: float = 0.0

    @property
    def missing(self) -> float:
        return math.inf if self.counts is None else float(self.missing_by_period.sum())


class Program:
    """Until it is told otherwise, it minimises cost. Every roster that obeys the rules is a solution."""

    def __init__(self, rules: Rules, going_off: bool = False) -> None:
        """Cuts may use the columns of those going off under `finish`, or if `going_off` asks for them."""
        going_off |= rules.model.operation.end_of_shift == "finish"
        self.rules, self.seconds, self.solves = rules, 0.0, 0
        self.work = 0.0  # roughly the seconds, but the same in every run
        self.groups, self.tours, self.families = _tours_within_size(rules)
        self.block = block = formulate(rules.model, self.tours, self.groups, self.families, going_off)
        block.margin, block.never = pyo.Var(bounds=(0, 0)), pyo.Var(bounds=(0, 0))
        block.spares = pyo.Var(pyo.Any, dense=False, domain=pyo.NonNegativeReals)
        block.switches = pyo.VarList(domain=pyo.NonNegativeReals, bounds=(0, 1))
        block.cuts = pyo.ConstraintList()
        self._solver = Solver(block)
        self._ceilings: list[tuple[Any, Any, int]] = []  # of `require_one_of`: the row, its switch and its value
        self._rows: dict[Cut, Any] = {}
        self._whole = False
        free = [block.people[g] for g, group in enumerate(self.groups) if group.names is None]
        self._totals = [*free, *block.worked.values()]
        self.minimise_cost()

    @property
    def size(self) -> int:
        return len(self.block.tours) + len(self.block.picks) + len(self.block.breaks)

    @property
    def cuts(self) -> list[Cut]:
        return list(self._rows)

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

    def drop(self, cuts: Iterable[Cut]) -> None:
        rows = [self._rows.pop(cut) for cut in cuts]
        self._solver.remove_constraints(rows)
        for row in rows:
            del self.block.cuts[row.index()]

    def require_one_of(self, at_least: dict[int, int], at_most: dict[int, int]) -> None:
        """Some column is at least, or at most, its value here."""
        block = self.block
        switches = [block.switches.add() for _ in range(len(at_least) + len(at_most))]
        one_holds = [*times(1, switches[: len(at_least)]), *times(-1, switches[len(at_least) :]), (1, block.never)]
        rows = [block.rules.add(linear(one_holds) >= 1 - len(at_most))]
        for switch, (column, value) in zip(switches, at_least.items(), strict=False):
            floor = block.columns[column].lb or 0
            rows.append(block.rules.add(linear([(1, block.columns[column]), (floor - value, switch)]) >= floor))
        for switch, (column, value) in zip(switches[len(at_least) :], at_most.items(), strict=True):
            # Here the switch is 0 where the column is held down, so that only its weight depends on the budget.
            rows.append(block.rules.add(linear([(1, block.columns[column]), (-1, switch)]) <= value))
            self._ceilings.append((rows[-1], switch, value))
        self._solver.add_variables(switches)
        self._solver.set_whole(switches, self._whole)
        self._solver.add_constraints(rows)
        self._lift_ceilings(self._ceilings[len(self._ceilings) - len(at_most) :])

    def minimise_cost(self, margin: float = 0.0, missing_price: float | None = None, budget: float = math.inf) -> None:
        """With a price, people may be missing at that much for each period."""
        self._aim([(1, self.block.cost)], (margin, margin), budget, missing_price)
        self._objective_unit = self.rules.cost_unit

    def maximise_margin(self, budget: float, most: float) -> None:
        self._aim(
            [(-1, self.block.margin), (1e-4 / self.rules.in_units(self.rules.dearest_person), self.block.cost)],
            (None, most),
            budget,
            None,
        )
        self._objective_unit = 1.0

    def limit_totals(self, limits: dict[int, tuple[float, float]]) -> None:
        """Bound entries of `Solution.totals`: the headcounts, then the shifts worked on each contract."""
        for index, variable in enumerate(self._totals):
            variable.bounds = limits.get(index, (0, math.inf))
        self._solver.update_bounds(self._totals)

    def solve(self, whole: bool, seconds: float = math.inf, nodes: int | None = None, gap: float = 0.0) -> Solution:
        """Bounds and costs include any shifts that re-planning keeps."""
        began = time.monotonic()
        self._make_whole(whole)
        iterations = self._solver.iterations
        pivots = None if self.size < 1000 else 1500 if self.solves else 0
        outcome, bound = self._solver.run(whole, pivots, seconds, nodes, gap)
        bound = None if bound is None else bound * self._objective_unit + self.rules.kept_cost
        found = outcome != "infeasible" and self._solver.has_solution
        solution = self._solution(outcome, bound) if found else Solution(outcome, bound)
        self.seconds, self.solves = self.seconds + time.monotonic() - began, self.solves + 1
        self.work += 0.02 * whole + (self._solver.iterations - iterations + 100) * (2e-5 + 3e-8 * self.size)
        return solution

    def prices(self) -> Floats:
        """What one more person scheduled in each period would have saved the last linear solve."""
        periods, prices = list(self.block.missing), np.zeros(self.rules.duties.periods)
        prices[periods] = np.abs(self._solver.duals(self.block.supply[period] for period in periods))
        return prices * self._objective_unit

    def draft(self, solution: Solution) -> Draft:
        """Who works what. A whole solution is followed exactly, and any other as closely as rounding allows."""
        assert solution.counts is not None
        return deal(self.rules, self.tours, self.groups, self.families, solution.counts)

    def _column(self, column: int) -> Any:
        if column < 2 * self.rules.duties.periods:
            return self.block.columns[column]
        if column not in self.block.spares:
            self._solver.add_variables([self.block.spares[column]])
        return self.block.spares[column]

    def _variables(self, *parts: str) -> list[Any]:
        return [variable for part in parts for variable in self.block.component(part).values()]

    def _aim(self, terms: list, margin: tuple[float | None, float], budget: float, missing_price: float | None) -> None:
        block, rules = self.block, self.rules
        block.margin.bounds = margin
        block.cost.setub(rules.in_units(budget - rules.kept_cost))
        block.missing.setub(0 if missing_price is None else None)
        self._solver.update_bounds([block.margin, block.cost, *block.missing.values()])
        self._solver.minimise(terms + times(rules.in_units(missing_price or 0), block.missing.values()))
        most_shifts = budget / rules.costs[rules.costs > 0].min(initial=rules.dearest_shift)
        self._most_at_work = math.ceil(min(most_shifts, 1e6)) + 1 + int(rules.kept_columns.max())
        self._lift_ceilings(self._ceilings)

    def _lift_ceilings(self, ceilings: list[tuple[Any, Any, int]]) -> None:
        for row, switch, value in ceilings:
            self._solver.set_weight(row, switch, min(value - self._most_at_work, -1))

    def _make_whole(self, whole: bool) -> None:
        if whole != self._whole:
            parts = ("people", "tours", "picks", "starts", "worked", "breaks", "at_work", "columns", "switches")
            self._solver.set_whole(self._variables(*parts), whole)
            self._whole = whole

    def _solution(self, outcome: Outcome, bound: float | None) -> Solution:
        block = self.block

        def values(part: Any) -> Floats:
            return self._solver.values(part.values())

        counts = Counts(
            values(block.people),
            np.split(values(block.tours), np.cumsum([len(families) for families in self.families])[:-1]),
            np.split(values(block.picks), np.cumsum([len(layer.duties) for layer in self.tours.layers])[:-1]),
            dict(zip(block.breaks, values(block.breaks).tolist(), strict=True)),
        )
        columns = np.zeros(6 * self.rules.duties.periods)
        for part in (block.columns, block.spares):
            columns[list(part)] = values(part)
        missing = np.zeros(self.rules.duties.periods)
        missing[list(block.missing)] = values(block.missing)
        cost, margin = self._solver.values([block.cost, block.margin])
        return Solution(
            outcome,
            bound,
            counts,
            cost * self.rules.cost_unit + self.rules.kept_cost,
            columns,
            self._solver.values(self._totals),
            missing,
            margin,
        )


def _tours_within_size(rules: Rules) -> tuple[Sequence[Group], Tours, list[list[Family]]]:
    size = sum(int(group.patterns.sum(axis=1) @ group.bands.sum(axis=1)) for group in rules.groups)
    groups = rules.groups if size <= MOST_FAMILIES or rules.model.people is None else pooled(rules.groups)
    tours = Tours(rules.model, rules.duties)
    distinct = [{(family.week, family.runs): family for family in tours.families(group)} for group in groups]
    return groups, tours, [list(families.values()) for families in distinct]
