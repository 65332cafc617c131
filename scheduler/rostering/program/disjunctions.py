"""Conditions that one of several columns is at least, or at most, some value. Each has a switch for each column."""

from typing import Any

import pyomo.core as pyo

from .solver import Solver, linear, times

Ceiling = tuple[Any, Any, int]  # the row, its switch and its value


class Disjunctions:
    def __init__(self, block: Any, solver: Solver) -> None:
        block.switches = pyo.VarList(bounds=(0, 1))
        self._block, self._solver, self._most = block, solver, 0
        self._ceilings: list[Ceiling] = []

    def allow(self, most: int) -> None:
        """No column that is not held down will be above this."""
        self._most = most
        self._lift(self._ceilings)

    def add(self, at_least: dict[int, int], at_most: dict[int, int], whole: bool) -> None:
        block = self._block
        switches = [block.switches.add() for _ in range(len(at_least) + len(at_most))]
        one_holds = [*times(1, switches[: len(at_least)]), *times(-1, switches[len(at_least) :])]
        rows = [block.rules.add(linear(one_holds) >= 1 - len(at_most))]
        for switch, (column, value) in zip(switches, at_least.items(), strict=False):
            floor = block.columns[column].lb or 0
            rows.append(block.rules.add(linear([(1, block.columns[column]), (floor - value, switch)]) >= floor))
        for switch, (column, value) in zip(switches[len(at_least) :], at_most.items(), strict=True):
            # Here the switch is 0 where the column is held down, so that only its weight depends on the budget.
            rows.append(block.rules.add(linear([(1, block.columns[column]), (-1, switch)]) <= value))
            self._ceilings.append((rows[-1], switch, value))
        self._solver.add_variables(switches)
        self._solver.set_whole(switches, whole)
        self._solver.add_constraints(rows)
        self._lift(self._ceilings[len(self._ceilings) - len(at_most) :])

    def _lift(self, ceilings: list[Ceiling]) -> None:
        for row, switch, value in ceilings:
            self._solver.set_weight(row, switch, min(value - self._most, -1))
