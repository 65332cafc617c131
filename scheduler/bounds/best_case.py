"""The queue at its best: lower bounds on its measures that hold for a whole range of staffings.

docs/bounds.md has the proofs.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from scheduler.arrays import Floats
from scheduler.model import Model
from scheduler.queueing.chain import UNLIMITED, chain_of
from scheduler.queueing.kernel import advance
from scheduler.queueing.period import FINE, INSTANT_WAITS, INSTANTS, OCCUPANCY, WAITS, run_period
from scheduler.queueing.targets import MARGIN, Targets
from scheduler.queueing.trajectory import EMPTY


class BestCase:
    def __init__(self, model: Model) -> None:
        self.model, self.chain, self.targets = model, chain_of(model), Targets(model)
        self.finish = model.operation.end_of_shift == "finish"
        self.load = (model.demand.arrivals * model.demand.handle_time).sum(axis=1) / model.timeline.period
        # Where customers give up faster than they are served, more staff keep more of them in the system.
        self.staff_drain = bool((self.chain.service_rate[model.demand.open] >= self.chain.patience_rate).all())
        # Each usage is then a mean over the starting distribution, in one run of the queue.
        self.is_linear = self.staff_drain and self.targets.over != "instant"
        self.allowances = self.targets.allowances()
        self.runs = self.cells = 0  # the work so far: periods run, and entries of distributions pooled
        events = 2 * self.targets.arrivals[model.demand.open] + 50 * model.demand.arrivals.shape[1]
        self.work_per_run = 7e-5 + 1.3e-8 * float(np.mean(events * np.sqrt(self.load[model.demand.open])))  # ~seconds
        self._on_duty = np.full(model.timeline.periods, UNLIMITED, np.int64)
        self._leaving = np.zeros(model.timeline.periods, np.int64)
        self._columns = np.array(self.targets.columns, np.int64)
        self.ceilings = self.targets.ceilings * (1 + MARGIN) + 1e-7  # the benefit of any numerical doubt
        self._is_occupancy = np.array([limit.measure == OCCUPANCY for limit in self.targets.limits], bool)

    def first_state(self, opening: Sequence[int]) -> Floats:
        """A distribution below that of any staffing as the opening begins."""
        if not self.model.never_closes or self.finish:
            return EMPTY
        return self.drain(opening[-(len(opening) // self.model.timeline.days) :], EMPTY, 0, UNLIMITED)

    def drain(self, periods: Sequence[int], state: Floats, fewest: int, most: int) -> Floats:
        """A distribution below that of any staffing from `fewest` to `most`, after these periods."""
        chain = self.chain
        for period in periods:
            for arrival_rate, service_rate in zip(chain.arrival_rate[period], chain.service_rate[period], strict=True):
                servers = fewest if chain.patience_rate > service_rate else most
                state, _ = advance(state, arrival_rate, service_rate, chain.patience_rate, servers, chain.step)
            self.runs += 1
        return state / state.sum()

    def serve(
        self,
        periods: Sequence[int],
        state: Floats,
        fewest: int,
        most: int,
        then: tuple[Sequence[int], int] = ((), UNLIMITED),
        infinite_server: bool = False,
    ) -> tuple[Floats, Floats]:
        """As `drain`, and the least usage of each limit, by period. Above 1, the target is surely missed.

        `then` gives the next periods and the most staff in them. Beyond those, staff are unlimited.
        """
        is_loose = infinite_server or (fewest < most and not self.staff_drain)
        draining = (0, UNLIMITED) if infinite_server else (int(fewest), int(most))
        detail = self.targets.rough_detail
        if is_loose and not infinite_server and len(periods) == 1:
            # Waits within one period still fall as its own staff rise, so `most` give the least.
            end, usage = self._run(periods, state, most, draining, ((), UNLIMITED), detail & INSTANTS)
            waits = self._run(periods, state, most, (int(most), int(most)), ((), UNLIMITED), detail)[1]
            usage = np.where(self._is_occupancy, usage, waits)
        else:
            if is_loose and detail & WAITS and not detail & INSTANTS:
                detail |= INSTANTS | INSTANT_WAITS | FINE  # time in the queue no longer adds up to the waits
            end, usage = self._run(periods, state, most, draining, then, detail)
        # A day's or week's occupancy is not a mean over its arrivals, so no period's share of it can be bounded.
        return end, usage * ~self._is_occupancy if self.targets.averaged else usage

    def _run(
        self,
        periods: Sequence[int],
        state: Floats,
        staff: int,
        draining: tuple[int, int],
        then: tuple[Sequence[int], int],
        detail: int,
    ) -> tuple[Floats, Floats]:
        for some, count in [then, (periods, staff)]:
            for period in some:
                self._on_duty[period] = count
        if self.finish and len(then[0]):
            self._leaving[then[0][0]] = staff
        usage = np.zeros((len(periods), len(self.ceilings)))
        for row, period in enumerate(periods):
            state, measures = run_period(
                self.chain, self._on_duty, self._leaving, period, state, draining, detail, self.targets.long_enough
            )
            if self.targets.arrivals[period] > 0:
                usage[row] = measures[self._columns] / self.ceilings
        for period in (*periods, *then[0]):
            self._on_duty[period], self._leaving[period] = UNLIMITED, 0
        self.runs += len(periods)
        return state, usage


def fewest_passing(usage: Callable[[int], float], lowest: int, guess: int, load: float, near: float = 1.0) -> int:
    """The least count from `lowest` up whose usage is at most 1, where usage falls as the count rises.

    Any count whose usage is between `near` and 1 is taken as good enough.
    """
    failing, passing = lowest - 1, UNLIMITED
    count, slope, before = max(guess, lowest), 1.3 / math.sqrt(load + 1), None
    while passing - failing > 1:
        excess = math.log(min(max(usage(count), 1e-9), 1e9))
        if math.log(near) < excess <= 0:
            return count
        failing, passing = (count, passing) if excess > 0 else (failing, count)
        if before is not None:
            secant = (before[1] - excess) / (count - before[0])
            slope = max(secant, slope / 2)
        before = count, excess
        stride = math.ceil(min(max((excess - math.log(near) / 2) / slope, -count), count + 8))
        count = min(max(count + stride, failing + 1), passing - 1)
    return passing
