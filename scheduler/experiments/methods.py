"""The methods that a suite can name. To add one, put a function of a model and a time limit in `METHODS`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import get_args

from scheduler.bounds.floors import StartFrom
from scheduler.model import Model, Staffing
from scheduler.queueing import measure
from scheduler.staffing.coverage import Coverage
from scheduler.staffing.methods import SUITE_METHODS, staff_by

from . import policies
from .result import Outcome

Method = Callable[[Model, float], Outcome]


def _staff(method: str, model: Model, _time_limit: float) -> Outcome:
    result = staff_by(model, method)
    figures = {"scheduled_hours": result.scheduled_hours} if model.operation.shrinkage else {}
    return replace(_scored(result.on_duty_hours, result.coverage), figures=figures, seconds=result.seconds["method"])


def _loop(start_from: StartFrom, model: Model, time_limit: float) -> Outcome:
    from scheduler.planning.textbook import textbook_loop
    from scheduler.rostering.pay import cost_of

    result = textbook_loop(model, start_from, time_limit)
    outcome = Outcome(None, meets_target=False)
    if result.roster is not None:
        staffing = Staffing.of_roster(model, result.roster)
        outcome = _scored(cost_of(model, result.roster), Coverage(model, staffing, measure(model, staffing)))
    figures = {f"{part}_seconds": seconds for part, seconds in result.seconds.items()}
    seconds = sum(result.seconds.values())  # without the scoring above, which is no part of the loop
    return replace(outcome, rounds=result.rounds, hit_limit=result.hit_limit, figures=figures, seconds=seconds)


def _plan(model: Model, time_limit: float) -> Outcome:
    from scheduler.planning.loop import solve

    plan = solve(model, time_limit)
    figures = {f"{part}_seconds": plan.seconds[part] for part in ("solver", "evaluator")}
    figures |= {} if plan.lower_bound is None else {"lower_bound": plan.lower_bound}
    outcome = _scored(plan.cost, plan.coverage)
    return replace(outcome, rounds=plan.rounds, hit_limit=plan.stopped_by == "time limit", figures=figures)


def _scored(cost: float, coverage: Coverage) -> Outcome:
    is_open, service = coverage.model.demand.open, coverage.service
    return Outcome(
        float(cost),
        min_service_level=float(service.min_service_level[is_open].min()),
        servers=tuple(coverage.staffing.on_duty[is_open].tolist()),
        meets_target=service.meets_target,
    )


METHODS: dict[str, Method] = {
    **{method: partial(_staff, method) for method in SUITE_METHODS},
    **{f"loop-{start_from}": partial(_loop, start_from) for start_from in get_args(StartFrom)},
    "plan": _plan,
    **policies.METHODS,
}
