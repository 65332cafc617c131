"""What each range of staff in a stage does to each distribution, unless it surely misses the target."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints

from .batch import Batch, stacked
from .best_case import BestCase
from .layers import Range, lateness_weights
from .stages import AFTER_CLOSING, LONGEST_QUEUE, Stage, importance, waits_are_long

FINE = 20  # a coarser diagram loses more to its ranges than to short waits that reach into the next stage
NO_BETTER = 0.02  # of a limit; if more staff in the next stage would gain less, they are taken to be there


class Outcomes(NamedTuple):
    """Each has an entry for each outcome."""

    start: Ints  # the distribution that it begins with
    choice: Ints  # the range of staff
    need: Ints  # the lowest range of the next stage that it holds for
    lateness: Floats  # under each averaged limit
    end: Floats  # tails


def outcomes(case: BestCase, stage: Stage, then: Stage, tails: Floats) -> Outcomes:
    if (case.targets.averaged or case.finish or stage.fineness < FINE) and not waits_are_long(case):
        then = AFTER_CLOSING  # the next stage's staff matter too little to be worth the work
    trials = _Trials(case, stage, then, tails)
    *parts, ends = zip(*(trials.averaged() if case.targets.averaged else trials.by_period()), strict=True)
    longest = round(case.load[stage.periods].max() + LONGEST_QUEUE * case.targets.arrivals[stage.periods].sum()) + 50
    start, choice, need, lateness = map(np.concatenate, parts)
    return Outcomes(start, choice, need, lateness, stacked([end[:, :longest] for end in ends]))


class _Trials:
    def __init__(self, case: BestCase, stage: Stage, then: Stage, tails: Floats) -> None:
        self.case, self.stage, self.then, self.last = case, stage, then, len(then.ranges) - 1
        self.batch, self.longest_queue = (
            Batch(tails, importance(case, stage, tails), case.is_linear),
            tails.sum(axis=1).argmax(keepdims=True),
        )
        self.allowed = case.allowances[:, stage.periods].T

    def by_period(self) -> Iterator[Outcomes]:
        """From the most staff down, each distribution with the least that it needs of the next stage."""
        case, choices, everyone = self.case, range(len(self.stage.ranges)), np.arange(self.batch.size)
        # Passing a range unchecked is always safe. It costs little where the longest queue passed with fewer.
        ample = bisect_left(choices[:-1], True, key=lambda choice: self._passes(choice, 0, self.longest_queue)[0])
        rows, need = everyone, np.zeros_like(everyone)
        for choice in reversed(choices):
            if not case.staff_drain:
                rows, need = everyone, np.zeros_like(everyone)
            if choice >= ample:
                ends = self._drain(choice, rows)
            else:
                ends, usage = self._serve(choice, int(need[rows].min()), rows)
                self._raise_needs(choice, rows[~self._within_limits(usage)], int(need[rows].min()), need)
                ends, rows = ends[need[rows] <= self.last], rows[need[rows] <= self.last]
            yield Outcomes(rows, np.full(len(rows), choice), need[rows], np.zeros((len(rows), 0)), ends)
            if case.staff_drain and not len(rows):
                return

    def averaged(self) -> Iterator[Outcomes]:
        """Each distribution's lateness under each range of the next stage that makes a difference to it."""
        rows, limits = np.arange(self.batch.size), len(self.case.targets.averaged)
        weights = lateness_weights(self.case)[self.stage.periods]
        for choice in reversed(range(len(self.stage.ranges))):
            rows = rows if self.case.staff_drain else np.arange(self.batch.size)
            ends, least = self._serve(choice, self.last, rows)
            left = np.flatnonzero(self._within_limits(least) | (choice == len(self.stage.ranges) - 1))
            passing = rows[left]
            for need in range(self.last + 1):
                if not len(left):
                    break
                usage = self._serve(choice, need, rows[left])[1] if need < self.last else least[left]
                is_enough = (usage <= least[left] + NO_BETTER).all(axis=(1, 2))
                usage[is_enough] = least[left[is_enough]]
                kept = is_enough | self._within_limits(usage)
                lateness = weights @ np.minimum(usage, self.allowed)[kept, :, :limits]
                ones = np.ones(len(lateness), np.int64)
                yield Outcomes(rows[left[kept]], choice * ones, need * ones, lateness, ends[left[kept]])
                left = left[~is_enough]
            rows = passing
            if self.case.staff_drain and not len(rows):
                return

    def _raise_needs(self, choice: int, failing: Ints, tried: int, need: Ints) -> None:
        """These rows fail with the range `tried` of the next stage. Those that fail with any need one past the last."""
        need[failing] = np.maximum(need[failing], tried + 1)
        if len(failing) and tried < self.last:
            need[failing[~self._passes(choice, self.last, failing)]] = self.last + 1
        for then in range(tried + 1, self.last):
            if len(rows := failing[need[failing] == then]):
                need[rows[~self._passes(choice, then, rows)]] += 1

    def _passes(self, choice: int, then: int, rows: Ints) -> Bools:
        return self._within_limits(self._serve(choice, then, rows)[1])

    def _within_limits(self, usage: Floats) -> Bools:
        return np.asarray((usage <= self.allowed).all(axis=(1, 2)))

    def _serve(self, choice: int, then: int, rows: Ints) -> tuple[Floats, Floats]:
        after, staff = (self.then.periods, self.then.ranges[then][1]), self._staff(choice)
        return self.batch.run(lambda start: self.case.serve(self.stage.periods, start, *staff, after), rows)

    def _drain(self, choice: int, rows: Ints) -> Floats:
        staff = self._staff(choice)
        return self.batch.run(lambda start: (self.case.drain(self.stage.periods, start, *staff), np.zeros(0)), rows)[0]

    def _staff(self, choice: int) -> Range:
        """In a stage of several periods, the range is that of the best-staffed one."""
        fewest, most = self.stage.ranges[choice]
        return fewest if len(self.stage.periods) == 1 else 0, most
