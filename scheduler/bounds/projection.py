"""The deepest cut in one window of a diagram. Only `_shortest_path` bears on whether it is valid."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiling import compiled

LEAST_VIOLATION = 2e-3  # people
DEEP_ENOUGH = 0.8  # of the deepest cut that there can be
NEW_PATHS = 60  # searched for, at most, for one window in one round
STEPS = 200  # of the projection, at most, after each search; rough weights give far weaker cuts


class Graph(NamedTuple):
    """Vertices, arcs and kinds of arc are numbered layer by layer. Arcs of one kind have the same amounts."""

    first_vertex: Ints  # by layer
    first_arc: Ints
    first_kind: Ints
    arcs: np.ndarray  # tail, head and kind; by arc
    amounts: Floats  # by sum and kind


@compiled(fastmath=True)
def deepest_cut(graph: Graph, first: int, target: Floats, known: Floats) -> tuple[Floats, float, Floats, int]:
    """Weights of at most 1, the least weighted sum on any path, the paths that came nearest, and the searches made.

    Frank-Wolfe steps choose the weights: the excess over `target` of the nearest mixture of the paths so far.
    """
    size, count, searches = len(target), len(known), 0
    over, shares = np.zeros((count + NEW_PATHS, size)), np.zeros(count + NEW_PATHS)  # each path less the target
    mixture, weights, best = np.zeros(size), np.ones(size), np.zeros(size)
    best_least = best_depth = 0.0
    for path in range(count):
        shares[path] = 1 / count
        for i in range(size):
            over[path, i] = known[path, i] - target[i]
            mixture[i] += over[path, i] / count
    while count < len(over):
        if count:
            distance = _approach(over[:count], shares, mixture, weights)
            if distance < LEAST_VIOLATION or best_depth > DEEP_ENOUGH * distance:
                break
        least = _shortest_path(graph, first, weights, over[count])
        here = squares = 0.0
        for i in range(size):
            here, squares = here + weights[i] * target[i], squares + weights[i] ** 2
            over[count, i] -= target[i]
        if (least - here) / np.sqrt(squares) > best_depth:
            best, best_least, best_depth = weights.copy(), least, (least - here) / np.sqrt(squares)
        if not count:
            shares[0], mixture = 1.0, over[0].copy()
        count, searches = count + 1, searches + 1
    kept = 0
    for path in range(count):
        if shares[path] > 0 or path >= len(known):
            for i in range(size):
                over[kept, i] = over[path, i] + target[i]
            kept += 1
    return best, best_least, over[:kept], searches


@compiled(inner=True, allocates=False, fastmath=True)
def _approach(paths: Floats, shares: Floats, mixture: Floats, weights: Floats) -> float:
    """Shift shares between pairs of paths, so that their mixture is as little above 0 as it can be.

    Return the length of what is left above, and put its direction in `weights`.
    """
    size, excess = len(mixture), 0.0
    for step in range(STEPS + 1):
        best, worst, lowest, highest, excess = 0, 0, 1e300, -1e300, 0.0
        for i in range(size):
            weights[i] = max(mixture[i], 0.0)
            excess += weights[i] ** 2
        for path in range(len(paths)):
            slope = 0.0
            for i in range(size):
                slope += paths[path, i] * weights[i]
            if slope < lowest:
                best, lowest = path, slope
            if shares[path] > 0 and slope > highest:
                worst, highest = path, slope
        if highest - lowest < 0.02 * excess + 1e-9 or step == STEPS:
            break
        length = 1e-12
        for i in range(size):
            if mixture[i] > 0 or paths[best, i] > paths[worst, i]:
                length += (paths[best, i] - paths[worst, i]) ** 2
        moved = min((highest - lowest) / length, shares[worst])
        shares[best] += moved
        shares[worst] -= moved
        for i in range(size):
            mixture[i] += moved * (paths[best, i] - paths[worst, i])
    largest = 1e-300
    for i in range(size):
        largest = max(largest, weights[i])
    for i in range(size):
        weights[i] = weights[i] / largest if weights[i] > 1e-3 * largest else 0.0  # the solver needs no tiny ones
    return np.sqrt(excess)


@compiled(inner=True, fastmath=True)
def _shortest_path(graph: Graph, first: int, weights: Floats, path: Floats) -> float:
    """The least weighted sum over the layers from `first` on, from any vertex to any. Its amounts go in `path`."""
    sums = len(graph.amounts)
    stop = first + len(weights) // sums
    tails, heads, kinds = graph.arcs[0], graph.arcs[1], graph.arcs[2]
    to_go, lengths = np.empty(graph.first_vertex[stop + 1]), np.empty(graph.first_kind[stop])
    for vertex in range(graph.first_vertex[first], len(to_go)):
        to_go[vertex] = 1e300 if vertex < graph.first_vertex[stop] else 0.0
    for layer in range(stop - 1, first - 1, -1):
        of_kind = lengths[graph.first_kind[layer] : graph.first_kind[layer + 1]]
        of_kind[:] = 0.0
        for i in range(sums):
            weight, amounts = weights[(layer - first) * sums + i], graph.amounts[i, graph.first_kind[layer] :]
            for kind in range(len(of_kind)):
                of_kind[kind] += weight * amounts[kind]
        for arc in range(np.uint64(graph.first_arc[layer]), np.uint64(graph.first_arc[layer + 1])):
            to_go[tails[arc]] = min(to_go[tails[arc]], of_kind[kinds[arc]] + to_go[heads[arc]])

    at = graph.first_vertex[first]
    for vertex in range(at, graph.first_vertex[first + 1]):
        at = vertex if to_go[vertex] < to_go[at] else at
    least = to_go[at]
    for layer in range(first, stop):
        of_kind = lengths[graph.first_kind[layer] :]
        for arc in range(np.uint64(graph.first_arc[layer]), np.uint64(graph.first_arc[layer + 1])):
            if tails[arc] == at and of_kind[kinds[arc]] + to_go[heads[arc]] <= to_go[at]:
                for i in range(sums):
                    path[(layer - first) * sums + i] = graph.amounts[i, graph.first_kind[layer] + kinds[arc]]
                at = np.int64(heads[arc])
                break
    return least
