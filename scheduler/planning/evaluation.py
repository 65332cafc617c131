"""Scores a roster or a staffing that came from anywhere."""

import time

from scheduler.bounds.floors import floors
from scheduler.model import Model, Roster, Staffing
from scheduler.model.units import HOUR
from scheduler.queueing import measure
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.pay import cost_of, hours_of
from scheduler.rostering.workloads import workloads
from scheduler.staffing.coverage import Coverage

from .result import Evaluation


def evaluation_of(model: Model, given: Roster | Staffing, started: float) -> Evaluation:
    staffing = given if isinstance(given, Staffing) else Staffing.of_roster(model, given)
    began = time.monotonic()
    coverage = Coverage(model, staffing, measure(model, staffing), floors(model) if model.settings.target else None)
    seconds = {"total": time.monotonic() - started, "solver": 0.0, "evaluator": time.monotonic() - began}
    if isinstance(given, Staffing):
        return Evaluation(coverage, float(staffing.scheduled.sum()) * model.timeline.period / HOUR, seconds)
    rules = tuple(broken_rules(model, given))
    return Evaluation(
        coverage, hours_of(model, given), seconds, given, cost_of(model, given), rules, workloads(model, given)
    )
