"""Who takes the starts: whole horizons, which are generated as the prices call for them (Dantzig and Wolfe)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from scheduler.arrays import Floats, Ints
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.graphs import all_paths
from scheduler.rostering.rules.shortest_path import cheapest_path

from .dealing import Counts, deal_paths
from .formulation import counts, saved_by_breaks, starts_make_the_staffing
from .solver import Solver, linear

MOST_LISTED = 4000  # with no more paths than this, all are listed, and whole solutions can be proven best
MOST_KEPT = 3000  # paths in the program; beyond that, the least promising half goes
COLUMNS_A_ROUND = 40  # a few large groups each give several, as one at a time would take far too many rounds
ROUNDS = 4  # of the shortest path
WIDTHS = 8, 64, 400  # of its beam: a wider one is tried only when the last has found nothing
TOLERANCE = 1e-6  # on a reduced cost


@dataclass(frozen=True, eq=False)
class Path:
    group: int
    duty: Ints  # by day
    variable: Any


class ByPaths:
    whole_parts = ("paths",)

    def __init__(self, block: Any, rules: Rules, going_off: bool) -> None:
        assert rules.graphs is not None
        self.block, self.rules, self.graphs, self.steps = block, rules, rules.graphs, 0
        self.minimises_cost = True  # the objective is the cost, and perhaps more that is never negative
        self._least_costs = [0.0] * len(rules.groups)  # of a path, by group
        self.paths: dict[tuple[int, bytes], Path] = {}
        block.people, block.worked = counts(range(len(rules.groups))), counts(())
        block.starts = counts(sorted({(g.team, d) for g in rules.groups for d in np.flatnonzero(g.duties).tolist()}))
        starts_make_the_staffing(block, rules, going_off)
        self._paths_make_the_starts()

    @property
    def size(self) -> int:
        return len(self.paths) + len(self.block.starts) + len(self.block.breaks)

    def seed(self, solver: Solver) -> None:
        """Add every path if they are few, and otherwise each group's cheapest."""
        listed: list[tuple[int, Ints]] = []
        for g, group in enumerate(self.rules.groups):
            paths = all_paths(self.graphs, g, group.regime.ruled_out == 0, MOST_LISTED - len(listed))
            if paths is None:
                self.is_complete = False
                break
            listed += [(g, path) for path in paths]
        else:
            self.is_complete = True
            return self._add(solver, listed)
        cheapest = [
            self._cheapest(g, self._costs(g) + group.regime.ruled_out, 1.0, WIDTHS[0])
            for g, group in enumerate(self.rules.groups)
        ]
        self._least_costs = [bound for _, _, bound in cheapest]
        self._add(solver, [(g, path) for g, (path, value, _) in enumerate(cheapest) if value < math.inf])

    def generate(self, solver: Solver, objective: float, width: int) -> tuple[int, float]:
        """Add paths that would improve the last linear solve. Return how many, and the most that any could gain."""
        block, rules, count = self.block, self.rules, len(self.rules.duties.day)
        worth = np.zeros((len(rules.teams), count + rules.model.timeline.days))
        worth[self._start_places] = solver.duals(block.started.values())
        rate = -float(solver.duals([block.paid])[0]) / rules.cost_unit
        tolls = defaultdict(float, zip(block.capped, -solver.duals(block.capped.values()), strict=True))
        fixed = np.bincount(
            [p.group for p in self.paths.values()], [p.variable.lb for p in self.paths.values()], len(rules.groups)
        )
        new, gain = [], 0.0
        for g, (group, dual) in enumerate(zip(rules.groups, solver.duals(block.placed.values()), strict=True)):
            free = math.inf if group.names is None else len(group.names) - int(fixed[g])
            price, toll = (
                rate * self._costs(g) - worth[group.team] + group.regime.ruled_out,
                tolls[group.contract] - dual,
            )
            for turn in range(int(min(4 * free - 3, max(COLUMNS_A_ROUND // len(rules.groups), 1)))):
                path, value, bound = self._cheapest(g, price, rate, width)
                if turn == 0 and bound + toll < -TOLERANCE:  # an idle path owes no toll, but is already in
                    gain -= (bound + toll) * min(free, self._most_hires(g, objective))
                if value + toll > -TOLERANCE:
                    break
                new.append((g, path))
                price[path[path < count]] += -(value + toll) / max((path < count).sum(), 1)  # so that the next differs
        known = len(self.paths)
        self._add(solver, new)
        return len(self.paths) - known, gain

    def prune(self, solver: Solver) -> None:
        """After a linear solve, drop the paths that it has least use for."""
        if len(self.paths) > MOST_KEPT and not self.is_complete:
            reduced = solver.reduced_costs(path.variable for path in self.paths.values())
            limit = max(float(np.median(reduced)), TOLERANCE)
            poor = [
                key
                for (key, path), cost in zip(self.paths.items(), reduced, strict=True)
                if cost > limit and not path.variable.lb and (path.duty != OFF).any()
            ]
            gone = [self.paths.pop(key).variable for key in poor]
            solver.remove_variables(gone)
            for variable in gone:
                del self.block.paths[variable.index()]

    def counts(self, solver: Solver, people: Floats, breaks: dict) -> Counts:
        return Counts(people, breaks, paths=[(path.group, path.duty, amount) for path, amount in self.in_use(solver)])

    def in_use(self, solver: Solver) -> Iterator[tuple[Path, float]]:
        amounts = solver.values(path.variable for path in self.paths.values()).tolist()
        return ((path, amount) for path, amount in zip(self.paths.values(), amounts, strict=True) if amount > 1e-6)

    def draft(self, counts: Counts) -> Draft:
        return deal_paths(self.rules, counts)

    def _paths_make_the_starts(self) -> None:
        """The rows that paths will enter. `feigned` stands in for paths while too few are known to solve at all."""
        block, rules = self.block, self.rules
        block.paths = pyo.VarList(bounds=(0, None))
        block.feigned = pyo.VarList(bounds=(0, 0))

        def elastic() -> list[tuple[float, Any]]:
            return [(1, block.feigned.add()), (-1, block.feigned.add())]

        block.started, block.placed = pyo.Constraint(list(block.starts)), pyo.Constraint(list(block.people))
        for key, starts in block.starts.items():
            block.started[key] = linear([(-1, starts), *elastic()]) == 0
        for g, group in enumerate(rules.groups):
            block.placed[g] = linear([(-1, block.people[g]), *elastic()]) == 0
            if group.names is not None:
                block.people[g].bounds = len(group.names), len(group.names)
        block.paid = pyo.Constraint(expr=linear([(-1, block.cost), *saved_by_breaks(block, rules), *elastic()]) == 0)
        caps = {c: x.max_people for c, x in enumerate(rules.model.settings.contract) if x.max_people is not None}
        block.capped = pyo.Constraint(list(caps))
        for contract, most in caps.items():
            block.capped[contract] = linear([(-1, block.feigned.add())]) <= most
        self._start_places = tuple(np.array(list(block.starts), np.int64).reshape(-1, 2).T)

    def _most_hires(self, group: int, value: float) -> float:
        """How many of the group can be at work in a solution whose objective is no worse than `value`."""
        rules, ceiling = self.rules, self.block.cost.ub
        most = min(math.inf if ceiling is None else ceiling, value if self.minimises_cost else math.inf)
        least_cost = rules.cheapest_shift if rules.duties.premium[-1] else self._least_costs[group]
        allowed = rules.workforce.most_people[rules.groups[group].contract]
        return float(min(allowed, most / rules.in_units(max(least_cost, rules.cheapest_shift))))

    def _costs(self, group: int) -> Floats:
        workforce = self.rules.workforce
        return np.append(workforce.cost[workforce.contract[group]], np.zeros(workforce.must_work.shape[1]))

    def _cheapest(self, group: int, price: Floats, rate: float, width: int) -> tuple[Ints, float, float]:
        path, graph = np.zeros(self.rules.model.timeline.days, np.int64), self.graphs.graph[group]
        self.steps += int(np.diff(self.graphs.first_arc[self.graphs.base[graph : graph + 2]])[0]) + 3000 + 50 * width**2
        value, bound = cheapest_path(self.graphs, group, price, rate, ROUNDS, width, path)
        return path, value, bound

    def _add(self, solver: Solver, paths: list[tuple[int, Ints]]) -> None:
        block, rules, variables, entries = self.block, self.rules, [], []
        for g, choices in paths:
            duty, group = np.where(choices < len(rules.duties.day), choices, OFF), rules.groups[g]
            if (key := (g, duty.tobytes())) in self.paths:
                continue
            worked = duty[duty != OFF]
            weeks = np.bincount(rules.duties.day[worked] // 7, rules.duties.paid[worked], len(group.allowance))
            cost = rules.workforce.cost[group.contract, worked].sum()
            cost += group.charge * np.maximum(weeks - group.allowance, 0).sum()
            rows = [block.placed[g], *(block.started[group.team, d] for d in worked.tolist())]
            rows += [block.capped[group.contract]] if len(worked) and group.contract in block.capped else []
            entries.append([(rules.in_units(cost), block.paid), *((1.0, row) for row in rows)])
            variables.append(block.paths.add())
            self.paths[key] = Path(g, duty, variables[-1])
        if variables:
            solver.add_variables(variables, entries)
