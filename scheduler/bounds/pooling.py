"""Pools many distributions into a few that lie below them."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

ALIKE = 1e-3  # customers; distributions this near each other are always pooled


def tails_of(chances: Floats) -> Floats:
    """The chance of each number or more, along the last axis."""
    return np.cumsum(chances[..., ::-1], axis=-1)[..., ::-1]


def chances_of(tails: Floats) -> Floats:
    return -np.diff(tails, append=0.0)


def block_sums(tails: Floats, blocks: int = 12) -> Floats:
    """Features by which to tell rows apart: sums over blocks of columns, each with a like share of the differences."""
    spread = np.cumsum(np.sqrt(np.ptp(tails[:: len(tails) // 50 + 1], axis=0)) + 1e-9)
    return np.add.reduceat(tails, np.unique(np.searchsorted(spread, spread[-1] * np.arange(blocks) / blocks)), axis=1)


def clusters(features: Floats, importance: Floats, group: Ints, most: int) -> Ints:
    """Number the rows by cluster. Those of a cluster are of one `group` and alike, the more so the more important."""
    order = np.argsort(group, kind="stable")
    edges = np.append(np.flatnonzero(np.diff(group[order], prepend=-1)), len(order))
    cluster = np.empty(len(order), np.int64)
    columns = np.ascontiguousarray(features[order].T, np.float32)
    cluster[order] = _nearest_centres(columns, importance[order].astype(np.float32), edges, most)
    return cluster


def least_of(values: np.ndarray, cluster: Ints) -> Floats:
    """The least of each cluster's values, entry by entry. For tails, that lies below all of the cluster."""
    rows = np.ascontiguousarray(values, float).reshape(len(values), -1)
    return _least(rows, cluster, cluster.max() + 1).reshape(-1, *values.shape[1:])


@compiled(fastmath=True)
def _nearest_centres(features: np.ndarray, importance: np.ndarray, edges: Ints, most: int) -> Ints:
    """Number the points by their nearest centre, each centre being the point furthest from those before (Gonzalez).

    A point is a column of `features`. The groups lie between `edges`, and each has centres of its own. Pooling
    lowers whichever of two is higher, so a difference is weighed by that one's importance.
    """
    points, groups = features.shape[1], len(edges) - 1
    nearest, distance = np.full(points, 1e30, np.float32), np.zeros(points, np.float32)
    cluster, furthest = np.zeros(points, np.int64), edges[:-1].copy()
    for group in range(groups):
        furthest[group] += importance[edges[group] : edges[group + 1]].argmax()
    for number in range(max(most, groups)):
        group = 0
        for other in range(groups):
            group = other if nearest[furthest[other]] > nearest[furthest[group]] else group
        centre, members = furthest[group], range(np.uint64(edges[group]), np.uint64(edges[group + 1]))
        if nearest[centre] < ALIKE:
            break
        for row in range(len(features)):
            here, weight = features[row, centre], importance[centre]
            for point in members:
                above = features[row, point] - here
                distance[point] += max(above * importance[point], -above * weight)
        radius = -1.0
        for point in members:
            if distance[point] < nearest[point]:
                cluster[point], nearest[point] = number, distance[point]
            if nearest[point] > radius:
                furthest[group], radius = point, nearest[point]
            distance[point] = 0.0
    return cluster


@compiled(fastmath=True)
def _least(rows: Floats, cluster: Ints, count: int) -> Floats:
    least = np.full((count, rows.shape[1]), 1e300)
    for row in range(len(rows)):
        into = cluster[row]
        for column in range(rows.shape[1]):
            least[into, column] = min(least[into, column], rows[row, column])
    return least
