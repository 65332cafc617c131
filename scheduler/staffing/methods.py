"""Every way to get from a target to people per period, scored by the exact queue."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import partial

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.best_case import BestCase
from scheduler.bounds.floors import floors
from scheduler.errors import InputError
from scheduler.model import Model, Staffing
from scheduler.model.names import suggestion
from scheduler.model.units import HOUR
from scheduler.queueing import measure
from scheduler.queueing.erlang import SteadyState

from . import delayed, square_root, stationary
from .bound import bound_staffing
from .coverage import Coverage
from .isa import isa_staffing
from .repair import paper_grid_staffing, repair_staffing

_MOST_WORK_TO_COMPARE = 0.3  # of one pass over the horizon; `repair` then takes some tens of seconds

_RULES: dict[str, Callable[..., Ints]] = {
    "erlang": stationary.erlang_staffing,
    "psa": stationary.psa_staffing,
    "lagged-psa": stationary.lagged_psa_staffing,
    "ssa": stationary.ssa_staffing,
    "normal": square_root.normal_staffing,
    "mol": stationary.mol_staffing,
    "dis": delayed.dis_staffing,
    "dis-mol": delayed.dis_mol_staffing,
    "square-root": square_root.square_root_staffing,
    "isa": isa_staffing,
    "bound": bound_staffing,
    "bound-h": partial(bound_staffing, ejection="H"),
    "repair": repair_staffing,
    "repair-paper-grid": paper_grid_staffing,
}
SUITE_METHODS = tuple(_RULES)
METHODS = tuple(name for name in _RULES if name != "repair-paper-grid")  # that one misses the target between steps


@dataclass(frozen=True, eq=False)
class Requirement:
    """The people that a method asks for, and the service that they really give."""

    method: str
    coverage: Coverage
    seconds: dict[str, float]  # method, evaluator and total
    options: dict[str, float] = field(default_factory=dict)
    erlang: dict[str, Floats] = field(default_factory=dict)  # for `erlang`: what the formula promises, by period
    repaired_hours: float | None = None  # on duty under `repair`, once compared

    @property
    def on_duty_hours(self) -> float:
        return float(self.coverage.staffing.on_duty.sum()) * self.coverage.model.timeline.period / HOUR

    @property
    def scheduled_hours(self) -> float:
        return float(self.coverage.staffing.scheduled.sum()) * self.coverage.model.timeline.period / HOUR


def staff_by(model: Model, method: str = "repair", **options: float) -> Requirement:
    """`options` are the method's own: `arrival_scv` for `normal`, and `seed` for `isa`."""
    if method not in _RULES:
        raise InputError(f'unknown method "{method}"; {suggestion(method, METHODS)}')
    _ = model.target  # a model without one is refused here
    started = time.perf_counter()
    least = floors(model, "best")
    bounded = time.perf_counter()
    on_duty = repair_staffing(model, least) if method == "repair" else _RULES[method](model, **options)
    staffed = time.perf_counter()
    staffing = Staffing.of_on_duty(model, on_duty)
    coverage = Coverage(model, staffing, measure(model, staffing), least)
    total, own = time.perf_counter() - started, staffed - (started if method == "repair" else bounded)
    seconds = {"total": total, "method": own, "evaluator": total - own}
    return Requirement(method, coverage, seconds, options, _promises(model, on_duty) if method == "erlang" else {})


def compared_with_repair(requirement: Requirement) -> Requirement:
    """Add the hours with which the target is really met: what a formula wastes, or wrongly saves.

    A model so large that this would take long is left as it is.
    """
    model, least = requirement.coverage.model, requirement.coverage.lower_bound
    work = BestCase(model).work_per_run * model.demand.open.sum()
    if requirement.method == "repair" or least is None or work > _MOST_WORK_TO_COMPARE:
        return requirement
    started = time.perf_counter()
    hours = float(repair_staffing(model, least).sum()) * model.timeline.period / HOUR
    seconds = requirement.seconds | {"total": requirement.seconds["total"] + time.perf_counter() - started}
    return replace(requirement, repaired_hours=hours, seconds=seconds)


def _promises(model: Model, on_duty: Ints) -> dict[str, Floats]:
    states = stationary.erlang_forecast(model, on_duty)
    return {part.name: np.array([getattr(state, part.name) for state in states]) for part in fields(SteadyState)}
