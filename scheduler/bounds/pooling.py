"""Pools many distributions of the number in system into a few that lie below them."""

import math
from collections.abc import Sequence

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled


def pool(
    ends: Sequence[dict[int, Floats]], width: int, load: float, far_apart: bool
) -> tuple[list[Floats], list[dict[int, int]]]:
    """Pool distributions that are alike into one that lies below them all.

    Return the pooled ones, and for each row of `ends` where each of its entries went.
    """
    places = [(row, i) for row, states in enumerate(ends) for i in states]
    below = np.ones((len(places), max(len(ends[row][i]) for row, i in places)))
    for at_most, (row, i) in zip(below, places, strict=True):
        at_most[: len(ends[row][i])] = np.cumsum(ends[row][i])
    # Where the queue may run far, a customer more or less matters less the longer it is.
    weights = 1 / (math.sqrt(load + 1) + np.maximum(np.arange(below.shape[1]) - load, 0)) if far_apart else 1.0
    bins = _clusters(below * weights, width)
    child: list[dict[int, int]] = [{} for _ in ends]
    for (row, i), cluster in zip(places, bins.tolist(), strict=True):
        child[row][i] = cluster
    pooled = [np.diff(np.minimum(below[bins == n].max(axis=0), 1), prepend=0) for n in range(bins.max() + 1)]
    return [state[: np.flatnonzero(state > 1e-14)[-1] + 1].clip(0) for state in pooled], child


@compiled(fastmath=True)
def _clusters(points: Floats, most: int) -> Ints:
    """Number the points by their nearest centre, each centre being the point furthest from those before."""
    nearest, cluster, centre = np.full(len(points), 1e300), np.zeros(len(points), np.int64), 0
    for number in range(most):
        for point in range(len(points)):
            distance = 0.0
            for n in range(points.shape[1]):
                distance += abs(points[point, n] - points[centre, n])
            if distance < nearest[point]:
                cluster[point], nearest[point] = number, distance
        centre = int(nearest.argmax())
        if nearest[centre] < 1e-3:
            break
    return cluster
