"""The queue over the whole horizon, kept up to date as the staffing changes."""

import heapq
from collections.abc import Iterable

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model import Model, Staffing

from .chain import chain_of
from .kernel import eject
from .period import LOST, MEASURES, REACH, run_period
from .targets import Targets

EMPTY = np.ones(1)
FORGOTTEN = 1e-10  # a change to a distribution that is no longer followed
MOST_LAPS = 400


class Trajectory:
    """After a change, only the periods from there until the queue has forgotten it are run again."""

    def __init__(self, model: Model, detail: int = 0) -> None:
        self.model, self.chain, self.targets = model, chain_of(model), Targets(model)
        self.detail = self.targets.detail | detail
        periods = model.timeline.periods
        self.on_duty = np.full(periods, -1, np.int64)
        self.leaving = np.zeros(periods, np.int64)  # of those who take their customer with them
        self.measures = np.zeros((periods, MEASURES))
        self.starts: list[Floats] = [EMPTY] * periods  # before the leavers go
        self.settled = True  # false if a cyclic queue has no periodic state
        self.overloaded = False  # it has none for certain: the staff can't keep up
        self.runs = 0  # periods evaluated so far
        self._order: list[int] = np.concatenate(model.openings).tolist()
        self._rank = {period: rank for rank, period in enumerate(self._order)}
        self._following: list[int] = model.following.tolist()

    def update(self, staffing: Staffing, laps: int = MOST_LAPS, tolerance: float = FORGOTTEN) -> None:
        """Bring `measures` up to date. A cyclic queue gets `laps` of the horizon to settle in."""
        finish = self.model.operation.end_of_shift == "finish"
        leaving = staffing.leaving if finish else self.leaving
        changed = (staffing.on_duty != self.on_duty) | (leaving != self.leaving)
        self.on_duty, self.leaving = staffing.on_duty.astype(np.int64), leaving.astype(np.int64)
        if not self.settled:
            self.starts, changed = [EMPTY] * len(changed), np.ones_like(changed)
        stale = self._affected_by(np.flatnonzero(changed))
        arrivals, spare = float(self.model.demand.arrivals.sum()), self._spare_capacity()
        self.overloaded = spare <= 0
        # Settling takes about 90 × arrivals / spare² laps, and a queue that needs too many is as good as overloaded.
        if self.overloaded or 90 * arrivals > MOST_LAPS * spare**2:
            self.starts, self.settled = [EMPTY] * len(changed), False
            self._sweep(self._order, FORGOTTEN, len(self._order), self.detail if spare > -0.2 * arrivals else 0)
        else:
            self.settled = self._sweep(stale, tolerance, laps * len(self._order), self.detail)

    def probe(self, period: int, more_on_duty: int, more_leaving: int, tolerance: float, most_runs: int) -> Floats:
        """The measures if one period were staffed differently, followed until the effect is below `tolerance`."""
        kept = self.on_duty, self.leaving, self.measures, self.starts
        self.on_duty, self.leaving, self.measures, self.starts = (part.copy() for part in kept)  # type: ignore[assignment]
        self.on_duty[period] += more_on_duty
        self.leaving[period] += more_leaving
        stale = self._affected_by(np.array([period]))
        self._sweep(stale, tolerance, len(stale) + most_runs, self.detail)
        measures = self.measures
        self.on_duty, self.leaving, self.measures, self.starts = kept
        return measures

    def after_leavers(self, period: int) -> Floats:
        """The distribution of the number in system just after the period has begun."""
        start, before = self.starts[period], self.on_duty[period - 1]
        return eject(start, before, min(self.leaving[period], before)) if self.leaving[period] else start

    def usage(self) -> Floats:
        return self.targets.usage(self.measures, self.on_duty)

    @property
    def error(self) -> float:
        """The most that truncation can have changed any probability."""
        return max(float(self.measures[opening, LOST].sum()) for opening in self.model.openings)

    def _affected_by(self, periods: Ints) -> list[int]:
        """These periods, the earlier ones whose waits reach them, and the next ones if staff leave there."""
        count = len(self.on_duty)
        stale = np.zeros(count, bool)
        stale[periods] = True
        stale[(periods + 1) % count] |= self.leaving[(periods + 1) % count] > 0
        for back in range(1, min(int(self.measures[:, REACH].max()), count) + 1):
            stale[periods - back] |= self.measures[periods - back, REACH] >= back
        return np.flatnonzero(stale & self.model.demand.open).tolist()

    def _sweep(self, stale: Iterable[int], tolerance: float, most_runs: int, detail: int) -> bool:
        """Run the stale periods and all that they change. Return whether that ended within `most_runs`."""
        pending = sorted(self._rank[period] for period in stale)
        queued, count = set(pending), len(self._order)
        for _ in range(most_runs):
            if not pending:
                break
            rank = heapq.heappop(pending)
            queued.remove(rank)
            period = self._order[rank % count]
            end = self._run(period, detail)
            following = self._following[period]
            if following >= 0 and _distance(end, self.starts[following]) > tolerance:
                self.starts[following] = end
                if rank + 1 not in queued:
                    queued.add(rank + 1)
                    heapq.heappush(pending, rank + 1)
        return not pending

    def _run(self, period: int, detail: int) -> Floats:
        start, servers = self.after_leavers(period), int(self.on_duty[period])
        end, self.measures[period] = run_period(
            self.chain, self.on_duty, self.leaving, period, start, (servers, servers), detail,
            self.targets.long_enough,
        )  # fmt: skip
        self.runs += 1
        return end

    def _spare_capacity(self) -> float:
        """How many more customers than arrive the staff of an endless queue could serve in a lap."""
        if not self.model.never_closes or self.chain.patience_rate > 0 or not self.model.demand.arrivals.any():
            return np.inf
        served = self.on_duty @ self.chain.service_rate.sum(axis=1) * self.chain.step + self.leaving.sum()
        return float(served - self.model.demand.arrivals.sum())


@compiled()
def _distance(one: Floats, other: Floats) -> float:
    shared, total = min(len(one), len(other)), 0.0
    for n in range(shared):
        total += abs(one[n] - other[n])
    return total + one[shared:].sum() + other[shared:].sum()
