"""What no roster can do under the covers: miss fewer people, or cost less."""

import math
from collections.abc import Iterator

import numpy as np

from scheduler.model import Model
from scheduler.planning.control.updates import Effort, Update
from scheduler.planning.explaining.diagnosis import diagnose
from scheduler.planning.result import Obstacle
from scheduler.planning.searching.candidates import candidate_of
from scheduler.planning.searching.requirements import CoverRequirement
from scheduler.processes.clock import Deadline
from scheduler.rostering.program import Program, branch_on_totals
from scheduler.rostering.rules import Rules

GIVE = 1e-7  # the share by which a bound gives way, which is more than the solver's tolerances
MOST_BRANCHES = 100  # on the totals, before the whole program is handed over


def fewest_missing(program: Program) -> int:
    """A bound on the people by whom any roster misses the covers. It leaves the program minimising that."""
    program.minimise_missing()
    return math.ceil((program.solve(whole=False).bound or 0) - 1e-4)


def bound_covers(model: Model, deadline: Deadline) -> Iterator[Update]:
    """Yield rising bounds on the cost, and any roster come upon; or prove that there is none, and say why."""
    rules, nobody = Rules(model), np.zeros(model.timeline.periods, np.int64)
    program = Program(rules)
    fewest, is_possible = fewest_missing(program), False
    if not fewest:
        for update in _cost_bounds(program, deadline):
            is_possible = update.bound != math.inf
            yield update
    if fewest or not is_possible:
        text = (
            f"No roster under these rules misses the `[[cover]]` by fewer than {max(fewest, 1)}, summed over its times."
        )
        proof, effort = (Obstacle("cover", text),), Effort.of(program)
        yield Update(effort, bound=math.inf, obstacles=proof)
        for obstacles, remedies in diagnose(rules, CoverRequirement(model, nobody), nobody):
            yield Update(effort, obstacles=proof + obstacles, remedies=remedies)


def _cost_bounds(program: Program, deadline: Deadline) -> Iterator[Update]:
    rules, step = program.rules, program.rules.cost_step

    def raised(bound: float) -> Update:
        rounded = bound if bound == math.inf else math.ceil(max(bound, 0) * (1 - GIVE) / step) * step
        return Update(Effort.of(program), bound=rounded)

    program.minimise_cost()
    for _, (_, _, bound) in zip(range(MOST_BRANCHES), branch_on_totals(program), strict=False):
        yield raised(bound)
    program.limit_totals({})
    if bound < math.inf:
        # Counting the solve's work in advance lets a roster that meets the bound end the run meanwhile.
        yield Update(Effort.of(program) + Effort(program.size / 40))
        program.work += program.size / 40
        solution = program.solve(True, deadline.left)
        if solution.counts is not None:
            yield Update(Effort.of(program), candidate_of(rules, program.draft(solution)))
        yield raised(math.inf if solution.outcome == "infeasible" else solution.bound or 0)
