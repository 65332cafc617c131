"""Simulated annealing as a step of the primal heuristic: where it applies, and how hard it tries."""

import math
import time

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model import Staffing
from scheduler.model.units import DAY
from scheduler.planning.control.updates import Effort
from scheduler.planning.searching.requirements import QueueRequirement
from scheduler.queueing.period import LATE
from scheduler.queueing.tabulated import MOST_JUMPS, tables_of
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.tours import rest_periods

from .annealing import anneal
from .moves import Options
from .violation import Limits, empty_queue

MOST_STATES = 96  # with more, annealing is slower than following the slopes
RARE = 1e-3  # the chance of the longest queue that is told apart, with a staffing that just passes
FEW_DUTIES = 60  # with fewer, the slopes and the integer program find the best without it
HOT, COLD = (
    0.2,
    0.025,
)  # temperatures, as shares of the lateness that the target allows
MOVES = 100  # for each shift and round
ROUNDING = 0.005  # of the lateness allowed, for the tables' errors
SECONDS_PER_STEP = 8e-7  # of constant demand


class SmallTeamSearch:
    def __init__(self, rules: Rules, requirement: QueueRequirement, states: int) -> None:
        self.rules, self.requirement, self._states = rules, requirement, states
        self._tables, self._options = tables_of(rules.model, states), _options(rules)
        self._bias = np.zeros(rules.duties.periods)  # by which the tables have been found to flatter a period
        self._runs, self._seconds = 0, 0.0

    @classmethod
    def of(cls, rules: Rules, requirement: QueueRequirement, enough: Ints) -> "SmallTeamSearch | None":
        """None unless the team is small, weekly tours carry its rules, and all its targets are service levels."""
        trajectory, workforce = requirement.trajectory, rules.workforce
        if rules.tour_table is None or rules.model.covers or workforce.charge.any() or not workforce.serves.all():
            return None
        if len(rules.duties.day) < FEW_DUTIES or {limit.measure for limit in trajectory.targets.limits} != {LATE}:
            return None
        chain = trajectory.chain
        fastest = chain.arrival_rate.max() + MOST_STATES * max(chain.service_rate.max(), chain.patience_rate)
        if enough.max() > MOST_STATES / 3 or fastest * chain.step > MOST_JUMPS:
            return None
        trajectory.update(Staffing.of_on_duty(rules.model, enough), laps=2)
        longest = max(int(np.searchsorted(np.cumsum(start), 1 - RARE)) for start in trajectory.starts)
        states = 8 * math.ceil(longest / 8 + 0.5)
        return cls(rules, requirement, states) if states <= MOST_STATES else None

    def effort(self) -> Effort:
        work = self._runs * SECONDS_PER_STEP * self.rules.model.demand.arrivals.shape[1]
        return Effort(work, evaluator=self._seconds)

    def run(self, draft: Draft, budget: float, rounds: int, saving: float = 0.0) -> bool:
        """Move the draft as near to the target as it will come within the budget. Return whether it got there.

        It keeps the rules within a week, but not all those across weeks. With a `saving`, it also seeks that share
        fewer late customers than the requirement last saw.
        """
        rules, began, shifts = self.rules, time.monotonic(), int((draft.duty != OFF).sum())
        allowed = float(self.requirement.trajectory.targets.ceilings.min())
        queue = empty_queue(draft.columns(rules), self._states)
        room = (budget - draft.cost(rules)) / rules.dearest_shift + 1e-9
        left, runs = anneal(
            self._tables, self._options, self._limits(saving), queue, draft.group, draft.contracts(rules), draft.duty,
            draft.breaks, np.zeros(draft.breaks.shape[2], np.int64), room,
            MOVES * rounds * shifts, HOT * allowed, COLD * allowed, self._runs % 2**32,
        )  # fmt: skip
        self._runs, self._seconds = self._runs + runs, self._seconds + time.monotonic() - began
        if not left:
            self._calibrate(queue.columns, queue.late)
        return not left

    def _limits(self, saving: float) -> Limits:
        model, targets = self.rules.model, self.requirement.trajectory.targets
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

    def _calibrate(self, columns: Ints, late: Floats) -> None:
        if self.requirement.periods_short(columns):
            trajectory = self.requirement.trajectory
            self._bias = np.maximum(self._bias, trajectory.measures[:, trajectory.targets.columns[0]] - late)


def _options(rules: Rules) -> Options:
    model, duties, groups, shape = rules.model, rules.duties, rules.groups, rules.duties.shape
    contracts = [model.settings.contract[group.contract] for group in groups]
    costs = rules.workforce.cost[[group.contract for group in groups]] / rules.dearest_shift
    return Options(
        duties.shift, duties.day, duties.first, duties.stop, duties.clock, duties.breaks[shape],
        duties.break_earliest[shape], duties.break_latest[shape], duties.break_length[shape], duties.periods,
        duties.cyclic, np.searchsorted(duties.day, 7 * np.arange(len(model.timeline.weeks) + 1)),
        np.where([group.duties for group in groups], costs, np.inf), np.array([group.patterns for group in groups]),
        np.array([rest_periods(model, group.contract) for group in groups]),
        np.array([DAY if contract.start_spread is None else contract.start_spread for contract in contracts]),
    )  # fmt: skip
