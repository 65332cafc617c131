"""The plan that a run has come to."""

from collections.abc import Sequence
from dataclasses import replace

from scheduler.model import Model, Staffing
from scheduler.model.cover_counts import missed_periods
from scheduler.planning.replanning.changes import changes
from scheduler.planning.result import Obstacle, Plan, Progress, Stop
from scheduler.queueing.service import unstaffed
from scheduler.rostering.pay import cost_of, hours_of
from scheduler.rostering.workloads import workloads
from scheduler.staffing.coverage import Coverage

from .best_known import BestKnown
from .updates import Candidate, Effort

OUT_OF_TIME = Obstacle("--time-limit", "The search was stopped early; give it more `--time-limit`.")


def plan_of(
    model: Model,
    known: BestKnown,
    stopped_by: Stop,
    effort: Effort,
    seconds: float,
    history: Sequence[Progress],
    is_unpolished: bool,
) -> Plan:
    best = known.incumbent or _nobody_new(model)
    is_short, is_optimal = not best.service.meets_target, known.is_within(0)
    if known.bound is not None and not is_short and known.bound > best.cost * (1 + 1e-9):
        raise RuntimeError(f"the bound {known.bound} is above a valid roster's cost {best.cost}; this is a bug")
    obstacles, remedies = (known.obstacles, known.remedies) if is_short else ((), ())
    if is_short and stopped_by in ("time limit", "interrupt") and not (known.is_impossible and obstacles):
        obstacles += (OUT_OF_TIME,)
    warnings = (_left_undone(model, stopped_by),) if is_unpolished and best.roster else ()
    model = replace(model, warnings=model.warnings + warnings) if warnings else model
    return Plan(
        status="short" if is_short else "optimal" if is_optimal else "feasible",
        roster=best.roster,
        coverage=Coverage(model, Staffing.of_roster(model, best.roster), best.service, known.floors),
        cost=cost_of(model, best.roster),
        lower_bound=best.cost if is_optimal else None if known.is_impossible else known.bound,
        paid_hours=hours_of(model, best.roster),
        rounds=effort.rounds,
        seconds={"total": seconds, "solver": effort.solver, "evaluator": effort.evaluator},
        stopped_by=stopped_by,
        history=tuple(history),
        baseline=known.baseline,
        workloads=workloads(model, best.roster),
        obstacles=obstacles,
        cures=tuple(remedy.text for remedy in remedies),
        remedies=remedies,
        changes=None if model.published is None else changes(model, best.roster),
        warnings=warnings,
        found_roster=known.incumbent is not None,
    )


def _nobody_new(model: Model) -> Candidate:
    service = unstaffed(model)
    if model.covers:
        service = replace(service, misses=service.misses | {"cover": missed_periods(model, model.kept)})
    return Candidate(model.kept, service, 0.0, ())


def _left_undone(model: Model, stopped_by: Stop) -> str:
    goals = "wishes were granted and work was shared evenly" if model.people else "spare hours were moved"
    if stopped_by == "interrupt":
        return f"The search was stopped before {goals} as far as it could; let it run to its end for that."
    return f"Time ran out before {goals} as far as the search could; give it more --time-limit for that."
