"""A small team's queue as matrices, which move thousands of distributions at once.

Distributions are rows. A *probe* is a customer who arrives at a set moment, and never gives up; its distribution is
that of the number ahead of it, while it still waits. docs/bounds.md says why probes understate lateness.
"""

import math
from functools import lru_cache, reduce
from itertools import pairwise

import numpy as np
from numpy.linalg import matrix_power
from scipy.linalg import expm

from scheduler.arrays import Floats, Ints
from scheduler.queueing.chain import UNLIMITED

from .best_case import BestCase
from .pooling import tails_of

LEAVERS = ((0, 0), (1, 1), (2, 2), (3, 3), (4, 5), (6, 9), (10, UNLIMITED))  # ranges of those who take a customer
DEADLINES = 4  # in each tick, where lateness is a mean over arrivals


def places_of(counts: Ints) -> Ints:
    """Where a period's counts of staff are among the matrices. The last stands for any higher, so is unlimited."""
    return np.append(counts[:-1], -1)


class Matrices:
    def __init__(self, case: BestCase, states: int, most_staff: int) -> None:
        """Arrivals are turned away when the last of the `states` is reached, which only shortens the queue."""
        self.chain, self.states = case.chain, states
        self.staff = np.append(np.arange(most_staff), UNLIMITED)
        self.leavers = LEAVERS if case.finish else LEAVERS[:1]
        self.is_instant = case.targets.over == "instant"
        self.length, steps = case.model.timeline.period, self.chain.arrival_rate.shape[1]
        # Whole periods for which a probe is carried. Its deadline is in the last of them, or in the one after.
        self.carried = math.ceil(self.chain.within / self.length) - 1
        # A carried probe adds a distribution to every vertex. Others cost little, and the more the less is lost.
        probes = (1 if self.carried else 4) * (1 if self.is_instant else 2 if self.carried else 8)
        self.ticks = steps * math.ceil(probes / steps)
        self.probes = np.arange(probes) * self.ticks // probes if self.carried else np.arange(self.ticks)
        self.waiting = lru_cache(maxsize=16)(self._waiting)
        self._tick = lru_cache(maxsize=256)(self._tick_move)
        self._late = lru_cache(maxsize=2)(self._late_by_tick)

    def step(
        self, period: int, counts: Ints, due: int, chances: Floats, row: Ints, choice: Ints
    ) -> tuple[Floats, Floats]:
        """Run each `row` of `chances` through the period with its `choice` of `counts`. The choices are in order.

        A row holds the number in system, then the carried probes from the youngest. Return their tails, and the
        lateness of the arrivals of the period `due`, by the leavers and the staff to come.
        """
        ticks, places = self._tick_moves(period, counts), places_of(counts)
        moves, lateness = self._moves(period, places, ticks), self._lateness(period, places, ticks, due)
        judged = chances[:, -len(self.probes) :] if self.carried else chances[:, :1]
        tails, late = np.empty((len(row), *chances.shape[1:])), np.empty((len(row), lateness.shape[2]))
        for i, (first, stop) in enumerate(pairwise(np.searchsorted(choice, np.arange(len(counts) + 1)))):
            for part, (source, move) in enumerate(moves):
                np.matmul(chances[row[first:stop], source], move[i], out=tails[first:stop, part])
            np.matmul(judged[row[first:stop]].reshape(-1, lateness.shape[1]), lateness[i], out=late[first:stop])
        return tails, late.reshape(len(row), -1, len(self.leavers), len(self.staff)).max(axis=1)

    def _moves(self, period: int, places: Ints, ticks: list[Floats]) -> list[tuple[int, Floats]]:
        """For each part of a row, the part that it comes from, and the matrices that give its tails."""
        rate, steps = self._service_rate(period), self.chain.arrival_rate.shape[1]
        whole = reduce(np.matmul, [matrix_power(tick, self.ticks // steps) for tick in ticks[:: self.ticks // steps]])
        moves = [(0, tails_of(whole))]
        for probe in self.probes.tolist() if self.carried else []:
            waiting = self.waiting(rate, self.length * (1 - probe / self.ticks))[places]
            moves.append((0, tails_of(reduce(np.matmul, [*ticks[:probe], waiting]))))
        if self.carried > 1:
            waiting = tails_of(self.waiting(rate, self.length)[places])
            moves += [(1 + younger, waiting) for younger in range((self.carried - 1) * len(self.probes))]
        return moves

    def _lateness(self, period: int, places: Ints, ticks: list[Floats], due: int) -> Floats:
        """By count, the matrix from the judged part of a row to the lateness: of each probe, or of their mean."""
        following = period if self.chain.following[period] < 0 else self.chain.following[period]
        late = self._late(self._service_rate(period), self._service_rate(following))
        if self.is_instant and self.carried:
            return late[0, places]
        rates = self.chain.arrival_rate[due].repeat(self.ticks // self.chain.arrival_rate.shape[1])
        shares = rates / max(rates.sum(), 1e-300)
        if self.carried:
            return np.hstack(list(np.add.reduceat(late[:, places] * shares[:, None, None, None], self.probes)))
        later = late[-1, places] * (1 if self.is_instant else shares[-1])
        for tick in reversed(range(self.ticks - 1)):
            here, later = late[tick, places], ticks[tick] @ later
            later = np.concatenate([here, later], axis=2) if self.is_instant else shares[tick] * here + later
        return later

    def _service_rate(self, period: int) -> float:
        """For waits, the period's fastest."""
        return float(self.chain.service_rate[period].max())

    def _tick_moves(self, period: int, counts: Ints) -> list[Floats]:
        """How the number in system moves in each tick, by count of staff."""
        chain, moves = self.chain, []
        for arrival_rate, service_rate in zip(chain.arrival_rate[period], chain.service_rate[period], strict=True):
            draining = counts if chain.patience_rate > service_rate else np.append(counts[:-1], UNLIMITED)
            moves.append(np.array([self._tick(arrival_rate, service_rate, staff) for staff in draining.tolist()]))
        return [move for move in moves for _ in range(self.ticks // len(moves))]

    def _tick_move(self, arrival_rate: float, service_rate: float, staff: int) -> Floats:
        births = np.eye(self.states, k=1) - np.diag(np.arange(self.states) < self.states - 1)
        generator = self._deaths(np.array([staff]), service_rate)[0] + arrival_rate * births
        return expm(generator * self.length / self.ticks)

    def _waiting(self, service_rate: float, seconds: float) -> Floats:
        """How the number ahead of a probe moves, by count of staff. Those who reach service are dropped."""
        waits = np.arange(self.states) >= self.staff[:, None]
        return expm(self._deaths(self.staff, service_rate) * seconds) * waits[:, :, None] * waits[:, None, :]

    def _late_by_tick(self, service_rate: float, next_rate: float) -> Floats:
        """The chance of being late, by tick of arrival, staff, number ahead, and the leavers and staff to come.

        The number ahead is taken at the arrival or, for a carried probe, as the period begins.
        """
        tick, deadlines = self.length / self.ticks, 1 if self.is_instant else DEADLINES
        # Each deadline is that of the last arrival for whom it stands.
        first = self.chain.within - self.carried * self.length + (0 if self.is_instant else tick / deadlines)
        times = first + np.arange(self.ticks * deadlines) * tick / deadlines
        early = int((times <= self.length * (1 + 1e-12)).sum())
        late = np.zeros((self.ticks, len(self.staff), self.states, len(self.leavers), len(self.staff)))

        if self.carried:
            here = self._survivals(service_rate, first, tick / deadlines, early)
        else:
            here = self._survivals(service_rate, first, tick / deadlines, min(deadlines, early)) * self.ticks
        for index in range(early):
            late[index // deadlines] += here[index][:, :, None, None]

        begin = first + early * tick / deadlines - self.length
        then = np.zeros((self.ticks, self.states, len(self.leavers), len(self.staff)))
        for index, waits in enumerate(self._survivals(next_rate, begin, tick / deadlines, len(times) - early), early):
            for row, (_, most) in enumerate(self.leavers):
                then[index // deadlines, most:, row] += waits.T[: max(self.states - most, 0)]
        to_the_end = self.waiting(service_rate, self.length if self.carried else tick)
        for index in reversed(range(self.ticks)):
            late[index] += (to_the_end @ then[index].reshape(self.states, -1)).reshape(late.shape[1:])
            to_the_end = to_the_end if self.carried else to_the_end @ self.waiting(service_rate, tick)
        return late.reshape(*late.shape[:3], -1) / deadlines

    def _survivals(self, service_rate: float, first: float, apart: float, count: int) -> list[Floats]:
        """The chance of still waiting at evenly spaced times, by staff and number ahead."""
        found = [self.waiting(service_rate, first).sum(axis=2)] if count else []
        while len(found) < count:
            found.append((self.waiting(service_rate, apart) @ found[-1][:, :, None])[:, :, 0])
        return found

    def _deaths(self, staff: Ints, service_rate: float) -> Floats:
        number = np.arange(self.states)
        busy = np.minimum(number, staff[:, None])
        rates = busy * service_rate + (number - busy) * self.chain.patience_rate
        return rates[:, :, None] * (np.eye(self.states, k=-1) - np.eye(self.states))
