"""The service that a staffing gives, under the exact time-varying queue."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats
from scheduler.model import Model, Staffing

from .period import INSTANTS, LATE, OCCUPANCY, WAIT, WAITS, WORST
from .targets import Targets
from .trajectory import Trajectory

IN_FULL = WAITS | INSTANTS  # the detail that a `Service` needs


@dataclass(frozen=True, eq=False)
class Service:
    """One value for each period of the horizon. A period without arrivals has nobody late."""

    service_level: Floats
    min_service_level: Floats  # at any instant
    mean_wait: Floats  # seconds, until service starts or the customer gives up
    abandon: Floats
    occupancy: Floats
    misses: dict[str, Bools]  # by the model's key: each target, and `min_staff`
    truncation_error: float = 0.0
    overloaded: bool = False  # a cyclic queue that grows from one repeat to the next, without end

    @property
    def short(self) -> Bools:
        return np.any(list(self.misses.values()), axis=0)

    @property
    def meets_target(self) -> bool:
        return not self.overloaded and not self.short.any()


def measure(model: Model, staffing: Staffing) -> Service:
    """Evaluate a staffing. Handle times and patience are taken as exponential."""
    if not model.has_queue:
        too_few = model.to_plan & (staffing.on_duty < model.operation.min_staff)
        ones, zeros = np.ones(len(too_few)), np.zeros(len(too_few))
        return Service(ones, ones, zeros, zeros, zeros, {"min_staff": too_few})
    trajectory = Trajectory(model, IN_FULL)
    trajectory.update(staffing)
    return service_of(trajectory)


def service_of(trajectory: Trajectory) -> Service:
    model, measures = trajectory.model, trajectory.measures.copy()
    if not trajectory.settled:
        for column, in_the_long_run in [(LATE, 1.0), (WAIT, np.inf), (OCCUPANCY, 1.0)]:
            measures[:, [column, WORST + column]] = in_the_long_run
    misses = trajectory.targets.misses(measures, trajectory.on_duty, trajectory.error)
    misses["min_staff"] = model.to_plan & (trajectory.on_duty < model.operation.min_staff)
    busy = model.demand.per_period > 0
    late, worst, wait = (np.where(busy, measures[:, column], 0.0) for column in (LATE, WORST + LATE, WAIT))
    return Service(
        service_level=np.clip(1 - late, 0, 1),
        min_service_level=np.clip(1 - np.maximum(worst, late), 0, 1),
        mean_wait=wait,
        abandon=np.minimum(wait * model.patience_rate, 1) if model.patience_rate else np.zeros_like(wait),
        occupancy=np.clip(measures[:, OCCUPANCY], 0, 1),
        misses=misses,
        truncation_error=trajectory.error,
        overloaded=not trajectory.settled,
    )


def unstaffed(model: Model) -> Service:
    """The service with nobody on duty, which needs no evaluation."""
    busy = model.demand.per_period > 0
    wait = 1 / model.patience_rate if model.patience_rate else np.inf
    misses = {limit.key: busy & model.to_plan for limit in Targets(model).limits}
    misses["min_staff"] = model.to_plan & (model.operation.min_staff > 0)
    level, abandon = np.where(busy, 0.0, 1.0), np.where(busy, float(model.patience_rate > 0), 0.0)
    return Service(level, level, np.where(busy, wait, 0.0), abandon, model.demand.open.astype(float), misses)
