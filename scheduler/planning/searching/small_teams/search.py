"""Simulated annealing as a step of the primal heuristic: where it applies, and how hard it tries."""

import time

import numpy as np

from scheduler.arrays import Ints
from scheduler.model.units import DAY
from scheduler.planning.control.updates import Effort
from scheduler.planning.searching.requirements import QueueRequirement
from scheduler.rostering.draft import OFF, Draft
from scheduler.rostering.rules import Rules
from scheduler.rostering.rules.tours import rest_periods

from .annealing import anneal
from .approximation import Approximation
from .moves import Options
from .violation import empty_queue

FEW_DUTIES = 60  # with fewer, the slopes and the integer program find the best without it
HOT, COLD = 0.2, 0.025  # temperatures, as shares of the lateness that the target allows
MOVES = 100  # for each shift and round


class SmallTeamSearch:
    def __init__(self, rules: Rules, queue: Approximation) -> None:
        self.rules, self._queue, self._options, self._seconds = rules, queue, _options(rules), 0.0

    @classmethod
    def of(cls, rules: Rules, requirement: QueueRequirement, enough: Ints) -> "SmallTeamSearch | None":
        """None unless the team is small, weekly tours carry its rules, and all its targets are service levels."""
        workforce = rules.workforce
        if rules.tour_table is None or rules.model.covers or workforce.charge.any() or not workforce.serves.all():
            return None
        queue = Approximation.of(requirement, enough) if len(rules.duties.day) >= FEW_DUTIES else None
        return cls(rules, queue) if queue else None

    def effort(self) -> Effort:
        return Effort(self._queue.work, evaluator=self._seconds)

    def run(self, draft: Draft, budget: float, rounds: int, saving: float = 0.0) -> bool:
        """Move the draft as near to the target as it will come within the budget. Return whether it got there.

        It keeps the rules within a week, but not all those across weeks. With a `saving`, it also seeks that share
        fewer late customers than the requirement last saw.
        """
        rules, began, shifts = self.rules, time.monotonic(), int((draft.duty != OFF).sum())
        queue = empty_queue(draft.columns(rules), self._queue.states)
        room = (budget - draft.cost(rules)) / rules.dearest_shift + 1e-9
        left, runs = anneal(
            self._queue.tables, self._options, self._queue.limits(saving), queue, draft.group,
            draft.contracts(rules), draft.duty, draft.breaks, np.zeros(draft.breaks.shape[2], np.int64), room,
            MOVES * rounds * shifts, HOT * self._queue.allowed, COLD * self._queue.allowed, self._queue.runs % 2**32,
        )  # fmt: skip
        self._queue.runs, self._seconds = self._queue.runs + runs, self._seconds + time.monotonic() - began
        if not left:
            self._queue.calibrate(queue.columns, queue.late)
        return not left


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
