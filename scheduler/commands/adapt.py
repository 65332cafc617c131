"""`adapt`: the best staffing for each period and queue length, beside staffing that is set in advance."""

import math
import time
from collections.abc import Callable
from pathlib import Path

from scheduler.adaptive import Adaptation
from scheduler.adaptive.checks import model_warnings, require_capacity, result_notes, result_warnings, with_hand_over
from scheduler.adaptive.comparison import compare
from scheduler.adaptive.problem import Problem
from scheduler.adaptive.sizing import solve
from scheduler.arrays import Ints
from scheduler.errors import InputError
from scheduler.model import Model
from scheduler.reading import read_model
from scheduler.reporting import check_folder
from scheduler.reporting.adapt import write_adaptation
from scheduler.reporting.words import amount, count
from scheduler.staffing.coverage import Coverage
from scheduler.staffing.methods import staff_by


def adapt(
    model: Model | str | Path,
    *,
    out: str | Path | None = None,
    demand: str | Path | None = None,
    plan_time_limit: float = 10,
    seed: int = 1,
    on_progress: Callable[[str], None] | None = None,
) -> Adaptation:
    """Solve the model's `[adaptive]` problem, and write the results if `out` is given.

    If the model has shifts, `plan` gets `plan_time_limit` seconds to find a roster to compare with; 0 leaves it out.
    `seed` is that of the simulation which checks the exact figures.
    """
    started, tell = time.monotonic(), on_progress or (lambda _: None)
    if not 0 <= plan_time_limit < math.inf:
        raise InputError(f"--plan-time-limit is {plan_time_limit:g}; give a number of seconds, or 0 for no roster")
    if seed < 0:
        raise InputError(f"--seed is {seed}; give a whole number from 0 up")
    given = read_model(model, demand)
    given.require_queue()
    problem = Problem(with_hand_over(given))
    require_capacity(problem)
    if out is not None:
        check_folder(out)

    tell("Solving the recursion")
    solution = solve(problem)
    solved = time.monotonic()
    rivals = _Rivals(problem)
    if given.settings.target:
        tell("Staffing to the target")
        rivals.add_repair()
    if given.settings.shift or given.settings.contract:
        tell("Planning a roster")
        rivals.add_plan(plan_time_limit)
    planned = time.monotonic()
    tell("Comparing and simulating")
    contenders = compare(problem, solution, rivals.on_duty, seed)

    now = time.monotonic()
    result = Adaptation(
        problem.model,
        contenders,
        solution.states,
        notes=(*result_notes(problem, contenders["optimal"].exact), *rivals.notes),
        warnings=(*model_warnings(given), *result_warnings(problem, contenders)),
        seconds={"total": now - started, "recursion": solved - started, "rivals": planned - solved},
        options={"plan_time_limit": plan_time_limit, "seed": seed},
    )
    if out is not None:
        write_adaptation(result, out)
    return result


class _Rivals:
    """Staffing from the other commands, with what the comparison should say about it."""

    def __init__(self, problem: Problem) -> None:
        self.model, self.most = problem.model, problem.most
        self.on_duty: dict[str, Ints] = {}
        self.notes: list[str] = []

    def add_repair(self) -> None:
        try:
            self._add("repair", staff_by(self.model, "repair").coverage)
        except InputError as error:
            self.notes.append(f"repair is left out: {error.problems[0]}")

    def add_plan(self, time_limit: float) -> None:
        if time_limit == 0:
            self.notes.append("plan is left out, as --plan-time-limit is 0.")
            return
        from .plan import plan

        try:
            found = plan(self.model, time_limit=time_limit)
            if not found.roster and found.stopped_by == "time limit":  # on a first run, compiling takes the time
                found = plan(self.model, time_limit=time_limit)
        except InputError as error:
            self.notes.append(f"plan is left out: {error.problems[0]}")
            return
        if found.stopped_by == "interrupt":
            raise KeyboardInterrupt
        if not found.roster:
            cure = "raise --plan-time-limit" if found.stopped_by == "time limit" else "run scheduler plan to see why"
            self.notes.append(f"plan is left out, as it found no roster; {cure}.")
            return
        self._add("plan", found.coverage)
        hurried = f" It is the best found in {time_limit:g} s." if found.stopped_by == "time limit" else ""
        self.notes.append(
            f"At the contracts' own rates, the roster of plan costs {amount(found.cost)} in pay.{hurried}"
        )

    def _add(self, name: str, coverage: Coverage) -> None:
        on_duty = self.on_duty[name] = coverage.staffing.on_duty * self.model.demand.open
        if not coverage.service.meets_target:
            self.notes.append(f"{name} misses the target in {count(int(coverage.service.short.sum()), 'period')}.")
        if on_duty.max() > self.most:
            self.notes.append(f"{name} has up to {on_duty.max():,} on duty: max_staff does not bind it.")
