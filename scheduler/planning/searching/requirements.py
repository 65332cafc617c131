"""What a roster is held to during the search: the exact queue, or a fixed number for each period."""

import math
import time
from typing import Protocol

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.bounds.best_case import BestCase
from scheduler.model import Model, Staffing, scheduled_for
from scheduler.model.cuts import Cut
from scheduler.model.linearisation import Linearisation, requirement_linearisation
from scheduler.planning.control.updates import Effort
from scheduler.queueing import Trajectory
from scheduler.queueing.targets import MARGIN
from scheduler.staffing.slopes import Slopes, tangents


class Requirement(Protocol):
    floors: Ints  # on duty
    last_short: int | None  # periods, at the last verdict of a queue

    def evaluate(self, columns: Ints) -> None:
        """Take up the staffing with these columns."""

    def periods_short(self, columns: Ints) -> int:
        """Evaluate a staffing, and give the verdict on it."""

    def is_informative(self) -> bool:
        """Whether that staffing is near enough to passing for its slopes to say anything."""

    def linearisation(self, renew: bool) -> Linearisation:
        """An approximation of the goal around the staffing last evaluated. `renew` asks for fresh slopes."""

    def cuts(self) -> list[Cut]:
        """The same approximation, for the integer program."""

    def effort(self) -> Effort: ...


def requirement_of(model: Model, floors: Ints) -> Requirement:
    """The queue, if there is a target. Covers need none, as the program and the search keep them."""
    return CoverRequirement(model, 0 * floors) if model.settings.is_cover_only else QueueRequirement(model, floors)


class CoverRequirement:
    def __init__(self, model: Model, floors: Ints, spread_shortage: bool = False) -> None:
        self.model, self.floors, self._spread = model, floors, spread_shortage
        self.last_short: int | None = None

    def evaluate(self, columns: Ints) -> None:
        self._columns = columns

    def periods_short(self, columns: Ints) -> int:
        self.evaluate(columns)
        return int((columns[: len(self.floors)] < scheduled_for(self.model, self.floors)).sum())

    def is_informative(self) -> bool:
        return True

    def linearisation(self, renew: bool) -> Linearisation:
        levels = [self.floors]
        if self._spread:
            # Each further level that a period misses makes one more person there worth more.
            depths = enumerate((0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7), 1)
            levels += [self.floors - np.maximum(np.ceil(share * self.floors).astype(int), n) for n, share in depths]
            levels += [np.minimum(self.floors, 1)] * 3
        return requirement_linearisation(self._columns, [scheduled_for(self.model, level) for level in levels])

    def cuts(self) -> list[Cut]:
        needed = scheduled_for(self.model, self.floors)
        return [Cut(np.array([k]), np.ones(1), float(needed[k]), 1.0) for k in np.flatnonzero(needed).tolist()]

    def effort(self) -> Effort:
        return Effort()


class QueueRequirement:
    """`floors` may be changed in place."""

    def __init__(self, model: Model, floors: Ints) -> None:
        self.model, self.floors = model, floors.copy()
        self.last_short: int | None = None
        self.trajectory, self._exact = Trajectory(model), Trajectory(model)
        self.trajectory.detail = self.trajectory.targets.rough_detail
        self.slopes = Slopes(self.trajectory, self.floors)
        self._case = BestCase(model)
        self._seconds = 0.0

    def evaluate(self, columns: Ints) -> None:
        began, self._columns = time.monotonic(), columns
        self._staffing = Staffing.of_scheduled(self.model, *np.split(columns, 2))
        self.trajectory.update(self._staffing, laps=4, tolerance=1e-7)
        self._seconds += time.monotonic() - began

    def periods_short(self, columns: Ints) -> int:
        self.evaluate(columns)
        began, staffing = time.monotonic(), self._staffing
        if not self.trajectory.settled and not self._failing().any():
            self.trajectory.update(staffing, tolerance=1e-7)
        short = max(int(self._failing().sum()), not self.trajectory.settled)
        if not short and self.trajectory.detail != self._exact.detail:
            self._exact.update(staffing, tolerance=1e-7)
            self.trajectory.measures[:] = self._exact.measures
            short = max(int(self._failing().sum()), not self._exact.settled)
        self._seconds, self.last_short = self._seconds + time.monotonic() - began, short
        return short

    def is_informative(self) -> bool:
        return self.trajectory.settled and (self._usage_by_period() > 3).sum() < 0.2 * self.model.to_plan.sum()

    def linearisation(self, renew: bool) -> Linearisation:
        began = time.monotonic()
        if renew:
            self.slopes.measure()
        self._seconds += time.monotonic() - began
        return self.slopes.linearisation(self._columns)

    def cuts(self) -> list[Cut]:
        share = self.model.operation.share_on_duty
        return tangents(self.linearisation(renew=True), rounding=(1 - 1 / share.denominator) / 2)

    def effort(self) -> Effort:
        return Effort(self.trajectory.runs * self._case.work_per_run, evaluator=self._seconds)

    def more_wanted(self) -> Ints:
        """A guess at the people that each period lacks. It errs low, since more staff also help the next period."""
        trajectory, targets = self.trajectory, self.trajectory.targets
        usage = self._usage_by_period() * (1 + 2 * MARGIN)
        excess = np.log(np.clip(usage, 1, math.e**2)) * (targets.arrivals > 0)
        more = np.ceil(0.5 * excess * np.sqrt(self._case.load + 1) + trajectory.overloaded).astype(np.int64)
        return np.maximum(more, self.floors - trajectory.on_duty)

    def _usage_by_period(self) -> Floats:
        """Each period's own use of its tightest limit, even where targets hold over a day."""
        targets = self.trajectory.targets
        return (self.trajectory.measures[:, targets.columns] / targets.ceilings).max(axis=1, initial=0)

    def _failing(self) -> Bools:
        spans = self.trajectory.usage().max(axis=0, initial=0) > self.slopes.tightening * (1 - 2 * MARGIN)
        return spans | (self.trajectory.on_duty < self.floors)
