"""The tabulated queue as annealing uses it: where it applies, its limits, and how the exact queue corrects it."""

import math

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model import Staffing
from scheduler.planning.searching.requirements import QueueRequirement
from scheduler.queueing.period import LATE
from scheduler.queueing.tabulated import MOST_JUMPS, tables_of

from .violation import Limits

MOST_STATES = 96  # with more, annealing is slower than following the slopes
RARE = 1e-3  # the chance of the longest queue that is told apart, with a staffing that just passes
ROUNDING = 0.005  # of the lateness allowed, for the tables' errors
SECONDS_PER_STEP = 8e-7  # of constant demand


class Approximation:
    def __init__(self, requirement: QueueRequirement, states: int) -> None:
        self.requirement, self.states, self.tables = requirement, states, tables_of(requirement.model, states)
        self.allowed = float(requirement.trajectory.targets.ceilings.min())  # the share of customers who may be late
        self.runs = 0  # periods evaluated
        self._bias = np.zeros(len(requirement.floors))  # by which the tables have been found to flatter a period

    @classmethod
    def of(cls, requirement: QueueRequirement, enough: Ints) -> "Approximation | None":
        """None unless the team is small, and all its targets are service levels."""
        trajectory = requirement.trajectory
        if {limit.measure for limit in trajectory.targets.limits} != {LATE}:
            return None
        chain = trajectory.chain
        fastest = chain.arrival_rate.max() + MOST_STATES * max(chain.service_rate.max(), chain.patience_rate)
        if enough.max() > MOST_STATES / 3 or fastest * chain.step > MOST_JUMPS:
            return None
        trajectory.update(Staffing.of_on_duty(requirement.model, enough), laps=2)
        longest = max(int(np.searchsorted(np.cumsum(start), 1 - RARE)) for start in trajectory.starts)
        states = 8 * math.ceil(longest / 8 + 0.5)
        return cls(requirement, states) if states <= MOST_STATES else None

    @property
    def work(self) -> float:
        return self.runs * SECONDS_PER_STEP * self.requirement.model.demand.arrivals.shape[1]

    def limits(self, saving: float) -> Limits:
        model, targets = self.requirement.model, self.requirement.trajectory.targets
        ceiling, span, weight = np.ones(len(self._bias)), np.zeros(len(self._bias), np.int64), np.zeros(len(self._bias))
        span_ceiling: Floats = np.zeros(len(self._bias))
        for limit in targets.limits:
            allowed = limit.ceiling * (1 - ROUNDING) - self._bias
            if limit.is_averaged:
                # A span counts as the sum of its periods, so that one temperature suits every kind of target.
                span, counts = limit.span_of, np.bincount(limit.span_of, targets.arrivals > 0)
                weight = targets.arrivals * (counts / np.bincount(span, targets.arrivals).clip(1e-300))[span]
                span_ceiling = np.bincount(span, weight * allowed, len(span)).astype(float)
            else:
                ceiling = np.where(targets.arrivals > 0, allowed, 2.0)
        if saving and not targets.averaged:
            weight = targets.arrivals / targets.arrivals[targets.arrivals > 0].mean()
            span_ceiling[0] = (1 - saving) * weight @ self.requirement.trajectory.measures[:, targets.columns[0]]
        share = model.operation.share_on_duty
        return Limits(
            np.where(model.demand.open, model.operation.min_staff * model.to_plan, -1), ceiling, span, weight,
            span_ceiling, share.numerator, share.denominator, model.operation.end_of_shift == "finish",
        )  # fmt: skip

    def calibrate(self, columns: Ints, late: Floats) -> None:
        if self.requirement.periods_short(columns):
            trajectory = self.requirement.trajectory
            self._bias = np.maximum(self._bias, trajectory.measures[:, trajectory.targets.columns[0]] - late)
