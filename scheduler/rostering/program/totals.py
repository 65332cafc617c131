"""Branch and bound on the few totals that decide the cost, leaving all else fractional.

Each branch is one warm linear solve, which is many times quicker than handing HiGHS the same job.
"""

import math
from collections.abc import Collection, Iterator
from itertools import count

import numpy as np

from .master import Program
from .solution import Solution

Limits = dict[int, tuple[float, float]]


def solve_whole_totals(program: Program, most_work: float, avoid: Collection[tuple[int, ...]]) -> Solution | None:
    """A good solution whose totals are whole, and not among those to `avoid`."""
    best, work_before = None, program.work
    for solves, (found, value, bound) in enumerate(branch_on_totals(program, avoid, dives=True)):
        best = found
        if solves > 60 or (best is not None and (value - bound < 0.02 or program.work - work_before > most_work)):
            break
    program.limit_totals({})
    return best


def branch_on_totals(
    program: Program, avoid: Collection[tuple[int, ...]] = (), dives: bool = False
) -> Iterator[tuple[Solution | None, float, float]]:
    """After each solve, yield the best solution with whole totals, its objective, and a bound on any such.

    It takes the lowest bound first, or with `dives` goes straight for a first solution. The program keeps the
    limits of the latest branch, for the caller to lift.
    """
    best, best_value, unsolved, order = None, math.inf, math.inf, count(1)
    branches: list[tuple[float, int, Limits]] = [(-math.inf, 0, {})]
    while branches:
        branch = branches.pop() if dives and best is None else min(branches)
        branches = [other for other in branches if other is not branch]
        program.limit_totals(branch[2])
        solution = program.solve(whole=False)
        is_solved = solution.outcome == "optimal" and solution.counts is not None and solution.bound is not None
        if not is_solved and solution.outcome != "infeasible":
            unsolved = min(unsolved, branch[0])
        if solution.counts is not None and solution.bound is not None and solution.bound < best_value:
            children = _children(solution, branch[2], avoid)
            if children is None:
                best, best_value = solution, solution.bound
            branches += [(solution.bound, next(order), child) for child in reversed(children or [])]
        branches = [other for other in branches if other[0] < best_value]
        yield best, best_value, min([best_value, unsolved, *(other[0] for other in branches)])


def _children(solution: Solution, limits: Limits, avoid: Collection[tuple[int, ...]]) -> list[Limits] | None:
    """The branches below a solution, the likeliest first; None if it needs none."""
    totals = solution.totals
    ranges = [limits.get(index, (0, math.inf)) for index in range(len(totals))]
    fractional = np.flatnonzero(np.abs(totals - np.round(totals)) > 1e-5)
    if len(fractional):
        index = int(fractional[0])
        below, (low, high) = math.floor(totals[index]), ranges[index]
        parts = [(low, below), (below + 1, high)][:: 1 if totals[index] - below < 0.5 else -1]
    elif whole_totals(solution) in avoid:
        free = [index for index, (low, high) in enumerate(ranges) if low < high]
        if not free:
            return []
        index = free[0]
        here, (low, high) = round(totals[index]), ranges[index]
        parts = [(here, here), (low, here - 1), (here + 1, high)]
    else:
        return None
    return [limits | {index: (low, high)} for low, high in parts if low <= high]


def whole_totals(solution: Solution) -> tuple[int, ...]:
    return tuple(np.round(solution.totals).astype(int).tolist())
