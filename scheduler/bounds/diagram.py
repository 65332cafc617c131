"""A relaxed decision diagram of the staffings that meet the target.

Each layer decides one count, in ranges. A vertex holds a distribution of the number in system that lies
below the true one on every path to it. So each staffing that meets the target has a path whose prices
are no higher than its own counts. docs/bounds.md has the proof.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model import scheduled_for
from scheduler.model.cuts import Cut
from scheduler.queueing.chain import UNLIMITED

from .best_case import BestCase
from .pooling import pool
from .stages import (
    AFTER_CLOSING,
    Stage,
    growing_offsets,
    lateness_scale,
    outcomes,
    ranges_between,
    stage_length,
    stages_of,
    waits_are_long,
)

# A distribution, the lowest range of staff that the waits so far allow next, and the people scheduled last.
Vertex = tuple[int, int, int]
Arc = tuple[Vertex, list[float]]
OVERLAP = 12  # stages by which a diagram of an endless queue runs on past its own beginning


@dataclass(frozen=True, eq=False)
class Layer:
    sums: list[list[int]]  # each of these sums of a `Cut`'s columns is at least its amount on the arc taken
    tail: Ints
    head: Ints
    amounts: Floats  # by arc and sum


def prices_going_off(case: BestCase) -> bool:
    """Long waits favour a zigzag of staff, which few rosters can give. Pricing each fall rules it out."""
    return waits_are_long(case) or case.finish


def build(case: BestCase, floors: Ints, opening: list[int], fineness: Floats) -> Iterator[Layer]:
    """The layers of one opening. The work on a period grows with the square of its `fineness`."""
    stages = stages_of(case, floors, opening, fineness)
    stages += stages[:OVERLAP] if case.model.never_closes else []
    states, vertices = [case.first_state(opening)], [(0, 0, 0)]
    for stage, then in zip(stages, [*stages[1:], AFTER_CLOSING], strict=True):
        if case.finish and case.model.continues[stage.periods[0]]:
            layer, states, vertices = _leaving_layer(case, stage.periods[0], states, vertices, stage.fineness)
            yield layer
        layer, states, vertices = _staff_layer(case, stage, then, states, vertices)
        yield layer


def day_budgets(case: BestCase) -> list[Cut]:
    """Spare columns hold each stage's lateness under each limit. A day's add up to no more than it allows."""
    targets, cuts = case.targets, []
    for row, limit in enumerate(targets.averaged):
        for span in np.unique(limit.span_of[case.model.demand.open]):
            periods = np.flatnonzero((limit.span_of == span) & case.model.demand.open)
            allowed = float(targets.arrivals[periods].sum()) * lateness_scale(case)
            cuts.append(Cut((2 + row) * len(case.load) + periods, -np.ones(len(periods)), -allowed))
    return cuts


def _staff_layer(
    case: BestCase, stage: Stage, then: Stage, states: list[Floats], vertices: list[Vertex]
) -> tuple[Layer, list[Floats], list[Vertex]]:
    periods, first, by_day = len(case.load), stage.periods[0], bool(case.targets.averaged)
    found = outcomes(case, stage, then, states)
    width = round(stage.fineness * (1 + stage.fineness / 4 * waits_are_long(case)))
    ends = [{i: outcome.end for i, outcome in of_state.items()} for of_state in found]
    states, child = pool(ends, width, float(case.load[stage.periods].max()), far_apart=by_day)

    fewest = scheduled_for(case.model, [low for low, _ in stage.ranges]).tolist()
    most = [*(count - 1 for count in fewest[1:]), UNLIMITED]
    # Whoever works in a stage is there at its end, or goes off in it.
    sums = [[stage.periods[-1], *(periods + period for period in stage.periods[1:])]]
    sums += [[(2 + limit) * periods + first] for limit in range(len(case.targets.averaged))]
    with_falls = prices_going_off(case) and not case.finish and stage_length(case) == 1
    sums += [[periods + first]] * with_falls
    arcs: list[list[Arc]] = [
        [
            (
                (child[node][i], then_need, fewest[i] * with_falls),
                [fewest[i], *lateness, *[max(before - most[i], 0)] * with_falls],
            )
            for i, outcome in found[node].items()
            for then_need, lateness in outcome.lateness.items()
            if i >= need
        ]
        for node, need, before in vertices
    ]
    layer, vertices = _layer(sums, arcs)
    return layer, states, vertices


def _leaving_layer(
    case: BestCase, period: int, states: list[Floats], vertices: list[Vertex], fineness: float
) -> tuple[Layer, list[Floats], list[Vertex]]:
    """At best, everyone who goes off takes a customer with them."""
    ranges = ranges_between(growing_offsets(1, round(fineness), 1 + 1 / fineness, max(len(state) for state in states)))
    ends = [{i: _without(state, most) for i, (_, most) in enumerate(ranges)} for state in states]
    states, child = pool(ends, round(3 * fineness), float(case.load[period]), far_apart=False)
    share = case.model.operation.share_on_duty
    prices = [(fewest - 1) // share + 1 if fewest else 0 for fewest, _ in ranges]
    arcs: list[list[Arc]] = [
        [((child[node][i], need, 0), [price]) for i, price in enumerate(prices)] for node, need, _ in vertices
    ]
    layer, vertices = _layer([[len(case.load) + period]], arcs)
    return layer, states, vertices


def _without(state: Floats, customers: int) -> Floats:
    return np.append(state[: customers + 1].sum(), state[customers + 1 :])


def _layer(sums: list[list[int]], arcs: list[list[Arc]]) -> tuple[Layer, list[Vertex]]:
    heads: dict[Vertex, int] = {}
    tail = np.repeat(np.arange(len(arcs)), [len(leaving) for leaving in arcs])
    head = np.array([heads.setdefault(vertex, len(heads)) for leaving in arcs for vertex, _ in leaving])
    return Layer(sums, tail, head, np.array([amounts for leaving in arcs for _, amounts in leaving], float)), list(
        heads
    )
