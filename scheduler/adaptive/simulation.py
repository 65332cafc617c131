"""A check on the exact figures: run the policy on simulated customers, one by one."""

import math
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled
from scheduler.model.units import HOUR
from scheduler.queueing.chain import Chain

from .policy import Policy
from .problem import Problem

BATCHES = 40
T_95 = 2.023  # Student's t for that many
CUSTOMERS = 2_000_000  # in all, if the batches allow so few

_ARRIVALS, _SERVERS, _IN_SYSTEM, _WAITED, _LATE = range(5)


@dataclass(frozen=True)
class Estimate:
    mean: float
    half_width: float  # of the 95% confidence interval

    def agrees_with(self, exact: float) -> bool:
        """Whether it is within two half-widths, which chance alone exceeds about once in 4,000 times."""
        return self.mean == exact or abs(self.mean - exact) <= 2 * self.half_width + 1e-7 * abs(exact)


@dataclass(frozen=True)
class Simulated:
    runs: int  # of the horizon
    cost: Estimate
    staff_hours: Estimate
    mean_wait: Estimate
    service_level: Estimate


def simulate(problem: Problem, policy: Policy, seed: int, customers: int = CUSTOMERS) -> Simulated:
    """Where the place never closes the runs follow on from each other, after a first batch that is thrown away."""
    per_run = max(problem.model.demand.arrivals.sum(), len(problem.periods))
    runs = max(round(customers / per_run / BATCHES), 1)
    generator, periods = np.random.default_rng(seed), np.array(problem.periods)
    totals = _run(problem.chain, periods, policy.table, BATCHES + problem.endless, runs, generator)[-BATCHES:].T
    arrivals, horizons = totals[_ARRIVALS], np.full(BATCHES, float(runs))

    # Whoever gives up early hides how long they would have waited, so each who stays stands for several.
    stands_for = math.exp(min(problem.patience_rate * problem.chain.within, 50))
    # What never happened may yet have a chance of 3 in the number of tries, which no spread would show.
    # A rare long queue makes many late at once.
    unseen = 3 / max(arrivals.sum(), 1)
    late = _ratio(stands_for * totals[_LATE], arrivals, min(stands_for * unseen * (1 + problem.peak_load), 1))
    cost = problem.wage * totals[_SERVERS] + problem.holding_cost * totals[_IN_SYSTEM]
    hours, unseen_run = problem.length / HOUR, 3 / horizons.sum() * (policy.states > 1)
    return Simulated(
        runs=BATCHES * runs,
        cost=_ratio(cost, horizons, 0.0),
        staff_hours=_ratio(hours * totals[_SERVERS], horizons, hours * unseen_run),
        mean_wait=_ratio(totals[_WAITED], arrivals, unseen * float(problem.model.demand.handle_time.max())),
        service_level=Estimate(min(max(1 - late.mean, 0.0), 1.0), late.half_width),
    )


def _ratio(amounts: Floats, counts: Floats, least_width: float) -> Estimate:
    if np.isinf(amounts).any():
        return Estimate(math.inf, 0.0)
    count = max(counts.sum(), 1)
    mean = amounts.sum() / count
    error = np.std(amounts - mean * counts, ddof=1) * math.sqrt(len(counts)) / count
    return Estimate(float(mean), float(max(T_95 * error, least_width)))


@compiled()
def _run(chain: Chain, periods: Ints, table: Ints, batches: int, runs: int, random: np.random.Generator) -> Floats:
    """Totals by batch. `came[first:stop]` is when those came who have yet to start service, in order."""
    totals, steps = np.zeros((batches, 5)), chain.arrival_rate.shape[1]
    came, first, stop, started, now = np.zeros(1024), 0, 0, 0, 0.0
    for run in range(batches * runs):
        total = totals[run // runs]
        for period in periods:
            servers = table[period, min(started + stop - first, table.shape[1] - 1)]
            total[_SERVERS] += servers
            for step in range(steps + (chain.following[period] < 0)):
                closed = step == steps  # the last staff stay until the queue is served, at no cost
                arrival_rate = 0.0 if closed else chain.arrival_rate[period, step]
                service_rate = chain.service_rate[period, min(step, steps - 1)]
                until = np.inf if closed else now + chain.step
                while True:
                    while started < servers and first < stop:
                        total[_WAITED] += now - came[first]
                        total[_LATE] += now - came[first] > chain.within
                        first, started = first + 1, started + 1
                    busy, present = min(started, servers), started + stop - first
                    rate = arrival_rate + busy * service_rate + (present - busy) * chain.patience_rate
                    if closed and (first == stop or rate == 0):
                        total[_WAITED] += np.inf if first < stop else 0.0
                        total[_LATE] += stop - first
                        first, stop, started, now = 0, 0, 0, 0.0
                        break
                    then = min(now + random.standard_exponential() / rate, until) if rate > 0 else until
                    total[_IN_SYSTEM] += 0.0 if closed else present * (then - now)
                    now = then
                    if now == until:
                        break

                    draw = random.random() * rate - arrival_rate
                    giving_up = draw - busy * service_rate - (started - busy) * chain.patience_rate
                    if draw < 0:
                        if stop == len(came):
                            came = np.concatenate((came[first:], np.zeros(stop - first + 1024)))
                            first, stop = 0, stop - first
                        came[stop] = now
                        stop += 1
                        total[_ARRIVALS] += 1
                    elif giving_up < 0 or chain.patience_rate == 0 or first == stop:
                        started -= 1  # served, or tired of waiting to resume
                    else:
                        place = min(first + int(giving_up / chain.patience_rate), stop - 1)
                        total[_WAITED] += now - came[place]
                        total[_LATE] += now - came[place] > chain.within
                        for behind in range(place, first, -1):
                            came[behind] = came[behind - 1]
                        first += 1
    return totals
