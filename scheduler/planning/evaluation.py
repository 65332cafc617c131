"""Scores a roster or a staffing that came from anywhere."""

import time

from scheduler.bounds.floors import floors
from scheduler.model import Model, Roster, Staffing
from scheduler.model.units import HOUR
from scheduler.queueing.service import IN_FULL, measure, service_of
from scheduler.queueing.trajectory import Trajectory
from scheduler.rostering.audit import broken_rules
from scheduler.rostering.pay import cost_of, hours_of
from scheduler.rostering.workloads import workloads
from scheduler.staffing.coverage import Coverage

from .result import Evaluation


class Scorer:
    """Keeps the queue from one roster to the next, so that a small change is quick to score."""

    def __init__(self, model: Model) -> None:
        self.model, self._queue = model, Trajectory(model, IN_FULL) if model.has_queue else None
        self._floors = floors(model) if model.settings.target else None

    def evaluation(self, given: Roster | Staffing, started: float) -> Evaluation:
        model, began = self.model, time.monotonic()
        staffing = given if isinstance(given, Staffing) else Staffing.of_roster(model, given)
        if self._queue:
            self._queue.update(staffing)
        service = service_of(self._queue) if self._queue else measure(model, staffing)
        coverage = Coverage(model, staffing, service, self._floors)
        seconds = {"total": time.monotonic() - started, "solver": 0.0, "evaluator": time.monotonic() - began}
        if isinstance(given, Staffing):
            return Evaluation(coverage, float(staffing.scheduled.sum()) * model.timeline.period / HOUR, seconds)
        rules = tuple(broken_rules(model, given))
        return Evaluation(
            coverage, hours_of(model, given), seconds, given, cost_of(model, given), rules, workloads(model, given)
        )


def evaluation_of(model: Model, given: Roster | Staffing, started: float) -> Evaluation:
    return Scorer(model).evaluation(given, started)
