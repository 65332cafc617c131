"""HiGHS, kept alive between solves. It reads a Pyomo model once, and is then told of each change."""

import math
from collections.abc import Iterable, Sequence
from threading import Event, Thread
from typing import Any, Literal

import numpy as np
import pyomo.core as pyo
from highspy import Highs, HighsModelStatus, HighsStatus, SolutionStatus
from pyomo.core.expr import LinearExpression

from scheduler.arrays import Floats, Ints

Outcome = Literal["optimal", "stopped", "infeasible"]
Terms = Iterable[tuple[float, Any]]  # weights, each with a variable or with a constraint
PATIENCE, LEAST_PATIENCE = 10, 3.0  # times the longest linear solve so far, and seconds
LONGEST_SOLVE = 1e6  # seconds; with no limit at all, HiGHS's clean-up after the interior-point method may never end
CROSSOVER_FROM = 1e-6  # the interior-point method may stall short of the default, 1e-8; the optimum is the same
_NO_LIMIT = 2**31 - 1
_PRIMAL, _DUAL = 4, 1  # values of `simplex_strategy`
_OUTCOMES: dict[HighsModelStatus, Outcome] = {
    HighsModelStatus.kOptimal: "optimal",
    HighsModelStatus.kInfeasible: "infeasible",
    HighsModelStatus.kUnboundedOrInfeasible: "infeasible",  # every objective here is bounded
}
_LIMITS = (HighsModelStatus.kTimeLimit, HighsModelStatus.kIterationLimit, HighsModelStatus.kSolutionLimit)


def linear(terms: Terms) -> LinearExpression:
    """The form that the body of every constraint must have."""
    pairs = list(terms)
    return LinearExpression(constant=0, linear_coefs=[w for w, _ in pairs], linear_vars=[v for _, v in pairs])


def times(weight: float, variables: Iterable[Any]) -> list[tuple[float, Any]]:
    return [(weight, variable) for variable in variables]


class Solver:
    def __init__(self, block: Any) -> None:
        self._highs, self.runs, self.iterations, self.has_solution = Highs(), 0, 0, False
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("start_crossover_tolerance", CROSSOVER_FROM)
        self._column: dict[int, int] = {}  # by the id of a variable
        self._row: dict[int, int] = {}
        self._values = self._duals = self._reduced_costs = np.zeros(0)
        self._has_new_columns = False
        self._longest = 0.0  # seconds of any linear solve
        self.add_variables(list(block.component_data_objects(pyo.Var)))
        self.add_constraints(list(block.component_data_objects(pyo.Constraint)))

    def add_variables(self, variables: Sequence[Any], entries: Sequence[Terms] | None = None) -> None:
        """`entries` are each one's weights in constraints that are already there."""
        matrix = _sparse(entries or [()] * len(variables), self._row)
        lower, upper = _bounds(variables)
        self._highs.addCols(len(variables), np.zeros(len(variables)), lower, upper, *matrix)
        self._column |= {id(variable): index for index, variable in enumerate(variables, len(self._column))}
        self._has_new_columns = entries is not None

    def add_constraints(self, rows: Sequence[Any]) -> None:
        lower, bodies, upper = (
            zip(*(row.to_bounded_expression(True) for row in rows), strict=True) if rows else [()] * 3
        )
        matrix = _sparse([zip(body.linear_coefs, body.linear_vars, strict=True) for body in bodies], self._column)
        self._highs.addRows(len(rows), _finite_or(lower, -math.inf), _finite_or(upper, math.inf), *matrix)
        self._row |= {id(row): index for index, row in enumerate(rows, len(self._row))}

    def remove_variables(self, variables: Sequence[Any]) -> None:
        self._column, gone = _without(self._column, variables)
        self._highs.deleteCols(len(gone), gone)

    def remove_constraints(self, rows: Sequence[Any]) -> None:
        self._row, gone = _without(self._row, rows)
        self._highs.deleteRows(len(gone), gone)

    def update_bounds(self, variables: Sequence[Any]) -> None:
        self._highs.changeColsBounds(len(variables), self._columns(variables), *_bounds(variables))

    def set_weight(self, row: Any, variable: Any, weight: float) -> None:
        self._highs.changeCoeff(self._row[id(row)], self._column[id(variable)], weight)

    def set_whole(self, variables: Sequence[Any], whole: bool) -> None:
        kinds = np.full(len(variables), whole, np.uint8)
        self._highs.changeColsIntegrality(len(variables), self._columns(variables), kinds)

    def minimise(self, terms: Terms) -> None:
        costs = np.zeros(len(self._column))
        for weight, variable in terms:
            costs[self._column[id(variable)]] += weight
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def run(
        self, integer: bool, pivots: int | None, seconds: float, nodes: int | None = None, gap: float = 0.0
    ) -> tuple[Outcome, float | None]:
        """Return how the solve ended, and a proven bound on the objective if there is one.

        Simplex is quick from a nearby basis and crawls from any other. So a linear program that needs more
        than `pivots` of them goes to the interior-point method. Either can hang on a branch that is barely
        infeasible, so one that fails, or takes far longer than any solve before, gives way to the other, from nothing.
        """
        highs, self.runs = self._highs, self.runs + 1
        patience = max(PATIENCE * self._longest, LEAST_PATIENCE) if self._longest else LONGEST_SOLVE
        tries = [("simplex", pivots, patience), ("ipm", None, patience), ("simplex", None, LONGEST_SOLVE)]
        for method, most, most_seconds in [("choose", None, math.inf)] if integer else tries[pivots == 0 :]:
            began = highs.getRunTime()
            options: dict[str, Any] = {
                "solver": method,
                "simplex_strategy": _PRIMAL if self._has_new_columns and not integer else _DUAL,
                "simplex_iteration_limit": _NO_LIMIT if most is None else most,
                # The limit of a linear program counts the time of all earlier solves.
                "time_limit": max(min(seconds, most_seconds), 0.01) + (0 if integer else began),
                "mip_max_nodes": _NO_LIMIT if nodes is None else nodes,
                "mip_rel_gap": gap,
            }
            for name, value in options.items():
                highs.setOptionValue(name, value)
            has_failed = _run_interruptibly(highs, integer) == HighsStatus.kError
            status, info = highs.getModelStatus(), highs.getInfo()
            self.iterations += max(info.simplex_iteration_count, 0) + 100 * max(info.ipm_iteration_count, 0)
            if status in _OUTCOMES and not has_failed:
                self._longest = self._longest if integer else max(self._longest, highs.getRunTime() - began)
                break
            if status == HighsModelStatus.kTimeLimit and not has_failed:
                if seconds <= most_seconds:
                    break
                seconds -= most_seconds
            if has_failed or status == HighsModelStatus.kTimeLimit:
                highs.clearSolver()
        else:
            if has_failed:
                raise RuntimeError(
                    f"the solver HiGHS failed ({highs.modelStatusToString(status)}); the model is not at fault"
                )
        outcome, self._has_new_columns = _OUTCOMES.get(status, "stopped"), False
        # An optimum may be a hair outside the tolerance once it is unscaled, and is then not called feasible.
        is_feasible = info.primal_solution_status == SolutionStatus.kSolutionStatusFeasible
        self.has_solution = outcome == "optimal" or (outcome == "stopped" and is_feasible)
        if self.has_solution:
            found, self.objective = highs.getSolution(), info.objective_function_value
            self._values, self._duals, self._reduced_costs = map(
                np.array, (found.col_value, found.row_dual, found.col_dual)
            )
        if integer and (outcome == "optimal" or status in _LIMITS):
            bound = info.mip_dual_bound
        else:
            bound = info.objective_function_value if outcome == "optimal" else -math.inf
        return outcome, bound if math.isfinite(bound) else None

    def values(self, variables: Iterable[Any]) -> Floats:
        return self._values[self._columns(variables)]

    def reduced_costs(self, variables: Iterable[Any]) -> Floats:
        return self._reduced_costs[self._columns(variables)]

    def duals(self, rows: Iterable[Any]) -> Floats:
        return self._duals[[self._row[id(row)] for row in rows]]

    def _columns(self, variables: Iterable[Any]) -> Any:
        return np.array([self._column[id(variable)] for variable in variables], np.int32)


