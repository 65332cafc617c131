"""Column generation: solve, price, add paths, and repeat. Diving makes a whole solution of it."""

import math
import time
from collections.abc import Iterator

import numpy as np

from .by_paths import WIDTHS, ByPaths
from .solver import Outcome, Solver, Terms, times

CLOSE_ENOUGH = 2e-4  # the share of the objective that may be left to gain
DIVE_ROUNDS = 4  # of pricing after each step of a dive, unless the objective is back where it was
PEOPLE_A_PATH = 12  # for so many who are not yet whole, a step of a dive rounds one more path
JITTER = 0.1  # on how nearly a path is used, so that each dive differs
STALL = 1e-5  # thirty rounds that gain less than this share are the last


def solve_linear(
    paths: ByPaths,
    solver: Solver,
    objective: Terms,
    deadline: float,
    rounds: float = math.inf,
    enough: float = -math.inf,
) -> tuple[Outcome, float | None]:
    """As `Solver.run`. The bound allows for all that the paths not yet known could gain, so it is valid at any time."""
    outcome, _ = solver.run(False, None, deadline - time.monotonic())
    if outcome == "optimal":
        paths.prune(solver)
    if outcome == "infeasible":
        minimises_cost, paths.minimises_cost = paths.minimises_cost, False
        outcome, paths.minimises_cost = _find_feasible(paths, solver, deadline), minimises_cost
        solver.minimise(objective)
        if outcome != "optimal":
            solver.has_solution = False
            return outcome, None
    return _improve(paths, solver, deadline, rounds, enough)


def dive(paths: ByPaths, solver: Solver, objective: Terms, deadline: float, seed: int) -> Iterator[None]:
    """After a linear solve, fix the paths that it most nearly uses, and solve again, until all are whole or it fails.

    It pauses after each step. The solver is left with the solution, if there is one, and all paths are free again.
    """
    fixed, random = [], np.random.default_rng(seed)
    try:
        while solver.has_solution:
            used, before = list(paths.in_use(solver)), solver.objective
            parts = np.array([amount - math.floor(amount + 1e-6) for _, amount in used])
            if not (parts > 1e-5).any():
                return
            order = np.argsort(-parts * random.uniform(1 - JITTER, 1, len(parts)))[: (parts > 1e-5).sum()].tolist()
            # Several are rounded up at a time while many are left, but never two that compete for a named person.
            rivals = [-1 - i if paths.rules.groups[used[i][0].group].names is None else used[i][0].group for i in order]
            firsts = np.sort(np.unique(rivals, return_index=True)[1])
            raised = {order[first] for first in firsts[: 1 + int(parts.sum() // PEOPLE_A_PATH)]}
            for index, (path, amount) in enumerate(used):
                path.variable.setlb(math.floor(amount + 1e-6) + (index in raised))
            fixed += [path.variable for path, _ in used if path.variable.lb]
            solver.update_bounds([path.variable for path, _ in used])
            solve_linear(paths, solver, objective, deadline, DIVE_ROUNDS, before + CLOSE_ENOUGH * abs(before) + 1e-6)
            yield
    finally:
        fixed = list({id(variable): variable for variable in fixed}.values())
        for variable in fixed:
            variable.setlb(0)
        solver.update_bounds(fixed)


def _improve(
    paths: ByPaths, solver: Solver, deadline: float, rounds: float, enough: float
) -> tuple[Outcome, float | None]:
    """Stop early once the objective is down to `enough`."""
    bound, values = -math.inf, []
    while True:
        outcome, value = solver.run(False, None, deadline - time.monotonic())
        if outcome != "optimal" or value is None:
            # Paths were only added to a program that had a solution, so this is no proof that there is none.
            solver.has_solution = False
            return "stopped", bound if math.isfinite(bound) else None
        values.append(value)
        is_close = value <= enough or value - bound <= CLOSE_ENOUGH * abs(value)
        has_stalled = len(values) > 30 and values[-30] - value <= STALL * abs(value)
        if is_close or has_stalled or len(values) > rounds or paths.is_complete:
            break
        for width in WIDTHS if rounds == math.inf else WIDTHS[:1]:
            added, gain = paths.generate(solver, value, width)
            bound = max(bound, value - gain)
            if added or gain <= CLOSE_ENOUGH * abs(value):
                break
        if not added:
            break
    bound = value if paths.is_complete else bound
    return "optimal", bound if math.isfinite(bound) else None


def _find_feasible(paths: ByPaths, solver: Solver, deadline: float) -> Outcome:
    """Generate the paths that make the feigned ones needless. It is "infeasible" only if no paths could."""
    feigned = list(paths.block.feigned.values())
    paths.block.feigned.setub(None)
    solver.update_bounds(feigned)
    solver.minimise(times(1, feigned))
    outcome, bound = solver.run(False, None, deadline - time.monotonic())
    if outcome == "optimal":
        outcome, bound = _improve(paths, solver, deadline, math.inf, enough=1e-8)
    if outcome == "optimal" and solver.values(feigned).sum() > 1e-7:
        outcome = "infeasible" if bound is not None and bound > 1e-5 else "stopped"
    paths.block.feigned.setub(0)
    solver.update_bounds(feigned)
    return outcome
