"""A relaxed decision diagram of the staffings that meet the target.

Each layer decides one count, in ranges. A vertex holds a distribution of the number in system that lies
below the true one on every path to it. So each staffing that meets the target has a path whose prices
are no higher than its own counts. docs/bounds.md has the proof.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model import scheduled_for
from scheduler.queueing.chain import UNLIMITED

from .batch import tidied
from .best_case import BestCase
from .layers import Layer, fewest_going_off, lateness_columns
from .outcomes import outcomes
from .pooling import block_sums, clusters, least_of, tails_of
from .stages import (
    AFTER_CLOSING,
    Stage,
    floors_are_near,
    importance,
    ranges_around,
    stage_length,
    stages_of,
    waits_are_long,
)

OVERLAP = 12  # stages by which a diagram of an endless queue runs on past its own beginning
MOST_DISTRIBUTIONS = 150  # in a layer; with more, far less is lost to pooling than to the ranges


class _Vertices(NamedTuple):
    tails: Floats  # by distribution; the rest are by vertex
    distribution: Ints
    need: Ints  # the lowest range of staff that the waits so far allow next
    scheduled: Ints  # the fewest in the last stage, where falls are priced


def prices_going_off(case: BestCase) -> bool:
    """Long waits favour a zigzag of staff, which few rosters can give. Pricing each fall rules it out."""
    return waits_are_long(case) or case.finish


def layers(case: BestCase, floors: Ints, opening: list[int], fineness: Floats, likely: Floats) -> Iterator[Layer]:
    """The layers of one opening. They are finest around the `likely` people on duty, and then of those who leave."""
    periods = len(floors)
    stages = stages_of(case, floors, opening, fineness, likely[:periods])
    stages += stages[:OVERLAP] if case.model.never_closes else []
    vertices = _Vertices(tails_of(case.first_state(opening))[None], *np.zeros((3, 1), np.int64))
    for stage, then in zip(stages, [*stages[1:], AFTER_CLOSING], strict=True):
        if case.finish and case.model.continues[stage.periods[0]]:
            layer, vertices = _leaving_layer(case, stage, round(likely[periods + stage.periods[0]]), vertices)
            yield layer
        layer, vertices = _staff_layer(case, stage, then, vertices)
        yield layer


def _staff_layer(case: BestCase, stage: Stage, then: Stage, vertices: _Vertices) -> tuple[Layer, _Vertices]:
    found, periods = outcomes(case, stage, then, vertices.tails), len(case.load)
    tails, pooled = _pooled(case, stage, found.end)
    tail, outcome = np.nonzero(
        (vertices.distribution[:, None] == found.start) & (vertices.need[:, None] <= found.choice)
    )
    choice, fewest = found.choice[outcome], scheduled_for(case.model, [low for low, _ in stage.ranges])

    # Whoever works in a stage is there at its end, or goes off in it.
    sums = [[stage.periods[-1], *(periods + period for period in stage.periods[1:])]]
    sums += [lateness_columns(case, limit, stage.periods) for limit in range(len(case.targets.averaged))]
    amounts = [fewest[choice], found.lateness[outcome]]
    with_falls = prices_going_off(case) and not case.finish and stage_length(case) == 1
    if with_falls:
        sums.append([periods + stage.periods[0]])
        amounts.append(np.maximum(vertices.scheduled[tail] - np.append(fewest[1:] - 1, UNLIMITED)[choice], 0))
    head, vertices = _heads(tails, pooled[outcome], found.need[outcome], fewest[choice] * with_falls)
    return Layer(sums, tail, head, np.column_stack(amounts).astype(float)), vertices


def _leaving_layer(case: BestCase, stage: Stage, likely: int, vertices: _Vertices) -> tuple[Layer, _Vertices]:
    """At best, everyone who goes off takes a customer with them."""
    count, states = vertices.tails.shape
    ranges = ranges_around(likely, 0, max(states, likely), 1, round(stage.fineness), 1 + 2 / stage.fineness)
    ends = np.zeros((len(ranges), count, states))
    for end, (_, most) in zip(ends, ranges, strict=True):
        end[:, : max(states - most, 0)] = vertices.tails[:, most:]
    ends[:, :, 0] = 1.0
    tails, pooled = _pooled(case, stage, ends.reshape(-1, states), wider=2.5)  # leavers spread them far
    choice, tail = np.indices((len(ranges), len(vertices.need))).reshape(2, -1)
    prices = np.array([[fewest_going_off(case, fewest)] for fewest, _ in ranges], float)
    head, vertices = _heads(tails, pooled[choice * count + vertices.distribution[tail]], vertices.need[tail], 0 * tail)
    return Layer([[len(case.load) + stage.periods[0]]], tail, head, prices[choice]), vertices


def _pooled(case: BestCase, stage: Stage, ends: Floats, wider: float = 1) -> tuple[Floats, Ints]:
    """Each distribution that is kept takes runs of its own, until a `Batch` has enough to combine.

    So a coarse diagram keeps a few, and a fine one many. Near the floors they differ little, and fewer will do.
    """
    fineness = stage.fineness
    width = fineness * (1 + fineness / 4 * waits_are_long(case))
    if case.is_linear:
        thinning = 40 if floors_are_near(case) else 15
        width = min(max(0.8 * fineness, fineness**3 / thinning), MOST_DISTRIBUTIONS)
    pooled = clusters(
        block_sums(ends), importance(case, stage, ends), np.zeros(len(ends), np.int64), round(width * wider)
    )
    case.cells += ends.size
    return tidied(least_of(ends, pooled)), pooled


def _heads(tails: Floats, *parts: Ints) -> tuple[Ints, _Vertices]:
    """Number the arcs' heads, which are alike if all their `parts` are."""
    keys = np.ravel_multi_index(parts, [int(part.max()) + 1 for part in parts])
    _, some, head = np.unique(keys, return_index=True, return_inverse=True)
    return head, _Vertices(tails, *(part[some] for part in parts))