def _run_interruptibly(highs: Highs, integer: bool) -> HighsStatus:
    """Solve in a thread of its own.

    That leaves the caller's free to hear Ctrl-C. And HiGHS keeps a pool of threads for each thread that calls it,
    and refuses to resize one, so neither the caller's own solves nor ours can spoil the other's.
    """
    statuses, is_cancelled, has_ended = [HighsStatus.kError], Event(), Event()

    def solve() -> None:
        try:
            statuses.append(highs.run())
            Highs.resetGlobalScheduler(False)  # this thread's; on Windows, leaving it may deadlock
        finally:
            has_ended.set()

    if integer:  # a linear solve is short, and would ask at every pivot
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(is_cancelled.is_set()))
    try:
        Thread(target=solve).start()
        while not has_ended.wait(0.1):  # on Windows, Ctrl-C can't end a wait without a limit
            pass
    except BaseException:
        is_cancelled.set()
        raise
    highs.cbMipInterrupt.clear()
    return statuses[-1]


def _sparse(lines: Sequence[Terms], index: dict[int, int]) -> tuple[int, Ints, Ints, Floats]:
    """Rows or columns as HiGHS takes them: the count of entries, each line's first, their places and weights."""
    firsts, weights = [], []
    places: list[int] = []
    for line in lines:
        merged: dict[int, float] = {}
        for weight, item in line:
            place = index[id(item)]
            merged[place] = merged.get(place, 0) + weight
        firsts.append(len(places))
        places += list(merged)
        weights += list(merged.values())
    return len(places), np.array(firsts, np.int32), np.array(places, np.int32), np.array(weights, float)


def _without(index: dict[int, int], items: Sequence[Any]) -> tuple[dict[int, int], Any]:
    gone = np.sort([index.pop(id(item)) for item in items]).astype(np.int32)
    return {key: place for place, key in enumerate(index)}, gone


def _bounds(variables: Sequence[Any]) -> tuple[Floats, Floats]:
    lower, upper = zip(*(variable.bounds for variable in variables), strict=True) if variables else [()] * 2
    return _finite_or(lower, -math.inf), _finite_or(upper, math.inf)


def _finite_or(values: Iterable[float | None], unlimited: float) -> Floats:
    return np.array([unlimited if value is None else value for value in values], float)
