"""The decision diagram of a small team whose customers may wait for a period or more.

Every count of staff has an arc of its own. A vertex holds the last count, the number in system, the probes that
still wait, and how late the oldest arrivals will be under each count to come. docs/bounds.md has the proof.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from scheduler.arrays import Floats, Ints
from scheduler.model import scheduled_for
from scheduler.model.units import DAY
from scheduler.queueing.chain import UNLIMITED
from scheduler.queueing.kernel import eject
from scheduler.queueing.period import LATE

from .best_case import BestCase
from .layers import Layer, fewest_going_off, lateness_columns, lateness_weights
from .matrices import Matrices, places_of
from .pooling import chances_of, clusters, least_of, tails_of

MOST_STATES = 120  # the work on each arc grows with their square
MOST_CARRIED = 8  # periods; the work grows with them too
SPARE_STAFF = 3.0  # standard deviations above the load; the count there stands for all higher ones
# Pooling tells vertices apart by sums over blocks of their tails. A loss in the number in system is passed on from
# layer to layer. One in a probe or in the lateness soon ends, and so counts for less.
BLOCKS, PROBE_WEIGHT, LATE_WEIGHT = 6, 0.5, 0.1


class Vertices(NamedTuple):
    staff: Ints  # at least this many are still on duty
    tails: Floats  # by vertex; then the number in system, and each carried probe from the youngest; then number
    detour: Floats  # the fewest recent changes of staff that lead here
    late: Floats  # of the arrivals who are judged next; by vertex, range of leavers and next count


def suits(case: BestCase) -> bool:
    """Whether the team is small, and the waits that count are a good part of a period."""
    periods = case.chain.within / case.model.timeline.period
    return 0.25 <= periods <= MOST_CARRIED + 1 and _states(case) <= MOST_STATES


def _states(case: BestCase) -> int:
    """Enough for those in service at the peak, those who may wait, and three standard deviations."""
    reach = math.ceil(case.chain.within / case.model.timeline.period)
    arriving = np.convolve(case.model.demand.per_period, np.ones(reach) / reach).max() / case.model.timeline.period
    present = case.load.max() + arriving * case.chain.within
    return math.ceil(present + 3 * math.sqrt(present)) + 4


class SmallTeam:
    def __init__(self, case: BestCase, floors: Ints) -> None:
        self.case, self.floors = case, floors
        reach = math.ceil(case.chain.within / case.model.timeline.period)
        load = maximum_filter1d(case.load, 2 * reach + 1, mode="wrap")
        self.top = np.maximum(np.ceil(load + SPARE_STAFF * np.sqrt(load) + 2).astype(np.int64), floors + 2)
        self.matrices = Matrices(case, max(_states(case), int(self.top.max()) + 1), int(self.top.max()))
        rows = [row for row, limit in enumerate(case.targets.limits) if limit.measure == LATE]
        self.most_late = (case.ceilings[rows, None] * case.allowances[rows]).min(axis=0)
        self.most_late[case.targets.arrivals == 0] = np.inf
        self._fade = math.exp(-2 * case.model.timeline.period / case.chain.within)  # a change soon leaves the probes
        self.per_late = lateness_weights(case) / case.ceilings[0]  # a service level is the first limit

    @property
    def cells_per_vertex(self) -> float:
        """The entries of tails that one vertex's arcs lead to, which is what its work grows with."""
        counts = (self.top - self.floors + 1)[self.case.model.demand.open].mean()
        return float(counts * (1 + self.matrices.carried * len(self.matrices.probes)) * self.matrices.states)

    def layers(self, opening: list[int], widths: Iterator[int]) -> Iterator[Layer]:
        """The layers of one opening, each with about as many vertices as the next of `widths`."""
        case, matrices, model = self.case, self.matrices, self.case.model
        start = tails_of(case.first_state(opening))[: matrices.states]
        tails = np.zeros((1, 1 + matrices.carried * len(matrices.probes), matrices.states))
        tails[0, 0, : len(start)] = start
        vertices = Vertices(
            np.zeros(1, np.int64), tails, np.zeros(1), np.zeros((1, len(matrices.leavers), len(matrices.staff)))
        )
        # An endless queue runs on past its own beginning. After closing, the last staff serve those who still wait.
        periods = opening + opening[: DAY // model.timeline.period] * model.never_closes
        after = [-1] * (matrices.carried + 1) * (not model.never_closes)
        arrived = [-1] * (matrices.carried + 1) + periods + after
        for place, period in enumerate(periods + after):
            if case.finish and place and period >= 0:
                layer, vertices = self._leaving_layer(period, vertices, next(widths))
                yield layer
            serving, width = period if period >= 0 else opening[-1], next(widths)
            layer, vertices = self._staff_layer(serving, period < 0, arrived[place : place + 2], vertices, width)
            yield layer

    def _staff_layer(
        self, period: int, is_closed: bool, due: list[int], vertices: Vertices, width: int
    ) -> tuple[Layer, Vertices]:
        """`due` has the period whose arrivals are judged here, and the one whose arrivals are judged next."""
        case, counts = self.case, np.arange(self.floors[period], self.top[period] + 1)
        late = vertices.late[:, 0, places_of(counts)]
        exists = late <= (self.most_late[due[0]] if due[0] >= 0 else np.inf)
        if is_closed:
            exists &= counts == vertices.staff[:, None]
        elif case.finish:
            exists &= np.append(counts[:-1], UNLIMITED) >= vertices.staff[:, None]
        choice, tail = np.nonzero(exists.T)

        sums, amounts = [[period] * (not is_closed)], [scheduled_for(case.model, counts)[choice] * (not is_closed)]
        if not case.finish and not is_closed:
            most = np.append(scheduled_for(case.model, counts[1:]) - 1, UNLIMITED)
            sums.append([len(case.load) + period])
            amounts.append(np.maximum(scheduled_for(case.model, vertices.staff)[tail] - most[choice], 0))
        if case.targets.averaged and due[0] >= 0:
            sums.append(lateness_columns(case, 0, due[:1]))
            amounts.append(late[tail, choice] * self.per_late[due[0]])

        detour = self._fade * vertices.detour[tail] + np.abs(counts[choice] - vertices.staff[tail])
        tails, to_come = self.matrices.step(period, counts, due[1], chances_of(vertices.tails), tail, choice)
        head, vertices = self._pooled(Vertices(counts[choice], tails, detour, to_come), width)
        return Layer(sums, tail, head, np.column_stack(amounts).astype(float)), vertices

    def _leaving_layer(self, period: int, vertices: Vertices, width: int) -> tuple[Layer, Vertices]:
        """Those who go off take their customers with them, and everyone who waits moves up."""
        states, top = self.matrices.states, self.top[period - 1]
        arcs, staying, ends, late = [], [], [], []
        for before in np.unique(vertices.staff).tolist():
            rows = np.flatnonzero(vertices.staff == before)
            for i, (fewest, most) in enumerate(self.matrices.leavers):
                if fewest > before and before < top:
                    break
                gone = min(most, before if before < top else states)
                end = np.zeros_like(vertices.tails[rows])
                end[:, :, : states - gone] = vertices.tails[rows, :, gone:]
                end[:, 0, 0] = 1.0
                if 0 < gone < before:
                    ejected = np.array([eject(row, before, gone) for row in np.eye(states)])
                    end[:, 0] = chances_of(vertices.tails[rows, 0]) @ tails_of(ejected)
                arcs.append(np.column_stack([rows, np.full(len(rows), fewest_going_off(self.case, fewest))]))
                staying.append(np.full(len(rows), max(before - gone, 0)))
                ends.append(end)
                late.append(vertices.late[rows, i : i + 1])
        tail, price = np.concatenate(arcs).T
        staff, tails, lateness = map(np.concatenate, (staying, ends, late))
        head, vertices = self._pooled(Vertices(staff, tails, vertices.detour[tail] + price, lateness), width)
        return Layer([[len(self.case.load) + period]], tail, head, price[:, None].astype(float)), vertices

    def _pooled(self, ends: Vertices, width: int) -> tuple[Ints, Vertices]:
        """Rosters change their staff seldom, so the vertices that few changes reach are kept most accurate."""
        count, _, states = ends.tails.shape
        blocks = np.arange(states)[:, None] * BLOCKS // states == np.arange(BLOCKS)
        sums = (ends.tails.reshape(-1, states) @ blocks.astype(float)).reshape(count, -1)
        sums[:, BLOCKS:] *= PROBE_WEIGHT
        usage = np.clip(ends.late[:, 0] / self.case.ceilings[0], 0.5, None if self.case.targets.averaged else 1.5)
        importance = 1 / (1 + ends.detour - ends.detour.min())
        head = clusters(np.column_stack([sums, LATE_WEIGHT * usage]), importance, ends.staff, width)
        self.case.cells += ends.tails.size
        staff, tails, detour, late = (least_of(part, head) for part in ends)
        return head, Vertices(staff.astype(np.int64), tails, detour, late)
