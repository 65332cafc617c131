"""HiGHS, kept alive between solves, behind Pyomo's persistent interface."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers.highs import Highs

from scheduler.arrays import Floats

Outcome = Literal["optimal", "stopped", "infeasible"]
_NO_LIMIT = 2**31 - 1
_OUTCOMES: dict[TerminationCondition, Outcome] = {
    TerminationCondition.optimal: "optimal",
    TerminationCondition.infeasible: "infeasible",
    TerminationCondition.infeasibleOrUnbounded: "infeasible",  # every objective here is bounded
}


class Solver(Highs):
    """It looks for no changes by itself, which is slow: callers announce each one."""

    def load(self, block: Any) -> None:
        self.config.load_solution = False
        for setting in self.update_config:
            setattr(self.update_config, setting, False)
        self.set_instance(block)

    def run(
        self, integer: bool, pivots: int | None, seconds: float, nodes: int | None, gap: float
    ) -> tuple[Outcome, float | None]:
        """Return how the solve ended, and a proven bound on the objective if there is one.

        Simplex is quick from a nearby basis and crawls from any other. So a linear program that needs more
        than `pivots` of them goes to the interior-point method.
        """
        highs, self.iterations = self._solver_model, 0
        for method, most in [("choose", None)] if integer else [("simplex", pivots), ("ipm", None)][pivots == 0 :]:
            self.highs_options = {
                "threads": 1,
                "output_flag": False,
                "solver": method,
                "simplex_iteration_limit": _NO_LIMIT if most is None else most,
                # The limit of a linear program counts the time of all earlier solves.
                "time_limit": max(seconds, 0.01) + (0 if integer else highs.getRunTime()),
                "mip_max_nodes": _NO_LIMIT if nodes is None else nodes,
                "mip_rel_gap": gap,
            }
            results, info = self.solve(self._model), highs.getInfo()
            self.iterations += max(info.simplex_iteration_count, 0) + 100 * max(info.ipm_iteration_count, 0)
            if results.termination_condition in _OUTCOMES:
                break
        outcome = _OUTCOMES.get(results.termination_condition, "stopped")
        if integer and results.termination_condition != TerminationCondition.error and outcome != "infeasible":
            bound = info.mip_dual_bound
        else:
            bound = results.best_feasible_objective if outcome == "optimal" else -math.inf
        return outcome, bound if math.isfinite(bound) else None

    @property
    def has_solution(self) -> bool:
        return self._solver_model.getInfo().primal_solution_status == 2  # feasible

    def values(self, variables: Sequence[Any]) -> Floats:
        """Far quicker than `get_primals`. A variable that no constraint uses is 0."""
        columns = self._pyomo_var_to_solver_var_map
        return np.append(self._sol.col_value, 0.0)[[columns.get(id(variable), -1) for variable in variables]]
