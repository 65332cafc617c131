"""What a solve comes to."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from scheduler.arrays import Floats
from scheduler.rostering.rules import Rules

from .by_paths import ByPaths
from .by_tours import ByTours
from .dealing import Counts
from .solver import Outcome, Solver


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
    cover_misses: Floats = field(default_factory=lambda: np.zeros(0))  # by row of `Rules.covers`

    @property
    def missing(self) -> float:
        return math.inf if self.counts is None else float(self.missing_by_period.sum() + self.cover_misses.sum())


def solution_of(
    block: Any, solver: Solver, rules: Rules, people: ByPaths | ByTours, totals: list[Any], outcome: Outcome,
    bound: float | None,
) -> Solution:  # fmt: skip
    if not solver.has_solution:
        return Solution(outcome, bound)

    def spread(length: int, *parts: Any) -> Floats:
        values = np.zeros(length)
        for part in parts:
            values[list(part)] += solver.values(part.values())
        return values

    breaks = dict(zip(block.breaks, solver.values(block.breaks.values()).tolist(), strict=True))
    cost, margin = solver.values([block.cost, block.margin])
    return Solution(
        outcome,
        bound,
        people.counts(solver, solver.values(block.people.values()), breaks),
        cost * rules.cost_unit + rules.kept_cost,
        spread(6 * rules.duties.periods, block.columns, block.spares),
        solver.values(totals),
        spread(rules.duties.periods, block.missing),
        margin,
        spread(len(rules.covers.column), block.too_few, block.too_many) * block.repeats,
    )
